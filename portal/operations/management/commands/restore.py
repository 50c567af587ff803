from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError

from portal.commands import CohorteCommand
from portal.operations.backups import archive, backup, restore


class Command(CohorteCommand):
    help = "Put a backup into an empty database, SQLite or PostgreSQL. Stop the site first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a ZIP file that `backup` wrote")
        parser.add_argument(
            "--replace",
            action="store_true",
            help="replace what the database holds, after backing it up beside FILE",
        )

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        if settings.COHORTE_HOME.is_locked("serve"):
            raise CommandError("Cohorte is running. Stop it before restoring.")
        manifest = archive.read_whole(file)
        restore.check_fit(manifest)
        if restore.holds_data():
            if not replace:
                raise CommandError(
                    "The database holds users or revisions, so nothing was restored. "
                    "Use an empty database, or --replace."
                )
            earlier = file.with_name(backup.dated_name("before-restore"))
            backup.back_up(earlier)
            self.stdout.write(f"What the database held is kept in {earlier}")
        restore.restore(file, manifest)
        self.stdout.write(f"Restored {file}: {manifest.describe()}")
