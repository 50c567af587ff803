"""Upload, extend, correct and remove a draft's inputs."""

from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from portal.intake import tidy
from portal.intake.folder import FolderFile, list_made_by
from portal.intake.problems import IntakeError
from portal.intake.reading import Reading, read
from portal.revisions import audit
from portal.revisions.actions import common
from portal.revisions.audit import Action
from portal.revisions.errors import Conflict, Refused, Unconfirmed
from portal.revisions.models import Addition, Input, Version
from portal.revisions.roles import Actor
from portal.revisions.storing import blobs, contents, earlier_answers, merging, typed_figures
from portal.revisions.storing.contents import TERRITORY_KINDS
from projections.catalogue.registry import INPUT_KINDS
from projections.report import Note
from projections.territory import Territory
from projections.text import ProjectionError, Text, listed

TYPED_FILENAME = "typed.csv"
_READ_DIFFERENTLY = Text(
    "The territories changed, and this file now reads differently. Check what was understood."
)
_NO_LONGER_READS = Text(
    "The territories changed, and this file no longer fits them. Upload it again. {problems}"
)


def read_input(
    *,
    version: Version,
    kind: str,
    filename: str,
    data: bytes,
    choices: Mapping[str, str] | None = None,
    afresh: bool = False,
) -> Reading:
    """A file as it would be saved. With `afresh`, nothing said of earlier files is used."""
    reader = read if afresh else partial(earlier_answers.read_remembering, version)
    territory = _territory_for(version, kind)
    return reader(kind, data, filename=filename, territory=territory, choices=choices or {})


def save_input(
    *,
    version: Version,
    kind: str,
    filename: str,
    data: bytes,
    actor: Actor,
    choices: Mapping[str, str] | None = None,
    edition: int | None = None,
    append: bool = False,
    afresh: bool = False,
) -> Input:
    """Read a file and store it. With `append`, its years join those that are already there."""
    common.require_editor(actor)
    # A large file takes seconds to read, so that is done before anything is locked.
    territory = _territory_for(version, kind)
    reading = read_input(
        version=version, kind=kind, filename=filename, data=data, choices=choices, afresh=afresh
    )
    # A label that has been forgotten is not learnt again from the answers that a file came with.
    known = earlier_answers.earlier_answers(version, kind) if afresh else {}
    told = dict((choices or {}).items() - known.items())
    choices = reading.choices
    with transaction.atomic():
        common.lock(version, Version.State.DRAFT, edition=edition)
        if _territory_for(version, kind) != territory:
            raise Conflict(_("Someone has just changed the territories. Upload the file again."))
        stored = version.inputs.filter(kind=kind).first()
        common.require_unchanged(stored.edition if stored else 0, edition)
        before = contents.fingerprint(version)
        if reading.departments is not None:
            _replace_departments(version, list_made_by(reading), actor, edition)
            territory = _territory_for(version, kind)
            stored = version.inputs.filter(kind=kind).first()
        earlier_answers.remember_labels(kind, told, territory, actor)
        if append and stored:
            _extend(stored, filename, data, choices, reading, territory, actor)
        else:
            stored = put(version, kind, filename, data, choices, reading, actor)
        if kind in TERRITORY_KINDS:
            read_again(version, actor, changed=kind)
        # Uploading the same figures again must not free their author to approve them.
        changed = contents.fingerprint(version) != before
        common.edited(version, actor if changed else version.last_editor)
    return stored


