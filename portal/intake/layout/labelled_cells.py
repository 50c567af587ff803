"""List each cell of figures with the members that its labels stand for."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

from portal.intake import causes
from portal.intake.files.sheets import Line
from portal.intake.findings import Findings
from portal.intake.labels.members import OMITTED, TOTAL, Member
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.blank_labels import name_blank_totals
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.layout.time_labels import choose_times, within_years
from portal.intake.layout.unknown_labels import answered, ask_about, say_what_was_told
from portal.intake.problems import Place, column_letters
from portal.intake.words import Cell
from projections.text import Text

Key = tuple[Member | None, ...]
"""A member for each dimension; None where its label was not understood."""


class Source(NamedTuple):
    """Where a row's measures are."""

    sheet: str | None
    line: Line
    columns: dict[str, int]

    def cell(self, measure: str) -> Cell:
        return self.line.cells[self.columns[measure]] if measure in self.columns else ""

    def place(self, measure: str) -> Place:
        return Place(self.sheet, self.line.number, column_letters(self.columns[measure]))


@dataclass
class Entries:
    dimensions: list[str]
    measures: list[str]
    rows: list[tuple[Key, Source]]
    delimiter: str | None
    omitted: set[str]
    """The dimensions of which some labels were left out, so that their totals no longer hold."""
    added: list[int] | None
    """As a table's."""


def entries_of(tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings) -> Entries:
    for table in tables:
        name_blank_totals(table, vocabulary)
    present = set().union(*(table.dimensions for table in tables))
    dimensions = [name for name in vocabulary.members if name in present]
    meanings = {name: _meanings(name, tables, vocabulary, findings) for name in dimensions}
    found = {name for t in tables for series in t.header.series for name in series.columns}
    rows = [entry for table in tables for entry in _entries(table, meanings)]
    omitted = {name for name in dimensions if OMITTED in meanings[name].values()}
    if omitted:
        # The country's own figures still say something when some of its parts are left out.
        stale = [dimensions.index(name) for name in omitted - {"department"}]
        rows = [r for r in rows if OMITTED not in r[0] and all(r[0][at] != TOTAL for at in stale)]
    added = [table.added for table in tables if table.added is not None]
    return Entries(
        dimensions,
        [column.name for column in vocabulary.kind.columns if column.name in found],
        rows,
        tables[0].sheet.delimiter,
        omitted,
        added[0] if added and all(table.added == added[0] for table in tables) else None,
    )


def labels_of(name: str, table: SheetTable) -> Iterator[tuple[str, int | None, int | None]]:
    """Each label of a dimension, with its row and column."""
    header = table.header
    if name in header.across:
        row, run = header.across[name]
        yield from ((text, row.line.number, column) for column, text in run.labels.items())
    elif name in header.stubs.values():
        position = list(header.stubs.values()).index(name)
        column = list(header.stubs)[position]
        yield from ((row.labels[position], row.line.number, column) for row in table.rows)
    else:
        labels = ((table.given | context).get(name) for context in table.contexts)
        yield from ((text, None, None) for text in labels if text)


def _meanings(
    name: str, tables: list[SheetTable], vocabulary: Vocabulary, findings: Findings
) -> dict[str | None, Member]:
    """The member of each label that is understood, and under None that of no label."""
    members = vocabulary.members[name]
    counts = Counter(text for table in tables for text, _, _ in labels_of(name, table))
    found = {text: member for text in counts if (member := members.member(text)) is not None}
    if name == "scenario":
        return dict([*members.settle(found, findings).items(), ("", ""), (None, "")])
    found |= members.infer(counts.keys() - found.keys(), found, findings)
    told = {text: member for text, member in found.items() if members.is_told(text)}
    told |= answered([text for text in counts if text not in found], members, found, findings)
    settled = members.settle(found | told, findings)
    say_what_was_told({t: settled[t] for t in told if t in settled}, members, findings)
    if members.dimension.scale in ("year", "date"):
        settled = choose_times(settled, findings)
    elif name == "period":
        settled = within_years(settled, findings)
    meanings: dict[str | None, Member] = dict(settled.items())
    wrong = counts.keys() - meanings.keys()
    if wrong and members.dimension.scale != "text":
        ask_about(
            [text for text in counts if text in wrong], members, {*settled.values()}, findings
        )
    for table in tables if wrong else []:
        for text, row, column in labels_of(name, table):
            if text in wrong:
                wrong -= {text} if text else set()
                place = Place(
                    table.sheet.name, row, None if column is None else column_letters(column)
                )
                _report_label(text, counts[text], place, name, vocabulary, findings)
    unlabelled = members.settle({"": TOTAL}, findings)[""]
    return meanings | {None: unlabelled}


def _report_label(
    text: str, count: int, place: Place, name: str, vocabulary: Vocabulary, findings: Findings
) -> None:
    members = vocabulary.members[name]
    if not text or findings.is_full:
        findings.problem(
            place,
            Text("“{dimension}” is blank."),
            causes.LABELS,
            dimension=members.dimension.label,
        )
        return
    again = Text(" It appears {count} times.").format(count=count)
    findings.problem(
        place,
        Text("{why}{again}"),
        causes.TERRITORIES if members.dimension.scale == "territory" else causes.LABELS,
        why=members.complaint(text),
        again=again if count > 1 else "",
    )


def _entries(
    table: SheetTable, meanings: dict[str, dict[str | None, Member]]
) -> Iterator[tuple[Key, Source]]:
    header, sheet = table.header, table.sheet.name
    stubs, across = list(header.stubs.values()), list(header.across)
    others = [name for name in meanings if name not in stubs and name not in across]
    order = [[*stubs, *others, *across].index(name) for name in meanings]
    in_order = itemgetter(*order) if len(order) > 1 else tuple
    of_stubs = [meanings[name] for name in stubs]
    of_context = {
        id(context): tuple(meanings[n].get((table.given | context).get(n)) for n in others)
        for context in table.contexts
    }
    series = [
        (tuple(meanings[name].get(one.labels.get(name)) for name in across), one.columns)
        for one in header.series
    ]
    for row in table.rows:
        members = (*map(dict.get, of_stubs, row.labels), *of_context[id(row.context)])
        for own, columns in series:
            yield in_order(members + own), Source(sheet, row.line, columns)
