"""CSV for people: for Excel in Spanish, or laid out in rows and columns."""

import codecs
from collections.abc import Iterable, Sequence

from portal.tables.download import PERIOD, STATUS, UNIT, Download
from portal.tables.writers.columns import (
    Piece,
    along,
    by_cell,
    concatenate,
    in_rows,
    numbers,
    spread,
    with_words,
)
from portal.tables.writers.tidy_csv import field, line
from projections.text import Text

_VALUE = Text("Value")


def write_for_excel(download: Download) -> bytes:
    """A row for each cell, unless rows or columns were asked for."""
    if not download.selection.layout.chosen:
        return codecs.BOM_UTF8 + _long(download)
    notes = ["", download.title, *download.caption, *download.notes, *download.basis_notes]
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

    basis: list[Piece] = []
    if download.with_basis:
        header.append(download.basis_heading)
        basis.append(([";" + field(word) for word in download.bases()], selection.basis_of_cells()))
    return lines([header]) + by_cell(
        *(column(download.words(dim), dim) for dim in positions),
        numbers(values, decimal=","),
        ";",
        column(download.units(), selection.spec.measure_dimension),
        field(period) + ";",
        column(download.statuses(), "year", end=""),
        *basis,
        "\r\n",
    )


def with_basis_headings(headings: Sequence[str], basis: str) -> list[str]:
    if len(headings) == 1:
        return [*headings, basis]
    return [each for heading in headings for each in (heading, f"{heading} ({basis})")]


def wide(download: Download, separator: str, *, decimal: str = ".") -> bytes:
    """One line of headings, and a line for each row of the grid.

    If the basis is asked for, each column of figures is followed by one that has it.
    """
    selection, grid = download.selection, download.selection.grid
    across = [
        spread(download.words(dim), at).to_pylist() for dim, at in grid.columns.positions().items()
    ]
    headings = [" ".join(words) for words in zip(*across, strict=True)]
    headings = headings or [download.say(_VALUE)]
    cells = numbers(grid.values, decimal=decimal)
    if download.with_basis:
        headings = with_basis_headings(headings, download.basis_heading)
        bases = [field(word, separator) for word in download.bases()]
        levels = selection.on_grid(selection.known_basis)
        cells = with_words(cells, bases, levels, grid.values, separator)
    header = [*map(download.heading, grid.rows.dims), *headings]
    stub = [
        spread([field(word, separator) + separator for word in download.words(dim)], at)
        for dim, at in grid.rows.positions().items()
    ]
    figures = in_rows(cells, len(grid.rows), separator)
    return lines([header], separator) + concatenate(*stub, figures, "\r\n")
