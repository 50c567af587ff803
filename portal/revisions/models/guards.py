"""Triggers with which the database itself keeps the audit log and what is published unchanged.

They are installed after every `migrate` and not by a migration, because SQLite alters a table by
rebuilding it, which drops its triggers.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from django.db import DEFAULT_DB_ALIAS, connections, transaction

from portal.revisions.models import RELEASED, Version

_FROZEN = "a published version is frozen"
_APPEND_ONLY = "the audit log is append-only"
_SET_BY_WITHDRAWAL = {"state", "withdrawn_at", "withdrawal_note", "withdrawal_note_en", "edition"}


class _Guard(NamedTuple):
    table: str
    event: str
    condition: str
    message: str = _FROZEN

    @property
    def name(self) -> str:
        return f"guard_{self.table}_{self.event.lower()}"


def _released(where: str) -> str:
    return f"EXISTS (SELECT 1 FROM revisions_version v WHERE v.state IN {RELEASED} AND {where})"


def _guards(vendor: str) -> Iterator[_Guard]:
    differs = "IS NOT" if vendor == "sqlite" else "IS DISTINCT FROM"
    columns = [f.column for f in Version._meta.fields if f.name not in _SET_BY_WITHDRAWAL]
    changed = " OR ".join(f'NEW."{column}" {differs} OLD."{column}"' for column in columns)
    yield _Guard(
        "version",
        "UPDATE",
        "OLD.state = 'withdrawn'"
        f" OR (OLD.state = 'published' AND (NEW.state <> 'withdrawn' OR {changed}))",
    )
    yield _Guard("version", "DELETE", f"OLD.state IN {RELEASED}")
    yield _Guard("revision", "UPDATE", _released("v.revision_id = OLD.id"))
    owners = {
        "input": "v.id = {row}.version_id",
        "addition": "v.id = (SELECT version_id FROM revisions_input WHERE id = {row}.input_id)",
        "versiontexts": "v.id = {row}.version_id",
        "attachment": "v.id = {row}.version_id",
        "run": "v.run_id = {row}.id",
        "outputtable": "v.run_id = {row}.run_id",
    }
    for table, owner in owners.items():
        old, new = _released(owner.format(row="OLD")), _released(owner.format(row="NEW"))
        yield _Guard(table, "INSERT", new)
        yield _Guard(table, "UPDATE", f"{old} OR {new}")
        yield _Guard(table, "DELETE", old)
    for event in ("UPDATE", "DELETE"):
        yield _Guard("writtenreport", event, "OLD.is_final AND OLD.state = 'done'")
    yield _Guard("auditevent", "UPDATE", "1 = 1", _APPEND_ONLY)
    yield _Guard("auditevent", "DELETE", "1 = 1", _APPEND_ONLY)
    if vendor == "postgresql":
        yield _Guard("auditevent", "TRUNCATE", "1 = 1", _APPEND_ONLY)
        for table in owners:
            yield _Guard(table, "TRUNCATE", _released("1 = 1"))


def _statements(guard: _Guard, vendor: str) -> list[str]:
    trigger = f"CREATE TRIGGER {guard.name} BEFORE {guard.event} ON revisions_{guard.table}"
    if vendor == "sqlite":
        refuse = f"SELECT RAISE(ABORT, '{guard.message}')"
        return [f"{trigger} WHEN {guard.condition} BEGIN {refuse}; END"]
    refuse = f"RAISE integrity_constraint_violation USING MESSAGE = '{guard.message}'"
    each = "STATEMENT" if guard.event == "TRUNCATE" else "ROW"
    return [
        f"CREATE OR REPLACE FUNCTION {guard.name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN"
        f" IF {guard.condition} THEN {refuse}; END IF;"
        f" RETURN {'OLD' if guard.event == 'DELETE' else 'NEW'}; END $$",
        f"{trigger} FOR EACH {each} EXECUTE FUNCTION {guard.name}()",
    ]


def install(using: str = DEFAULT_DB_ALIAS) -> None:
    """Create the triggers that are missing."""
    connection = connections[using]
    with transaction.atomic(using), connection.cursor() as cursor:
        cursor.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
            if connection.vendor == "sqlite"
            else "SELECT tgname FROM pg_trigger WHERE pg_table_is_visible(tgrelid)"
        )
        present = {name for (name,) in cursor.fetchall()}
        for guard in _guards(connection.vendor):
            if guard.name not in present:
                for statement in _statements(guard, connection.vendor):
                    cursor.execute(statement)


def remove(using: str = DEFAULT_DB_ALIAS) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for guard in _guards(connection.vendor):
            cursor.execute(
                f"DROP TRIGGER IF EXISTS {guard.name}"
                if connection.vendor == "sqlite"
                else f"DROP FUNCTION IF EXISTS {guard.name}() CASCADE"
            )


@contextmanager
def lifted(using: str = DEFAULT_DB_ALIAS) -> Iterator[None]:
    """One transaction without the triggers, as restoring a backup needs."""
    with transaction.atomic(using):
        remove(using)
        yield
        connections[using].check_constraints()
        install(using)
