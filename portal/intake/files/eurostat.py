"""Eurostat's TSV packs a row's codes in its first cell, under `unit,sex,age,geo\\time`."""

import re

from portal.intake.files.limits import check_cells
from portal.intake.problems import IntakeError, Problem
from projections.text import Text

_CORNER = re.compile(r'"?\w{1,40}(?:,\w{1,40}){0,20}\\(?:time|time_period|geo)"? *\t', re.I)


def is_packed(text: str) -> bool:
    return bool(_CORNER.match(text))


def unpacked(rows: list[list[str]]) -> list[list[str]]:
    """A column for each code."""
    names = rows[0][0].partition("\\")[0].split(",")
    check_cells(len(rows) * (len(names) - 1 + max(map(len, rows))))
    result = [names + rows[0][1:]]
    for number, row in enumerate(rows[1:], 2):
        codes = row[0].split(",") if row else []
        if len(codes) != len(names) and any(cell.strip() for cell in row[1:]):
            text = Text("The first cell should have {count} codes, as its heading has.")
            raise IntakeError([Problem(text.format(count=len(names)), row=number)])
        result.append(codes + row[1:] if len(codes) == len(names) else row)
    return result
