"""The periodic sweep: release what is due and requeue what was lost.

It runs in a process of its own and needs only the database, so a release goes out on time with
Redis and the workers down. Any number of sweeps may run at once.
"""

import logging
from collections.abc import Callable
from functools import partial

from django import db
from django.utils import timezone

from portal.revisions.models import Run, Version
from portal.revisions.running import jobs

logger = logging.getLogger(__name__)


def sweep() -> None:
    due = Version.objects.filter(state=Version.State.APPROVED, release_at__lte=timezone.now())
    finished = Run.objects.filter(publish_when_done=True, state=Run.State.SUCCEEDED)
    if due.exists() or finished.exists():
        from portal.revisions.actions import operator, review  # They bring the engine.

        for version in due.order_by("release_at"):
            _alone(partial(review.release_if_due, version))
        for run in finished.defer("reports").order_by("pk"):
            _alone(partial(operator.publish_finished, run))
    jobs.recover_lost()
    jobs.resend_unclaimed()


def _alone(step: Callable[[], None]) -> None:
    """Trouble with one revision must not hold back the others."""
    try:
        step()
    except (db.OperationalError, db.InterfaceError):
        raise
    except Exception:
        logger.exception("A release failed")
