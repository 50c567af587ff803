"""What the user says of a sheet: which rows are its header, and what a column holds."""

import re
from collections.abc import Mapping

from portal.intake.files.sheets import Line
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import TOLD, Heading, Vocabulary
from portal.intake.layout.header_rows import HeaderRow
from portal.intake.layout.members_across import Run
from portal.intake.problems import column_letters
from portal.intake.words import slug

IGNORE, NO_HEADER = "ignore", "none"
_ROWS = re.compile(r"([1-9][0-9]{0,6})(?:-([1-9][0-9]{0,6}))?")
_MOST_HEADER_ROWS = 10


def header_range(answer: str) -> range | None:
    """The rows of `5` or `5-6`. For a table with none, one is made up as row 0."""
    if answer == NO_HEADER:
        return range(1)
    if not (match := _ROWS.fullmatch(answer)):
        return None
    rows = range(int(match[1]), int(match[2] or match[1]) + 1)
    return rows if 0 < len(rows) <= _MOST_HEADER_ROWS else None


def answers_under(prefix: str, choices: Mapping[str, str]) -> dict[str, str]:
    """Those of `role.C` and `role.D`, by `C` and `D`."""
    start = f"{prefix}."
    return {key.removeprefix(start): a for key, a in choices.items() if key.startswith(start)}


def _headings(rows: list[HeaderRow]) -> dict[int, str]:
    return {column: slug(text) for row in rows for column, text in row.cells.items()}


def column_key(column: int, rows: list[HeaderRow]) -> str:
    """Its heading, which next year's file will have wherever the column is, or else its letter."""
    headings = _headings(rows)
    is_unique = list(headings.values()).count(headings.get(column, "")) == 1
    return headings[column] if is_unique and len(headings[column]) <= 60 else column_letters(column)


def column_named(key: str, rows: list[HeaderRow]) -> int | None:
    """The column of a letter in capitals, or of a heading."""
    if key.isupper() and len(key) <= 3:
        letters = map(column_letters, range(len(rows[0].line.cells)))
        if (column := next((c for c, own in enumerate(letters) if own == key), None)) is not None:
            return column
    return next((c for c, heading in _headings(rows).items() if heading == slug(key)), None)


def roles_told(rows: list[HeaderRow], choices: Mapping[str, str]) -> dict[int, str]:
    told = answers_under("role", choices).items()
    return {c: role for key, role in told if (c := column_named(key, rows)) is not None}


def corrected(
    rows: list[HeaderRow], sample: list[Line], vocabulary: Vocabulary, choices: Mapping[str, str]
) -> list[HeaderRow]:
    """The header as if it had said what the user does."""
    roles = roles_told(rows, choices)
    if roles:
        rows = [_without(roles, row, vocabulary) for row in rows]
        for column, role in roles.items():
            if role != IGNORE:
                name = vocabulary.main.name if role == "value" else role
                rows[-1].headings[column] = Heading(name, role in vocabulary.members, TOLD)
    across = choices.get("across", "")
    if across not in vocabulary.members:
        return rows
    # Headings that the user has explained are no sign that those beside them are something else.
    is_told = vocabulary.members[across].is_told
    runs = [
        r
        for r in rows[-1].runs
        if across not in r.dimensions or not any(map(is_told, r.labels.values()))
    ]
    own = [*rows[:-1], rows[-1]._replace(runs=runs)]
    if any(across in run.dimensions for row in own for run in row.runs):
        return rows
    return _with_run(across, own, sample, roles, vocabulary)


def _without(roles: dict[int, str], row: HeaderRow, vocabulary: Vocabulary) -> HeaderRow:
    apart = {c for c, role in roles.items() if role == IGNORE or role in vocabulary.members}
    runs = [
        run._replace(labels=labels)
        for run in row.runs
        if (labels := {c: text for c, text in run.labels.items() if c not in apart})
    ]
    return row._replace(
        runs=runs, headings={c: h for c, h in row.headings.items() if c not in roles}
    )


def headed_figures(row: HeaderRow, sample: list[Line]) -> dict[int, str]:
    """The headings of a header's row that stand over figures and name no dimension."""
    taken = {*row.dimensions, *(column for run in row.runs for column in run.labels)}
    return {
        column: text
        for column, text in row.cells.items()
        if column and column not in taken and any(is_number(x.cells[column]) for x in sample[:20])
    }


def _with_run(
    name: str,
    rows: list[HeaderRow],
    sample: list[Line],
    roles: dict[int, str],
    vocabulary: Vocabulary,
) -> list[HeaderRow]:
    """Headings that are labels of a dimension, though they are not known as such."""
    row = rows[-1]
    labels = {c: text for c, text in row.cells.items() if roles.get(c) == "value"}
    labels = labels or {c: t for c, t in headed_figures(row, sample).items() if c not in roles}
    if not labels or name in row.dimensions.values():
        return rows
    headings = {column: h for column, h in row.headings.items() if column not in labels}
    return [*rows[:-1], row._replace(runs=[*row.runs, Run(labels, [name])], headings=headings)]
