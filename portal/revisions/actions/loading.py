"""Store a whole revision in one step, and queue its run."""

import datetime
from collections.abc import Mapping
from pathlib import PurePath

from django.db import transaction
from django.utils.translation import gettext as _

from portal.intake.folder import FolderFile, list_made_by
from portal.intake.reading import read
from portal.revisions.actions import commentary, common, drafts, inputs, runs
from portal.revisions.errors import Refused
from portal.revisions.models import RELEASED, Version
from portal.revisions.roles import Actor
from portal.revisions.storing.texts_folder import WithFiles
from projections.settings import Settings, read_settings


@transaction.atomic
def load_folder(
    *,
    slug: str,
    settings: Settings,
    files: Mapping[str, FolderFile],
    actor: Actor,
    note: str = "",
    note_en: str = "",
    texts: WithFiles | None = None,
) -> Version:
    """A new revision; or a correction, given a note; or one's own draft, loaded afresh."""
    common.require_editor(actor)
    version = _draft_for(slug, settings, note, note_en, actor)
    for stored in version.inputs.exclude(kind__in=files):
        inputs.drop(stored, actor)
    for kind, file in files.items():
        inputs.put(version, kind, file.filename, file.data, file.choices, file.reading, actor)
    drafts.replace_settings(version, settings, actor)
    common.edited(version, actor)
    if texts:
        commentary.replace_all(version=version, texts=texts[0], files=texts[1], actor=actor)
    runs.start_run(version=version, actor=actor)
    return version


@transaction.atomic
def import_published(
    *,
    slug: str,
    filename: str,
    data: bytes,
    actor: Actor,
    title: str = "",
    base_date: datetime.date | None = None,
    choices: Mapping[str, str] | None = None,
    note: str = "",
    note_en: str = "",
    original_date: datetime.date | None = None,
) -> Version:
    """Finished population figures, as a draft.

    The title defaults to the file's name. The base date defaults to 30 June of the first year,
    so that no projected figure is ever passed off as an estimate. A correction keeps both.
    """
    common.require_editor(actor)
    reading = read("population", data, filename=filename, choices=choices)
    first_year = int(reading.frame["year"].min())
    settings = {"title": PurePath(filename).stem[:200], "base_date": f"{first_year}-06-30"}
    earlier = _latest(slug)
    if earlier and earlier.settings.get("imported"):
        settings = earlier.stated
    given = {name: value for name, value in (("title", title), ("base_date", base_date)) if value}
    files = {} if reading.departments is None else {"departments": list_made_by(reading)}
    version = load_folder(
        slug=slug,
        settings=read_settings({**settings, **given, "imported": True}),
        files=files | {"population": FolderFile(filename, data, reading.choices, reading)},
        actor=actor,
        note=note,
        note_en=note_en,
    )
    if original_date:
        commentary.save_texts(version=version, original_date=original_date, actor=actor)
    return version


def _latest(slug: str) -> Version | None:
    return Version.objects.filter(revision__slug=slug).order_by("number").last()


def _draft_for(slug: str, settings: Settings, note: str, note_en: str, actor: Actor) -> Version:
    if note_en.strip() and not note.strip():
        raise Refused(_("A note in English (--note-en) needs the Spanish one (--note) too."))
    version = _latest(slug)
    if version is None:
        return drafts.create_revision(slug=slug, settings=settings.as_data(), actor=actor)
    common.lock(version)
    if version.state in RELEASED:
        if not note.strip():
            raise Refused(
                _(
                    "“%(slug)s” has already been published. Choose another short name, or give a "
                    "public note (--note) to make this a correction of it."
                )
                % {"slug": slug}
            )
        return drafts.start_correction(version=version, note=note, note_en=note_en, actor=actor)
    # Only the operator's own draft is loaded over: its folder still has all that it held.
    if actor or version.state != Version.State.DRAFT or _staff_worked_on(version):
        raise Refused(
            _("Staff are working on %(version)s. Choose another short name, or discard that draft.")
            % {"version": version}
        )
    if note.strip() and version.number > 1:
        drafts.save_correction_note(version=version, note=note, note_en=note_en, actor=actor)
    return version


def _staff_worked_on(version: Version) -> bool:
    return version.events.filter(actor__isnull=False, at__gte=version.created_at).exists()
