from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from portal.commands import CohorteCommand
from portal.operations.backups import backup


class Command(CohorteCommand):
    help = "Write the whole database to one file. The site may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="a new file, or a folder for a dated one")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        path = Path(file)
        # Path drops a last slash, which says that a folder was meant even if there is none.
        if path.is_dir() or file.endswith("/"):
            path /= backup.dated_name()
        manifest = backup.back_up(path)
        self.stdout.write(f"Wrote {path}: {manifest.describe()}")
        if damaged := backup.damaged_blobs(manifest):
            raise CommandError(
                "Some stored data is corrupt in the database, and so in this backup. "
                f"Keep the earlier backups. Corrupt: {', '.join(damaged)}"
            )
