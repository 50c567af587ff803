"""A table's rows as lines of JSON that read the same from SQLite and from PostgreSQL."""

import base64
import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from typing import Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, Model

Migration = tuple[str, str]
Table = type[Model]


@dataclass
class Tally:
    """A count and a checksum that do not depend on the order of the rows."""

    rows: int = 0
    total: int = 0

    def add(self, line: bytes) -> None:
        self.rows += 1
        self.total = (self.total + int.from_bytes(hashlib.sha256(line).digest())) % 2**256

    @classmethod
    def of(cls, lines: Iterable[bytes]) -> "Tally":
        tally = cls()
        for line in lines:
            tally.add(line)
        return tally

    def summary(self) -> dict[str, Any]:
        return {"rows": self.rows, "checksum": f"{self.total:064x}"}


def tables_at(migrations: Iterable[Migration]) -> dict[str, Table]:
    """The tables as these migrations left them, which may be behind today's models."""
    return _tables_at(tuple(sorted(migrations)))


@cache
def _tables_at(migrations: tuple[Migration, ...]) -> dict[str, Table]:
    state = MigrationLoader(None).project_state(list(migrations))
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if not model._meta.proxy}


def fields_of(table: Table) -> list[Field]:
    return sorted(table._meta.concrete_fields, key=lambda field: str(field.column))


def read(table: Table) -> Iterator[bytes]:
    fields = fields_of(table)
    heavy = any(field.get_internal_type() == "BinaryField" for field in fields)
    rows = table._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    for row in rows.iterator(chunk_size=4 if heavy else 200):
        record = {f.column: encode(f, value) for f, value in zip(fields, row, strict=True)}
        yield json.dumps(record, sort_keys=True).encode() + b"\n"


def write(table: Table, lines: Iterable[bytes]) -> None:
    """In plain SQL: the ORM would stamp the rows with today's date."""
    fields, quote = fields_of(table), connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    marks = ", ".join(["%s"] * len(fields))
    insert = f"INSERT INTO {quote(table._meta.db_table)} ({columns}) VALUES ({marks})"
    with connection.cursor() as cursor:
        for record in map(json.loads, lines):
            cursor.execute(insert, [decode(field, record[field.column]) for field in fields])


def encode(field: Field, value: Any) -> Any:
    if field.get_internal_type() == "TextField":
        return field.get_prep_value(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    if value is None or isinstance(value, bool | int | float | str | list | dict):
        return value
    return str(value)


def decode(field: Field, value: Any) -> Any:
    if value is None or field.get_internal_type() == "TextField":
        return value
    return field.get_db_prep_save(field.to_python(value), connection)
