"""The backup file: a ZIP with `manifest.json` and a `TABLE.jsonl` for each table."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from django.core.management import CommandError
from pydantic import AwareDatetime, BaseModel

from portal.operations.backups.rows import Migration, Tally

MANIFEST = "manifest.json"


class Manifest(BaseModel):
    format: Literal["cohorte-backup-1"] = "cohorte-backup-1"
    release: str
    made_at: AwareDatetime
    migrations: list[Migration]
    tables: dict[str, dict[str, Any]]

    @property
    def checksum(self) -> str:
        return hashlib.sha256(json.dumps(self.tables, sort_keys=True).encode()).hexdigest()

    def describe(self) -> str:
        rows = sum(table["rows"] for table in self.tables.values())
        return f"{rows:,} rows in {len(self.tables)} tables, checksum {self.checksum}"


def lines_of(archive: zipfile.ZipFile, table: str) -> Iterator[bytes]:
    with archive.open(f"{table}.jsonl") as file:
        # A row may hold megabytes, and zipfile looks for its end 512 bytes at a time.
        yield from io.BufferedReader(file, 2**20)  # type: ignore[type-var]


def read_whole(path: Path) -> Manifest:
    """The manifest, once every row has been found to agree with it."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = Manifest.model_validate_json(archive.read(MANIFEST))
            for table, summary in manifest.tables.items():
                if Tally.of(lines_of(archive, table)).summary() != summary:
                    raise CommandError(f"{path} is damaged: {table} does not match its checksum.")
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise CommandError(f"{path} is damaged, or is not a backup of Cohorte.") from error
    return manifest
