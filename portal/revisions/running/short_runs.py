"""Compute a short run in the previewer, where it neither queues nor reads and fits again."""

from contextlib import suppress

from django.db import transaction

from portal.revisions import actions
from portal.revisions.models import Job, Run, Version
from portal.revisions.roles import Actor
from portal.revisions.running import jobs, previews
from portal.revisions.running.jobs import Attempt, Superseded
from portal.revisions.running.outputs import Outputs
from portal.revisions.storing import contents
from projections.obstacles import Obstacles


def run_and_keep(*, version: Version, actor: Actor, name: str = "") -> Run:
    """A short run has ended on return. A long one goes to the workers, like any that fails here."""
    with transaction.atomic():
        run = actions.start_run(version=version, actor=actor)
        actions.keep_run(run=run, name=name, actor=actor)
        fresh = not run.jobs.filter(attempts__gt=0).exists()
        short = contents.settings_of(version).uncertainty is None and previews.is_small(
            version, previews.MOST_RUN
        )
        # Claimed before the workers hear of them. If this process dies, the sweep hands them on.
        attempts = _claim(run) if fresh and short else []
    if attempts:
        with suppress(Superseded):
            _carry_out(run, attempts)
    run.refresh_from_db()
    return run


def _claim(run: Run) -> list[Attempt]:
    queued = run.jobs.filter(state=Job.State.QUEUED).values_list("pk", flat=True)
    return [attempt for job_id in list(queued) if (attempt := jobs.claim(job_id))]


def _carry_out(run: Run, attempts: list[Attempt]) -> None:
    try:
        outputs = Outputs(*previews.ask("run", run.version))
    except Obstacles as error:
        attempts[0].fail(error.text)
    except previews.Unavailable:
        for attempt in attempts:
            attempt.give_back()
    else:
        with transaction.atomic():
            for attempt in attempts:
                attempt.complete(lambda: None)
            for storing in _claim(run):
                storing.complete(lambda: outputs.store(run))
