"""A ZIP that is a Frictionless Data Package, with a README, the licence and a citation."""

import datetime
import hashlib
import html
import io
import json
import zipfile
from typing import Any

from portal.tables.download import STATUS, Download
from portal.tables.writers import tidy_csv
from portal.tables.writers.columns import json_text
from projections.catalogue.dimensions import BASIS
from projections.text import Text

_FILES = Text(
    "`data.csv` has the figures, a row for each cell that exists. `labels.csv` names its codes, "
    "and `datapackage.json` describes both. All are in UTF-8, with a decimal point."
)
_LICENCE = Text("These figures are published under the licence {name}. Its terms: {url}")


def dated(name: str, date: datetime.date) -> zipfile.ZipInfo:
    """An entry that does not depend on the clock, so that a download is always the same bytes."""
    entry = zipfile.ZipInfo(name, (max(date.year, 1980), date.month, date.day, 0, 0, 0))
    entry.external_attr = 0o100644 << 16
    return entry


def write(download: Download) -> bytes:
    provenance = download.provenance
    data = tidy_csv.write(download)
    licence = _LICENCE.format(name=provenance.licence_name, url=provenance.licence_url)
    files: dict[str, str | bytes] = {
        "datapackage.json": json.dumps(_descriptor(download, data), ensure_ascii=False, indent=2),
        "data.csv": data,
        "labels.csv": _labels(download),
        "README.md": _readme(download),
        "LICENSE.txt": download.say(licence) + "\n",
        "CITATION.cff": _citation(download),
    }
    sink = io.BytesIO()
    with zipfile.ZipFile(sink, "w") as archive:
        for name, content in files.items():
            archive.writestr(dated(name, provenance.published), content, zipfile.ZIP_DEFLATED, 1)
    return sink.getvalue()


def _descriptor(download: Download, data: bytes) -> dict[str, Any]:
    provenance, selection = download.provenance, download.selection
    schema: dict[str, Any] = {"fields": _fields(download)}
    if download.naming == "codes":
        schema["primaryKey"] = list(selection.members)
    labels = [{"name": name, "type": "string"} for name in ("dimension", "code", "label")]
    digest = {"bytes": len(data), "hash": "sha256:" + hashlib.sha256(data).hexdigest()}
    return {
        "profile": "tabular-data-package",
        "name": f"{provenance.slug}-{selection.spec.name}".lower(),
        "title": download.title,
        "description": " ".join(download.table_notes),
        "version": f"{provenance.number}.0.0",
        "licenses": [{"title": provenance.licence_name, "path": provenance.licence_url}],
        "sources": [{"title": download.say(provenance.source), "path": provenance.url}],
        "resources": [_resource("data", schema) | digest, _resource("labels", {"fields": labels})],
        "cohorte": download.as_data(),
    }


def _resource(name: str, schema: dict[str, Any]) -> dict[str, Any]:
    return {
        "profile": "tabular-data-resource",
        "name": name,
        "path": f"{name}.csv",
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ",", "doubleQuote": True},
        "schema": schema,
    }


def _fields(download: Download) -> list[dict[str, str]]:
    selection = download.selection
    columns = [
        (dim, "integer" if dim == "year" else "string", selection.heading(dim))
        for dim in selection.members
    ]
    columns.append(("value", "number", selection.unit()))
    if download.with_status:
        columns.append(("status", "string", STATUS))
    if download.with_basis:
        columns.append((BASIS.name, "string", BASIS.label))
    return [{"name": n, "type": kind, "title": download.say(title)} for n, kind, title in columns]


def _labels(download: Download) -> str:
    selection = download.selection
    rows = [
        (dim, str(member), download.say(selection.label(dim, member)))
        for dim, members in selection.members.items()
        for member in members
    ]
    if download.with_basis:
        rows += [(BASIS.name, code, download.say(label)) for code, label in BASIS.members.items()]
    return "".join(tidy_csv.line(row) + "\n" for row in [("dimension", "code", "label"), *rows])


def _readme(download: Download) -> str:
    paragraphs = [f"# {download.title}", *download.caption, *download.notes, *download.basis_notes]
    safe = [html.escape(" ".join(text.split()), quote=False) for text in paragraphs]
    return "\n\n".join([*safe, download.say(_FILES)]) + "\n"


def _citation(download: Download) -> str:
    """Citation File Format. It is YAML, of which a JSON value is always a safe part."""
    provenance = download.provenance
    title = download.say(provenance.title)
    entries = {
        "cff-version": "1.2.0",
        "message": download.say(provenance.citation),
        "type": "dataset",
        "title": f"{title}: {download.title}",
        "authors": [{"name": provenance.office or title}],
        "version": str(provenance.number),
        "date-released": provenance.published.isoformat(),
        "url": provenance.url,
        "license-url": provenance.licence_url,
    }
    return "".join(f"{key}: {json_text(value)}\n" for key, value in entries.items())
