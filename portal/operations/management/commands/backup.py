from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from portal.operations.backups import backup


class Command(BaseCommand):
    help = "Write the whole database to one file. The site may keep running."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a new file, or a folder for a dated one")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        path = file / backup.dated_name() if file.is_dir() else file
        manifest = backup.back_up(path)
        self.stdout.write(f"Wrote {path}: {manifest.describe()}")
        if damaged := backup.damaged_blobs(manifest):
            raise CommandError(
                "Some stored data is corrupt in the database, and so in this backup. "
                f"Keep the earlier backups. Corrupt: {', '.join(damaged)}"
            )
