"""From the files that someone sends to inputs, keeping those that cannot be saved yet."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from pathlib import PurePath
from typing import Any

from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db.models import Q
from django.utils import timezone
from django.utils.text import slugify

from portal.intake.files.limits import MAX_UPLOAD_BYTES
from portal.intake.folder import read_revision_toml
from portal.intake.labels.territories import FROM_FILE
from portal.intake.problems import IntakeError, Problem, Question, refusal
from portal.revisions import actions
from portal.revisions.actions.common import printable
from portal.revisions.models import Input, Version
from portal.revisions.storing import blobs
from portal.revisions.storing.contents import TERRITORY_KINDS
from portal.staff.models import Upload
from projections.catalogue.registry import INPUT_KINDS
from projections.setting_errors import SettingsError
from projections.text import ProjectionError, Text

SETTINGS = "revision.toml"
"""Stands as the kind of a file of settings."""
EXPIRES_AFTER = timedelta(days=7)
LONGEST_ANSWER = 200

_FIRST = (SETTINGS, *TERRITORY_KINDS)
"""The other files are read against these."""
_TOO_LARGE = Text("The file is larger than the limit of {limit} MB.")


def _words(name: str) -> str:
    return " ".join(re.findall(r"[a-z]+", slugify(name.replace(".", " "))))


def guess_kind(filename: str) -> tuple[str, bool]:
    """The kind that a file's name suggests, and whether the name says nothing else but numbers."""
    path = PurePath(filename)
    if path.suffix.lower() == ".toml":
        return SETTINGS, True
    stem = _words(path.stem)
    names = [
        (_words(name), key) for key, kind in INPUT_KINDS.items() for name in (key, *kind.label)
    ]
    found = [(name, key) for name, key in names if f" {name} " in f" {stem} "]
    name, kind = max(found, key=lambda pair: len(pair[0]), default=(None, ""))
    return kind, name == stem


def new_upload(file: UploadedFile, user: User, version: Version | None, **fields: Any) -> Upload:
    """An unsaved upload. It takes the place of the person's earlier tries at the same thing."""
    Upload.objects.filter(created_at__lt=timezone.now() - EXPIRES_AFTER).delete()
    upload = Upload(version=version, user=user, filename=(file.name or "")[:255], **fields)
    same = Q(filename=upload.filename) | Q(kind=upload.kind or None, obstacle__has_key="problems")
    Upload.objects.filter(same, version=version, user=user).delete()
    if (file.size or 0) > MAX_UPLOAD_BYTES:
        upload.obstacle = obstacle_of(refusal(_TOO_LARGE, limit=MAX_UPLOAD_BYTES // 2**20))
    else:
        upload.data = file.read()
    return upload


def receive_many(
    files: Iterable[UploadedFile], *, version: Version, user: User, edition: int
) -> list[Upload]:
    """Match files to inputs by name. Those that are saved are returned; the others wait."""
    uploads = []
    for file in files:
        kind, sure = guess_kind(file.name or "")
        uploads.append(new_upload(file, user, version, kind=kind if sure else "", edition=edition))
    uploads.sort(key=lambda one: _FIRST.index(one.kind) if one.kind in _FIRST else len(_FIRST))
    answers: Mapping[str, Mapping[str, str]] = {}
    saved = []
    for upload in uploads:
        # births-2024.csv may be meant to join births.csv, and added years are not dropped unasked.
        stored = version.inputs.filter(kind=upload.kind).first()
        if stored and (stored.filename != upload.filename or stored.additions.exists()):
            upload.kind = ""
        upload.choices = dict(answers.get(upload.kind, {}))
        if version.inputs.filter(kind="departments").exists():  # A given list stands.
            upload.choices = {key: a for key, a in upload.choices.items() if a != FROM_FILE}
        if attempt(upload):
            saved.append(upload)
            if upload.kind == SETTINGS:
                answers = read_revision_toml(bytes(upload.data))[1]
    return saved


def reopen(stored: Input, user: User, edition: int) -> Upload:
    """Put a saved file among the waiting ones, for its reading to be corrected."""
    file = SimpleUploadedFile(stored.filename, blobs.fetch(stored.original_id))
    how = {"kind": stored.kind, "edition": edition, "choices": stored.choices}
    upload = new_upload(file, user, stored.version, reopened=True, **how)
    upload.save()
    return upload


def attempt(upload: Upload) -> bool:
    """Save it in its version, or else keep it with the reason."""
    if upload.kind and (upload.data or not upload.obstacle):
        try:
            _save(upload)
        except (IntakeError, ProjectionError, actions.Refused) as error:
            upload.obstacle = obstacle_of(error)
            note_asked(upload, upload.obstacle.get("questions", []))
        else:
            Upload.objects.filter(pk=upload.pk).delete()
            return True
    upload.save()
    return False


def _save(upload: Upload) -> None:
    assert upload.version is not None
    data = bytes(upload.data)
    who: dict[str, Any] = {"version": upload.version, "actor": upload.user}
    if upload.kind == SETTINGS:
        settings = read_revision_toml(data)[0].as_data()
        title = {"title": upload.version.settings.get("title", "")}
        actions.save_settings(settings=title | settings, edition=upload.edition, **who)
        return
    actions.save_input(
        kind=upload.kind,
        filename=upload.filename,
        data=data,
        choices=upload.choices,
        append=upload.append,
        afresh=upload.reopened,
        edition=upload.edition,
        **who,
    )


def obstacle_of(error: Exception) -> dict[str, Any]:
    """As JSON, in both languages where the error has them."""
    if isinstance(error, IntakeError):
        return _problems(error.problems) | {
            "questions": [as_data(question) for question in error.questions],
            "cause": error.cause,
            "sheet": next((problem.sheet for problem in error.problems if problem.sheet), None),
        }
    if isinstance(error, SettingsError):
        return {"problems": [{"place": [path, path], "text": t} for path, t in error.problems]}
    if isinstance(error, ProjectionError):
        return _problems([Problem(error.text)])
    return {"refusal": str(error), "conflict": isinstance(error, actions.Conflict)}


def as_data(question: Question) -> dict[str, Any]:
    options = list(question.options.items())
    return {"key": question.key, "text": question.text, "options": options, "other": question.other}


def note_asked(upload: Upload, questions: Iterable[dict[str, Any]]) -> None:
    """An answered question keeps the options that it was answered among."""
    asked = {question["key"]: question for question in upload.asked}
    for question in questions:
        key = question["key"]
        if key in asked and key in upload.choices:
            options = dict(asked[key]["options"]) | dict(question["options"])
            question = question | {"options": list(options.items())}
        asked[key] = question
    upload.asked = list(asked.values())


def _problems(problems: Sequence[Problem]) -> dict[str, Any]:
    listed = [{"place": problem.place, "text": problem.text} for problem in problems]
    return {"problems": listed} if listed else {}


def take_answers(upload: Upload, posted: Mapping[str, Any]) -> None:
    if "forget" in posted:
        upload.choices = {}
        return
    for question in upload.obstacle.get("questions", ()):
        answer = posted.get(f"answer-{question['key']}")
        typed = printable(posted.get(f"typed-{question['key']}", "")).strip()[:LONGEST_ANSWER]
        if typed and question.get("other"):
            upload.choices[question["key"]] = typed
        elif answer in dict(question["options"]):
            upload.choices[question["key"]] = answer
