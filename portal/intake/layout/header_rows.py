"""Tell the rows of a table's header from titles above it and figures below it."""

from typing import NamedTuple

from portal.intake.files.sheets import Line
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import CONTAINED, Heading, Vocabulary
from portal.intake.layout.members_across import Run, runs_in

_MOST_ROWS = 6


class HeaderRow(NamedTuple):
    line: Line
    cells: dict[int, str]
    runs: list[Run]
    headings: dict[int, Heading]
    """What the cells outside the runs name."""

    @property
    def dimensions(self) -> dict[int, str]:
        return {column: h.name for column, h in self.headings.items() if h.is_dimension}


def header_rows(lines: list[Line], start: int, vocabulary: Vocabulary) -> list[HeaderRow]:
    """The header that starts at a line; empty if none does."""
    rows: list[HeaderRow] = []
    for line in lines[start : start + _MOST_ROWS]:
        row = _header_row(line, vocabulary)
        if not row or (rows and _is_data(row, rows[-1], vocabulary)):
            break
        if not rows and not _can_start(row, vocabulary):
            return []
        if rows and not row.runs:
            if _displaces(row, rows):
                return []
            if not any(above.runs for above in rows):
                break
        rows.append(row)
        if len(rows) == 1 and _is_tidy(row, vocabulary):
            break
    return rows if any(row.runs or len(row.cells) > 1 for row in rows) else []


def _is_tidy(row: HeaderRow, vocabulary: Vocabulary) -> bool:
    """Our own column names, to the letter, are a whole header whatever follows them."""
    kind, cells = vocabulary.kind, set(row.cells.values())
    needed = {column.name for column in kind.columns if column.required}
    own = {"scenario", *(d.name for d in kind.dimensions), *(c.name for c in kind.columns)}
    return len(cells) > 1 and needed <= cells <= own


def as_header_row(line: Line, vocabulary: Vocabulary) -> HeaderRow:
    """A line that is known to be part of a header, whatever it looks like."""
    cells = line.filled()
    runs = runs_in(cells, vocabulary)
    others = {c: text for c, text in cells.items() if not any(c in run.labels for run in runs)}
    headings = {c: heading for c, text in others.items() if (heading := vocabulary.heading(text))}
    return HeaderRow(line, cells, runs, headings)


def _header_row(line: Line, vocabulary: Vocabulary) -> HeaderRow | None:
    row = as_header_row(line, vocabulary)
    _, cells, runs, headings = row
    others = {c: text for c, text in cells.items() if not any(c in run.labels for run in runs)}
    # A block's year may stand in the corner of its header.
    years = vocabulary.on_scale("year") if runs else []
    if any(is_number(text) and not vocabulary.owner(text, years) for text in others.values()):
        return None
    return row if runs or headings else None


def _can_start(row: HeaderRow, vocabulary: Vocabulary) -> bool:
    if row.runs:
        return bool(row.dimensions) or not row.runs[0].is_bare or _counts_up(row.runs[0])
    if not row.dimensions:
        return False
    column, name = next(iter(row.dimensions.items()))
    if len(row.cells) == 1:
        return column > 0 or row.headings[column].rank < CONTAINED
    # "Año:", "2011" is a title.
    *_, last = row.cells.values()
    return len(row.cells) > 2 or not vocabulary.members[name].is_distinctive(last)


def _counts_up(run: Run) -> bool:
    numbers = [int(text) for text in run.labels.values() if text.isdecimal()]
    if len(numbers) < 5:
        return False
    return numbers[-1] - numbers[2] in (len(numbers) - 3, 5 * (len(numbers) - 3))


def _is_data(row: HeaderRow, above: HeaderRow, vocabulary: Vocabulary) -> bool:
    named = {c: name for c, name in above.dimensions.items() if name != "scenario"}
    if above.runs and not row.runs:
        # "Nacimientos" with no figures is a section's title; "Valor" over each column is not.
        return not row.dimensions and max(row.headings) < min(above.runs[0].labels)
    if above.runs:
        return not _subdivides(row.runs[0], above.runs[0])
    if len(above.cells) == 1 or not named or not row.runs:
        return False
    first = min(row.runs[0].labels)
    if first <= min(named):
        return True
    if first in named and above.headings.keys() - named.keys() & row.runs[0].labels.keys():
        return True
    return all(vocabulary.members[n].member(row.cells.get(c, "")) for c, n in named.items())


def _subdivides(run: Run, above: Run) -> bool:
    """Whether a run is a lower tier of the header, as sexes under each year are."""
    if run.dimensions == above.dimensions or min(run.labels) < min(above.labels) - 1:
        return False
    if not (figures := list(filter(is_number, run.labels.values()))):
        return True
    cycle = list(dict.fromkeys(figures))
    times = len(figures) // len(cycle)
    if run.dimensions != ["year"]:
        return len(cycle) >= 5 and times > 1 and figures == cycle * times
    return len(above.labels) < len(run.labels) or (times > 1 and figures == cycle * times)


def _displaces(row: HeaderRow, rows: list[HeaderRow]) -> bool:
    """Whether the rows above were only a title that its commas split into cells."""
    if len(row.cells) < 2 or not row.dimensions:
        return False
    runs = [run for above in rows for run in above.runs]
    if not runs:
        return len(row.headings) >= len(rows[-1].headings) or len(rows[-1].cells) == 1
    return any(column in run.labels for run in runs for column in row.dimensions)
