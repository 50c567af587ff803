"""PC-Axis (PX), after the file format of 2013, in UTF-8."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from functools import partial
from math import prod

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from portal.printable import printable
from portal.tables import marks
from portal.tables.download import Download
from portal.tables.provenance import EXAMPLE
from portal.tables.writers.columns import concatenate, in_rows, joined, numbers
from projections.ages import Array
from projections.basis import GIVEN
from projections.text import Text

SUBJECT_CODE = "POP"
SUBJECT = Text("Population")

_DECIMALS = 15
_LINE = 200
"""Characters of text in a line, which leaves room for its keyword within the format's 256."""
_LINE_BYTES = 240
_NO_CELL = -1
_SIGNS = tuple(letter and f"({letter})" for letter in marks.LETTERS)


def write(download: Download) -> bytes:
    selection, layout = download.selection, download.selection.layout
    stub, heading = layout.fixed + layout.rows, layout.columns
    levels = selection.basis if download.with_basis else selection.marks
    keywords = [
        *_about(download),
        *_variables(download, stub, heading),
        *_notes(download, levels),
        *_cell_marks(download, levels, stub + heading),
    ]
    head = "".join(f"{keyword}={value};\r\n" for keyword, value in keywords)
    values = selection.values.transpose([selection.spec.dims.index(d) for d in stub + heading])
    # A row stays on one line, however long: validators count the figures in each.
    rows = in_rows(_figures(values), prod(values.shape[: len(stub)]), " ")
    return f"{head}DATA=\r\n".encode() + concatenate(rows, " \r\n") + b";\r\n"


def _figures(values: Array) -> pa.Array:
    """The format knows no exponents, so what is tiny is written out to its 15 decimals."""
    flat = values.ravel()
    tiny = (np.abs(flat) < 1e-6) & (flat != 0)
    figures = numbers(flat, missing='".."')
    if not tiny.any():
        return figures
    digits = pc.utf8_lpad(numbers(np.rint(np.abs(flat[tiny]) * 10**_DECIMALS)), _DECIMALS, "0")
    signs = pa.array(np.where(flat[tiny] < 0, "-0.", "0."), digits.type)
    return pc.replace_with_mask(figures, tiny, joined(signs, digits))


def _plain(text: str) -> str:
    """PX has no escapes, and its readers split on quotes, semicolons and `DATA=`."""
    text = printable(re.sub(r"[\s\x00-\x1f]+", " ", text)).strip()
    return text.replace('"', "'").replace(";", ",").replace("DATA=", "DATA =")


def _is_old(download: Download) -> bool:
    """What 0.1.0 made keeps the bytes with which it was published."""
    return download.provenance.made_by == "0.1.0"


