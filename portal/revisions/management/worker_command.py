"""What the commands that use a worker share."""

import shutil
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterable

from django.core.management.base import CommandError

from portal.processes.local import workers
from portal.revisions import actions, alerts, status
from portal.revisions.management.base import PlainCommand
from portal.revisions.models import Run, Version
from projections.report import Note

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
        parser.add_argument("--note-en", default="", help="the same note, for readers in English")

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
            self.tell_warnings(alerts.from_intake(version))
            reason = progress.error or "The run was cancelled."
            raise CommandError(f"{reason}\n{version} is still a draft.")
        run.refresh_from_db()
        reports = status.reports(run)
        for report in reports.values():
            report.notes = [note for note in report.notes if note.level == "note"]
        self.tell_reports(reports)
        self.tell_warnings(warnings := alerts.of(version))
        if publish:
            actions.publish_as_operator(version=version, edition=version.edition)
            if warnings:
                self.tell(
                    f"Publishing acknowledged the warnings above ({len(warnings)}). "
                    "The audit log keeps them."
                )
            self.stdout.write(f"Published {version}: /api/v1/revisions/{version.revision.slug}/")
        else:
            self.stdout.write(f"Stored and computed {version}, as a draft.")

    def tell_warnings(self, warnings: Iterable[alerts.Alert]) -> None:
        """Last and together, where the notes cannot bury them."""
        for warning in warnings:
            source = warning.filename or ", ".join(warning.scenarios)
            self.tell_notes([Note(level="warning", text=warning.text)], source)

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
