"""Filters on years: `2025`, `2020-2025`, `2030+`, `2010-2050by5`, `first` and `last`."""

import re
from collections.abc import Sequence
from itertools import pairwise

from portal.tables.axes import Axis, Picks
from projections.catalogue.dimensions import TOTAL
from projections.text import Text

_YEARS = re.compile(
    r"(?P<first>[0-9]{1,4}|first|last)"
    r"(?:(?:-|\.\.)(?P<last>[0-9]{1,4}|first|last)|(?P<onward>\+))?"
    r"(?:by(?P<step>[1-9][0-9]{0,2}))?"
)
_NO_SUCH_YEAR = Text(
    "“{given}” is not a year, or a range of years, that the table has. Its years: {span}."
)


def with_plus(term: str) -> str:
    """Give `65+` back its sign, which a URL turns into a space unless it is escaped."""
    bare = term.strip()
    return bare + "+" if term.endswith(" ") and bare.isdigit() else bare


def span_of(years: Sequence[int]) -> str:
    """Years as the shortest filter that picks them."""
    steps = {later - earlier for earlier, later in pairwise(years)}
    if len(steps) != 1:
        return ", ".join(map(str, years))
    return f"{years[0]}-{years[-1]}" + ("" if steps == {1} else f"by{steps.pop()}")


class YearAxis(Axis):
    def pick(self, wanted: str | Sequence[str]) -> Picks:
        return dict(sorted(super().pick(wanted).items()))

    def _term(self, term: str) -> Picks:
        if term.strip() == TOTAL:
            return self._total()
        match = _YEARS.fullmatch(with_plus(term))
        years = self._years(match) if match and self.stored else []
        if not years or any(year not in self.positions for year in years):
            text = _NO_SUCH_YEAR.format(given="{given}", span=span_of(self.stored))
            raise self._refusal("unknown_member", text, term)
        return self._stored(years)

    def _years(self, match: re.Match[str]) -> Sequence[int]:
        ends = {"first": min(self.stored), "last": max(self.stored)}
        to = "last" if match["onward"] else match["last"] or match["first"]
        first, last = (ends[end] if end in ends else int(end) for end in (match["first"], to))
        if first < ends["first"] or last > ends["last"]:
            return []
        if match["step"]:
            return range(first, last + 1, int(match["step"]))
        return [year for year in self.stored if first <= year <= last]
