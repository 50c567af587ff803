"""Copy the database out as it stood at one instant, while the site goes on."""

import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.core.management import CommandError
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from portal import __version__
from portal.operations.backups import archive, rows
from portal.revisions.models import Blob
from portal.revisions.storing import blobs

# A stolen backup should sign nobody in.
LEFT_OUT = {"django_session"}


def dated_name(prefix: str = "cohorte") -> str:
    return f"{prefix}-{timezone.now():%Y%m%dT%H%M%SZ}.zip"


def back_up(path: Path) -> archive.Manifest:
    """The file appears whole or not at all, and only its owner can read it."""
    if path.exists():
        raise CommandError(f"{path} exists already. Choose another name.")
    if not path.parent.is_dir():
        raise CommandError(f"There is no folder {path.parent}.")
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".unfinished-") as folder:
        draft = Path(folder) / path.name
        draft.touch(mode=0o600)
        with draft.open("wb") as file, snapshot():
            write(file)
            file.flush()
            os.fsync(file.fileno())
        manifest = archive.read_whole(draft)
        draft.rename(path)
    return manifest


@contextmanager
def snapshot() -> Iterator[None]:
    """A transaction that sees one state of the database and keeps no writer waiting."""
    connection.ensure_connection()
    mode = getattr(connection, "transaction_mode", None)
    connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    try:
        with transaction.atomic(durable=True):
            if connection.vendor != "sqlite":
                with connection.cursor() as cursor:
                    cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    finally:
        connection.transaction_mode = mode  # type: ignore[attr-defined]


def applied_migrations() -> list[rows.Migration]:
    loader = MigrationLoader(connection)
    replaced = {old for squashed in loader.replacements.values() for old in squashed.replaces}
    if loader.applied_migrations.keys() - loader.disk_migrations.keys() - replaced:
        raise CommandError("The database belongs to a later release of Cohorte. Use that release.")
    return sorted(loader.applied_migrations.keys() & loader.graph.nodes.keys())


def write(file: IO[bytes]) -> None:
    migrations = applied_migrations()
    if not migrations:
        raise CommandError("The database is empty: there is nothing to back up.")
    summaries = {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
        for name, table in sorted(rows.tables_at(migrations).items()):
            tally = rows.Tally()
            with zipped.open(f"{name}.jsonl", "w", force_zip64=True) as member:
                for line in () if name in LEFT_OUT else rows.read(table):
                    tally.add(line)
                    member.write(line)
            summaries[name] = tally.summary()
        manifest = archive.Manifest(
            release=__version__, made_at=timezone.now(), migrations=migrations, tables=summaries
        )
        zipped.writestr(archive.MANIFEST, manifest.model_dump_json(indent=1))


def damaged_blobs(manifest: archive.Manifest) -> list[str]:
    """Stored tables and files that no longer match their own checksum."""
    if Blob._meta.db_table not in manifest.tables:
        return []
    stored = Blob.objects.values_list("sha256", "data").iterator(chunk_size=4)
    # Behind PgBouncer, a cursor lasts only as long as a transaction.
    with snapshot():
        return [
            sha256
            for sha256, data in stored
            if isinstance(data, str) or blobs.checksum(bytes(data)) != sha256
        ]
