"""What the commands that use a worker share."""

import shutil
import time
from argparse import ArgumentParser
from collections.abc import Callable

from django.core.management.base import CommandError

from portal.processes.local import workers
from portal.revisions import actions, status
from portal.revisions.management.base import PlainCommand
from portal.revisions.models import Run, Version

_POLL_SECONDS = 0.1
_PATIENCE_SECONDS = 30
_BAR_WIDTH = 24


class WorkerCommand(PlainCommand):
    def add_destination(self, parser: ArgumentParser) -> None:
        parser.add_argument("--slug", required=True, help="the short name, used in addresses")
        parser.add_argument("--publish", action="store_true", help="publish it as the operator")
        parser.add_argument(
            "--note", default="", help="the public note that makes this a correction of SLUG"
        )

    def run_and_publish(self, store: Callable[[], Version], *, publish: bool) -> None:
        """`store` makes a draft and queues its run."""
        with workers():
            version = store()
            run = version.runs.latest("pk")
            try:
                progress = self.follow(run)
            except KeyboardInterrupt:
                self._cancel(run)
                raise CommandError(
                    f"Interrupted. {version} is still a draft.", returncode=130
                ) from None
        if progress.state != Run.State.SUCCEEDED:
            reason = progress.error or "The run was cancelled."
            raise CommandError(f"{reason}\n{version} is still a draft.")
        run.refresh_from_db()
        self.tell_reports(status.reports(run))
        if publish:
            actions.publish_as_operator(version=version, edition=version.edition)
            self.stdout.write(f"Published {version}: /api/v1/revisions/{version.revision.slug}/")
        else:
            self.stdout.write(f"Stored and computed {version}, as a draft.")

    def follow(self, run: Run) -> status.Progress:
        """Show a run's progress until it ends."""
        started, shown = time.monotonic(), ""
        while True:
            try:
                progress = status.progress(run)
            except Run.DoesNotExist:
                raise CommandError("Someone has discarded the draft.") from None
            if (line := _bar(progress, time.monotonic() - started)) != shown:
                self._show(shown := line, last=not progress.active)
            if not progress.active:
                return progress
            time.sleep(_POLL_SECONDS)

    def _show(self, line: str, *, last: bool) -> None:
        if self.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            self.tell(f"\r{line[:width]}\x1b[K", ending="\n" if last else "")
        else:
            self.tell(line)

    def _cancel(self, run: Run) -> None:
        self.tell("")
        if status.progress(run).active:
            actions.cancel_run(run=run, actor=None)


def _bar(progress: status.Progress, seconds: float) -> str:
    filled = _BAR_WIDTH * progress.percent // 100
    stage = str(progress.stage or Run.State(progress.state).label)
    if progress.state == Run.State.QUEUED and seconds > _PATIENCE_SECONDS:
        stage = "No worker has taken it yet. Are the broker and a worker running?"
    return f"[{'#' * filled:.<{_BAR_WIDTH}}] {progress.percent:3d}% {stage}"
