from typing import Any

from django.core.management.base import CommandError

from portal.processes.local import workers
from portal.revisions.actions.operator import publish_finished
from portal.revisions.management.worker_command import WorkerCommand
from portal.revisions.models import Run, Version
from portal.revisions.storing.examples import load_examples


class Command(WorkerCommand):
    help = "Compute and publish the bundled examples that are missing."

    def handle(self, **_: Any) -> None:
        unpublished = []
        with workers():
            load_examples()
            pending = Run.objects.filter(publish_when_done=True).order_by("pk")
            for run in pending.exclude(state__in=(Run.State.FAILED, Run.State.CANCELLED)):
                progress = self.follow(run)
                if progress.state == Run.State.SUCCEEDED:
                    publish_finished(run)
                if run.version.state == Version.State.PUBLISHED:
                    self.stdout.write(f"Published {run.version}")
                else:
                    unpublished.append(f"{run.version} was not published. {progress.error or ''}")
        if unpublished:
            raise CommandError("\n".join(unpublished))
