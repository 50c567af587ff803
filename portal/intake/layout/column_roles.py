"""Work out what each column of a table holds, from its header and the rows below it."""

from dataclasses import dataclass, field
from functools import cached_property

from portal.intake.files.cubes import CODE_SUFFIX
from portal.intake.files.sheets import Line
from portal.intake.findings import Findings
from portal.intake.labels.dates import period_in
from portal.intake.labels.vocabulary import CONTAINED, TOLD, Heading, Vocabulary
from portal.intake.layout.corrections import IGNORE, corrected, roles_told
from portal.intake.layout.header_rows import HeaderRow
from portal.intake.layout.members_across import Run
from portal.intake.problems import column_letters
from portal.intake.words import as_text, fold, phrases, quote
from projections.text import Text, listed

_UN_HEADINGS = phrases("LocID, VarID, Region subregion country or area")


@dataclass
class Series:
    """The columns that share their labels in the header: one for each measure."""

    labels: dict[str, str]
    columns: dict[str, int]


@dataclass
class Header:
    rows: list[HeaderRow]
    stubs: dict[int, str] = field(default_factory=dict)
    """The dimension in each column of row labels."""
    across: dict[str, tuple[HeaderRow, Run]] = field(default_factory=dict)
    series: list[Series] = field(default_factory=list)
    rivals: list[int] = field(default_factory=list)
    """Columns that are named equally well for the main measure."""
    aside: dict[int, str] = field(default_factory=dict)
    """Columns that are accounted for but not read: `ignore`, `rows`, or the dimension they echo."""

    @cached_property
    def start(self) -> int | None:
        """The first column under a run."""
        return min((min(run.labels) for _, run in self.across.values()), default=None)

    @property
    def used(self) -> set[int]:
        figures = (column for series in self.series for column in series.columns.values())
        return {*self.stubs, *figures, *self.aside}

    @property
    def is_the_uns(self) -> bool:
        """Whether it has the columns of World Population Prospects."""
        return any(fold(text) in _UN_HEADINGS for row in self.rows for text in row.cells.values())

    def title(self, column: int) -> str:
        """The lowest text over a column."""
        return next((row.cells[column] for row in reversed(self.rows) if column in row.cells), "")

    def name(self, column: int) -> str:
        title = quote(self.title(column))
        return f"{column_letters(column)} ({title})" if title else column_letters(column)


def understand(
    rows: list[HeaderRow],
    sample: list[Line],
    previous: Header | None,
    vocabulary: Vocabulary,
    findings: Findings,
) -> Header:
    ignored = {c: role for c, role in roles_told(rows, findings.choices).items() if role == IGNORE}
    rows = corrected(rows, sample, vocabulary, findings.choices)
    header = Header(rows, aside=ignored)
    runs = [(row, run) for row in rows for run in row.runs]
    start = min((min(run.labels) for _, run in runs), default=None)
    end = max((max(run.labels) for _, run in runs), default=-1)
    header.stubs = _named_stubs(rows, range(start or 0, end + 1), sample, vocabulary)
    _rename_stubs(header, sample, vocabulary)
    for _, run in runs:
        if len(run.dimensions) == 1:  # "Año, 1996, 1997": the name is the run's own.
            header.stubs = {c: d for c, d in header.stubs.items() if d != run.dimensions[0]}
    if not header.stubs and previous and start is not None and previous.start == start:
        header.stubs = dict(previous.stubs)
    for row, run in runs:
        if dimension := _dimension_across(run, header, sample, vocabulary, findings):
            header.across[dimension] = (row, run)
    header.stubs = {c: d for c, d in header.stubs.items() if d not in header.across}
    _find_series(header, vocabulary)
    _find_unnamed_stubs(header, sample, vocabulary)
    return header


def _rename_stubs(header: Header, sample: list[Line], vocabulary: Vocabulary) -> None:
    for column, name in list(header.stubs.items()):
        if any(row.headings[column].rank == TOLD for row in header.rows if column in row.headings):
            continue
        if name == "scenario" and header.is_the_uns and fold(header.title(column)) == "variant":
            del header.stubs[column]  # The UN's variants are not the revision's scenarios.
        elif name == "year" and "period" in vocabulary.members.keys() - header.stubs.values():
            labels = _labels_in(column, sample)
            header.stubs[column] = "period" if labels and all(map(period_in, labels)) else name


def _labels_in(column: int, sample: list[Line]) -> list[str]:
    return [text for line in sample if (text := as_text(line.cells[column]))]


def _named_stubs(
    rows: list[HeaderRow], body: range, sample: list[Line], vocabulary: Vocabulary
) -> dict[int, str]:
    lowest = {c: (h, row.cells.get(c, "")) for row in rows for c, h in row.headings.items()}
    best: dict[str, tuple[tuple[bool, bool, int], int]] = {}
    for column, (heading, text) in sorted(lowest.items()):
        is_told = heading.rank == TOLD
        is_stub = column not in body and len(vocabulary.dimensions_named(text)) < 2
        if not heading.is_dimension or not (is_stub or is_told):
            continue
        members, labels = vocabulary.members[heading.name], _labels_in(column, sample)
        if members.dimension.scale == "territory":
            # Of a department's number and its name, the name is the safer.
            is_worse = not any(map(members.is_distinctive, labels))
        else:
            # Beside labels that are not known, codes 0, 1, 2 may only count them.
            is_count = text.endswith(CODE_SUFFIX) and any(
                len(x) < 4 and x.isdigit() for x in labels
            )
            is_worse = is_count or all(members.member(label) is None for label in labels)
        rank = (not is_told, is_worse, heading.rank)
        if heading.name not in best or rank < best[heading.name][0]:
            best[heading.name] = (rank, column)
    return dict(sorted((column, name) for name, (_, column) in best.items()))


