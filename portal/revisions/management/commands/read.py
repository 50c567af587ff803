import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from portal.intake import tidy
from portal.intake.folder import read_file
from portal.intake.reading import read
from portal.revisions.management.base import PlainCommand, add_choices
from projections.catalogue.registry import INPUT_KINDS
from projections.inputs import territory_of


class Command(PlainCommand):
    help = "Print a file as the tidy CSV that was understood. Notes go to standard error."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", help="one of: " + ", ".join(INPUT_KINDS))
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--departments", type=Path, metavar="FILE", help="territories other than Uruguay's"
        )
        parser.add_argument(
            "--save-departments",
            type=Path,
            metavar="FILE",
            help="write the list of territories that the answer from-file made",
        )
        add_choices(parser)

    def handle(
        self,
        *,
        kind: str,
        file: Path,
        departments: Path | None,
        save_departments: Path | None,
        choose: list,
        **_: Any,
    ) -> None:
        frames = {}
        if departments:
            own = read("departments", read_file(departments), filename=departments.name)
            frames["departments"] = own.frame
        reading = read(
            kind,
            read_file(file),
            filename=file.name,
            territory=territory_of(frames),
            choices=dict(choose),
        )
        if save_departments:
            if reading.departments is None:
                raise CommandError("No list was made. Add --choose others.department=from-file.")
            save_departments.write_bytes(tidy.to_csv(reading.departments))
        self.tell_notes(reading.notes)
        sys.stdout.buffer.write(tidy.to_csv(reading.frame))  # UTF-8, whatever the locale.
