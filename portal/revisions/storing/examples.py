"""The bundled examples, which the first start loads."""

import hashlib
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from django.db import transaction

import portal
from portal.intake.folder import read_folder
from portal.revisions import actions, status
from portal.revisions.models import AuditEvent, Run, Version
from projections.text import Text

logger = logging.getLogger(__name__)

FOLDER = Path(portal.__file__).parent / "examples"


class Superseded(NamedTuple):
    """An example as an earlier release bundled it, and the public note that corrects it."""

    title: str
    files: str
    """See `fingerprint`."""
    note: Text


SUPERSEDED = {
    "ejemplo-2023": Superseded(
        "Censo 2023 con fecundidad baja",
        "df19782f7ffbcd7eacb1215072e76f7880077785104e99d320388be47d49b9e9",
        Text(
            "The example was rebuilt from INE's Revisión 2025. The earlier version had far too "
            "many centenarians, and a Montevideo that lost its young people and shrank too fast."
        ),
    )
}


def load_examples(
    folder: Path = FOLDER, superseded: Mapping[str, Superseded] = SUPERSEDED
) -> list[Run]:
    """Queue the examples that are missing or outdated, and return their runs.

    Each is stored and queued in one transaction, so this can be interrupted and repeated, and the
    sweep publishes it. One that staff have edited, discarded or withdrawn is left as it is.
    """
    runs = []
    for path in sorted(settings.parent for settings in folder.glob("*/revision.toml")):
        old = superseded.get(path.name)
        try:
            if _is_missing(path.name):
                runs.append(_queue(path))
            elif old and _is_outdated(path.name, old):
                runs.append(_queue(path, note=old.note.es, note_en=old.note.en))
        except actions.Refused as refusal:
            logger.warning("The example %s was not loaded: %s", path.name, refusal)
    return runs


def fingerprint(version: Version) -> str:
    """The SHA-256 of the sorted checksums of its inputs' files."""
    checksums = sorted(version.inputs.values_list("original_id", flat=True))
    return hashlib.sha256("".join(checksums).encode()).hexdigest()


def _is_missing(slug: str) -> bool:
    return not AuditEvent.objects.filter(slug=slug).exists() or _failed_untouched(slug, number=1)


def _failed_untouched(slug: str, *, number: int) -> bool:
    draft = Version.objects.filter(revision__slug=slug, number=number, state="draft").first()
    run = status.latest_run(draft) if draft else None
    if draft is None or run is None or not run.publish_when_done or run.state != Run.State.FAILED:
        return False
    return not draft.events.filter(actor__isnull=False, at__gte=draft.created_at).exists()


def _is_outdated(slug: str, old: Superseded) -> bool:
    versions = list(Version.objects.filter(revision__slug=slug).order_by("number"))
    if not versions or versions[0].state != Version.State.PUBLISHED:
        return False
    first, events = versions[0], AuditEvent.objects.filter(slug=slug)
    if first.settings.get("title") != old.title or fingerprint(first) != old.files:
        return False
    action = AuditEvent.Action
    edits = (action.SETTINGS_SAVED, action.INPUT_EXTENDED, action.INPUT_TYPED)
    if events.filter(number=first.number, action__in=edits, actor__isnull=False).exists():
        return False
    if len(versions) > 1:
        return len(versions) == 2 and _failed_untouched(slug, number=versions[1].number)
    # A correction that was offered and is gone was discarded on purpose.
    return not events.filter(action=AuditEvent.Action.CORRECTION_STARTED, actor=None).exists()


def _queue(path: Path, *, note: str = "", note_en: str = "") -> Run:
    folder = read_folder(path)
    with transaction.atomic():
        version = actions.load_folder(
            slug=path.name,
            settings=folder.revision.settings,
            files=folder.files,
            actor=None,
            note=note,
            note_en=note_en,
        )
        run = version.runs.latest("pk")
        run.publish_when_done = True
        run.save(update_fields=["publish_when_done"])
    return run
