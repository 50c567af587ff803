"""A small table whose columns come from several selections, such as two revisions and their gap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from portal.tables.download import IN_PERSONS, ROUNDING
from portal.tables.provenance import EXAMPLE, Provenance
from portal.tables.writers import bulk_xlsx, xlsx
from portal.tables.writers.columns import concatenate, in_rows, numbers, spread
from portal.tables.writers.tidy_csv import field, line
from projections.ages import Array

_COLUMN_WIDTH = 20
_HEADING_HEIGHT = 48


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[float]
    """One for each row, with NaN where there is none."""
    decimals: int = 0
    signed: bool = False
    full_heading: str = ""
    """For a file, where no page says what a short heading stands for."""
    basis: Sequence[int] | None = None
    """Each value's level, if it is known. A derived column takes `marks.weakest` of its sources."""


@dataclass(frozen=True)
class Joined:
    """Its words are already in the reader's language."""

    title: str
    subtitle: str
    stub: str
    rows: Sequence[str | int]
    columns: Sequence[Column]
    notes: Sequence[str] = ()
    in_persons: bool = False

    @property
    def headings(self) -> list[str]:
        return [self.stub, *(column.full_heading or column.heading for column in self.columns)]

    @property
    def values(self) -> Array:
        return np.array([column.values for column in self.columns], dtype=float).T


def write_csv(table: Joined, sources: Sequence[Provenance], language: str) -> bytes:
    height = len(table.rows)
    stub = spread([field(str(row)) + "," for row in table.rows], np.arange(height))
    figures = in_rows(numbers(table.values), height, ",")
    return (line(table.headings) + "\n").encode() + concatenate(stub, figures, "\n")


def write_xlsx(table: Joined, sources: Sequence[Provenance], language: str) -> bytes:
    is_example = any(source.is_example for source in sources)
    title = f"{table.title} ({EXAMPLE.get(language)})" if is_example else table.title
    workbook = xlsx.new_book(title, sources[0])
    sheet = workbook.add_sheet(table.title)
    sheet.add_line([title], bulk_xlsx.TITLE | (bulk_xlsx.WARNING if is_example else {}))
    sheet.add_line([table.subtitle])
    for source in sources:
        sheet.add_line([source.notes()[0].get(language)], bulk_xlsx.QUIET)
    sheet.height += 1
    sheet.page.set_row(sheet.height, _HEADING_HEIGHT)
    sheet.add_line(table.headings, bulk_xlsx.HEADING, bulk_xlsx.FIGURE_HEADING)
    sheet.page.set_column(0, 0, max(len(str(row)) for row in (table.stub, *table.rows)) + 3)
    sheet.page.set_column(1, len(table.columns), _COLUMN_WIDTH)
    xlsx.freeze(sheet, sheet.height - 1, 1)
    values = table.values
    styles = np.broadcast_to([sheet.style(c.decimals) for c in table.columns], values.shape)
    stub = [(table.rows, np.arange(len(table.rows)))]
    sheet.blocks.append(bulk_xlsx.Block(stub, sheet.style(align="left"), values, styles))
    credits = (note.get(language) for source in sources for note in source.notes())
    rounding = IN_PERSONS if table.in_persons else ROUNDING
    notes = dict.fromkeys([*table.notes, *credits, rounding.get(language)])
    xlsx.add_notes(workbook.add_sheet(xlsx.NOTES.get(language)), title, notes)
    return workbook.close()


WRITERS: dict[str, Callable[[Joined, Sequence[Provenance], str], bytes]] = {
    "xlsx": write_xlsx,
    "csv": write_csv,
}
"""By the keys of `formats.FORMATS`."""
