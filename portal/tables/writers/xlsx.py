"""A selection as a spreadsheet to read: its grid under frozen headings, then a sheet of notes."""

from collections.abc import Iterable, Sequence
from math import ceil

import numpy as np

from portal.tables.download import ROUNDING, STATUS, UNIT, Download
from portal.tables.errors import SelectionError
from portal.tables.layout import Headings
from portal.tables.provenance import Provenance
from portal.tables.selection import STATUSES
from portal.tables.writers import bulk_xlsx
from portal.tables.writers.bulk_xlsx import Block, Book, Sheet, Words
from projections.ages import Array
from projections.text import Text

NOTES = Text("Notes")

_NOTES_WIDTH = 95
_ROOM_FOR_HEADINGS = 30
_DOES_NOT_FIT = Text(
    "A sheet cannot hold {rows} rows by {columns} columns. Choose other rows and columns, or CSV."
)


def write(download: Download) -> bytes:
    workbook = new_book(download.title, download.provenance)
    add_grid(workbook, download, download.say(download.selection.spec.label))
    notes = download.notes
    notes += [] if download.selection.cube.is_rounded else [download.say(ROUNDING)]
    add_notes(workbook.add_sheet(download.say(NOTES)), download.title, notes)
    return workbook.close()


def new_book(title: str, provenance: Provenance) -> Book:
    return Book(title=title, author=provenance.office, date=provenance.published)


def add_notes(sheet: Sheet, title: str, notes: Iterable[str]) -> None:
    sheet.page.set_column(0, 0, _NOTES_WIDTH)
    sheet.page.fit_to_pages(1, 0)
    sheet.add_line([title], bulk_xlsx.TITLE | {"text_wrap": True})
    sheet.height += 1
    for note in notes:
        lines = sum(ceil(len(line) / _NOTES_WIDTH) for line in note.splitlines())
        sheet.page.set_row(sheet.height, min(409, 15 * lines + 5))
        sheet.add_line([note], {"text_wrap": True, "valign": "top"})


def add_grid(workbook: Book, download: Download, name: str) -> None:
    grid = download.selection.grid
    height, width = grid.values.shape
    if (
        height > bulk_xlsx.MAX_ROWS - _ROOM_FOR_HEADINGS
        or width > bulk_xlsx.MAX_COLUMNS - _ROOM_FOR_HEADINGS
    ):
        raise SelectionError("too_large", _DOES_NOT_FIT, rows=height, columns=width)
    sheet = workbook.add_sheet(name)
    stub = _headings(download, grid.rows) or {"": ([""], np.zeros(height, np.intp))}
    _add_caption(sheet, download)
    top = sheet.height
    _add_headings(sheet, download, list(stub))
    for column, (title, (words, _)) in enumerate(stub.items()):
        longest = max(len(str(word)) for word in (title, *words))
        sheet.page.set_column(column, column, min(60, max(10, longest + 3)))
    styles, widest = _styles(sheet, download)
    sheet.page.set_column(len(stub), len(stub) + max(width, 1) - 1, widest)
    freeze(sheet, top, len(stub))
    sheet.blocks.append(Block(list(stub.values()), sheet.style(align="left"), grid.values, styles))
    if why := download.selection.why_empty:
        sheet.add_text(download.say(why))


def freeze(sheet: Sheet, first_heading: int, stub_width: int) -> None:
    """Keep the headings in sight on screen, and on every printed page."""
    sheet.page.freeze_panes(sheet.height, stub_width)
    sheet.page.repeat_rows(first_heading, sheet.height - 1)
    sheet.page.repeat_columns(0, stub_width - 1)


def figure_width(values: Array, decimals: int) -> int:
    largest = np.abs(np.nan_to_num(values)).max(initial=0)
    return max(12, len(f"-{largest:,.{decimals}f}") + 2)


def _add_caption(sheet: Sheet, download: Download) -> None:
    cube, provenance = download.selection.cube, download.provenance
    timing = [download.say(text).rstrip(".") for text in (cube.period, cube.horizon_note) if text]
    sheet.add_line(
        [download.title], bulk_xlsx.TITLE | (bulk_xlsx.WARNING if provenance.is_example else {})
    )
    sheet.add_line([" · ".join(download.caption)])
    sheet.add_line([". ".join(timing) + "."], bulk_xlsx.QUIET)
    sheet.add_line([download.say(provenance.notes()[0])], bulk_xlsx.QUIET)
    sheet.height += 1


def _headings(download: Download, side: Headings) -> dict[str, Words]:
    """By title: each dimension's members, with a year's status and a measure's unit beside it."""
    selection = download.selection
    headings: dict[str, Words] = {}
    for dim, at in side.positions().items():
        members = selection.members[dim]
        headings[download.heading(dim)] = (members if dim == "year" else download.words(dim), at)
        if dim == "year":
            statuses = [download.say(STATUSES[selection.status(year)]) for year in members]
            headings[download.say(STATUS)] = (statuses, at)
        if dim == selection.spec.measure_dimension:
            headings[download.say(UNIT)] = (download.units(), at)
    return headings


def _add_headings(sheet: Sheet, download: Download, stub: Sequence[str]) -> None:
    columns = download.selection.grid.columns
    across: list[Sequence[str | int]] = [
        [words[position] for position in at.tolist()]
        for words, at in _headings(download, columns).values()
    ] or [[download.say(download.selection.unit())]]
    looks = [*[bulk_xlsx.HEADING] * len(stub), bulk_xlsx.FIGURE_HEADING]
    for number, cells in enumerate(across, start=1):
        corner = stub if number == len(across) else [""] * len(stub)
        sheet.add_line([*corner, *cells], *looks)


def _styles(sheet: Sheet, download: Download) -> tuple[np.ndarray, int]:
    """Each cell's number format, which follows its measure, and the width that they all fit."""
    selection, grid = download.selection, download.selection.grid
    dim = selection.spec.measure_dimension or ""
    decimals = [selection.decimals(measure) for measure in selection.members.get(dim, [None])]
    styles = np.array([sheet.style(places) for places in decimals])
    if dim in grid.rows.dims:
        styles = styles[grid.rows.positions()[dim]][:, None]
    elif dim in grid.columns.dims:
        styles = styles[grid.columns.positions()[dim]]
    return np.broadcast_to(styles, grid.values.shape), figure_width(grid.values, max(decimals))
