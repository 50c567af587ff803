"""Read numbers written as text, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from portal.intake.words import Cell, as_text, fold, phrases
from projections.text import Text

MARKS = {
    "point": Text("a decimal point, as in 1,234.5"),
    "comma": Text("a decimal comma, as in 1.234,5"),
}
DASHES = frozenset({"-", "--", "–", "—", "−"})

_NO_DATA = phrases(
    "na, n/a, n/d, nd, s/d, sd, s/i, nan, null, none, sin dato, sin datos, no disponible"
)
_WHOLE = re.compile(r"-?[0-9]+")
_PLAIN_POINT = re.compile(r"-?[0-9]{1,20}\.(?:[0-9]{1,2}|[0-9]{4,})")
_SHAPE = (
    r"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+)(?:[{mark}][0-9]*)?"
    r"|[{mark}][0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?"
)
_SHAPES = {
    "point": re.compile(_SHAPE.format(group=",", mark=".")),
    "comma": re.compile(_SHAPE.format(group=".", mark=",")),
}
_AS_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_FLAGS = re.compile(
    r"(?<=[0-9:%])(?: (?!de|en)([bcdefnprsuz]{1,3}|P)| ?[(\[]([a-zP*]|[0-9]{1,2})[)\]]"
    r"| ?(\*{1,3}|†|[¹²³⁴⁵⁶⁷⁸⁹]))$"
)
_SIGNS = str.maketrans("−–", "--")


class Written(NamedTuple):
    """What a text is worth under each decimal mark; None where it would be no number."""

    point: float | None
    comma: float | None


def written(text: str) -> Written:
    if _WHOLE.fullmatch(text) and len(text) < 300:
        return Written(float(text), float(text))
    if _PLAIN_POINT.fullmatch(text):
        return Written(float(text), None)
    if text in DASHES:  # Whoever reads the figure decides whether this zero is one.
        return Written(0.0, 0.0)
    text = flagged(text)[0].translate(_SIGNS).lstrip("'").rstrip("*% ")
    if text.startswith("(") and text.endswith(")"):  # An accountant's negative.
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return Written(_value(text, "point"), _value(text, "comma"))


def flagged(text: str) -> tuple[str, str]:
    """A figure, and the flag or footnote mark after it: `37400 p`, `: c`, `450 (1)`, `450*`."""
    match = _FLAGS.search(text)
    return (text[: match.start()], "".join(match.groups(""))) if match else (text, "")


def _value(text: str, mark: str) -> float | None:
    if not _SHAPES[mark].fullmatch(text):
        return None
    value = float(text.translate(_AS_PYTHON[mark]))
    return value if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or written(as_text(cell)) != (None, None)


def is_no_data(text: str) -> bool:
    """Blank, or a sign such as `..` or `s/d` that says so."""
    return not flagged(text)[0].strip(".…:") or fold(text) in _NO_DATA


def evident_mark(numbers: Iterable[Written]) -> str | None:
    """The mark that most of the unambiguous numbers have; None if all could have either."""
    points = commas = 0
    for number in numbers:
        points += number.comma is None and number.point is not None
        commas += number.point is None and number.comma is not None
    return None if not points + commas else "point" if points >= commas else "comma"