def _dimension_across(
    run: Run, header: Header, sample: list[Line], vocabulary: Vocabulary, findings: Findings
) -> str | None:
    candidates = [name for name in run.dimensions if name not in header.across]
    named = {name for row in header.rows for name in row.dimensions.values()}
    stubs = set(header.stubs.values())
    for is_likelier in (
        lambda name: name not in stubs,
        lambda name: name in named,
        lambda name: not _is_evident_stub(name, run, sample, vocabulary),
        lambda name: name in vocabulary.required,
    ):
        candidates = list(filter(is_likelier, candidates)) or candidates
    if len(candidates) < 2:
        return next(iter(candidates), None)
    question = Text("What do the column headings ({labels}) stand for?").format(
        labels=listed(map(quote, run.labels.values()), most=3)
    )
    options = {name: vocabulary.members[name].dimension.label for name in candidates}
    return findings.ask("across", question, options) or candidates[-1]


def _is_evident_stub(name: str, run: Run, sample: list[Line], vocabulary: Vocabulary) -> bool:
    labels = (text for column in range(min(run.labels)) for text in _labels_in(column, sample[:5]))
    return any(map(vocabulary.members[name].is_distinctive, labels))


def _find_series(header: Header, vocabulary: Vocabulary) -> None:
    measures: dict[int, Heading] = {
        column: heading
        for row in header.rows
        for column, heading in row.headings.items()
        if not heading.is_dimension
    }
    labels = _labels_across(header)
    found: dict[tuple, dict[str, list[tuple[int, int]]]] = {}
    for column in sorted({*labels, *measures} - header.used):
        if column in measures and (column in labels or not header.across or column > 0):
            name, rank = measures[column].name, measures[column].rank
        elif column in labels and not _has_other_title(column, header):
            name, rank = vocabulary.main.name, CONTAINED
        else:
            continue
        # A repeated heading makes a series of its own, and so a duplicate that is reported.
        is_own = header.across and column in header.rows[-1].cells and column not in measures
        key = (tuple(labels.get(column, {}).items()), column if is_own else None)
        found.setdefault(key, {}).setdefault(name, []).append((rank, column))
    for (own_labels, _), candidates in found.items():
        columns = {name: min(ranked)[1] for name, ranked in candidates.items()}
        if not header.across:
            ranked = candidates.get(vocabulary.main.name, [])
            header.rivals = [column for rank, column in ranked if rank == min(ranked)[0]]
        if vocabulary.main.name in columns or not header.across:
            header.series.append(Series(dict(own_labels), columns))


def _has_other_title(column: int, header: Header) -> bool:
    """Whether a heading below the runs, such as `%`, marks the column as another figure."""
    row = header.rows[-1]
    return column in row.cells and not any(column in run.labels for run in row.runs)


def _labels_across(header: Header) -> dict[int, dict[str, str]]:
    """Each column's labels. A merged cell heads the columns to its right that are headed below."""
    labels: dict[int, dict[str, str]] = {}
    for dimension, (row, run) in header.across.items():
        below = {c for r in header.rows if r.line.number > row.line.number for c in r.cells}
        label = None
        for column in sorted({*row.cells, *below}):
            label = run.labels.get(column) if column in row.cells else label
            if label is not None:
                labels.setdefault(column, {})[dimension] = label
    return labels


def _find_unnamed_stubs(header: Header, sample: list[Line], vocabulary: Vocabulary) -> None:
    """Give a column that has no known heading the dimension of most of its labels."""
    width = len(header.rows[0].line.cells) if header.start is None else header.start
    labelled = [*(row.line for row in header.rows if row.runs), *sample]
    for column in sorted(set(range(width)) - header.used, reverse=True):
        taken = {*header.stubs.values(), *header.across}
        free = [name for name in vocabulary.members if name not in taken]
        if not (labels := _labels_in(column, labelled)) or header.title(column).endswith(
            CODE_SUFFIX
        ):
            continue
        counts = {
            name: count for name in free if (count := _fit(name, labels, free, header, vocabulary))
        }
        likeliest = [name for name, count in counts.items() if count == max(counts.values())]
        evident = [n for n in likeliest if any(map(vocabulary.members[n].is_distinctive, labels))]
        if len(evident or likeliest) == 1:
            header.stubs[column] = (evident or likeliest)[0]
    header.stubs = dict(sorted(header.stubs.items()))


def _fit(name: str, labels: list[str], free: list[str], header: Header, words: Vocabulary) -> int:
    """How many labels are the dimension's, or 0 if the column is not evidently its own."""
    members = words.members[name]
    if members.dimension.scale == "text":
        return 0
    if name == "year" and "period" in header.stubs.values():
        return 0
    own = [text for text in labels if members.member(text) is not None]
    sections = sum(members.member(t) is None and bool(words.owner(t, free)) for t in labels)
    # Bare numbers could be a row count, so they are trusted only in the stub of a wide table.
    is_needed = bool(header.across) and name in words.required
    is_evident = is_needed or any(map(members.is_distinctive, own))
    return len(own) if is_evident and len(own) + sections >= 0.6 * len(labels) else 0
