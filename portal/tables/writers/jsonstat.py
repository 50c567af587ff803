"""JSON-stat 2.0, in the form that every client reads: indexes as objects, labels, dense values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from portal.tables import marks
from portal.tables.download import Download
from portal.tables.selection import STATUSES
from portal.tables.writers.columns import by_cell, integers, json_with_array, numbers


def write(download: Download) -> bytes:
    dimensions = {dim: dimension(download, dim) for dim in download.selection.members}
    return with_values(dataset(download, dimensions), download)


def with_values(document: Mapping[str, Any], download: Download, last: str | None = None) -> bytes:
    """And their `status`, if the version has a basis. The dimension `last` is moved to the end."""
    selection = download.selection
    order = np.argsort([dim == last for dim in selection.members], kind="stable")
    values = selection.values.transpose(order)
    figures = by_cell(numbers(values, missing="null"), ",")
    if selection.basis is None:
        return json_with_array(document, "value", figures)
    about = document["extension"]["cohorte"] | {"basis": download.basis_as_data()}
    document = {**document, "extension": document["extension"] | {"cohorte": about}}
    # An object by position is the one form that PxWebApi allows too, and can leave cells out.
    at = np.flatnonzero(~np.isnan(values))
    levels = selection.basis.transpose(order).ravel()[at].astype(np.intp)
    status = by_cell('"', integers(at), ([f'":"{code}",' for code in marks.CODES], levels))
    head = memoryview(json_with_array(document, "value", figures))[:-1]
    return b"".join((head, b',"status":{', memoryview(status)[:-1], b"}}"))


def dataset(download: Download, dimensions: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
    """Everything but the values."""
    about = download.as_data()
    roles = {
        "time": [dim for dim in dimensions if dim == "year"],
        "geo": [dim for dim in dimensions if dim == "department"],
        "metric": [dim for dim, body in dimensions.items() if "unit" in body["category"]],
    }
    return {
        "version": "2.0",
        "class": "dataset",
        "label": about.pop("title"),
        "source": about.pop("source"),
        "updated": download.provenance.published.isoformat(),
        "note": about.pop("notes"),
        "id": list(dimensions),
        "size": [len(body["category"]["index"]) for body in dimensions.values()],
        "role": {role: dims for role, dims in roles.items() if dims},
        "dimension": dict(dimensions),
        "extension": {"cohorte": about},
    }


def dimension(download: Download, dim: str) -> dict[str, Any]:
    selection = download.selection
    members = selection.members[dim]
    codes = [str(member) for member in members]
    category: dict[str, Any] = {
        "index": {code: position for position, code in enumerate(codes)},
        "label": dict(zip(codes, selection.labels(dim, download.language), strict=True)),
    }
    if dim == "year":
        category["note"] = {str(y): [download.say(STATUSES[selection.status(y)])] for y in members}
    if dim == selection.spec.measure_dimension:
        category["unit"] = {code: unit(download, code) for code in codes}
    return {"label": download.say(selection.heading(dim)), "category": category}


def unit(download: Download, measure: str | None = None) -> dict[str, Any]:
    words = download.say(download.selection.unit(measure))
    return {"label": words, "base": words, "decimals": download.selection.decimals(measure)}
