"""Read text whose columns are aligned with spaces, as the Human Mortality Database writes it."""

import re

from portal.intake.files.limits import check_cells
from portal.intake.problems import IntakeError, Problem
from projections.text import Text

_MOST_TITLES = 8
_SAMPLE_LINES = 40
_FIGURE = re.compile(r"-?[0-9]*\.?[0-9]*(?:[eE][+-]?[0-9]+)?")
_WORD = re.compile(r"\S+")


def aligned_rows(text: str) -> list[list[str]]:
    """Titles, each whole in one cell, then a header and its rows. Empty for any other text."""
    sample = text[:20_000].splitlines()[:_SAMPLE_LINES]
    start = next((n for n in range(min(_MOST_TITLES, len(sample))) if _heads(sample[n:])), None)
    if start is None:
        return []
    check_cells(sum(1 for _ in _WORD.finditer(text)) + text.count("\n") + text.count("\r"))
    lines, width = text.splitlines(), len(sample[start].split())
    check_cells(len(lines) * width)
    rows = [[" ".join(line.split())] for line in lines[:start]]
    for number, line in enumerate(lines[start:], start + 1):
        cells = line.split()
        if cells and len(cells) != width and (cells[0].isdigit() or _FIGURE.fullmatch(cells[-1])):
            ragged = Text("Spaces part the columns, and this row has {count} cells for {width}.")
            raise IntakeError([Problem(ragged.format(count=len(cells), width=width), row=number)])
        rows.append(cells if len(cells) == width else [" ".join(cells)])
    return rows


def _heads(lines: list[str]) -> bool:
    """Whether the first line has a word over each column of those below, and none a delimiter."""
    filled = [line for line in lines if line.strip()]
    if len(filled) < 2 or not lines[0].strip() or any(set(x) & set(",;\t|") for x in filled[:3]):
        return False
    header, *rows = (line.split() for line in filled[:3])
    if len(header) < 2 or not all(word[0].isalpha() for word in header):
        return False
    if re.search(r"\S \S", filled[0]):
        return False  # One space may part the words of a heading, or a number's thousands.
    return all(len(row) == len(header) and _FIGURE.fullmatch(row[-1]) for row in rows)
