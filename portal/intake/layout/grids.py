"""Show what each row and column of a sheet was taken for, and how to say otherwise."""

from collections.abc import Iterable

from portal.intake.files.sheets import Sheet
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.corrections import IGNORE, NO_HEADER, column_key
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.problems import Grid, Question, column_letters
from portal.intake.words import as_text, quote
from projections.text import Text, listed

FIRST_ROWS, LAST_ROWS, COLUMNS, SHEETS = 60, 10, 60, 60
_HEADER_ROWS = 20
_FEW_FIGURES = 3
"""More numbers than this may be years or ages across."""


def grids_of(sheets: list[Sheet], tables: list[SheetTable], vocabulary: Vocabulary) -> list[Grid]:
    """Only so much of a file is kept, since a reading outlives its cells."""
    return [
        _grid(sheet, [table for table in tables if table.sheet.name == sheet.name], vocabulary)
        for sheet in sheets[:SHEETS]
    ]


def _grid(sheet: Sheet, tables: list[SheetTable], vocabulary: Vocabulary) -> Grid:
    lines = sheet.lines[:FIRST_ROWS] + sheet.lines[FIRST_ROWS:][-LAST_ROWS:]
    width = len(lines[0].cells)
    rows = {x.number: [quote(as_text(cell)) for cell in x.cells[:COLUMNS]] for x in lines}
    roles = dict.fromkeys(rows, "unread")
    across: dict[int, str] = {}

    def mark(numbers: Iterable[int], role: str) -> None:
        roles.update(dict.fromkeys(rows.keys() & numbers, role))

    columns: dict[int, str] = {}
    for table in sorted(
        tables, key=lambda table: (table.is_read, -table.header.rows[0].line.number)
    ):
        header = table.header
        mark((x.number for x in lines if _is_section(x.number, x.filled(), table)), "section")
        mark((line.number for line in table.prose), "title")
        mark((row.line.number for row in header.rows), "header")
        mark((row.line.number for row in table.rows), "figures")
        across |= {row.line.number: name for name, (row, _) in header.across.items()}
        columns |= {c: name for series in header.series for name, c in series.columns.items()}
        columns |= header.aside | header.stubs
    shown = range(min(width, COLUMNS))
    return Grid(
        sheet.name,
        rows,
        roles,
        [columns.get(column, IGNORE) for column in shown],
        across,
        (len(sheet.lines), width),
        [header_question(sheet), *(_role_question(column, tables, vocabulary) for column in shown)],
    )


def _is_section(number: int, cells: dict[int, str], table: SheetTable) -> bool:
    if len(cells) > 1 or not table.rows or not table.header.rows[-1].line.number < number:
        return False
    below = next((row for row in table.rows[:FIRST_ROWS] if row.line.number > number), None)
    return bool(below and {*cells.values()} <= {*below.labels, *below.context.values()})


def header_question(sheet: Sheet) -> Question:
    row = Text("Row {number}: {cells}")
    options = {
        str(line.number): row.format(
            number=line.number, cells=listed(map(quote, cells.values()), most=4)
        )
        for line in sheet.lines[:_HEADER_ROWS]
        if len(cells := line.filled()) > 1 and not sheet.is_cube
        if len(cells) > _FEW_FIGURES or not all(map(is_number, cells.values()))
    }
    if not sheet.is_cube and any(map(is_number, sheet.lines[0].filled().values())):
        options = {NO_HEADER: Text("None: the figures start in the first row")} | options
    other = Text("Or type another row, or several, as in 5-6.")
    return Question("header", Text("Which row is the header?"), options, other=other)


def roles_for(vocabulary: Vocabulary) -> dict[str, Text]:
    """What a column may be said to hold."""
    roles = {name: members.dimension.label for name, members in vocabulary.members.items()}
    roles |= {column.name: column.label for column in vocabulary.kind.columns}
    return roles | {IGNORE: Text("Nothing: ignore it")}


def _role_question(column: int, tables: list[SheetTable], vocabulary: Vocabulary) -> Question:
    key = column_key(column, tables[0].header.rows) if len(tables) == 1 else column_letters(column)
    text = Text("What does column {column} hold?").format(column=column_letters(column))
    return Question(f"role.{key}", text, roles_for(vocabulary))
