"""Phrases built from figures, which stay true whichever way the figures go."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from itertools import groupby

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from portal.pages.selections.based import level_of
from portal.pages.selections.marking import (
    qualified,
    word,
)
from portal.pages.visits.language import in_own_words, language, say, written
from projections.basis import PROJECTED
from projections.text import Text

Series = Mapping[int, float]
Writer = Callable[[float], str]

_LEVEL = Text("stays at {start} from {first} to {last}")
_SINGLE = Text("is {start} in {first}")
_RISES = Text("rises from {start} in {first} to {end} in {last}")
_FALLS = Text("falls from {start} in {first} to {end} in {last}")
_PEAKS = Text(
    "rises from {start} in {first} to a peak of {high} in {top}, and then falls to {end} in {last}"
)
_DIPS = Text(
    "falls from {start} in {first} to a low of {low} in {bottom}, and then rises to {end} in {last}"
)
_SWINGS = Text(
    "goes from {start} in {first} to {end} in {last}, with a peak of {high} in {top} and a low of "
    "{low} in {bottom}"
)


def tell(text: Text, **values: object) -> str:
    return in_own_words(text).format(**values).get(language())


def percent(value: float, decimals: int = 1, *, signed: bool = False) -> str:
    return written(value, decimals, signed=signed) + ("%" if language() == "en" else "\u00a0%")


def day(date: datetime.date) -> str:
    return date_format(date, _("j F Y"))


def together(items: Iterable[object]) -> str:
    *others, last = map(str, items)
    if not others:
        return last
    # Spanish says "e" before the sound of an i.
    before_i = (
        language() == "es"
        and last.lower().startswith(("i", "í", "hi"))
        and not last.lower().startswith(("hia", "hie"))
    )
    joint = "e" if before_i else say(Text("and"))
    return f"{', '.join(others)} {joint} {last}"


def since(values: Series, year: int) -> dict[int, float]:
    return {each: value for each, value in values.items() if each >= year}


def until(values: Series, year: int) -> dict[int, float]:
    return {each: value for each, value in values.items() if each <= year}


def course(values: Series, decimals: int = 0, unit: str = "", write: Writer | None = None) -> str:
    """What a singular subject does over the years. Figures are compared as they are written."""

    def words(year: int) -> str:
        return write(values[year]) if write else written(values[year], decimals)

    shown = {year: round(value, decimals) for year, value in values.items()}
    first, last = min(values), max(values)
    top, bottom = max(values, key=values.__getitem__), min(values, key=values.__getitem__)
    # A turn of one in the last decimal is not worth telling, unless it is all that happens.
    slight = 1.5 * 10.0**-decimals if decimals and shown[first] != shown[last] else 0
    peaks = shown[top] > max(shown[first], shown[last]) + slight
    dips = shown[bottom] < min(shown[first], shown[last]) - slight
    if peaks or dips:
        phrase = _SWINGS if peaks and dips else _PEAKS if peaks else _DIPS
    elif shown[first] == shown[last]:
        phrase = _SINGLE if first == last else _LEVEL
    else:
        phrase = _RISES if shown[last] > shown[first] else _FALLS
    start = f"{words(first)} {unit}".strip()
    figures = {"start": start, "end": words(last), "high": words(top), "low": words(bottom)}
    years = {"first": first, "last": last, "top": top, "bottom": bottom}
    # The horizon needs no word, and neither does what follows a start that is called projected.
    is_ahead = level_of(values[first]) == PROJECTED
    named = {
        name: qualified(year, values[year], is_ahead=year != first and (is_ahead or year == last))
        for name, year in years.items()
    }
    return tell(phrase, **named, **figures)


def bases(values: Series) -> str:
    """Such as “given in 2021 and projected in 2022–2050”. Nothing, if it is not known."""
    years: dict[int, list[str]] = {}
    for level, run in groupby(values, lambda year: level_of(values[year])):
        if level is not None:
            first, *rest = run
            years.setdefault(level, []).append(f"{first}–{rest[-1]}" if rest else str(first))
    text = Text("{basis} in {years}")
    told = [tell(text, basis=word(level), years=", ".join(own)) for level, own in years.items()]
    return together(told) if told else ""


def overtakes(one: Series, other: Series) -> int | None:
    """The year from which `one` is always the greater, if it ends so."""
    year = None
    for each in sorted(one.keys() & other.keys(), reverse=True):
        if one[each] <= other[each]:
            break
        year = each
    return year
