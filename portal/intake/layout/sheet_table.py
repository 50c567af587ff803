"""A table as it stands in a sheet: its header, its rows and the labels that apply to them."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from portal.intake.files.sheets import Line, Sheet
from portal.intake.layout.column_roles import Header
from portal.intake.words import as_text

TOTAL_LABEL = "Total"


def is_sparse(texts: list[str]) -> bool:
    """Whether a column writes each label once, over a block of rows that it leaves blank."""
    repeats = any(text and text == following for text, following in pairwise(texts))
    return not repeats and texts.count("") >= len(texts) / 3


class Row(NamedTuple):
    line: Line
    labels: tuple[str, ...]
    """One for each stub."""
    context: dict[str, str]
    """Labels from the sheet's name, titles and section rows."""


@dataclass
class SheetTable:
    sheet: Sheet
    header: Header
    titles: list[str]
    prose: list[Line]
    """The rows of its titles and notes."""
    stated: dict[str, str]
    """Labels that its titles or its sheet's name gave."""
    rows: list[Row] = field(default_factory=list)
    unlabelled: list[Line] = field(default_factory=list)
    given: dict[str, str] = field(default_factory=dict)
    """Labels for all its rows that were settled afterwards."""
    chosen: list[str] = field(default_factory=list)
    """What the rows or columns that were kept have in common: an indicator, a unit."""
    added: list[int] | None = None
    """If figures with the same labels are to be added up, the columns that tell them apart."""
    is_read: bool = False
    _contexts: tuple = field(default=(), repr=False)

    def labels_in(self, column: int) -> list[str]:
        """A column's text for each row, with the blanks of merged cells filled."""
        cells = [row.line.cells[column] for row in self.rows]
        texts = {cell: as_text(cell) for cell in set(cells)}
        labels = list(map(texts.__getitem__, cells))
        if "" in labels and is_sparse(labels[:120]):
            for row in range(1, len(labels)):
                labels[row] = labels[row] or labels[row - 1]
        return labels

    def stub(self, name: str) -> tuple[int, int] | None:
        """The column of a dimension's row labels, and their position among a row's."""
        stubs = enumerate(self.header.stubs.items())
        return next(((column, at) for at, (column, own) in stubs if own == name), None)

    def set_stub(self, column: int, name: str, labels: list[str]) -> None:
        self.drop_stub(column)
        self.header.stubs = dict(sorted((self.header.stubs | {column: name}).items()))
        at = list(self.header.stubs).index(column)
        self.rows = [
            Row(line, (*own[:at], label, *own[at:]), context)
            for (line, own, context), label in zip(self.rows, labels, strict=True)
        ]

    def drop_stub(self, column: int) -> None:
        if column in self.header.stubs:
            at = list(self.header.stubs).index(column)
            self.header.stubs = {c: name for c, name in self.header.stubs.items() if c != column}
            self.rows = [Row(x, own[:at] + own[at + 1 :], context) for x, own, context in self.rows]

    @property
    def contexts(self) -> list[dict[str, str]]:
        if self._contexts[:2] != (id(self.rows), len(self.rows)):
            found = list({id(row.context): row.context for row in self.rows}.values())
            # Holding the rows keeps their id from passing to another list.
            self._contexts = (id(self.rows), len(self.rows), found, self.rows)
        return self._contexts[2]

    @property
    def dimensions(self) -> set[str]:
        return {*self.header.stubs.values(), *self.header.across}.union(self.given, *self.contexts)


class Context:
    """The labels in force at a point of a sheet. They outlast a table, for its continuation."""

    def __init__(self, stated: dict[str, str]) -> None:
        self.stated = stated
        self.sections: dict[str, str] = {}
        """Outermost first."""
        self._refresh()

    def state(self, labels: dict[str, str]) -> None:
        self.stated = self.stated | labels
        self.sections = {name: text for name, text in self.sections.items() if name not in labels}
        self._refresh()

    def open_section(self, dimension: str, text: str) -> None:
        """Start a section, which ends those within the one that it follows."""
        names = list(self.sections)
        for inner in names[names.index(dimension) :] if dimension in names else []:
            del self.sections[inner]
        self.sections[dimension] = text
        self._refresh()

    def open_total(self) -> None:
        """Start the block that totals the blocks before it."""
        if blocks := [*self.stated, *self.sections]:
            self.open_section(blocks[-1], TOTAL_LABEL)

    def _refresh(self) -> None:
        self.labels = self.stated | self.sections
        self.seen: set[tuple[str, ...]] = set()
