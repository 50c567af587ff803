"""A whole revision in the layout of INE's workbooks: a sheet for each department, years across,
and a block of age groups for both sexes, for men and for women. The other tables follow."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from portal.tables import marks
from portal.tables.axes import Member
from portal.tables.cube import cube_of
from portal.tables.download import IN_PERSONS, ROUNDING, Download
from portal.tables.provenance import EXAMPLE, Provenance
from portal.tables.selection import (
    EXACT,
    PERSONS,
    STATUSES,
    SelectionError,
    select,
    shown_in_persons,
)
from portal.tables.writers import bulk_xlsx, xlsx
from portal.tables.writers.bulk_xlsx import Block, Book, Sheet
from projections.ages import Array
from projections.catalogue.dimensions import TOTAL
from projections.text import Text

_MOST_CELLS_A_SHEET = 120_000
_SUMMARIES: tuple[dict[str, str], ...] = (
    {},
    {"age": TOTAL},
    {"department": TOTAL},
    {"age": TOTAL, "department": TOTAL},
)

_BOTH = Text("Both sexes")
_BY_DEPARTMENT = Text("Sex and department")
_SINGLE_AGES = Text("{name}, single ages")
_TITLE = Text("{name}: estimated and projected population by year, sex and {by}")
_BY = {
    "groups": Text("age group"),
    "ages": Text("age"),
    "department": Text("department"),
}
_ABRIDGED = Text("Its sheet is a summary; the whole table is a download of its own.")
_OTHERS_EXACT = Text("Other figures keep their full precision. An empty cell does not exist.")
_LEFT_OUT = Text("Too large for this workbook; it is a download of its own.")


def write(
    tables: Mapping[str, xr.DataArray],
    provenance: Provenance,
    language: str,
    *,
    in_persons: bool = True,
) -> bytes:
    title = provenance.edition.get(language)
    workbook = xlsx.new_book(provenance.source.get(language), provenance)
    first_sheet = workbook.add_sheet(xlsx.NOTES.get(language))
    rounding = (IN_PERSONS, _OTHERS_EXACT) if in_persons else (ROUNDING,)
    notes = [text.get(language) for text in (*provenance.notes(), *rounding)]
    if any(cube_of(table).has_basis for table in tables.values()):
        notes += xlsx.mark_notes(range(len(marks.CODES)), language)
    for name, table in tables.items():
        whole = Download(select(table, {}), provenance, language, "labels")
        is_count = in_persons and shown_in_persons(whole.selection.spec, {})
        remark, shown = None, {"round": PERSONS if is_count else EXACT}
        if name == "population":
            _add_population(workbook, table, whole, shown)
        else:
            remark = _add_summary(workbook, table, whole, shown)
        about = [*whole.table_notes, *([whole.say(remark)] if remark else [])]
        notes.append(f"{whole.say(whole.selection.spec.label)}. " + "\n".join(about))
    example = [EXAMPLE.get(language)] if provenance.is_example else []
    xlsx.add_notes(first_sheet, title, [*example, *notes])
    return workbook.close()


def _add_summary(
    workbook: Book, table: xr.DataArray, whole: Download, shown: dict[str, str]
) -> Text | None:
    """As much of a table as makes a readable sheet. Returns a remark if that is not all of it."""
    for filters in _SUMMARIES:
        with suppress(SelectionError):
            selection = select(table, filters | shown, limit=_MOST_CELLS_A_SHEET)
            part = Download(selection, whole.provenance, whole.language, whole.naming)
            xlsx.add_grid(workbook, part, whole.say(selection.spec.label))
            return _ABRIDGED if filters else None
    return _LEFT_OUT


def _add_population(
    workbook: Book, table: xr.DataArray, whole: Download, shown: dict[str, str]
) -> None:
    axes = cube_of(table).axes
    places, ages = axes["department"], axes["age"]
    try:
        groups = list(ages.pick("by5"))
    except SelectionError:
        groups = ages.stored
    name = places.label(table.attrs["country"])

    def add(sheet: Text, name: Text, by: str, down: str, **filters: Sequence[str]) -> None:
        selection = select(table, {"sex": list(axes["sex"].offered), **filters, **shown})
        part = Download(selection, whole.provenance, whole.language, whole.naming)
        title = _TITLE.format(name=name, by=_BY[by])
        _add_sheet(workbook.add_sheet(whole.say(sheet)), part, whole.say(title), down)

    if len(places.stored) > 1:
        add(
            _BY_DEPARTMENT, name, "department", "department", department=places.offered, age=[TOTAL]
        )
    for code in places.offered:
        place = places.label(code)
        add(place, place, "groups", "age", department=[code], age=[TOTAL, *groups])
    if groups != ages.stored and places.total is not None:
        filters = {"department": [places.total], "age": ages.offered}
        add(_SINGLE_AGES.format(name=name), name, "ages", "age", **filters)


def _add_sheet(sheet: Sheet, download: Download, title: str, down: str) -> None:
    selection, say = download.selection, download.say
    order = [selection.spec.dims.index(dim) for dim in ("sex", down, "year")]

    def arranged(cells: np.ndarray) -> np.ndarray:
        return np.moveaxis(cells, order, [0, 1, 2])[..., 0]

    values, levels = arranged(selection.values), xlsx.if_marked(selection.marks)
    has_figures = ~np.isnan(values).all(axis=(0, 1))
    years = np.array(selection.members["year"])[has_figures].tolist()
    _add_heading(sheet, download, title, years)
    for at, sex in enumerate(selection.members["sex"]):
        sheet.add_text("")
        name = say(_BOTH if sex == TOTAL else selection.label("sex", sex))
        own = None if levels is None else arranged(levels)[at][:, has_figures]
        sheet.blocks += _blocks(sheet, download, name, down, values[at][:, has_figures], own)
    sheet.add_text("")
    sheet.add_text(say(download.provenance.notes()[0]), **bulk_xlsx.QUIET)
    sheet.page.set_column(0, 0, 24)
    width = xlsx.figure_width(values, 0, marked=levels is not None)
    sheet.page.set_column(1, max(len(years), 1), width)


def _add_heading(sheet: Sheet, download: Download, title: str, years: list[int]) -> None:
    selection, say = download.selection, download.say
    sheet.add_line([title], bulk_xlsx.TITLE)
    sheet.add_line([say(selection.cube.period or selection.spec.definition)], bulk_xlsx.QUIET)
    timing = [say(selection.cube.horizon_note), say(marks.key(selection.marks))]
    sheet.add_line([" ".join(filter(None, timing))], bulk_xlsx.QUIET)
    sheet.add_line([say(EXAMPLE)] if download.provenance.is_example else [], bulk_xlsx.WARNING)
    top, look = sheet.height, bulk_xlsx.HEADING | {"align": "right"}
    sheet.add_line(["", *years], look)
    statuses = [say(STATUSES[selection.status(year)]) for year in years]
    sheet.add_line(["", *statuses], look | {"bold": False, "font_size": 9})
    xlsx.freeze(sheet, top, 1)


def _blocks(
    sheet: Sheet,
    download: Download,
    sex: str,
    down: str,
    values: Array,
    levels: marks.Levels | None,
) -> Iterator[Block]:
    """The sex's total in bold, where the table can give one, and its parts under it."""
    selection = download.selection
    members = selection.members[down]
    is_total = np.array([member == selection.cube.axes[down].total for member in members])
    totals = values[is_total] if is_total.any() else np.full_like(values[:1], np.nan)
    parts = [_row_name(download, down, m) for m in np.array(members)[~is_total].tolist()]
    bold: dict[str, Any] = {"bold": True, "bottom": 1}
    for names, rows, figures, look in (
        ([sex], is_total, totals, bold),
        (parts, ~is_total, values[~is_total], {}),
    ):
        own = levels[rows] if levels is not None and rows.any() else None
        styles = xlsx.figure_styles(sheet, selection.decimals(), own, **look)
        styles = np.broadcast_to(styles, figures.shape)
        yield Block([(names, np.arange(len(names)))], sheet.style(**look), figures, styles)


def _row_name(download: Download, dim: str, member: Member) -> str:
    if dim != "age":
        return download.say(download.selection.label(dim, member))
    return member.replace("+", download.say(Text(" and over")))
