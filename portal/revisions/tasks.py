"""The Celery task. It carries only a job's number: the database has the rest."""

from portal.celery import app
from portal.revisions.running import dispatch, execution


@app.task(name=dispatch.TASK)
def run_job(job_id: int) -> None:
    execution.execute(job_id)
