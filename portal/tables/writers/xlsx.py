"""A selection as a spreadsheet to read: its grid under frozen headings, then a sheet of notes."""

from collections.abc import Iterable, Sequence
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from portal.tables import marks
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
_ROOM_FOR_A_MARK = 2
_DOES_NOT_FIT = Text(
    "A sheet cannot hold {rows} rows by {columns} columns. Choose other rows and columns, or CSV."
)


def write(download: Download) -> bytes:
    workbook = new_book(download.title, download.provenance)
    add_grid(workbook, download, download.say(download.selection.spec.label))
    notes = download.notes
    notes += [] if download.selection.cube.is_rounded else [download.say(ROUNDING)]
    notes += mark_notes(download.selection.marks, download.language)
    if download.with_basis:
        marked = marks.used(download.selection.marks)
        notes += [note for level, note in enumerate(download.basis_notes) if level not in marked]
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


def mark_notes(levels: ArrayLike | None, language: str) -> list[str]:
    lines = marks.note(levels)
    return [line.get(language) for line in (*lines, marks.UNMARKED)] if lines else []


def add_key(sheet: Sheet, levels: ArrayLike | None, language: str) -> None:
    """The row above the headings, which is empty if nothing is marked."""
    key = marks.key(levels).get(language)
    sheet.add_line([key] if key else [], bulk_xlsx.QUIET)


def figure_styles(
    sheet: Sheet, decimals: ArrayLike, levels: marks.Levels | None, **look: Any
) -> np.ndarray:
    """A mark is part of the number format, so that the cell stays a number.

    `levels` are None where nothing on the sheet is marked. Otherwise a figure without a mark
    leaves room for one, so that the digits line up.
    """
    suffixes = [f'" {sign}"' if sign else f'" "_{marks.RAISED[-1]}' for sign in marks.RAISED]
    places = np.asarray(decimals)
    styles = np.zeros((places.max(initial=0) + 1, len(suffixes)), np.intp)
    for each in dict.fromkeys(places.ravel().tolist()):
        ends = [""] if levels is None else suffixes
        styles[each] = [sheet.style(each, suffix, **look) for suffix in ends]
    return styles[places, 0 if levels is None else levels]


def if_marked(levels: marks.Levels | None) -> marks.Levels | None:
    return levels if levels is not None and levels.any() else None


def add_grid(workbook: Book, download: Download, name: str) -> None:
    selection, grid = download.selection, download.selection.grid
    height, width = grid.values.shape
    width *= 2 if download.with_basis else 1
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
    beside = None
    if download.with_basis:
        beside = download.bases(), selection.on_grid(selection.known_basis).astype(np.intp)
    words_style = sheet.style(align="left")
    sheet.blocks.append(Block(list(stub.values()), words_style, grid.values, styles, beside))
    if why := download.selection.why_empty:
        sheet.add_text(download.say(why))


def freeze(sheet: Sheet, first_heading: int, stub_width: int) -> None:
    """Keep the headings in sight on screen, and on every printed page."""
    sheet.page.freeze_panes(sheet.height, stub_width)
    sheet.page.repeat_rows(first_heading, sheet.height - 1)
    sheet.page.repeat_columns(0, stub_width - 1)


def figure_width(values: Array, decimals: int, *, marked: bool = False) -> int:
    largest = np.abs(np.nan_to_num(values)).max(initial=0)
    return max(12, len(f"-{largest:,.{decimals}f}") + 2 + marked * _ROOM_FOR_A_MARK)


def _add_caption(sheet: Sheet, download: Download) -> None:
    cube, provenance = download.selection.cube, download.provenance
    timing = [download.say(text).rstrip(".") for text in (cube.period, cube.horizon_note) if text]
    sheet.add_line(
        [download.title], bulk_xlsx.TITLE | (bulk_xlsx.WARNING if provenance.is_example else {})
    )
    sheet.add_line([" · ".join(download.caption)])
    sheet.add_line([". ".join(timing) + "."], bulk_xlsx.QUIET)
    sheet.add_line([download.say(provenance.notes()[0])], bulk_xlsx.QUIET)
    add_key(sheet, download.selection.marks, download.language)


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
    if download.with_basis:
        # Only the last row of headings names the column of the basis.
        names = [*[""] * (len(across) - 1), download.basis_heading]
        across = [
            [each for cell in cells for each in (cell, name)]
            for cells, name in zip(across, names, strict=True)
        ]
        looks[-1:] = [bulk_xlsx.FIGURE_HEADING, bulk_xlsx.HEADING] * max(len(columns), 1)
    for number, cells in enumerate(across, start=1):
        corner = stub if number == len(across) else [""] * len(stub)
        sheet.add_line([*corner, *cells], *looks)


def _styles(sheet: Sheet, download: Download) -> tuple[np.ndarray, int]:
    """Each cell's number format, which follows its measure, and the width that they all fit."""
    selection, grid = download.selection, download.selection.grid
    dim = selection.spec.measure_dimension or ""
    decimals = [selection.decimals(measure) for measure in selection.members.get(dim, [None])]
    levels = if_marked(selection.marks)
    # Even a measure with no figure has a style, as in the files that are already published.
    figure_styles(sheet, decimals, None)
    places = np.array(decimals)
    if dim in grid.rows.dims:
        places = places[grid.rows.positions()[dim]][:, None]
    elif dim in grid.columns.dims:
        places = places[grid.columns.positions()[dim]]
    styles = figure_styles(sheet, places, None if levels is None else selection.on_grid(levels))
    width = figure_width(grid.values, max(decimals), marked=levels is not None)
    return np.broadcast_to(styles, grid.values.shape), width
