"""How a version's results, inputs and hypotheses differ from those of a published one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from django.utils.translation import gettext as _

from portal.charts.lines import Line, line_chart
from portal.revisions import releases
from portal.revisions.actions.drafts import changes_between
from portal.revisions.releases import Release
from portal.staff.history import change_in_words
from portal.staff.language import active_language, say
from portal.staff.templatetags.staff import figure, signed
from portal.staff.understood import Sheet
from projections.catalogue.registry import INPUT_KINDS, TABLES

_WORDING = ("description", "description_en")
_MOST_YEARS = 12


def candidates(own: Release) -> list[Release]:
    """What it could be compared with: the version that it corrects, then the other revisions."""
    earlier = [r for r in releases.versions_of(own.slug) if r.number < own.number]
    others = [r for r in releases.list_releases() if r.slug != own.slug]
    return [*[r for r in earlier if not r.withdrawn_at][:1], *others]


def population_totals(release: Release, scenario: str) -> xr.DataArray | None:
    """By department and year, with NaN where there are no figures."""
    if "population" not in release.table_names(scenario):
        return None
    return release.table("population", scenario).sum(["sex", "age"], min_count=1)


def some_years(years: list[int]) -> list[int]:
    """The first, the last, and round ones between."""
    step = next((n for n in (1, 5, 10, 25) if len(years) <= n * _MOST_YEARS), 50)
    return [year for year in years if year % step == 0 or year in (years[0], years[-1])]


@dataclass
class Comparison:
    own: Release
    other: Release
    scenario: str

    @property
    def other_scenario(self) -> str:
        return self.scenario if self.scenario in self.other.scenarios else self.other.scenarios[0]

    @cached_property
    def _totals(self) -> tuple[xr.DataArray, xr.DataArray] | None:
        """Each one's population, where both have figures."""
        own = population_totals(self.own, self.scenario)
        other = population_totals(self.other, self.other_scenario)
        if own is None or other is None:
            return None
        own, other = xr.align(own, other)
        both = own.notnull() & other.notnull()
        return (own.where(both), other.where(both)) if both.any() else None

    def by_year(self) -> Sheet | None:
        country = self.own.territory.code
        if not self._totals or country not in self._totals[0]["department"]:
            return None
        own, other = (one.sel(department=country).dropna("year") for one in self._totals)
        years = some_years(own["year"].values.tolist())
        return _differences(_("Year"), years, own.sel(year=years), other.sel(year=years))

    def by_department(self) -> tuple[int, Sheet] | None:
        """In the last year for which both have departments."""
        if not self._totals:
            return None
        own, other = (
            one.drop_sel(department=self.own.territory.code, errors="ignore").dropna(
                "year", how="all"
            )
            for one in self._totals
        )
        if not own.size:
            return None
        own, other = (one.isel(year=-1).dropna("department") for one in (own, other))
        names = [self.own.territory.names.get(code, code) for code in own["department"].values]
        return int(own["year"]), _differences(_("Department"), names, own, other)

    def charts(self) -> list[tuple[str, str]]:
        """Titles and markup, for the whole country."""
        own = headline_series(self.own, self.scenario)
        other = headline_series(self.other, self.other_scenario)
        return [(key[0], _both_lines(*key, own[key], other[key])) for key in own if key in other]

    def tables(self) -> Iterator[tuple[str, str]]:
        own, other = (
            self.own.table_names(self.scenario),
            self.other.table_names(self.other_scenario),
        )
        for name in dict.fromkeys((*own, *other)):
            if name in own and name in other:
                verdict = self._verdict(name)
            else:
                verdict = (
                    _("Only in this version") if name in own else _("Only in the published one")
                )
            yield say(TABLES[name].label), verdict

    def _verdict(self, name: str) -> str:
        whole = self.own.table(name, self.scenario), self.other.table(name, self.other_scenario)
        if whole[0].equals(whole[1]):
            return _("Identical")
        own, other = xr.align(*whole)
        shared = (own.notnull() & other.notnull()).values
        if not shared.any():
            return _("No cells in common")
        differing = ~np.isclose(own.values[shared], other.values[shared], rtol=1e-9, atol=1e-9)
        return _("%(differing)s of %(shared)s cells differ") % {
            "differing": figure(differing.sum()),
            "shared": figure(shared.sum()),
        }

    def inputs(self) -> Iterator[str]:
        own, other = ({one.kind: one.checksum for one in r.inputs} for r in (self.own, self.other))
        for name, kind in INPUT_KINDS.items():
            if own.get(name) != other.get(name):
                change = _("changed") if name in other else _("added")
                yield f"{say(kind.label)}: " + (change if name in own else _("removed"))

    def settings(self) -> Iterator[str]:
        old, new = self.other.settings.as_data(), self.own.settings.as_data()
        for path, (before, after) in changes_between(old, new):
            if path not in _WORDING:
                yield change_in_words(path, before, after)


def headline_series(release: Release, scenario: str) -> dict[tuple[str, int], xr.DataArray]:
    """The country's population, fertility and life expectancy by year, by title and decimals."""
    names, found = release.table_names(scenario), {}
    if (totals := population_totals(release, scenario)) is not None:
        found[say(TABLES["population"].label), 0] = totals
    if "indicators" in names and "tfr" in release.table("indicators", scenario)["indicator"]:
        title = say(TABLES["indicators"].measures["tfr"].label)
        found[title, 2] = release.table("indicators", scenario).sel(indicator="tfr")
    if "life-expectancy" in names:
        table = release.table("life-expectancy", scenario)
        found[_("Life expectancy of men"), 1] = table.sel(sex="male")
        found[_("Life expectancy of women"), 1] = table.sel(sex="female")
    country = release.territory.code
    national = {
        k: v.sel(department=country) for k, v in found.items() if country in v["department"]
    }
    return {key: one.dropna("year") for key, one in national.items() if one.notnull().any()}


def headlines(release: Release, scenario: str) -> Sheet | None:
    if not (series := headline_series(release, scenario)):
        return None
    years = some_years(next(iter(series.values()))["year"].values.tolist())
    columns = [
        [figure(value, decimals) for value in one.reindex(year=years).values]
        for (_title, decimals), one in series.items()
    ]
    rows = [[str(year), *cells] for year, *cells in zip(years, *columns, strict=True)]
    return Sheet([_("Year"), *(title for title, _decimals in series)], rows, 1)


def _differences(heading: str, names: list, own: xr.DataArray, other: xr.DataArray) -> Sheet:
    rows = [
        [
            str(name),
            figure(a),
            figure(b),
            signed(a - b),
            signed(100 * (a / b - 1) if b else np.nan, 2),
        ]
        for name, a, b in zip(names, own.values.tolist(), other.values.tolist(), strict=True)
    ]
    return Sheet([heading, _("This version"), _("Published"), _("Difference"), "%"], rows, 1)


def _both_lines(title: str, decimals: int, own: xr.DataArray, other: xr.DataArray) -> str:
    lines = [
        Line(_("This version"), own["year"].values.tolist(), own.values.tolist()),
        Line(_("Published"), other["year"].values.tolist(), other.values.tolist(), "dashed"),
    ]
    return line_chart(lines, title=title, language=active_language(), decimals=decimals)
