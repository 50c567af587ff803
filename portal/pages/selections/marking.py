"""How a figure's basis is written: a mark in a table, a word in a sentence, a chart's caption."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils.html import conditional_escape
from django.utils.safestring import SafeString, mark_safe

from portal.charts.numbers import MISSING
from portal.pages.selections.based import level_of, levels_of
from portal.pages.visits.language import say, written
from portal.tables import marks
from portal.tables.joined import Column
from portal.tables.marks import LABELS, LETTERS, RAISED
from projections.basis import GIVEN, PROJECTED
from projections.text import Text, either

ALL_PROJECTED = Text("All figures are projections.")
_AS_MARKUP = str.maketrans(
    {sign: f"<sup>{letter}</sup>" for sign, letter in zip(RAISED[1:], LETTERS[1:], strict=True)}
)
_SIGN = re.compile(f"[{''.join(RAISED)}]")


class MarkedTable(NamedTuple):
    head: list[str]
    rows: list[list[str]]
    notes: list[str]


def sign_of(value: float) -> str:
    return RAISED[level_of(value) or GIVEN]


def marked(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    """For a table that goes through `explained`."""
    return written(value, decimals, signed=signed) + sign_of(value)


def raised(words: str) -> SafeString:
    """Escaped, with its marks as letters, which a screen reader can say."""
    return mark_safe(conditional_escape(words).translate(_AS_MARKUP))


def notes_for(words: Iterable[str]) -> list[str]:
    """What the marks in these words mean."""
    found = [RAISED.index(sign) for sign in set(_SIGN.findall("".join(words)))]
    return list(map(say, marks.note(found)))


def explained(headings: Sequence[str], cells: Sequence[Sequence[str]]) -> MarkedTable:
    """A table whose first column has names. A wholly projected row or column is marked once."""
    sign, head, rows = RAISED[PROJECTED], list(headings), [list(row) for row in cells]
    filled = {
        (r, c): cell.endswith(sign)
        for r, row in enumerate(rows)
        for c, cell in enumerate(row)
        if c and cell not in ("", MISSING)
    }
    by_row, by_column = (
        {at[side] for at in filled} - {at[side] for at, ahead in filled.items() if not ahead}
        for side in (0, 1)
    )
    is_all = bool(filled) and all(filled.values())
    if sum(r in by_row for r, _ in filled) >= sum(c in by_column for _, c in filled):
        by_column = set()
    else:
        by_row = set()
    for r, c in filled:
        if r in by_row or c in by_column:
            rows[r][c] = rows[r][c].removesuffix(sign)
    if is_all:
        return MarkedTable(head, rows, [say(ALL_PROJECTED)])
    for r in by_row:
        rows[r][0] += sign
    for c in by_column:
        head[c] += sign
    return MarkedTable(head, rows, notes_for(cell for row in (head, *rows) for cell in row))


def column(
    heading: str,
    values: Sequence[float],
    decimals: int = 0,
    *,
    signed: bool = False,
    full_heading: str = "",
) -> Column:
    return Column(heading, values, decimals, signed, full_heading, levels_of(values))


def word(level: int) -> str:
    return say(LABELS[level]).lower()


def in_words(values: Iterable[float]) -> str:
    """Such as “adjusted”, or “given or adjusted”. Nothing, if the basis is not known."""
    levels = sorted({level for level in map(level_of, values) if level is not None})
    return say(either([LABELS[level] for level in levels])).lower() if levels else ""


def qualified(words: object, value: float, *, is_ahead: bool = False) -> str:
    """Such as “2021 (modelled)”. `is_ahead` where the sentence tells of a projection anyway."""
    level = level_of(value)
    if not level or (is_ahead and level == PROJECTED):
        return str(words)
    return f"{words} ({word(level)})"


def captioned(values: Sequence[float]) -> tuple[list[str], str]:
    """For bars and maps: each figure's mark, and a caption. Those that are alike need no mark."""
    levels = {level for level in map(level_of, values) if level is not None}
    if len(levels) > 1:
        key = (f"{RAISED[level]} {say(LABELS[level])}" for level in sorted(levels) if level)
        return list(map(sign_of, values)), " · ".join(key)
    caption = say(Text("These figures are {basis}.")).format(basis=in_words(values))
    return [""] * len(values), caption if levels else ""
