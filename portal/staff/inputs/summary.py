"""An input in a few lines and two small tables, to check against the spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import pandas as pd
from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from portal.charts.numbers import decimals_needed
from portal.staff.language import say
from portal.staff.templatetags.staff import figure
from projections.ages import sorted_ages
from projections.catalogue.dimensions import REGISTER_KINDS, SCENARIO, SEX, UNDIVIDED
from projections.catalogue.specs import Column, Dimension, InputKind
from projections.territory import Territory

FIRST_ROWS = 10
_MOST_NAMED = 25


@dataclass(frozen=True)
class TextTable:
    """A table in words. Its first `labels` columns are names, and the others figures."""

    header: list[str]
    rows: list[list[str]]
    labels: int


@dataclass(frozen=True)
class InputSummary:
    kind: InputKind
    frame: pd.DataFrame
    territory: Territory

    @property
    def dimensions(self) -> list[Dimension]:
        return [one for one in (SCENARIO, *self.kind.dimensions) if one.name in self.frame]

    @property
    def columns(self) -> list[Column]:
        return [column for column in self.kind.columns if column.name in self.frame]

    def coverage(self) -> list[tuple[str, str]]:
        """What each dimension spans, and the range of each measure."""
        found = [
            (say(one.label), self._span(one) if one.name in self.frame else _absent(one))
            for one in (*([SCENARIO] if "scenario" in self.frame else []), *self.kind.dimensions)
        ]
        for column in self.columns:
            if not column.is_text:
                low, high = _figures(self.frame[column.name].agg(["min", "max"]).tolist())
                span = _("from %(low)s to %(high)s") % {"low": low, "high": high}
                found.append((say(column.label), f"{span} ({say(column.unit)})"))
        return found

    def totals(self) -> TextTable | None:
        """Of counts: by year, or whatever else cannot be added up, and by sex."""
        if not self.kind.additive:
            return None
        apart = [d for d in self.dimensions if not d.summable or (d.members and d is not SEX)]
        keys = [self.frame[one.name] for one in apart] or [pd.Series(0, self.frame.index)]
        values = self.frame[self.columns[0].name]
        if "department" in self.frame:
            # A census may give the country beside its departments, in other age groups.
            is_part = self.frame["department"] != self.territory.code
            values = values.where(is_part | ~is_part.groupby(keys).transform("any"))
        sums = {_("Total"): values}
        if SEX.name in self.frame:
            sums |= {say(n): values.where(self.frame["sex"] == s) for s, n in SEX.members.items()}
        table = pd.DataFrame(sums).groupby(keys).sum(min_count=1)
        members = table.index.to_frame()
        names = [[self._name(one, member) for member in members[one.name]] for one in apart]
        decimals = 0 if table.abs().max().max() >= 1000 else 2
        figures = [_figures(table[name].round(decimals).tolist()) for name in table]
        return _sheet([*(say(one.label) for one in apart), *sums], names, figures)

    def first_rows(self) -> TextTable:
        head = self.frame.head(FIRST_ROWS)
        texts = [column for column in self.columns if column.is_text]
        numbers = [column for column in self.columns if not column.is_text]
        names = [[self._name(one, member) for member in head[one.name]] for one in self.dimensions]
        return _sheet(
            [say(d.label) for d in self.dimensions] + [say(c.label) for c in texts + numbers],
            names + [head[column.name].tolist() for column in texts],
            [_figures(head[column.name].tolist()) for column in numbers],
        )

    def _span(self, dimension: Dimension) -> str:
        members = self.frame[dimension.name].unique().tolist()
        if dimension.scale == "year":
            return _runs(sorted(members))
        whole = UNDIVIDED.get(dimension.name) if self.kind.name in REGISTER_KINDS else None
        if whole in members and len(members) > 1:
            is_total = self.frame[dimension.name] == whole
            return _("%(members)s; only totals in %(years)s") % {
                "members": replace(self, frame=self.frame[~is_total])._span(dimension),
                "years": _runs(sorted(self.frame["year"][is_total].unique().tolist())),
            }
        if dimension.scale == "age":
            members = sorted_ages(members)
        names = [self._name(dimension, member) for member in members]
        count = f" ({len(names)})" if len(names) > 3 else ""
        if len(names) > _MOST_NAMED:
            names = [*names[:6], "…", *names[-3:]]
        return ", ".join(names) + count

    def _name(self, dimension: Dimension, member: Any) -> str:
        if self.kind.name in REGISTER_KINDS and member == UNDIVIDED.get(dimension.name):
            return _("Total")
        if dimension.scale == "territory":
            return self.territory.names.get(member, member)
        if dimension.scale == "month":
            return str(MONTHS.get(member, member))
        if dimension is SCENARIO:
            return member or _("All scenarios")
        return say(dimension.members[member]) if member in dimension.members else str(member)


def _absent(dimension: Dimension) -> str:
    return _("The whole country") if dimension.name == "department" else _("Not broken down")


def _runs(years: Sequence[int]) -> str:
    """`1996–2004, 2006`, so that a missing year shows."""
    runs = [[y for _i, y in run] for _gap, run in groupby(enumerate(years), lambda p: p[1] - p[0])]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _figures(values: Sequence[float]) -> list[str]:
    known = [value for value in values if pd.notna(value)]
    decimals = decimals_needed(known, most=2 if max(map(abs, known), default=0) >= 100 else 6)
    return [figure(value, decimals) for value in values]


def _sheet(header: list[str], names: list[list[str]], figures: list[list[str]]) -> TextTable:
    return TextTable(header, [list(row) for row in zip(*names, *figures, strict=True)], len(names))
