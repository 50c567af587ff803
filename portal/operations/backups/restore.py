"""Put a backup into a database: all of it, checked, or none of it."""

import zipfile
from pathlib import Path

from django.core.management import CommandError, call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from portal.operations.backups import archive, backup, rows
from portal.revisions.models import guards

PEOPLES_WORK = ("auth_user", "revisions_revision", "revisions_auditevent")


def holds_data() -> bool:
    tables = rows.tables_at(backup.applied_migrations())
    return any(tables[name]._base_manager.exists() for name in PEOPLES_WORK if name in tables)


def check_fit(manifest: archive.Manifest) -> None:
    if set(manifest.migrations) - MigrationLoader(None).graph.nodes.keys():
        raise CommandError(
            f"The backup was made by a later release of Cohorte ({manifest.release}). Use that one."
        )
    if rows.tables_at(manifest.migrations).keys() != manifest.tables.keys():
        raise CommandError("The backup is damaged: it does not hold the tables that it should.")


def restore(path: Path, manifest: archive.Manifest) -> None:
    """Give the database the backup's own schema, fill it, and then bring it up to date."""
    if set(backup.applied_migrations()) - set(manifest.migrations):
        # SQLite alters tables only with its checks off, and cannot turn them off in a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic():
            drop_tables()
            load(path, manifest)
    else:
        load(path, manifest)
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def drop_tables() -> None:
    """Migrations need not be reversible, so a schema that is ahead is made again."""
    guards.remove()
    with connection.cursor() as cursor:
        for name in rows.tables_at(backup.applied_migrations()):
            table = connection.ops.quote_name(name)
            cursor.execute(connection.SchemaEditorClass.sql_delete_table % {"table": table})
    MigrationRecorder(connection).flush()


def load(path: Path, manifest: archive.Manifest) -> None:
    executor = MigrationExecutor(connection)
    nodes = executor.loader.graph.node_map
    made = set(manifest.migrations)
    latest = [
        key
        for key in manifest.migrations
        if not any(child.key in made and child[0] == key[0] for child in nodes[key].children)
    ]
    executor.migrate(latest)
    connection.check_constraints()  # On PostgreSQL this defers again those that migrating did not.
    with guards.lifted() if made == nodes.keys() else transaction.atomic():
        fill(path, manifest)


def fill(path: Path, manifest: archive.Manifest) -> None:
    tables = rows.tables_at(manifest.migrations)
    with zipfile.ZipFile(path) as zipped, connection.cursor() as cursor:
        for name, table in tables.items():
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
            rows.write(table, archive.lines_of(zipped, name))
        for name, table in tables.items():
            if rows.Tally.of(rows.read(table)).summary() != manifest.tables[name]:
                raise CommandError(f"{name} reads back differently, so nothing was restored.")
        # Last, because PostgreSQL does not roll a sequence back.
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
