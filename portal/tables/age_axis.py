"""Filters on ages: a group (`6-11`, `65+`), each of a range (`6..11`), or a series (`by5`)."""

import re
from collections.abc import Callable
from functools import cached_property, lru_cache

from portal.tables.axes import Axis, Member, Picks
from portal.tables.errors import SelectionError
from portal.tables.year_axis import with_plus
from projections.ages import AgeGroup, age_group, sorted_ages
from projections.catalogue.dimensions import TOTAL
from projections.text import Text

BROAD = ("0-14", "15-64", "65+")

_SERIES = re.compile(
    r"(?:(?P<first>[0-9]{1,3})\.\.(?P<last>[0-9]{1,3})?)?(?:by(?P<width>[1-9][0-9]?))?"
)
_NOT_AN_AGE = Text(
    "“{given}” is not an age. Write 6, 6-11 (their sum), 65+, 6..11 (each one), by5, broad or "
    "total. Stored: {valid}."
)
_CUTS = Text("The age “{given}” cuts through the stored group {group}, which cannot be split.")
_OUTSIDE = Text("The table does not have all the ages of “{given}”. Stored: {valid}.")


@lru_cache(maxsize=1024)
def age_words(label: str) -> Text:
    """An age in words, which no spreadsheet takes for a date."""
    first, last = age_group(label)
    if last is None:
        return Text("{first} and over").format(first=first)
    if first != last:
        return Text("{first} to {last} years").format(first=first, last=last)
    return Text("1 year") if first == 1 else Text("{first} years").format(first=first)


class AgeAxis(Axis):
    def label(self, member: Member) -> Text:
        return super().label(member) if member == TOTAL else age_words(member)

    @cached_property
    def finest(self) -> list[AgeGroup]:
        """The narrowest stored groups that do not overlap, from youngest to oldest."""
        groups: list[AgeGroup] = []
        for group in map(age_group, sorted_ages(age for age in self.stored if age != TOTAL)):
            if not groups or (groups[-1].stop is not None and group.first >= groups[-1].stop):
                groups.append(group)
        return groups

    def _term(self, term: str) -> Picks:
        term = with_plus(term)
        return self._stored([term]) if term in self.positions else self._cached(term)

    @cached_property
    def _cached(self) -> Callable[[str], Picks]:
        """Every page asks for the same few terms many times."""
        return lru_cache(maxsize=128)(self._worked_out)

    def _worked_out(self, term: str) -> Picks:
        if term.lower() == TOTAL:
            return self._total()
        picks: Picks = {}
        for group in self._groups(term):
            picks |= self._group(group)
        return picks

    def _total(self) -> Picks:
        if TOTAL in self.positions:
            return self._stored([TOTAL])
        return self._sum(TOTAL, [str(group) for group in self.finest])

    def _groups(self, term: str) -> list[AgeGroup]:
        if term == "broad":
            return [age_group(label) for label in BROAD]
        try:
            if term and self.finest and (series := _SERIES.fullmatch(term)):
                return self._series(series)
            return [age_group(term)]
        except SelectionError:
            raise
        except ValueError:
            raise self._refusal("unknown_member", _NOT_AN_AGE, term) from None

    def _series(self, series: re.Match[str]) -> list[AgeGroup]:
        first, oldest = int(series["first"] or self.finest[0].first), self.finest[-1]
        span = age_group(f"{first}-{series['last']}") if series["last"] else None
        if not series["width"]:
            return self._parts(span or AgeGroup(first, oldest.last))
        width, last = int(series["width"]), span.last if span else oldest.last
        if last is not None:
            starts = range(first, max(first, last) + 1, width)
            return [AgeGroup(age, max(age, min(age + width - 1, last))) for age in starts]
        *closed, rest = range(first, max(first, oldest.first) + 1, width)
        return [*(AgeGroup(age, age + width - 1) for age in closed), AgeGroup(rest, None)]

    def _group(self, group: AgeGroup) -> Picks:
        label = str(group)
        if label in self.positions:
            return self._stored([label])
        return self._sum(label, [str(part) for part in self._parts(group)])

    def _parts(self, wanted: AgeGroup) -> list[AgeGroup]:
        """The stored groups that make up exactly these ages."""
        parts = [group for group in self.finest if _overlap(group, wanted)]
        for part in parts[:1] + parts[-1:]:
            if part.first < wanted.first or _end(part) > _end(wanted):
                text = _CUTS.format(given="{given}", group=str(part))
                raise self._refusal("not_available", text, str(wanted))
        starts, stops = [part.first for part in parts], [part.stop for part in parts]
        if [*starts, wanted.stop] != [wanted.first, *stops]:
            raise self._refusal("not_available", _OUTSIDE, str(wanted))
        return parts


def _end(group: AgeGroup) -> float:
    return float("inf") if group.last is None else group.last


def _overlap(a: AgeGroup, b: AgeGroup) -> bool:
    return a.first <= _end(b) and b.first <= _end(a)
