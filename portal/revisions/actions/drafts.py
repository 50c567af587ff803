"""Start a draft, change its settings, or discard it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from portal.revisions import audit
from portal.revisions.actions import common, inputs
from portal.revisions.audit import Action
from portal.revisions.errors import Conflict, Refused
from portal.revisions.models import RELEASED, Revision, Version, this_release
from portal.revisions.published import commentary
from portal.revisions.roles import Actor
from portal.revisions.running import jobs
from portal.revisions.storing import contents
from projections.settings import Settings, read_settings

_SLUG = re.compile(r"[a-z0-9][a-z0-9_-]{0,59}", re.IGNORECASE | re.ASCII)


@transaction.atomic
def create_revision(*, slug: str, settings: Mapping[str, Any], actor: Actor) -> Version:
    common.require_editor(actor)
    version = _first_version(slug, settings, actor)
    audit.record(version, Action.CREATED, actor)
    return version


@transaction.atomic
def copy_revision(
    *, version: Version, slug: str, title: str | None = None, actor: Actor
) -> Version:
    """A new revision with this version's settings and inputs, and no results."""
    common.require_editor(actor)
    common.lock(version)
    settings = version.stated
    if title:
        settings["title"] = title
        settings.pop("title_en", None)
    copy = _first_version(slug, settings, actor)
    _copy_inputs(version, copy)
    commentary.carry_over(version, copy)
    audit.record(copy, Action.COPIED, actor, source=str(version))
    return copy


@transaction.atomic
def start_correction(*, version: Version, note: str, actor: Actor, note_en: str = "") -> Version:
    """The next version, as a draft. The public sees this one until that is published."""
    common.require_editor(actor)
    common.lock(version, *RELEASED)
    latest = version.revision.versions.latest("number")
    if latest.state not in RELEASED:
        raise Conflict(_("A correction is already under way: %(version)s.") % {"version": latest})
    later = version.revision.versions.filter(number__gt=version.number)
    if standing := later.filter(state=Version.State.PUBLISHED).order_by("number").last():
        raise Refused(
            _("Correct %(version)s instead: starting from an earlier one would undo its changes.")
            % {"version": standing}
        )
    correction = version.revision.versions.create(
        number=latest.number + 1,
        settings=version.stated,
        correction_note=common.require_note(note),
        correction_note_en=common.printable(note_en),
        last_editor=actor,
    )
    _copy_inputs(version, correction)
    commentary.carry_over(version, correction)
    audit.record(
        correction,
        Action.CORRECTION_STARTED,
        actor,
        source=str(version),
        **common.noted(correction.correction_note, correction.correction_note_en),
    )
    return correction


@transaction.atomic
def save_correction_note(
    *, version: Version, note: str, actor: Actor, note_en: str = "", edition: int | None = None
) -> None:
    common.require_editor(actor)
    common.lock(version, Version.State.DRAFT, edition=edition)
    if version.number == 1:
        raise Refused(_("A first version corrects nothing, so it has no correction note."))
    notes = common.require_note(note), common.printable(note_en)
    if notes != (version.correction_note, version.correction_note_en):
        common.require_unchanged(version.settings_edition, edition)
        version.correction_note, version.correction_note_en = notes
        version.settings_edition = version.edition + 1
        common.edited(version, actor)
        audit.record(version, Action.NOTE_SAVED, actor, **common.noted(*notes))


@transaction.atomic
def save_settings(
    *, version: Version, settings: Mapping[str, Any], actor: Actor, edition: int | None = None
) -> None:
    """Replace all the settings. Saving them unchanged does not make one the last editor."""
    common.require_editor(actor)
    new = read_settings(settings)
    common.lock(version, Version.State.DRAFT, edition=edition)
    old = contents.settings_of(version)
    if new == old and (new.scenario_names, new.country) == (old.scenario_names, old.country):
        return
    common.require_unchanged(version.settings_edition, edition)
    replace_settings(version, new, actor)
    if new.country != old.country:
        inputs.read_again(version, actor)
    common.edited(version, actor)


@transaction.atomic
def discard(*, version: Version, actor: Actor, edition: int | None = None) -> None:
    """Delete a draft. Its audit events stay."""
    common.require_editor(actor)
    common.lock(version, Version.State.DRAFT, edition=edition)
    common.require_unchanged(version.edition, edition)
    jobs.lock_active(version=version)
    audit.record(version, Action.DISCARDED, actor)
    Version.objects.filter(pk=version.pk).delete()
    Revision.objects.filter(pk=version.revision_id, versions=None).delete()


def replace_settings(version: Version, settings: Settings, actor: Actor) -> None:
    """In a draft that is locked, and that the caller saves."""
    data = settings.as_data()
    if changes := dict(changes_between(version.stated, data)):
        audit.record(version, Action.SETTINGS_SAVED, actor, changes=changes)
    if version.defaults_of != this_release() and (reworded := contents.reworded(version, data)):
        version.settings = reworded  # So that its results do not go stale.
    else:
        version.settings, version.defaults_of = data, this_release()
    version.settings_edition = version.edition + 1


def _first_version(slug: str, settings: Mapping[str, Any], actor: Actor) -> Version:
    if not _SLUG.fullmatch(slug):
        raise Refused(
            _(
                "A short name has up to 60 letters without accents, digits, hyphens or "
                "underscores, and starts with a letter or a digit."
            )
        )
    checked = read_settings(settings).as_data()
    try:
        with transaction.atomic():
            revision = Revision.objects.create(slug=slug)
    except IntegrityError:
        raise Refused(_("There is already a revision named “%(slug)s”.") % {"slug": slug}) from None
    return revision.versions.create(number=1, settings=checked, last_editor=actor)


def _copy_inputs(source: Version, target: Version) -> None:
    for stored in source.inputs.all():
        additions = list(stored.additions.all())
        stored.pk, stored.version, stored.edition = None, target, 0
        stored.save()
        for addition in additions:
            addition.pk, addition.input = None, stored
            addition.save()


def changes_between(old: Any, new: Any, path: str = "") -> Iterator[tuple[str, list[Any]]]:
    """Each setting that differs, by dotted path. None stands for the default."""
    if (old or new) and all(value is None or isinstance(value, dict) for value in (old, new)):
        old, new = old or {}, new or {}
        for key in old | new:
            yield from changes_between(old.get(key), new.get(key), f"{path}.{key}" if path else key)
    elif old != new:
        yield path, [old, new]
