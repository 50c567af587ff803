"""CSV for people: for Excel in Spanish, or laid out in rows and columns."""

import codecs
from collections.abc import Iterable

from portal.tables.download import PERIOD, STATUS, UNIT, Download
from portal.tables.writers.columns import (
    Piece,
    along,
    by_cell,
    concatenate,
    in_rows,
    numbers,
    spread,
)
from portal.tables.writers.tidy_csv import field, line
from projections.text import Text

_VALUE = Text("Value")


def write_for_excel(download: Download) -> bytes:
    """A row for each cell, unless rows or columns were asked for."""
    if not download.selection.layout.chosen:
        return codecs.BOM_UTF8 + _long(download)
    notes = ["", download.title, *download.caption, *download.notes]
    return codecs.BOM_UTF8 + wide(download, ";", decimal=",") + lines([note] for note in notes)


def lines(rows: Iterable[Iterable[str]], separator: str = ";") -> bytes:
    return "".join(line(row, separator) + "\r\n" for row in rows).encode()


def _long(download: Download) -> bytes:
    selection = download.selection
    positions, values = selection.cells()
    period = download.say(selection.cube.period) if selection.cube.period else ""
    value = selection.shown_as or _VALUE
    header = [*map(download.heading, positions), *map(download.say, (value, UNIT, PERIOD, STATUS))]

    def column(words: list[str], dim: str | None, end: str = ";") -> Piece:
        return [field(word) + end for word in words], along(positions, dim)

    return lines([header]) + by_cell(
        *(column(download.words(dim), dim) for dim in positions),
        numbers(values, decimal=","),
        ";",
        column(download.units(), selection.spec.measure_dimension),
        field(period) + ";",
        column(download.statuses(), "year", end="\r\n"),
    )


def wide(download: Download, separator: str, *, decimal: str = ".") -> bytes:
    """One line of headings, and a line for each row of the grid."""
    grid = download.selection.grid
    across = [
        spread(download.words(dim), at).to_pylist() for dim, at in grid.columns.positions().items()
    ]
    headings = [" ".join(words) for words in zip(*across, strict=True)]
    header = [*map(download.heading, grid.rows.dims), *(headings or [download.say(_VALUE)])]
    stub = [
        spread([field(word, separator) + separator for word in download.words(dim)], at)
        for dim, at in grid.rows.positions().items()
    ]
    figures = in_rows(numbers(grid.values, decimal=decimal), len(grid.rows), separator)
    return lines([header], separator) + concatenate(*stub, figures, "\r\n")
