from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from portal.revisions.management.base import PlainCommand, add_version, find_version
from portal.revisions.storing.exporting import export_folder


class Command(PlainCommand):
    help = "Write a revision's settings, inputs and texts as a folder for `load` and `project`."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_version(parser)
        parser.add_argument("dir", type=Path, help="a new or empty folder")

    def handle(self, *, slug: str, dir: Path, number: int | None, **_: Any) -> None:
        version = find_version(slug, number)
        # A file left from before would be loaded as one more input.
        if dir.exists() and any(dir.iterdir()):
            raise CommandError(f"{dir} is not empty. Choose a new or empty folder.")
        if unfit := [stored.kind for stored in version.inputs.all() if stored.problem]:
            raise CommandError(f"These inputs do not fit the territories: {', '.join(unfit)}.")
        export_folder(dir, version)
        self.stdout.write(f"Wrote {version} ({version.get_state_display().lower()}) to {dir}")
