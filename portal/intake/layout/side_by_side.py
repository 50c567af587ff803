"""Part tables that stand side by side, since one's figures would take the other's labels."""

from portal.intake.files.sheets import Line, Sheet
from portal.intake.findings import Findings
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.sheet_table import Row, SheetTable
from portal.intake.problems import IntakeError, Place, Problem, column_letters
from portal.intake.words import as_text, fold
from projections.text import Text

_SAMPLE_ROWS = 50
_ADVICE = Text(
    "Another table seems to start in this column. These tables side by side could not be told "
    "apart: put one under the other, or each on its own sheet."
)


def parted(tables: list[SheetTable], vocabulary: Vocabulary) -> list[Sheet]:
    """A sheet's left and right, if all its tables part at one column. Cells keep their places."""
    columns = {_second_table(table, vocabulary) for table in tables if table.rows}
    if len(columns) != 1 or (column := columns.pop()) is None:
        return []
    sheet, top = tables[0].sheet, tables[0].header.rows[0].line.number
    left: list[Line] = []
    right: list[Line] = []
    for number, cells in sheet.lines:
        own = Line(number, cells[:column] + [""] * (len(cells) - column))
        other = Line(number, [*[""] * column, *cells[column:]])
        left += [own] if own.filled() else []
        # A title over the left alone is that of both.
        right += [other] if other.filled() else [own] if number < top else []
    return [sheet._replace(lines=left), sheet._replace(lines=right)] if left and right else []


def refuse_side_by_side(
    tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings
) -> None:
    """Raise at once: any other problem or question would come of reading two tables as one."""
    places = [
        Place(table.sheet.name, table.header.rows[-1].line.number, column_letters(column))
        for table in tables
        if (column := _second_table(table, vocabulary)) is not None
    ]
    if places:
        raise IntakeError([*findings.problems, *(Problem(_ADVICE, *place) for place in places)])


def _second_table(table: SheetTable, vocabulary: Vocabulary) -> int | None:
    """The first column of labels that has figures on both sides, and heads rows of its own."""
    header, rows = table.header, table.rows[:_SAMPLE_ROWS]
    filled = {c: text for row in reversed(rows) for c, text in row.line.filled().items()}
    figures = {c for c, text in filled.items() if is_number(text)} - header.stubs.keys()
    if not figures or not header.stubs:
        return None
    names = {fold(header.title(column)) for column in header.stubs} - {""}
    first = min((c for c in figures if c > min(header.stubs)), default=max(figures))
    for column in sorted(c for c in filled if first < c < max(figures)):
        if column in header.stubs:
            if column - 1 not in filled and not header.title(column - 1):
                return column
        elif fold(header.title(column)) in names or (
            column not in figures and _has_other_labels(column, rows, table, vocabulary)
        ):
            return column
    return None


def _has_other_labels(
    column: int, rows: list[Row], table: SheetTable, vocabulary: Vocabulary
) -> bool:
    """Labels that only repeat each row's own, as a wide table's may, do no harm."""
    if table.header.title(column) and not table.header.across:
        return False  # In a long table, a column of its own: the place of birth beside the home.
    for position, name in enumerate(table.header.stubs.values()):
        members = vocabulary.members[name]
        for row in rows:
            text, own = as_text(row.line.cells[column]), row.labels[position]
            if members.is_distinctive(text) and members.member(text) != members.member(own):
                return True
    return False
