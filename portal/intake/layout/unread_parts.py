"""Say which sheets, rows and columns of a file were not read, and what its titles supplied."""

import re

from portal.intake.files.cubes import CODE_SUFFIX
from portal.intake.files.sheets import Line, Sheet
from portal.intake.findings import Findings
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.problems import Place, column_letters
from portal.intake.words import as_text, fold, phrases, quote, uncamel
from projections.text import Text, listed

_BOOKKEEPING = phrases(
    "code, codes, cod, código, id, iso, clave, cve, orden, order, sort, decimals, mult, span, "
    "width, amplitud, year, año, edad, age, flag, nota, note, notes, footnote, porcentaje, percent"
)
_LIFE_TABLE = re.compile(r"n|n?[mqplastde]xn?")


def report_leftovers(
    sheets: list[Sheet],
    tables: list[SheetTable],
    skipped: list[tuple[SheetTable, dict[str, Text]]],
    vocabulary: Vocabulary,
    findings: Findings,
) -> None:
    _report_sheets(sheets, tables, skipped, findings)
    _report_rows(tables, findings)
    _report_columns(tables, vocabulary, findings)
    for name, members in vocabulary.members.items():
        own = [t for t in tables if name not in {*t.header.stubs.values(), *t.header.across}]
        if labels := dict.fromkeys(x for t in own if (x := (t.stated | t.given).get(name))):
            findings.note(
                Text(
                    "“{dimension}” comes from outside the table (a sheet's name, a title or an "
                    "answer): {labels}."
                ),
                dimension=members.dimension.label,
                labels=listed(map(quote, labels), most=4),
            )
    for header in (table.header for table in tables):
        if {"origin", "destination"} & header.across.keys() and header.stubs:
            rows = [vocabulary.members[name].dimension.label for name in header.stubs.values()]
            columns = [vocabulary.members[name].dimension.label for name in header.across]
            findings.note(
                Text("The rows were read as “{rows}” and the columns as “{columns}”."),
                rows=listed(rows),
                columns=listed(columns),
            )


def _report_sheets(
    sheets: list[Sheet],
    tables: list[SheetTable],
    skipped: list[tuple[SheetTable, dict[str, Text]]],
    findings: Findings,
) -> None:
    for table, lacking in skipped:
        findings.warn(
            Text("The table at {place} was not read, since it lacks: {lacking}."),
            place=Place(table.sheet.name, table.header.rows[0].line.number).text,
            lacking=listed(lacking.values()),
        )
    known = {table.sheet.name for table in [*tables, *(table for table, _ in skipped)]}
    others = [sheet for sheet in sheets if sheet.name not in known]
    if others:
        has_figures = any(isinstance(c, float) for s in others for x in s.lines for c in x.cells)
        (findings.warn if has_figures else findings.note)(
            Text("These sheets were not read: {names}."),
            names=listed((sheet.name for sheet in others), most=30),
        )


def _report_rows(tables: list[SheetTable], findings: Findings) -> None:
    if places := [Place(t.sheet.name, line.number) for t in tables for line in t.unlabelled]:
        findings.warn(
            Text("Rows with figures but no label were left out ({count}): {places}."),
            count=len(places),
            places=places_text(places),
        )
    if places := [Place(t.sheet.name, line.number) for t in tables for line in t.prose]:
        findings.note(
            Text("Rows taken as titles or notes ({count}): {places}."),
            count=len(places),
            places=places_text(places),
        )


def places_text(places: list[Place], most: int = 4) -> Text:
    shown = [place.text for place in places[:most]]
    more = "; …" if len(places) > most else ""
    return Text("; ".join(t.en for t in shown) + more, "; ".join(t.es for t in shown) + more)


def _unread_columns(table: SheetTable) -> dict[int, list[Line]]:
    """The rows that have anything in each column that was not read."""
    header, used = table.header, table.header.used
    # A single row across may start with any words: "Nacimientos, 5, 6".
    first = 0 if header.start is None or header.stubs else header.start
    columns = (c for c in range(first, len(table.sheet.lines[0].cells)) if c not in used)
    found = {c: [r.line for r in table.rows if as_text(r.line.cells[c])] for c in columns}
    return {column: lines for column, lines in found.items() if lines}


def _report_columns(tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings) -> None:
    titled: dict[str, bool] = {}
    untitled: list[Place] = []
    for table in tables:
        header = table.header
        edge = max(column for row in header.rows for column in row.cells) + 1
        for column, lines in _unread_columns(table).items():
            if title := header.title(column):
                is_loss = _may_be_the_figures(title, column, lines, table, vocabulary)
                # Whoever chose among the columns has seen the others.
                titled[header.name(column)] = is_loss and (
                    bool(header.across) or "column" not in findings.choices
                )
                continue
            untitled += [Place(table.sheet.name, x.number, column_letters(column)) for x in lines]
            if column == edge and table.sheet.delimiter == ",":
                _refuse_overflow(table, column, findings)
    for is_loss, say in ((True, findings.warn), (False, findings.note)):
        if names := [name for name, own in titled.items() if own == is_loss]:
            say(Text("These columns were not read: {names}."), names=listed(names, most=20))
    if untitled:
        findings.warn(
            Text("Cells in columns with no heading were left out ({count}): {places}."),
            count=len(untitled),
            places=places_text(untitled),
        )


def _may_be_the_figures(
    title: str, column: int, lines: list[Line], table: SheetTable, vocabulary: Vocabulary
) -> bool:
    """Codes, row numbers, shares and a life table's other functions add nothing to what is read."""
    texts = [as_text(line.cells[column]) for line in lines[:50]]
    if 2 * sum(map(is_number, texts)) < len(texts) or "%" in title or table.header.is_the_uns:
        return False
    if table.header.across:  # Figures under an unknown heading may be a member of the run.
        return True
    words = "code" if title.endswith(CODE_SUFFIX) else fold(uncamel(title))
    heading = vocabulary.heading(title)
    if not _BOOKKEEPING.isdisjoint(words.split()) or (heading and heading.is_dimension):
        return False
    if _LIFE_TABLE.fullmatch(fold(title).replace(" ", "")):
        return False
    return len(texts) < 3 or texts != [str(n + 1) for n in range(len(texts))]


def _refuse_overflow(table: SheetTable, column: int, findings: Findings) -> None:
    """Where commas delimit, a number past the header is likely the tail of the one before."""
    for row in table.rows:
        if is_number(row.line.cells[column]):
            findings.problem(
                Place(None, row.line.number, column_letters(column)),
                Text(
                    "The row has more cells than the header. If a number has a comma, put it in "
                    "quotes or save the file with semicolons."
                ),
            )
