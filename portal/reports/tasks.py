"""The Celery task. It carries only a report's number: the database has the rest."""

from portal.celery import app
from portal.reports import jobs


@app.task(name=jobs.TASK)
def write_report(pk: int) -> None:
    jobs.execute(pk)