@transaction.atomic
def type_figures(
    *,
    version: Version,
    kind: str,
    rows: Sequence[typed_figures.Row],
    actor: Actor,
    edition: int | None = None,
    replace: bool = False,
) -> list[dict]:
    """Add, correct or remove single rows, and return the changes as the audit log has them.

    Only with `replace` may a total take the place of its parts, or parts that of their total.
    """
    common.require_editor(actor)
    common.lock(version, Version.State.DRAFT, edition=edition)
    stored = version.inputs.filter(kind=kind).first()
    common.require_unchanged(stored.edition if stored else 0, edition)
    if stored and stored.problem:
        raise Refused(Text(*stored.problem).get(get_language()))
    territory = _territory_for(version, kind)
    outcome = typed_figures.apply(
        kind, contents.frame_of(stored) if stored else None, rows, territory
    )
    if not outcome.changes:
        raise Refused(_("Those figures are already there, so nothing was changed."))
    if outcome.displaced and not replace:
        words = _(
            "%(years)s already has these events in another detail (rows: %(count)d, adding up to "
            "%(total).10g). Those rows would be removed. Confirm it below, or type the same detail."
        )
        years = sorted({change.members["year"] for change in outcome.displaced})
        total = sum(change.old or 0 for change in outcome.displaced)
        facts = {
            "years": ", ".join(map(str, years)),
            "count": len(outcome.displaced),
            "total": total,
        }
        raise Unconfirmed(words % facts)
    if stored:
        file: Input | Addition = Addition(input=stored, typed=True)
        _set_file(file, TYPED_FILENAME, typed_figures.as_file(kind, rows, territory), {})
        file.save()
    else:
        file = stored = Input(version=version, kind=kind)
        _set_file(file, TYPED_FILENAME, tidy.to_csv(outcome.frame), {})
    _save(stored, outcome.frame, [*map(Note.model_validate, stored.notes), *outcome.warnings])
    figures = [_logged(kind, change, territory) for change in outcome.changes]
    named = {"filename": file.filename, "sha256": file.original_id}
    _record(stored, Action.INPUT_TYPED, actor, figures=figures, **named)
    common.edited(version, actor)
    return figures


def _logged(kind: str, change: typed_figures.Change, territory: Territory) -> dict:
    """With its territories' names, since the log outlives the list."""
    places = (d.name for d in INPUT_KINDS[kind].dimensions if d.scale == "territory")
    codes = [change.members[name] for name in places if name in change.members]
    return change._asdict() | {"names": {code: territory.names_ever[code] for code in codes}}


def _replace_departments(
    version: Version, made: FolderFile, actor: Actor, edition: int | None
) -> None:
    old = version.inputs.filter(kind="departments").first()
    common.require_unchanged(old.edition if old else 0, edition)
    put(version, "departments", made.filename, made.data, {}, made.reading, actor)
    read_again(version, actor, changed="departments")


@transaction.atomic
def remove_input(*, version: Version, kind: str, actor: Actor, edition: int | None = None) -> None:
    common.require_editor(actor)
    common.lock(version, Version.State.DRAFT, edition=edition)
    stored = version.inputs.filter(kind=kind).first()
    if stored is None:
        raise Conflict(_("That input has already been removed."))
    common.require_unchanged(stored.edition, edition)
    drop(stored, actor)
    if kind in TERRITORY_KINDS:
        read_again(version, actor, changed=kind)
    common.edited(version, actor)


def put(
    version: Version,
    kind: str,
    filename: str,
    data: bytes,
    choices: Mapping[str, str] | None,
    reading: Reading,
    actor: Actor,
) -> Input:
    """Store a file that has been read, in a draft that is locked."""
    stored = version.inputs.filter(kind=kind).first() or Input(version=version, kind=kind)
    _set_file(stored, filename, data, choices)
    _save(stored, reading.frame, reading.notes)
    stored.additions.all().delete()
    _record(stored, Action.INPUT_SAVED, actor)
    return stored


def drop(stored: Input, actor: Actor) -> None:
    _record(stored, Action.INPUT_REMOVED, actor)
    stored.delete()


