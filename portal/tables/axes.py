"""One dimension of a stored table: its members, and which of them a filter asks for."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from portal.tables.errors import SelectionError, unknown_member
from projections.catalogue.dimensions import SEXES, TOTAL
from projections.catalogue.specs import Dimension, TableSpec
from projections.text import Text, same

Member = Any
"""A year is an integer; every other member is a string."""
Picks = dict[Member, tuple[int, ...]]
"""Members to serve, each with the positions of the stored members that add up to it."""

ALL = "all"
THROUGH = ".."

_SEPARATOR = re.compile(r"(?<![0-9])[\W_]|[\W_](?![0-9])")
_NOT_ADDITIVE = Text(
    "“{given}” would be a sum, and the figures of “{table}” cannot be added up. Stored: {valid}."
)
_NOT_SUMMABLE = Text(
    "“{given}” would be a sum over {parameter}, whose members cannot be added up. Valid: {valid}."
)
_INCOMPLETE = Text(
    "The table holds only a part of “{given}”, so it cannot give that total. Stored: {valid}."
)
_BACKWARDS = Text("The range “{given}” of {parameter} ends before it starts.")


def folded(name: str) -> str:
    """A name without case, accents or separators, as people type it. But p2.5 is not p25."""
    return _SEPARATOR.sub("", unicodedata.normalize("NFKD", name.casefold()))


class Axis:
    """A dimension whose members are codes."""

    def __init__(
        self, spec: TableSpec, dimension: Dimension, stored: list[Member], attrs: Mapping[str, Any]
    ) -> None:
        self.spec = spec
        self.dimension = dimension
        self.name = dimension.name
        self.stored = stored
        self.attrs = attrs
        self.positions = {member: position for position, member in enumerate(stored)}
        self.everything: Picks = {member: (at,) for member, at in self.positions.items()}
        self.summable = spec.additive and dimension.summable
        self.is_weighted = self.name == "sex" and "boys" in attrs
        """Whether the total is a weighted mean, which the cube puts after the stored members."""

    def pick(self, wanted: str | Sequence[str]) -> Picks:
        """Read a filter: terms with commas between them, or a list of terms."""
        picks: Picks = {}
        for term in dict.fromkeys(wanted.split(",") if isinstance(wanted, str) else wanted):
            picks |= self.everything if self._means_all(term) else self._term(term)
        return picks

    def label(self, member: Member) -> Text:
        named = self.dimension.members.get(member)
        return named or (Text("Total") if member == TOTAL else same(member))

    def made_of(self, positions: tuple[int, ...]) -> list[Member]:
        """The stored members behind one pick."""
        if self.is_weighted and positions == (len(self.stored),):
            return self.stored
        return [self.stored[at] for at in positions]

    @cached_property
    def total(self) -> Member | None:
        """The member that stands for the whole, if the table can give one."""
        try:
            return next(iter(self._total()))
        except SelectionError:
            return None

    @cached_property
    def offered(self) -> list[Member]:
        """The stored members, after their total if that comes on request."""
        extra = [] if self.total is None or self.total in self.positions else [self.total]
        return [*extra, *self.stored]

    def _means_all(self, term: str) -> bool:
        return term.strip() == ALL and ALL not in self.positions

    def _term(self, term: str) -> Picks:
        term = term.strip()
        if THROUGH in term and term not in self.positions:
            first, _, last = term.partition(THROUGH)
            start, end = self._position(first), self._position(last)
            if end < start:
                raise self._refusal("bad_range", _BACKWARDS, term)
            return self._stored(self.stored[start : end + 1])
        member = self._named(term)
        return self._stored([member]) if member in self.positions else self._total()

    def _named(self, term: str) -> Member:
        member = term if term in self.positions else self._by_name.get(folded(term))
        if member is None:
            raise unknown_member(self.name, term, self.offered)
        return member

    def _position(self, term: str) -> int:
        member = self._named(term.strip())
        if member not in self.positions:
            raise unknown_member(self.name, term, self.stored)
        return self.positions[member]

    @cached_property
    def _by_name(self) -> dict[str, Member]:
        """Members by code or label, however typed. A spelling that fits two fits neither."""
        found: dict[str, set[Member]] = {}
        for member in self.offered:
            for name in (member, *self.label(member)):
                found.setdefault(folded(str(name)), set()).add(member)
        unique = {name: fits.pop() for name, fits in found.items() if name and len(fits) == 1}
        return {TOTAL: TOTAL} | unique

    def _stored(self, members: Iterable[Member]) -> Picks:
        return {member: self.everything[member] for member in members}

    def _total(self) -> Picks:
        if TOTAL in self.positions:
            return self._stored([TOTAL])
        if self.is_weighted:
            return {TOTAL: (len(self.stored),)}
        return self._sum(TOTAL, SEXES if self.name == "sex" else self.stored)

    def _sum(self, member: Member, parts: Sequence[Member]) -> Picks:
        self._check_summable(str(member))
        if not parts or any(part not in self.positions for part in parts):
            raise self._refusal("not_available", _INCOMPLETE, str(member))
        return {member: tuple(self.positions[part] for part in parts)}

    def _check_summable(self, given: str) -> None:
        if not self.summable:
            text = _NOT_ADDITIVE if self.dimension.summable else _NOT_SUMMABLE
            raise self._refusal("not_summable", text, given)

    def _refusal(self, code: str, text: Text, given: str) -> SelectionError:
        return SelectionError(
            code, text, parameter=self.name, valid=self.stored, given=given, table=self.spec.label
        )


class TerritoryAxis(Axis):
    """The country, its departments and groups of them, which overlap and so are never summed."""

    DEPARTMENTS = "departments"

    def label(self, member: Member) -> Text:
        return same(self.attrs.get("names", {}).get(member, member))

    @cached_property
    def departments(self) -> list[str]:
        """Every department of the territory, whether or not this table has it."""
        wholes = {self.attrs.get("country"), TOTAL, *self.attrs.get("groups", {})}
        known = dict.fromkeys([*self.attrs.get("names", {}), *self.stored])
        return [code for code in known if code not in wholes]

    def _term(self, term: str) -> Picks:
        if term.strip() == self.DEPARTMENTS and (
            present := [code for code in self.departments if code in self.positions]
        ):
            return self._stored(present)
        return super()._term(term)

    def _total(self) -> Picks:
        country = self.attrs.get("country", TOTAL)
        if country in self.positions:
            return self._stored([country])
        return self._sum(country, self.departments)
