"""Say which sheets, rows and columns of a file were not read, and what its titles supplied."""

from portal.intake.files.sheets import Line, Sheet
from portal.intake.findings import Findings
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.sheet_table import Table
from portal.intake.problems import Place, column_letters
from portal.intake.words import as_text, quote
from projections.text import Text, listed


def report_leftovers(
    sheets: list[Sheet],
    tables: list[Table],
    skipped: list[tuple[Table, dict[str, Text]]],
    vocabulary: Vocabulary,
    findings: Findings,
) -> None:
    _report_sheets(sheets, tables, skipped, findings)
    _report_rows(tables, findings)
    _report_columns(tables, findings)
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
    tables: list[Table],
    skipped: list[tuple[Table, dict[str, Text]]],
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


def _report_rows(tables: list[Table], findings: Findings) -> None:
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


def _unread_columns(table: Table) -> dict[int, list[Line]]:
    """The rows that have anything in each column that was not read."""
    header, used = table.header, table.header.used
    # A single row across may start with any words: "Nacimientos, 5, 6".
    first = 0 if header.start is None or header.stubs else header.start
    columns = (c for c in range(first, len(table.sheet.lines[0].cells)) if c not in used)
    found = {c: [r.line for r in table.rows if as_text(r.line.cells[c])] for c in columns}
    return {column: lines for column, lines in found.items() if lines}


def _report_columns(tables: list[Table], findings: Findings) -> None:
    titled: dict[str, bool] = {}
    untitled: list[Place] = []
    for table in tables:
        header = table.header
        edge = max(column for row in header.rows for column in row.cells) + 1
        for column, lines in _unread_columns(table).items():
            if title := header.title(column):
                # Beside a run, figures under an unknown heading may be a member of it.
                has_figures = is_number(lines[0].cells[column]) and "%" not in title
                titled[header.name(column)] = (
                    bool(header.across) and has_figures and not header.is_the_uns
                )
                continue
            untitled += [Place(table.sheet.name, x.number, column_letters(column)) for x in lines]
            if column == edge and table.sheet.delimiter == ",":
                _refuse_overflow(table, column, findings)
    if titled:
        (findings.warn if any(titled.values()) else findings.note)(
            Text("These columns were not read: {names}."),
            names=listed(titled, most=20),
        )
    if untitled:
        findings.warn(
            Text("Cells in columns with no heading were left out ({count}): {places}."),
            count=len(untitled),
            places=places_text(untitled),
        )


def _refuse_overflow(table: Table, column: int, findings: Findings) -> None:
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