def read_again(version: Version, actor: Actor, *, changed: str | None = None) -> None:
    """Read the original files anew: a name or a number in them may now mean another territory."""
    dependents = [
        stored
        for stored in version.inputs.exclude(kind=changed or "")
        if any(d.scale == "territory" for d in INPUT_KINDS[stored.kind].dimensions)
    ]
    for stored in sorted(dependents, key=lambda stored: stored.kind not in TERRITORY_KINDS):
        try:
            frame, notes = _read_originals(stored, _territory_for(version, stored.kind))
        except (IntakeError, ProjectionError) as error:
            stored.problem = _NO_LONGER_READS.format(problems=_in_short(error))
            stored.save()
            _record(stored, Action.INPUT_REREAD, actor, reason=stored.problem)
            continue
        differs = not frame.equals(contents.frame_of(stored))
        if differs or stored.problem:
            warning = [Note(level="warning", text=_READ_DIFFERENTLY)] if differs else []
            _save(stored, frame, warning + notes)
            _record(stored, Action.INPUT_REREAD, actor)
    _territory_for(version, None)


def _territory_for(version: Version, kind: str | None) -> Territory:
    """The territories that a kind of file may name. Groups are made of departments alone."""
    given = TERRITORY_KINDS[: TERRITORY_KINDS.index(kind)] if kind in TERRITORY_KINDS else None
    try:
        return contents.territory(version, TERRITORY_KINDS if given is None else given)
    except ProjectionError as error:
        raise Refused(error.text.get(get_language())) from None


def _read_originals(stored: Input, territory: Territory) -> tuple[pd.DataFrame, list[Note]]:
    def reading_of(file: Input | Addition) -> Reading:
        data, name = blobs.fetch(file.original_id), file.filename
        return read(stored.kind, data, filename=name, territory=territory, choices=file.choices)

    first = reading_of(stored)
    frame, notes = first.frame, list(first.notes)
    for addition in stored.additions.all():
        if addition.typed:
            rows = typed_figures.rows_in(stored.kind, blobs.fetch(addition.original_id), territory)
            outcome = typed_figures.apply(stored.kind, frame, rows, territory)
            frame, notes = outcome.frame, notes + outcome.warnings
        else:
            reading = reading_of(addition)
            frame, remarks = merging.merge(stored.kind, frame, reading.frame, territory)
            notes += [*reading.notes, *remarks]
    return frame, notes


def _extend(
    stored: Input,
    filename: str,
    data: bytes,
    choices: Mapping[str, str] | None,
    reading: Reading,
    territory: Territory,
    actor: Actor,
) -> None:
    if stored.problem:
        raise Refused(Text(*stored.problem).get(get_language()))
    try:
        frame, remarks = merging.merge(
            stored.kind, contents.frame_of(stored), reading.frame, territory
        )
    except ProjectionError as error:
        raise Refused(error.text.get(get_language())) from None
    addition = Addition(input=stored)
    _set_file(addition, filename, data, choices)
    addition.save()
    _save(stored, frame, [*map(Note.model_validate, stored.notes), *reading.notes, *remarks])
    file = {"filename": addition.filename, "sha256": addition.original_id}
    years = sorted(reading.frame["year"].unique().tolist())
    _record(stored, Action.INPUT_EXTENDED, actor, years=years, **file)


def _set_file(
    row: Input | Addition, filename: str, data: bytes, choices: Mapping[str, str] | None
) -> None:
    row.filename = common.printable(filename)[-255:]
    row.original_id = blobs.store(data)
    row.choices = dict(choices or {})
    row.uploaded_at = timezone.now()


def _save(stored: Input, frame: pd.DataFrame, notes: list[Note]) -> None:
    stored.tidy_id, stored.rows = blobs.store(tidy.pack(frame)), len(frame)
    stored.notes = [note.model_dump(mode="json") for note in notes]
    stored.problem, stored.edition = [], stored.version.edition + 1
    stored.save()


def _record(stored: Input, action: Action, actor: Actor, **details: object) -> None:
    file = {"kind": stored.kind, "filename": stored.filename, "sha256": stored.original_id}
    audit.record(stored.version, action, actor, **(file | details))


def _in_short(error: IntakeError | ProjectionError) -> Text:
    if isinstance(error, ProjectionError):
        return error.text
    texts = [problem.text for problem in error.problems] + [q.text for q in error.questions]
    return listed(dict.fromkeys(texts), most=3)
