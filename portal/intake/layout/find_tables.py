"""Walk down a sheet, telling titles, headers and the bodies of tables apart."""

from itertools import pairwise

from portal.intake.files import limits
from portal.intake.files.sheets import Line, Sheet
from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL_WORDS
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.titles import is_note, stated_in
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.body_rows import Body
from portal.intake.layout.column_roles import Header, understand
from portal.intake.layout.header_rows import HeaderRow, as_header_row, header_rows
from portal.intake.layout.sheet_table import Context, SheetTable
from portal.intake.problems import Place
from portal.intake.words import fold
from projections.text import Text

_SAMPLE_ROWS = 120
_MOST_TITLE_ROWS = 300


def tables_in(sheets: list[Sheet], vocabulary: Vocabulary, findings: Findings) -> list[SheetTable]:
    """Every table that has a header, with or without rows."""
    tables: list[SheetTable] = []
    loose_cells = 0
    for sheet in sheets:
        walk, index = _Walk(sheet, vocabulary, findings), 0
        while index < len(sheet.lines) and (
            walk.tables or sheet.header or index < _MOST_TITLE_ROWS
        ):
            if loose_cells + walk.loose_cells > limits.MAX_LOOSE_CELLS:
                findings.problem(
                    Place(sheet.name, sheet.lines[index].number),
                    Text("Reading stopped here: too much of the file is not rows of a table."),
                )
                return tables + walk.tables
            index += walk.step(index)
        if walk.tables:
            walk.tables[-1].prose += walk.prose
        tables, loose_cells = tables + walk.tables, loose_cells + walk.loose_cells
    return tables


class _Walk:
    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, findings: Findings) -> None:
        self.sheet, self.vocabulary, self.findings = sheet, vocabulary, findings
        self.context = Context(stated_in([sheet.name or ""], vocabulary))
        self.tables: list[SheetTable] = []
        self.body: Body | None = None
        self.loose_cells = 0
        self.prose: list[Line] = []
        """Since the last row of a table: its notes, or the next one's titles."""

    def step(self, index: int) -> int:
        """Take in the line at an index, and return how many lines that used."""
        line, body = self.sheet.lines[index], self.body
        if (told := self.sheet.header) and not body:
            if line.number < told.start:
                self._take_title(line)
                return 1
            lines = [x for x in self.sheet.lines[index : index + len(told)] if x.number in told]
            return self._open(index, [as_header_row(x, self.vocabulary) for x in lines or [line]])
        if body and self.sheet.is_cube:
            body.take_cells(line)
        elif not (body and body.take_plain_row(line)):
            if is_note(next(iter(line.filled().values()))):
                self.prose.append(line)
                return 1
            if (not body or body.may_end_at(line)) and (used := self._start_table(index)):
                return used
            if not (body and body.take_row(line)):
                self._take_title(line)
                return 1
        if self.prose:
            self.tables[-1].prose += self.prose
            self.prose = []
        return 1

    def _start_table(self, index: int) -> int:
        lines, previous = self.sheet.lines, self.tables[-1] if self.tables else None
        self.loose_cells += 1 + sum(not is_number(t) for t in lines[index].filled().values())
        rows = header_rows(lines, index, self.vocabulary)
        if not rows or (previous and previous.rows and not _is_evident(rows, previous.header)):
            return 0
        return self._open(index, rows)

    def _open(self, index: int, rows: list[HeaderRow]) -> int:
        lines, previous = self.sheet.lines, self.tables[-1] if self.tables else None
        sample = lines[index + len(rows) : index + len(rows) + _SAMPLE_ROWS]
        self.loose_cells += len(sample) // 10
        earlier = previous.header if previous else None
        header = understand(rows, sample, earlier, self.vocabulary, self.findings)
        if previous and not previous.rows:
            self.prose[:0] = [*previous.prose, *(row.line for row in previous.header.rows)]
            self.tables.pop()
        titles = [" ".join(line.filled().values()) for line in self.prose]
        titles = [title for title in titles if not is_note(title)]
        self.tables.append(SheetTable(self.sheet, header, titles, self.prose, self.context.stated))
        self.body, self.prose = Body(self.tables[-1], sample, self.context, self.vocabulary), []
        return len(rows)

    def _take_title(self, line: Line) -> None:
        self.prose.append(line)
        texts = list(line.filled().values())
        if self.tables and len(texts) == 1 and fold(texts[0]) in TOTAL_WORDS:
            self.context.open_total()
        elif labels := stated_in(
            texts, self.vocabulary, after_areas="department" in self.context.stated
        ):
            self.context.state(labels)


def _is_evident(rows: list[HeaderRow], current: Header) -> bool:
    """Within a table, figures that happen to look like years or ages start no other."""
    runs = [run for row in rows for run in row.runs]
    if not runs:
        return len(rows[-1].headings) > 1 or rows[-1].cells == current.rows[-1].cells
    labels = runs[0].labels
    if any(labels == run.labels for _, run in current.across.values()):
        return True
    if any(row.dimensions for row in rows):
        return True
    if not all(map(is_number, labels.values())):
        return len(labels) > 1 and min(labels) > max(current.stubs, default=0)
    years = [int(text) for text in labels.values() if text.isdecimal()]
    steps = {following - year for year, following in pairwise(years)}
    return not runs[0].is_bare and steps in ({1}, {5})
