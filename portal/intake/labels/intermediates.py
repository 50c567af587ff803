"""Territories that came from others and have since ended, known only from the file of changes."""

from collections import defaultdict
from dataclasses import replace

from portal.intake.files.sheets import Sheet
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.words import fold
from projections.territory import Department, Territory


def with_intermediates(
    territory: Territory, sheets: list[Sheet], vocabulary: Vocabulary
) -> Territory:
    """Such a one stands in two columns: as an heir in one row, and as a predecessor in another."""
    cells: dict[str, dict[tuple[int, int], str]] = defaultdict(dict)
    for line in (line for sheet in sheets for line in sheet.lines):
        for column, text in line.filled().items():
            cells[fold(text)][line.number, column] = text
    known = vocabulary.members["department"]
    names = [
        next(iter(own.values()))
        for own in cells.values()
        if all(len(set(axis)) > 1 for axis in zip(*own, strict=True))
    ]
    ended = (Department(name, name) for name in names if known.member(name) is None)
    return replace(territory, former=(*territory.former, *ended))
