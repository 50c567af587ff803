"""The bundled examples, which the first start loads."""

import logging
from pathlib import Path

from django.db import transaction

import portal
from portal.intake.folder import read_folder
from portal.revisions import actions, status
from portal.revisions.models import AuditEvent, Run, Version

logger = logging.getLogger(__name__)

FOLDER = Path(portal.__file__).parent / "examples"


def load_examples(folder: Path = FOLDER) -> list[Run]:
    """Queue the examples that are missing and return their runs. The sweep publishes them.

    Each is stored and queued in one transaction, so this can be interrupted and repeated. One that
    staff have edited, discarded or withdrawn is left as it is.
    """
    runs = []
    for path in sorted(settings.parent for settings in folder.glob("*/revision.toml")):
        if _is_missing(path.name):
            try:
                runs.append(_queue(path))
            except actions.Refused as refusal:
                logger.warning("The example %s was not loaded: %s", path.name, refusal)
    return runs


def _is_missing(slug: str) -> bool:
    events = AuditEvent.objects.filter(slug=slug)
    if not events.exists():
        return True
    draft = Version.objects.filter(revision__slug=slug, number=1, state="draft").first()
    run = status.latest_run(draft) if draft else None
    failed = run is not None and run.publish_when_done and run.state == Run.State.FAILED
    return failed and not events.filter(actor__isnull=False).exists()


def _queue(path: Path) -> Run:
    folder = read_folder(path)
    with transaction.atomic():
        version = actions.load_folder(
            slug=path.name, settings=folder.revision.settings, files=folder.files, actor=None
        )
        run = version.runs.latest("pk")
        run.publish_when_done = True
        run.save(update_fields=["publish_when_done"])
    return run
