"""Read a JSON-stat dataset, of version 1 or 2. pyjstat would expand it before any limit."""

import json
import re
from typing import Any

from portal.intake.files.cubes import Unfolded, Variable, size_of, unfolded
from portal.intake.files.limits import check_cells
from portal.intake.problems import IntakeError, refusal
from portal.intake.words import Cell
from projections.text import Text

_START = re.compile(r'\s*(?:\{\s*"|\[\s*[{\[])')
_SURROGATE = re.compile("[\ud800-\udfff]")


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def jsonstat_table(text: str) -> Unfolded:
    check_cells(sum(map(text.count, ",[{")))
    try:
        return _table(_dataset(json.loads(text)))
    except IntakeError:  # A limit was passed.
        raise
    except (LookupError, TypeError, AttributeError, OverflowError, RecursionError, ValueError):
        raise refusal(
            Text(
                "The file is JSON, but not one whole JSON-stat dataset. Download it again as "
                "JSON-stat, PC-Axis or CSV."
            )
        ) from None


def _dataset(document: dict[str, Any]) -> dict[str, Any]:
    if "dimension" in document:
        return document
    (dataset,) = document.values()  # Version 1 wraps it in a bundle.
    return dataset


def _table(dataset: dict[str, Any]) -> Unfolded:
    dimensions = dataset["dimension"]
    shape = dataset if "id" in dataset else dimensions
    if len(set(shape["id"])) < len(shape["id"]):
        raise ValueError("a dimension is there twice")
    variables = [_variable(name, dimensions[name]) for name in shape["id"]]
    if [len(variable.labels) for variable in variables] != shape["size"]:
        raise ValueError("the sizes are not those of the dimensions")
    size = size_of(variables)
    titles = [_text(dataset.get("label") or "")]
    titles += [f"Source: {_text(dataset['source'])}"] if dataset.get("source") else []
    for name in shape["id"]:
        units = list(dimensions[name]["category"].get("unit", {}).values())
        if len(units) == 1 and (unit := units[0].get("label") or units[0].get("base")):
            titles.append(f"({_text(unit)})")
    status = dataset.get("status") or []
    if isinstance(status, str) or (isinstance(status, list) and len(status) == 1):
        status = [status if isinstance(status, str) else status[0]] * size
    flags = [_text(flag or "") for flag in _dense(status, size)] if status else []
    return unfolded(titles, variables, map(_cell, _dense(dataset["value"], size)), flags)


def _variable(name: str, dimension: dict[str, Any]) -> Variable:
    labels = dimension["category"].get("label", {})
    index = dimension["category"].get("index") or list(labels)
    if isinstance(index, dict):
        if sorted(index.values()) != list(range(len(index))):
            raise ValueError("the positions have a gap")
        index = sorted(index, key=index.__getitem__)
    return Variable(
        _text(dimension.get("label") or name),
        [_text(labels.get(code, code)) for code in index],
        [_text(code) for code in index],
    )


def _dense(cells: list[Any] | dict[str, Any], size: int) -> list[Any]:
    if isinstance(cells, list):
        if len(cells) != size:
            raise ValueError("there are too many cells or too few")
        return cells
    dense = [None] * size
    for position, cell in cells.items():
        if not position.isdecimal():
            raise ValueError("a position is not a number")
        dense[int(position)] = cell
    return dense


def _text(value: object) -> str:
    return _SURROGATE.sub("", str(value))


def _cell(value: object) -> Cell:
    if value is None or value != value:
        return ".."
    return float(value) if type(value) in (int, float) else _text(value)  # type: ignore[arg-type]
