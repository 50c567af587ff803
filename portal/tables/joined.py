"""A small table whose columns come from several selections, such as two revisions and their gap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from portal.tables import marks
from portal.tables.download import IN_PERSONS, ROUNDING
from portal.tables.provenance import EXAMPLE, Provenance
from portal.tables.writers import bulk_xlsx, xlsx
from portal.tables.writers.columns import concatenate, in_rows, numbers, spread, with_words
from portal.tables.writers.spreadsheet_csv import with_basis_headings
from portal.tables.writers.tidy_csv import field, line
from projections.ages import Array
from projections.basis import GIVEN
from projections.catalogue.dimensions import BASIS
from projections.text import Text

_COLUMN_WIDTH = 20
_HEADING_HEIGHT = 48
_UNKNOWN = Text("These columns have no marks because their basis is not recorded: {columns}.")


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
    with_basis: bool = False
    """Whether its CSV has a column with the basis after each column of figures."""

    @property
    def headings(self) -> list[str]:
        return [self.stub, *(column.full_heading or column.heading for column in self.columns)]

    @property
    def values(self) -> Array:
        return np.array([column.values for column in self.columns], dtype=float).T

    @property
    def levels(self) -> marks.Levels:
        """Cell for cell with `values`. What is not known, or does not exist, has no mark."""
        unknown = [GIVEN] * len(self.rows)
        known = [unknown if column.basis is None else column.basis for column in self.columns]
        return np.where(np.isnan(self.values), GIVEN, np.transpose(known)).astype(np.int8)


def write_csv(table: Joined, sources: Sequence[Provenance], language: str) -> bytes:
    height = len(table.rows)
    stub = spread([field(str(row)) + "," for row in table.rows], np.arange(height))
    headings, cells = table.headings, numbers(table.values)
    if table.with_basis:
        if any(column.basis is None for column in table.columns):
            raise marks.not_recorded()
        headings[1:] = with_basis_headings(headings[1:], BASIS.name)
        cells = with_words(cells, marks.CODES, table.levels, table.values, ",")
    return (line(headings) + "\n").encode() + concatenate(stub, in_rows(cells, height, ","), "\n")


def write_xlsx(table: Joined, sources: Sequence[Provenance], language: str) -> bytes:
    is_example = any(source.is_example for source in sources)
    title = f"{table.title} ({EXAMPLE.get(language)})" if is_example else table.title
    workbook = xlsx.new_book(title, sources[0])
    sheet = workbook.add_sheet(table.title)
    sheet.add_line([title], bulk_xlsx.TITLE | (bulk_xlsx.WARNING if is_example else {}))
    sheet.add_line([table.subtitle])
    for source in sources:
        sheet.add_line([source.notes()[0].get(language)], bulk_xlsx.QUIET)
    levels = xlsx.if_marked(table.levels)
    xlsx.add_key(sheet, levels, language)
    sheet.page.set_row(sheet.height, _HEADING_HEIGHT)
    sheet.add_line(table.headings, bulk_xlsx.HEADING, bulk_xlsx.FIGURE_HEADING)
    sheet.page.set_column(0, 0, max(len(str(row)) for row in (table.stub, *table.rows)) + 3)
    sheet.page.set_column(1, len(table.columns), _COLUMN_WIDTH)
    xlsx.freeze(sheet, sheet.height - 1, 1)
    values = table.values
    styles = xlsx.figure_styles(sheet, [column.decimals for column in table.columns], levels)
    styles = np.broadcast_to(styles, values.shape)
    stub = [(table.rows, np.arange(len(table.rows)))]
    sheet.blocks.append(bulk_xlsx.Block(stub, sheet.style(align="left"), values, styles))
    credits = (note.get(language) for source in sources for note in source.notes())
    rounding = IN_PERSONS if table.in_persons else ROUNDING
    explained = (note.get(language) for note in _mark_notes(table))
    notes = dict.fromkeys([*table.notes, *explained, *credits, rounding.get(language)])
    xlsx.add_notes(workbook.add_sheet(xlsx.NOTES.get(language)), title, notes)
    return workbook.close()


def _mark_notes(table: Joined) -> list[Text]:
    """Beside marked columns, one whose basis is not known would pass for given."""
    notes = marks.note(table.levels)
    unknown = [h for h, c in zip(table.headings[1:], table.columns, strict=True) if c.basis is None]
    if notes and unknown:
        notes.append(_UNKNOWN.format(columns="; ".join(unknown)))
    return notes


WRITERS: dict[str, Callable[[Joined, Sequence[Provenance], str], bytes]] = {
    "xlsx": write_xlsx,
    "csv": write_csv,
}
"""By the keys of `formats.FORMATS`."""
