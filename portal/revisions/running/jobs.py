"""The state of a run and its jobs. Every change is made with the run's row locked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from portal.revisions import audit
from portal.revisions.audit import Action
from portal.revisions.models import ACTIVE, Job, JobArray, Run
from portal.revisions.roles import Actor
from portal.revisions.running import dispatch
from projections.text import Text

if TYPE_CHECKING:
    from projections.analysis import Part

MAX_ATTEMPTS = 3
STORE = "store"
"""The key of the last job of every run."""

_STORING = Text("Storing the tables")
_CUT_SHORT = Text(
    "The step “{step}” was cut short {attempts} times: its worker died or lost the database. "
    "It may have run out of memory. The worker's log may say more."
)
_ENDINGS = {
    Run.State.SUCCEEDED: Action.RUN_SUCCEEDED,
    Run.State.FAILED: Action.RUN_FAILED,
    Run.State.CANCELLED: Action.RUN_CANCELLED,
}


class Superseded(Exception):
    """The run has ended, or the job was given to another worker."""


@dataclass(frozen=True)
class Attempt:
    """One worker's hold on a job, as the job was when it was claimed."""

    job: Job

    def beat(self, stage: Text | None = None) -> None:
        changes = {"stage": stage} if stage else {}
        if not self._held().update(heartbeat_at=Now(), **changes):
            raise Superseded

    @transaction.atomic
    def complete(self, write: Callable[[], None]) -> None:
        """Store what the job made and queue what waited for it, all or nothing."""
        run = self._finish(Job.State.DONE)
        write()
        if self.job.key == STORE:
            end(run, Run.State.SUCCEEDED)
        else:
            _queue_ready(run)

    @transaction.atomic
    def fail(self, reason: Text) -> None:
        end(self._finish(Job.State.STOPPED), Run.State.FAILED, error=reason)

    @transaction.atomic
    def give_back(self) -> None:
        """Leave the job to any worker."""
        self._finish(Job.State.QUEUED)
        _queue([self.job.pk])

    def _held(self) -> QuerySet[Job]:
        return Job.objects.filter(
            pk=self.job.pk, state=Job.State.RUNNING, attempts=self.job.attempts
        )

    def _finish(self, state: Job.State) -> Run:
        run = lock_active(pk=self.job.run_id)
        if run is None or not self._held().update(state=state):
            raise Superseded
        return run


def create(run: Run, parts: Sequence["Part"]) -> None:
    jobs = [Job(run=run, key=p.key, label=p.label, after=list(p.after)) for p in parts]
    last = Job(run=run, key=STORE, label=_STORING, after=[part.key for part in parts])
    Job.objects.bulk_create([*jobs, last])
    _queue_ready(run)


def lock_active(**lookup: object) -> Run | None:
    runs = Run.objects.select_for_update(no_key=True, of=["self"]).defer("reports")
    return runs.filter(state__in=ACTIVE, **lookup).first()


@transaction.atomic
def claim(job_id: int) -> Attempt | None:
    """Take a queued job. A second message for it finds nothing to take."""
    run = lock_active(jobs=job_id)
    queued = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    if run is None or not queued.update(
        state=Job.State.RUNNING, attempts=F("attempts") + 1, heartbeat_at=Now()
    ):
        return None
    Run.objects.filter(pk=run.pk).update(state=Run.State.RUNNING)
    return Attempt(Job.objects.get(pk=job_id))


def end(run: Run, state: Run.State, *, error: Text | None = None, actor: Actor = None) -> None:
    """End a locked run, and drop what its jobs were handing on."""
    run.state, run.error, run.finished_at = state, error or [], timezone.now()
    run.save(update_fields=["state", "error", "finished_at"])
    run.jobs.exclude(state=Job.State.DONE).update(state=Job.State.STOPPED)
    run.jobs.update(result={})
    JobArray.objects.filter(job__run=run).delete()
    details = {"reason": error} if error else {}
    audit.record(run.version, _ENDINGS[state], actor, run=run.pk, **details)


def recover_lost() -> None:
    """Queue again the jobs whose worker fell silent, or give their run up."""
    lost = _silent(Job.State.RUNNING, settings.COHORTE_JOB_TIMEOUT)
    for job_id in list(lost.values_list("pk", flat=True)):
        with transaction.atomic():
            run, job = lock_active(jobs=job_id), lost.filter(pk=job_id).first()
            if run is None or job is None:
                continue
            if job.attempts < MAX_ATTEMPTS:
                _queue([job_id])
            else:
                reason = _CUT_SHORT.format(step=Text(*job.label), attempts=job.attempts)
                end(run, Run.State.FAILED, error=reason)


def resend_unclaimed() -> None:
    """While the broker holds messages, the workers are busy and more would only pile up."""
    unclaimed = _silent(Job.State.QUEUED, settings.COHORTE_JOB_TIMEOUT / 3)
    job_ids = list(unclaimed.values_list("pk", flat=True))
    # One row at a time, so that of several sweeps one sends it and none can deadlock.
    job_ids = [pk for pk in job_ids if unclaimed.filter(pk=pk).update(heartbeat_at=Now())]
    if job_ids and dispatch.queue_is_empty():
        dispatch.send(job_ids)


def _silent(state: Job.State, seconds: float) -> QuerySet[Job]:
    return Job.objects.filter(state=state, heartbeat_at__lt=Now() - timedelta(seconds=seconds))


def _queue_ready(run: Run) -> None:
    done = set(run.jobs.filter(state=Job.State.DONE).values_list("key", flat=True))
    waiting = run.jobs.filter(state=Job.State.WAITING).values_list("pk", "after")
    _queue([job_id for job_id, after in waiting if done.issuperset(after)])


def _queue(job_ids: list[int]) -> None:
    Job.objects.filter(pk__in=job_ids).update(state=Job.State.QUEUED, stage=[], heartbeat_at=Now())
    transaction.on_commit(partial(dispatch.send, job_ids))
