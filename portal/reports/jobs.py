"""Reports on their way: asked for, written by a worker, and stored.

A published version's report is written once and then frozen. Any other is a working copy, which
lasts until its version next changes. As with runs, the database is the truth about each.
"""

import logging
import threading
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING

from django import db
from django.conf import settings
from django.db import transaction
from django.db.models import Count, F, QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from portal.revisions import status
from portal.revisions.errors import Refused
from portal.revisions.models import ACTIVE, Run, Version, WrittenReport
from portal.revisions.running import dispatch
from portal.revisions.running.jobs import MAX_ATTEMPTS
from portal.tables.provenance import Provenance
from projections.text import Text

if TYPE_CHECKING:
    from portal.revisions.published.releases import Release

logger = logging.getLogger(__name__)

TASK = "cohorte.write_report"
LANGUAGES = ("es", "en")
CONTENT_TYPES = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
State = WrittenReport.State
PATIENCE = 5
"""In job timeouts, since a report speaks only between its stages."""
_DIED_EACH_TIME = Text(
    "Its worker died or lost the database each time. The worker's log may say more."
)
_UNEXPECTED = Text("An unexpected error ({error}) stopped it. The worker's log has the details.")
_writing = threading.Lock()


def obstacle(version: Version) -> str | None:
    """Why no report can be written, or None. Stale results would not match their hypotheses."""
    if version.withdrawn_at:
        return _("This version was withdrawn, so it has no report.")
    return None if version.published_at else status.results_obstacle(version)


def filename(origin: Provenance, form: str, language: str) -> str:
    return origin.filename(Text("report").get(language), form, language)


def current(version: Version) -> QuerySet[WrittenReport]:
    """Those that tell of the version as it stands, without their files."""
    found = WrittenReport.objects.filter(run=status.results(version), edition=version.edition)
    return found.filter(is_final=bool(version.published_at)).defer(*CONTENT_TYPES).order_by("pk")


@transaction.atomic
def ask(*, version: Version) -> None:
    """Queue both languages, but for what is under way or frozen."""
    version = Version.objects.select_for_update(no_key=True, of=["self"]).get(pk=version.pk)
    if reason := obstacle(version):
        raise Refused(reason)
    standing = current(version).filter(
        state__in=[*ACTIVE, *([State.DONE] if version.published_at else [])]
    )
    outdated = WrittenReport.objects.filter(run__version=version).exclude(
        pk__in=standing.values("pk")
    )
    outdated.only("pk").delete()
    queued = [row.pk for row, is_new in (_row(version, each) for each in LANGUAGES) if is_new]
    transaction.on_commit(partial(dispatch.send, queued, TASK))


def _row(version: Version, language: str) -> tuple[WrittenReport, bool]:
    return WrittenReport.objects.defer(*CONTENT_TYPES).get_or_create(
        run=status.results(version),
        language=language,
        is_final=bool(version.published_at),
        defaults={"edition": version.edition, "heartbeat_at": Now()},
    )


def _unfinished(pk: int) -> QuerySet[WrittenReport]:
    return WrittenReport.objects.filter(pk=pk).exclude(state=State.DONE)


def execute(pk: int) -> None:
    """For a worker. Safe to call any number of times."""
    from portal.revisions.published import releases  # The sweep has no use for pandas.

    row = _unfinished(pk)
    if not row.filter(state=State.QUEUED).update(
        state=State.RUNNING, attempts=F("attempts") + 1, heartbeat_at=Now()
    ):
        return
    try:
        if found := row.defer(*CONTENT_TYPES).first():
            _write(found, releases.preview(found.run.version))
    except (db.OperationalError, db.InterfaceError) as error:
        logger.error("Report %s lost the database, and will be taken up again: %s", pk, error)
    except Exception as error:
        logger.exception("Report %s failed", pk)
        row.update(state=State.FAILED, stage=_UNEXPECTED.format(error=type(error).__name__))


def _write(report: WrittenReport, release: "Release") -> None:
    """Whoever finishes first is stored."""
    # Imported here, so that the sweep and idle workers do not carry the typesetter.
    from portal.reports.building import build

    row = _unfinished(report.pk)

    def progress(stage: Text, percent: int) -> None:
        row.update(stage=stage, percent=percent, heartbeat_at=Now())

    files = build(release, report.language, progress=progress)
    row.update(state=State.DONE, stage=[], percent=100, **files)
    if report.is_final:
        WrittenReport.objects.filter(run__version=report.run.version_id, is_final=False).only(
            "pk"
        ).delete()


def of_published(release: "Release", language: str, form: str) -> bytes:
    """The stored file. If no worker has written it yet, it is written and stored now."""
    published = Version.objects.filter(
        revision__slug=release.slug, number=release.number, state=Version.State.PUBLISHED
    )
    stored = WrittenReport.objects.filter(
        run__in=published.values("run"), language=language, is_final=True, state=State.DONE
    ).values_list(form, flat=True)
    if (data := stored.first()) is None:
        with _writing:
            if not stored.exists():
                _write(_row(published.get(), language)[0], release)
        data = stored.get()
    return bytes(data)


def sweep() -> None:
    """Send again what was lost, and give the next published version its reports."""
    timeout = settings.COHORTE_JOB_TIMEOUT
    lost = _silent(State.RUNNING, timeout * PATIENCE)
    if lost.exists():
        lost.filter(attempts__gte=MAX_ATTEMPTS).update(state=State.FAILED, stage=_DIED_EACH_TIME)
        lost.update(state=State.QUEUED)
    unclaimed = _silent(State.QUEUED, timeout / 3)
    pks = [
        pk
        for pk in unclaimed.values_list("pk", flat=True)
        if unclaimed.filter(pk=pk).update(heartbeat_at=Now())
    ]
    if pks and dispatch.queue_is_empty():
        dispatch.send(pks, TASK)
    # One at a time, and after any run, so that an upgrade's backlog keeps nobody waiting.
    if any(model.objects.filter(state__in=ACTIVE).exists() for model in (Run, WrittenReport)):
        return
    finals = WrittenReport.objects.filter(is_final=True).values("run").annotate(count=Count("pk"))
    covered = finals.filter(count=len(LANGUAGES)).values("run")
    lacking = Version.objects.filter(state=Version.State.PUBLISHED).exclude(run__in=covered)
    # An example's is written if someone asks for it.
    if due := next(
        (v for v in lacking.order_by("-published_at") if not v.settings.get("example")), None
    ):
        ask(version=due)


def _silent(state: str, seconds: float) -> QuerySet[WrittenReport]:
    return WrittenReport.objects.filter(
        state=state, heartbeat_at__lt=Now() - timedelta(seconds=seconds)
    )
