"""Find a file's tables, rearranging its sheets or guessing at a header where that is needed."""

from portal.intake.files import limits
from portal.intake.files.sheets import Line, Sheet
from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.corrections import answers_under, column_named, header_range
from portal.intake.layout.find_tables import tables_in
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.layout.side_by_side import parted
from portal.intake.problems import column_letters, matching
from portal.intake.words import Cell, quote
from projections.text import Text

_MOST_SIDE_BY_SIDE = 60
_MOST_TITLE_ROWS = 50


def found_tables(
    sheets: list[Sheet], vocabulary: Vocabulary, findings: Findings
) -> list[SheetTable]:
    name = matching(findings.choices.get("sheet"), [sheet.name or "" for sheet in sheets])
    sheets = [sheet for sheet in sheets if name and sheet.name == name] or sheets
    if told := header_range(findings.choices.get("header", "")):
        sheets = [sheet if sheet.is_cube else _with_header(sheet, told) for sheet in sheets]
    tables = _apart(sheets, vocabulary, findings)
    if not told and not any(table.rows for table in tables):
        guessed = tables_in([_with_likely_header(sheet) for sheet in sheets], vocabulary, findings)
        tables = [table for table in guessed if table.rows and table.header.stubs] or tables
    for prefix in ("role", "rows"):
        for key in answers_under(prefix, findings.choices) if tables else []:
            if all(column_named(key, table.header.rows) is None for table in tables):
                lacks = Text("The answer “{key}” is about a column that the file does not have.")
                findings.problem(NOWHERE, lacks, key=quote(f"{prefix}.{key}"))
                raise findings.error()
    return tables


def _with_header(sheet: Sheet, rows: range) -> Sheet:
    letters: list[Cell] = [f"({column_letters(c)})" for c in range(len(sheet.lines[0].cells))]
    made_up = [] if rows.start else [Line(0, letters)]
    return sheet._replace(header=rows, lines=made_up + sheet.lines)


def _apart(sheets: list[Sheet], vocabulary: Vocabulary, findings: Findings) -> list[SheetTable]:
    """Tables that stand side by side are read as if each had a sheet of the same name."""
    cells = sum(len(sheet.lines) * len(sheet.lines[0].cells) for sheet in sheets)
    for _ in range(_MOST_SIDE_BY_SIDE):
        trial = findings.copy()
        tables = tables_in(sheets, vocabulary, trial)
        own: dict[int, list[SheetTable]] = {}
        for table in tables:
            own.setdefault(id(table.sheet), []).append(table)
        parts = [(not s.is_cube and parted(own.get(id(s), []), vocabulary)) or [s] for s in sheets]
        if sum(map(len, parts)) == len(sheets):
            findings.take(trial)
            return tables
        sheets = [sheet for part in parts for sheet in part]
        cells += sum(len(sheet.lines) * len(sheet.lines[0].cells) for sheet in sheets)
        if cells > limits.MAX_CELLS:
            break
    return tables_in(sheets, vocabulary, findings)


def _with_likely_header(sheet: Sheet) -> Sheet:
    """Words that are not known are still a header if they stand over the first row of figures."""
    lines = [line.filled() for line in sheet.lines[:_MOST_TITLE_ROWS]]
    for line, cells, below in zip(sheet.lines, lines, lines[1:], strict=False):
        is_words = len(cells) > 1 and not any(map(is_number, cells.values()))
        if is_words and any(is_number(below.get(column, "")) for column in cells):
            return sheet._replace(header=range(line.number, line.number + 1))
    return sheet
