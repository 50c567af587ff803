"""The rows of tidy CSV, as JSON and as Parquet, with their metadata beside them."""

from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from portal.tables.download import Download
from portal.tables.writers.columns import Piece, along, by_cell, json_text, json_with_array, numbers


def _members(download: Download, dim: str) -> list[Any]:
    """Years stay numbers."""
    return download.selection.members[dim] if dim == "year" else download.words(dim)


def _metadata(download: Download) -> dict[str, Any]:
    selection = download.selection
    labels = {
        dim: dict(zip(map(str, members), selection.labels(dim, download.language), strict=True))
        for dim, members in selection.members.items()
    }
    return download.as_data() | {"dimensions": list(labels), "labels": labels}


def write_json(download: Download) -> bytes:
    positions, values = download.selection.cells()
    pieces: list[Piece] = [
        ([f'"{dim}":{json_text(member)},' for member in _members(download, dim)], at)
        for dim, at in positions.items()
    ]
    pieces += ['"value":', numbers(values)]
    if download.with_status:
        statuses = [f',"status":{json_text(status)}' for status in download.statuses()]
        pieces.append((statuses, along(positions, "year")))
    if download.with_basis:
        bases = [f',"basis":{json_text(basis)}' for basis in download.bases()]
        pieces.append((bases, download.selection.basis_of_cells()))
    return json_with_array(_metadata(download), "data", by_cell("{", *pieces, "},"))


def write_parquet(download: Download) -> bytes:
    positions, values = download.selection.cells()
    columns = {dim: pa.array(_members(download, dim)).take(at) for dim, at in positions.items()}
    columns["value"] = pa.array(values)
    if download.with_status:
        columns["status"] = pa.array(download.statuses()).take(along(positions, "year"))
    if download.with_basis:
        columns["basis"] = pa.array(download.bases()).take(download.selection.basis_of_cells())
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table(columns, metadata={"cohorte": json_text(_metadata(download))}), sink)
    return sink.getvalue().to_pybytes()
