import datetime
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from portal.intake.folder import read_file
from portal.revisions import actions, status
from portal.revisions.management.base import add_choices
from portal.revisions.management.worker_command import WorkerCommand
from portal.revisions.models import Version
from portal.revisions.storing import contents

_PASSED_ON = ("slug", "title", "base_date", "original_date", "note", "note_en")


class Command(WorkerCommand):
    help = "Store finished official population figures as they are, with no projection."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="population by year, sex and age")
        self.add_destination(parser)
        parser.add_argument("--title", default="", help="default: the file's name")
        parser.add_argument(
            "--base-date",
            type=_date,
            metavar="YYYY-MM-DD",
            help="years up to it are estimates (default: 30 June of the first year)",
        )
        parser.add_argument(
            "--original-date",
            type=_date,
            metavar="YYYY-MM-DD",
            help="when it first came out, for pages and citations (default: the day of release)",
        )
        add_choices(parser)

    def handle(self, *, file: Path, publish: bool, **options: Any) -> None:
        data = read_file(file)

        def store() -> Version:
            version = actions.import_published(
                filename=file.name,
                data=data,
                choices=dict(options["choose"]),
                actor=None,
                **{name: options[name] for name in _PASSED_ON},
            )
            self.tell_notes(n for n in status.notes_of(version.inputs.get()) if n.level == "note")
            settings = contents.settings_of(version)
            self.tell(f"Title (--title): {settings.title}")
            self.tell(
                f"Base date (--base-date): {settings.base_date}. Years up to it are marked as "
                "estimates and later ones as projections."
            )
            return version

        self.run_and_publish(store, publish=publish)


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError("expected a date, as in 2011-06-30") from None
