"""Blank workbooks to fill in, which intake reads back."""

import io
import re

import xlsxwriter
from xlsxwriter.workbook import Workbook
from xlsxwriter.worksheet import Worksheet

from portal.intake.checks.units import range_of
from portal.intake.labels.dimensions import Ages, Dates, Months, Years
from portal.intake.reading import kind_named
from portal.intake.words import fold
from projections.catalogue.dimensions import SCENARIO
from projections.catalogue.specs import Column, Dimension, InputKind
from projections.territory import URUGUAY, Territory
from projections.text import Text, listed, same

_LAST_ROW = 1_048_575
_EXPECTED = {
    "year": Years.expected,
    "month": Months.expected,
    "date": Dates.expected,
    "age": Ages.expected,
    "text": Text("text"),
    "territory": Text("a name from the list, or its code"),
}
_HOW = Text(
    "Fill in the first sheet, with one row for each figure. Your own spreadsheet will also do, "
    "with years across the columns, blocks for each sex or a sheet for each department."
)
_OPTIONAL = Text("Optional: it may be left empty.")
_SCENARIOS = Text("Only for rows that belong to one scenario: its short name.")


def blank(kind: str, *, territory: Territory = URUGUAY, language: str = "es") -> bytes:
    """An XLSX with a sheet of headings and drop-down lists, and a sheet of instructions."""
    spec, out = kind_named(kind), io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(out, options) as book:
        book.set_properties({"title": spec.label.get(language)})
        data = book.add_worksheet(Text("Data").get(language))
        _write_instructions(book, spec, language)
        _write_headings(book, data, spec, language)
        _add_lists(book, data, spec, territory, language)
    return out.getvalue()


def _parts(spec: InputKind) -> list[Dimension | Column]:
    return [*spec.dimensions, *spec.columns, SCENARIO]


def _help(part: Dimension | Column, spec: InputKind) -> Text:
    if part is SCENARIO:
        return _SCENARIOS
    if isinstance(part, Dimension):
        expected = _EXPECTED.get(part.scale) or listed(part.members.values())
        is_optional = part.name in spec.optional
    else:
        numbers = Text("{unit}; {range}")
        expected = (
            part.unit if part.is_text else numbers.format(unit=part.unit, range=range_of(part))
        )
        is_optional = not part.required
    sentence = Text(*(words[:1].upper() + words[1:] for words in expected))
    both = Text("{expected}. {optional}")
    return both.format(expected=sentence, optional=_OPTIONAL if is_optional else "")


def _write_headings(book: Workbook, sheet: Worksheet, spec: InputKind, language: str) -> None:
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1f4e79"})
    # In a column of text, Excel leaves 5-9 alone and 007 keeps its zeros.
    formats = {"age": "@", "text": "@", "date": "yyyy-mm-dd"}
    for column, part in enumerate(_parts(spec)):
        scale = part.scale if isinstance(part, Dimension) else "text" if part.is_text else ""
        own = book.add_format({"num_format": formats.get(scale, "General")})
        sheet.set_column(column, column, max(16, len(part.label.get(language)) + 3), own)
        sheet.write_string(0, column, part.label.get(language), heading)
        tip = {"validate": "any", "input_message": _help(part, spec).get(language)[:255]}
        sheet.data_validation(0, column, 0, column, tip)
    sheet.freeze_panes(1, 0)


def _add_lists(
    book: Workbook, data: Worksheet, spec: InputKind, territory: Territory, language: str
) -> None:
    """Drop-down lists. They suggest and do not refuse, since `Total` or a code is as good."""
    lists = {
        column: names
        for column, dimension in enumerate(spec.dimensions)
        if (names := _names(dimension, territory))
    }
    if not lists:
        return
    sheet = book.add_worksheet(Text("Lists").get(language))
    for position, (column, names) in enumerate(lists.items()):
        sheet.set_column(position, position, 28)
        for row, name in enumerate(names):
            sheet.write_string(row, position, name.get(language))
        cells = xlsxwriter.utility.xl_range_abs(0, position, len(names) - 1, position)
        source = {"validate": "list", "source": f"={sheet.name}!{cells}", "show_error": False}
        data.data_validation(1, column, _LAST_ROW, column, source)


def _names(dimension: Dimension, territory: Territory) -> list[Text]:
    if dimension.scale != "territory":
        return list(dimension.members.values())
    names = [fold(name) for name in territory.names.values()]
    departments = [
        d.name if names.count(fold(d.name)) == 1 and re.search(r"[^\W\d]", d.name) else d.code
        for d in territory.departments
    ]
    return [same(n) for n in [territory.name] * (dimension.name == "department") + departments]


def _write_instructions(book: Workbook, spec: InputKind, language: str) -> None:
    sheet = book.add_worksheet(Text("Instructions").get(language))
    sheet.set_column(0, 0, 100, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    sheet.write_string(0, 0, spec.label.get(language), book.add_format({"bold": True, "size": 14}))
    sheet.write_string(1, 0, spec.definition.get(language))
    sheet.write_string(3, 0, _HOW.get(language))
    bold = book.add_format({"bold": True})
    for row, part in enumerate(_parts(spec), 5):
        help_text = _help(part, spec).get(language)
        sheet.write_rich_string(row, 0, bold, f"{part.label.get(language)}. ", help_text)
