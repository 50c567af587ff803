"""Draw what projections lead to, one over another: people, births, ageing and the pyramid."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import nan
from typing import Any

import pandas as pd
import xarray as xr
from django.utils.translation import gettext as _

from portal.charts.lines import Line, line_chart
from portal.charts.pyramid import Profile, pyramid
from portal.pages.selections.based import levels_of
from portal.pages.selections.marking import in_words
from portal.revisions.published.releases import Release
from portal.staff.comparing.basis import along
from portal.staff.language import active_language
from portal.staff.templatetags.staff import figure, signed
from projections.analysis import Tables
from projections.catalogue.dimensions import SEXES
from projections.preview import Consequences, shared_ages

YEARS_BACK = 35
"""How much of the past a chart shows."""
_SHARE_AGED_65 = {"age": "65+", "show": "share", "share_of": "age"}


@dataclass(frozen=True)
class ChartedRun:
    label: str
    figures: Consequences
    line: Line
    """Gives its look."""
    tables: Tables = field(default_factory=dict)
    """Give the basis of its figures in `place`. A preview has none."""
    place: str = ""

    def based(self, table: str, **filters: str) -> dict[int, float]:
        return along(self.tables, table, "year", department=self.place, **filters)

    def bars(self, year: int, ages: str) -> list[float]:
        where = {"department": self.place, "year": year, "age": ages}
        by_sex = (along(self.tables, "population", "age", sex=sex, **where) for sex in SEXES)
        return [value for own in by_sex for value in own.values()]


def tables_of(release: Release, scenario: str, *names: str) -> Tables:
    """Those that it has, of the scenario of that name or else of its main one."""
    own = scenario if scenario in release.scenarios else None
    return {name: release.table(name, own) for name in names if name in release.table_names(own)}


def totals_of(population: xr.DataArray) -> pd.DataFrame:
    """With a row for each place and a column for each year."""
    totals = population.sum(["sex", "age"], min_count=1)
    return pd.DataFrame(totals.values, totals.indexes["department"], totals.indexes["year"])


def line_of(
    look: Line, label: str, series: pd.Series, based: Mapping[Any, float] | None = None
) -> Line:
    """`based` are the same years' figures with their basis."""
    years = series.index.tolist()
    basis = levels_of(based.get(year, nan) for year in years) if based else None
    return replace(look, label=label, x=years, y=series.tolist(), basis=basis)


def measures(
    drawn: Sequence[ChartedRun], *, since: int = 0, **options: Any
) -> list[dict[str, Any]]:
    """For each: the first projection's last value, its gap from the second's, and a chart."""
    kinds: list[tuple[str, int, str, Callable[[Consequences], pd.Series]]] = [
        (_("Population"), 0, "", lambda figures: figures.total),
        (_("Births a year"), 0, "", lambda figures: figures.births),
        (_("Aged 65 and over"), 1, "%", lambda figures: figures.aged_65),
    ]
    sources: tuple[tuple[str, dict[str, str]], ...] = (
        ("population", {}),
        ("births", {}),
        ("population", _SHARE_AGED_65),
    )
    found = []
    for (title, decimals, unit, read), (table, filters) in zip(kinds, sources, strict=True):
        series = [read(one.figures).dropna() for one in drawn]
        if series[0].empty:
            continue
        year, value = series[0].index[-1], series[0].iloc[-1]
        gap = value - series[1][year] if len(series) > 1 and year in series[1].index else 0
        lines = [
            line_of(d.line, d.label, s.loc[since:year], d.based(table, **filters))
            for d, s in zip(drawn, series, strict=True)
            if len(s)
        ]
        chart = line_chart(
            lines, title=title, language=active_language(), decimals=decimals, **options
        )
        found.append(
            {
                "title": title,
                "year": str(year),
                "value": figure(value, decimals) + unit,
                "gap": signed(gap, decimals) if round(gap, decimals) else "",
                "chart": chart,
            }
        )
    return found


def pyramid_of(
    shown: tuple[str, Consequences, int],
    behind: tuple[str, Consequences, int] | None,
    *,
    scaled_to: Sequence[int] = (),
    height: int = 300,
    based: Sequence[ChartedRun] = (),
) -> str:
    """Each is a label, a projection and a year. The axis has room for the years `scaled_to` too.

    `based` give the basis of each.
    """
    both = [one for one in (shown, behind) if one and one[1].people.sizes["sex"] == 2]
    starts = shared_ages(*(figures for _label, figures, _year in both)) if both else []
    if len(starts) < 2:
        return ""
    ages = [*(f"{a}–{b - 1}" for a, b in pairwise(starts)), f"{starts[-1]}+"]
    groups = ",".join(ages).replace("–", "-")
    profiles = []
    for at, (label, one, year) in enumerate(both):
        men, women = one.pyramid(year, starts).tolist()
        basis = in_words(based[at].bars(year, groups)) if based else ""
        profiles.append(Profile(label, men, women, basis))
    widest = max((float(shown[1].pyramid(year, starts).max()) for year in scaled_to), default=0)
    title = _("Population by sex and age")
    return pyramid(
        ages,
        profiles[0],
        profiles[1] if profiles[1:] else None,
        title=title,
        language=active_language(),
        widest=widest,
        height=height,
    )
