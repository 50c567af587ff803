"""A table as it stands in a sheet: its header, its rows and the labels that apply to them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from portal.intake.files.sheets import Line, Sheet
from portal.intake.layout.column_roles import Header

TOTAL_LABEL = "Total"


class Row(NamedTuple):
    line: Line
    labels: tuple[str, ...]
    """One for each stub."""
    context: dict[str, str]
    """Labels from the sheet's name, titles and section rows."""


@dataclass
class Table:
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

    @cached_property
    def contexts(self) -> list[dict[str, str]]:
        return list({id(row.context): row.context for row in self.rows}.values())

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
