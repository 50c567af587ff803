"""What a worker does with a job."""

import logging
import threading
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import cast

import xarray as xr
from django import db
from django.conf import settings

from portal.revisions.models import Job, JobArray, Run, this_release
from portal.revisions.running import jobs
from portal.revisions.running.jobs import Attempt, Superseded
from portal.revisions.running.outputs import Outputs
from portal.revisions.storing import contents
from portal.revisions.storing.blobs import CorruptTable
from portal.tables import storage
from projections import plan
from projections.analysis import Result, Tables
from projections.report import Report
from projections.text import ProjectionError, Text

logger = logging.getLogger(__name__)

_BEATS_PER_TIMEOUT = 6
_OUT_OF_MEMORY = Text("The worker ran out of memory in the step “{step}”.")
_DAMAGED = Text("A stored input is damaged. Upload it again, or restore a backup.")
_OTHER_PLAN = Text("The software changed while the run was under way. Run it again.")
_UNEXPECTED = Text(
    "An unexpected error ({error}) stopped the step “{step}”. It is a fault of the program, and "
    "the worker's log has the details."
)


def execute(job_id: int) -> None:
    """Safe to call any number of times, from any number of workers."""
    try:
        if attempt := jobs.claim(job_id):
            with _heartbeat(attempt), suppress(Superseded):
                _carry_out(attempt)
    except (db.OperationalError, db.InterfaceError) as error:
        logger.error("Job %s lost the database, and will be taken up again: %s", job_id, error)


def _carry_out(attempt: Attempt) -> None:
    step = Text(*attempt.job.label)
    try:
        _keep_to_one_release(attempt.job.run)
        (_store if attempt.job.key == jobs.STORE else _compute)(attempt)
    except (Superseded, db.OperationalError, db.InterfaceError):
        raise
    except ProjectionError as error:
        attempt.fail(error.text)
    except CorruptTable:
        attempt.fail(_DAMAGED)
    except MemoryError:
        attempt.fail(_OUT_OF_MEMORY.format(step=step))
    except Exception as error:
        logger.exception("Job %s (%s) failed", attempt.job.pk, attempt.job.key)
        attempt.fail(_UNEXPECTED.format(step=step, error=type(error).__name__))


def _keep_to_one_release(run: Run) -> None:
    """A run that was waiting through an upgrade is this release's, unless part of it is done."""
    if run.release != this_release():
        runs = Run.objects.filter(pk=run.pk).exclude(jobs__state=Job.State.DONE)
        runs.update(release=this_release())
        run.refresh_from_db(fields=["release"])
    if run.release != this_release():
        raise ProjectionError(_OTHER_PLAN)


def _compute(attempt: Attempt) -> None:
    job = attempt.job
    parts = {part.key: part for part in plan.plan(contents.revision_of(job.run.version))}
    if [*parts, jobs.STORE] != list(job.run.jobs.values_list("key", flat=True)):
        raise ProjectionError(_OTHER_PLAN)
    result = parts[job.key].run(_results(job.run, job.after), attempt.beat)
    # Uncompressed: they are deleted within minutes, and compressing would cost more than writing.
    arrays = [
        JobArray(job=job, name=name, is_scratch=is_scratch, data=storage.encode(array, level=0))
        for is_scratch, named in ((False, result.tables), (True, result.scratch))
        for name, array in named.items()
    ]
    job.result = {"scenario": result.scenario, "report": result.report.model_dump(mode="json")}

    def write() -> None:
        job.save(update_fields=["result"])
        JobArray.objects.bulk_create(arrays, batch_size=1)

    attempt.complete(write)


def _store(attempt: Attempt) -> None:
    run = attempt.job.run
    outputs = Outputs.of(plan.gather(_results(run, attempt.job.after).values()))
    attempt.complete(lambda: outputs.store(run))


def _results(run: Run, keys: Collection[str]) -> dict[str, Result]:
    return {key: _result(run.jobs.get(key=key)) for key in keys}


def _result(job: Job) -> Result:
    if not job.result:
        raise Superseded
    return Result(
        job.result["scenario"],
        dict(_StoredArrays(job, is_scratch=False)),
        Report.model_validate(job.result["report"]),
        cast(Tables, _StoredArrays(job, is_scratch=True)),
    )


class _StoredArrays(Mapping[str, xr.DataArray]):
    """Fetched each time that one is asked for: a run's scratch need never be in memory at once."""

    def __init__(self, job: Job, *, is_scratch: bool) -> None:
        rows = job.arrays.filter(is_scratch=is_scratch).order_by("pk")
        self._ids = dict(rows.values_list("name", "pk"))

    def __getitem__(self, name: str) -> xr.DataArray:
        row = JobArray.objects.filter(pk=self._ids[name]).first()
        if row is None:
            raise Superseded
        # A writable copy, as the part would be given in a single process.
        return storage.decode(bytes(row.data)).copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._ids)

    def __len__(self) -> int:
        return len(self._ids)


@contextmanager
def _heartbeat(attempt: Attempt) -> Iterator[None]:
    """From a thread, since one stage of a computation may outlast the timeout."""
    stop = threading.Event()

    def beat() -> None:
        with suppress(Superseded):
            while not stop.wait(settings.COHORTE_JOB_TIMEOUT / _BEATS_PER_TIMEOUT):
                try:
                    attempt.beat()
                except db.Error as error:
                    logger.warning("Job %s missed a heartbeat: %s", attempt.job.pk, error)
                finally:
                    db.connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
