"""The words that say what a file's figures are, from the nearest to them outwards."""

from pathlib import PurePath
from typing import NamedTuple

from portal.intake.labels.titles import says_in_millions, says_in_thousands
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.sheet_table import SheetTable


class Captions(NamedTuple):
    headings: list[str]
    """Over the columns of the main figures."""
    titles: list[str]
    """With the indicator whose rows were chosen."""
    names: list[str]
    """Of the sheets and of the file."""
    units: list[str]
    """All that may state a unit."""


def captions_of(tables: list[SheetTable], filename: str, vocabulary: Vocabulary) -> Captions:
    main, headings = vocabulary.main.name, []
    for header in (table.header for table in tables):
        columns = {series.columns[main] for series in header.series if main in series.columns}
        headings += [text for row in header.rows for c, text in row.cells.items() if c in columns]
    titles = [text for table in tables for text in (*table.chosen, *table.titles)]
    names = [*(table.sheet.name or "" for table in tables), PurePath(filename).stem]
    units = [names[-1], *(text for table in tables for text in _words_over(table, vocabulary))]
    return Captions(*(list(dict.fromkeys(texts)) for texts in (headings, titles, names, units)))


def _words_over(table: SheetTable, vocabulary: Vocabulary) -> list[str]:
    """What may state its unit: titles, the figures' headings, and a note such as `En miles`."""
    columns = {column for series in table.header.series for column in series.columns.values()}
    headings = [text for row in table.header.rows for c, text in row.cells.items() if c in columns]
    notes = [" ".join(line.filled().values()) for line in table.prose]
    # The UN's files give counts in thousands, and say so only on its website.
    implied = ["thousands"] if table.header.is_the_uns and vocabulary.kind.additive else []
    return [
        *table.titles,
        *table.chosen,
        *implied,
        *headings,
        *(note for note in notes if says_in_thousands([note]) or says_in_millions([note])),
    ]