def _text(download: Download, text: str) -> str:
    """Some readers put a space between the lines, so none ends at the hyphen of an address."""
    wrap = partial(
        textwrap.wrap, _plain(text), drop_whitespace=False, break_on_hyphens=_is_old(download)
    )
    # In other alphabets a character takes several bytes.
    for width in (_LINE, _LINE_BYTES // 2, _LINE_BYTES // 4):
        parts = wrap(width=width) or [""]
        if all(len(part.encode()) <= _LINE_BYTES for part in parts):
            break
    return "\r\n".join(f'"{part}"' for part in parts)


def _name(text: str) -> str:
    return f'"{_plain(text)}"'


def _names(texts: Iterable[object]) -> str:
    return ",\r\n".join(_name(str(text)) for text in texts)


def _about(download: Download) -> Iterator[tuple[str, str]]:
    selection, provenance = download.selection, download.provenance
    yield "CHARSET", '"ANSI"' if _is_old(download) else '"Unicode"'
    yield "AXIS-VERSION", '"2013"'
    yield "CODEPAGE", '"utf-8"'
    yield "LANGUAGE", _name(download.language)
    yield "CREATION-DATE", f'"{provenance.published:%Y%m%d} 00:00"'
    yield "DECIMALS", str(_DECIMALS)
    yield "SHOWDECIMALS", str(selection.decimals())
    yield "MATRIX", _name(re.sub("[^A-Z]", "", selection.spec.name.upper())[:20])
    # A reader's own sums would count the country and its departments twice.
    yield "AGGREGALLOWED", "NO"
    yield "SUBJECT-CODE", _name(SUBJECT_CODE)
    yield "SUBJECT-AREA", _name(download.say(SUBJECT))
    yield "TITLE", _text(download, download.title)
    yield "CONTENTS", _text(download, download.title)
    yield "UNITS", _name(download.say(selection.unit()))


def _variables(
    download: Download, stub: tuple[str, ...], heading: tuple[str, ...]
) -> Iterator[tuple[str, str]]:
    selection = download.selection
    names = {dim: _name(download.say(selection.heading(dim))) for dim in stub + heading}
    labels = {dim: selection.labels(dim, download.language) for dim in names}
    for keyword, dims in (("STUB", stub), ("HEADING", heading)):
        if dims:
            yield keyword, ",".join(names[dim] for dim in dims)
    if measure := selection.spec.measure_dimension:
        yield "CONTVARIABLE", names[measure]
    for dim, name in names.items():
        yield f"VALUES({name})", _names(labels[dim])
    years = selection.members.get("year", [])
    if years and years[-1] - years[0] == len(years) - 1:
        yield f"TIMEVAL({names['year']})", "TLIST(A1)," + _names(years)
    for dim, name in names.items():
        yield f"CODES({name})", _names(selection.members[dim])
    if measure:
        for label, unit in zip(labels[measure], download.units(), strict=True):
            yield f"UNITS({_name(label)})", _name(unit)


def _notes(download: Download, levels: marks.Levels | None) -> Iterator[tuple[str, str]]:
    provenance, period = download.provenance, download.selection.cube.period
    if period:
        yield "REFPERIOD", _text(download, download.say(period))
    yield "SOURCE", _text(download, download.say(provenance.source))
    yield "OFFICIAL-STATISTICS", "NO" if provenance.is_example else "YES"
    if provenance.is_example:
        yield "NOTEX", _text(download, download.say(EXAMPLE))
    explained = map(download.say, marks.note(levels, signs=_SIGNS))
    # In a note, # starts a new line.
    yield "NOTE", _text(download, "#".join([*download.notes, *explained]))


def _cell_marks(
    download: Download, levels: marks.Levels | None, dims: tuple[str, ...]
) -> Iterator[tuple[str, str]]:
    """PC-Axis shows each beside its figure. Cells are named by their codes, or * for all."""
    if levels is None or not levels.any():
        return
    selection = download.selection
    order = [selection.spec.dims.index(dim) for dim in dims]
    codes = [[_name(str(member)) for member in selection.members[dim]] for dim in dims]
    cells = np.where(selection.exists, levels, _NO_CELL).transpose(order)
    for where, level in _blocks(cells, {}):
        key = (codes[axis][where[axis]] if axis in where else '"*"' for axis in range(len(dims)))
        yield f"DATANOTECELL({','.join(key)})", _name(_SIGNS[level])


def _blocks(cells: np.ndarray, where: dict[int, int]) -> Iterator[tuple[dict[int, int], int]]:
    """The marked cells in blocks that never overlap, each one member or all of every axis."""
    if cells.max() <= GIVEN:
        return
    for axis in np.flatnonzero(np.array(cells.shape) > 1).tolist():
        weakest = cells.max(axis=axis, keepdims=True)
        if ((cells == weakest) | (cells == _NO_CELL)).all():
            cells = weakest
    if cells.size == 1:
        yield where, cells.item()
        return
    # Splitting the shortest axis first leaves the most for * to cover.
    _, axis = min((size, axis) for axis, size in enumerate(cells.shape) if size > 1)
    for at in range(cells.shape[axis]):
        yield from _blocks(cells.take([at], axis), where | {axis: at})
