"""Every format in which a selection can be downloaded."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from portal.tables.download import Download
from portal.tables.writers import (
    jsonstat,
    package,
    pcaxis,
    records,
    spreadsheet_csv,
    tidy_csv,
    xlsx,
)
from projections.text import Text, same


@dataclass(frozen=True)
class Format:
    label: Text
    extension: str
    content_type: str
    write: Callable[[Download], bytes]
    tidy: bool = False
    """A row for each cell, named by codes unless labels are asked for."""
    query: Mapping[str, str] = field(default_factory=dict)
    """What tells it, in an address, from another format with the same extension."""


_CSV = "text/csv; charset=utf-8"
_JSON = "application/json"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

FORMATS = {
    "xlsx": Format(same("Excel"), "xlsx", _XLSX, xlsx.write),
    "csv": Format(same("CSV"), "csv", _CSV, tidy_csv.write, tidy=True),
    "excel-csv": Format(
        Text("CSV for Excel in Spanish"),
        "csv",
        _CSV,
        spreadsheet_csv.write_for_excel,
        query={"dialect": "excel"},
    ),
    "json": Format(same("JSON"), "json", _JSON, records.write_json, tidy=True),
    "jsonstat": Format(same("JSON-stat"), "jsonstat", _JSON, jsonstat.write),
    "px": Format(same("PC-Axis"), "px", "text/plain; charset=utf-8", pcaxis.write),
    "parquet": Format(
        same("Parquet"),
        "parquet",
        "application/vnd.apache.parquet",
        records.write_parquet,
        tidy=True,
    ),
    "zip": Format(
        Text("ZIP with metadata"),
        "zip",
        "application/zip",
        package.write,
        tidy=True,
    ),
}
