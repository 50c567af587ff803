"""What a worker does with a job."""

import logging
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from django import db
from django.conf import settings

from portal.revisions import contents, jobs
from portal.revisions.blobs import CorruptTable
from portal.revisions.jobs import Attempt, Superseded
from portal.revisions.models import Job, JobArray, Run
from portal.revisions.outputs import Outputs
from portal.tables import storage
from projections import plan
from projections.analysis import Result
from projections.report import Report
from projections.text import ProjectionError, Text

logger = logging.getLogger(__name__)

_BEATS_PER_TIMEOUT = 6
_OUT_OF_MEMORY = Text(
    "The worker ran out of memory in the step “{step}”.",
    "El proceso se quedó sin memoria en el paso «{step}».",
)
_DAMAGED = Text(
    "A stored input is damaged. Upload it again, or restore a backup.",
    "Un insumo guardado está dañado. Vuelva a subirlo o restaure un respaldo.",
)
_OTHER_PLAN = Text(
    "The software changed while the run was under way. Run it again.",
    "El programa cambió mientras el cálculo estaba en curso. Vuelva a calcular.",
)
_UNEXPECTED = Text(
    "An unexpected error ({error}) stopped the step “{step}”. It is a fault of the program, and "
    "the worker's log has the details.",
    "Un error inesperado ({error}) detuvo el paso «{step}». Es una falla del programa; el registro "
    "del servidor tiene los detalles.",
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


def _compute(attempt: Attempt) -> None:
    job = attempt.job
    parts = {part.key: part for part in plan.plan(contents.revision_of(job.run.version))}
    if [*parts, jobs.STORE] != list(job.run.jobs.values_list("key", flat=True)):
        raise ProjectionError(_OTHER_PLAN)
    result = parts[job.key].run(_results(job.run, job.after, scratch=True), attempt.beat)
    arrays = [
        JobArray(job=job, name=name, is_scratch=is_scratch, data=storage.encode(array))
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
    outputs = Outputs.of(plan.gather(_results(run, attempt.job.after, scratch=False).values()))
    attempt.complete(lambda: outputs.store(run))


def _results(run: Run, keys: Collection[str], *, scratch: bool) -> dict[str, Result]:
    return {key: _result(run.jobs.get(key=key), scratch=scratch) for key in keys}


def _result(job: Job, *, scratch: bool) -> Result:
    if not job.result:
        raise Superseded
    result = Result(job.result["scenario"], report=Report.model_validate(job.result["report"]))
    for array in (job.arrays.all() if scratch else job.arrays.filter(is_scratch=False)).order_by(
        "pk"
    ):
        named = result.scratch if array.is_scratch else result.tables
        # A writable copy, as the part would be given in a single process.
        named[array.name] = storage.decode(bytes(array.data)).copy()
    return result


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
