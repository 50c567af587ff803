"""Populations as given, and the rates that registered events make with them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array, age_group, sum_ages
from projections.analyses.arrays import (
    covers_all_ages,
    groups_of,
    occurred,
    overlay,
    to_single_ages,
    total_over,
    with_country,
)
from projections.analysis import Context
from projections.catalogue.dimensions import SEXES
from projections.methods import life_table
from projections.methods.consistency import share_out
from projections.methods.fertility import FERTILE_AGES
from projections.methods.graduation import OLDEST, split_counts
from projections.methods.interpolation import between
from projections.methods.life_table import LifeTable
from projections.text import ProjectionError, Text, listed


def known_population(context: Context) -> xr.DataArray:
    """The given and the estimated populations by (department, year, sex, single age to `OLDEST`+).

    The country comes first. A year has every department or none, and they add up to the country.
    """
    known = None
    for source in (context.tables.get("population"), context.inputs.get("population")):
        if source is not None:
            known = overlay(_in_single_ages(source, context), known)
    if known is None:
        return context.inputs.array("population")  # Raises, naming the input.
    return known if known[1:].notnull().any() else known[:1]


def _in_single_ages(grouped: xr.DataArray, context: Context) -> xr.DataArray:
    territory = context.territory
    grouped = grouped.reindex(department=[territory.code, *territory.codes], sex=list(SEXES))
    _refuse_gaps(grouped.notnull().any("age"), context)
    single = to_single_ages(grouped, split_counts)
    for year in range(single.sizes["year"]):
        country, departments = single.values[0, year], single.values[1:, year]
        if np.isfinite(country).all() and np.isfinite(departments).all():
            _refuse_mismatch(country, departments, int(single["year"][year]))
            # The country may be known by finer ages: the departments take on that detail.
            for _ in range(20):
                if np.allclose(departments.sum(axis=0), country, rtol=1e-12, atol=0):
                    break
                departments[:] = share_out(country, departments, axis=0)
                _restore_groups(departments, grouped[1:, year])
            country[:] = departments.sum(axis=0)
    return with_country(single, territory)


def _restore_groups(single: Array, grouped: xr.DataArray) -> None:
    for label, totals in zip(
        grouped["age"].values, np.moveaxis(grouped.values, -1, 0), strict=True
    ):
        group = age_group(str(label))
        if group.first <= OLDEST and (group.stop or 0) <= OLDEST:
            part = single[..., group.first : group.stop]
            part[:] = np.where(
                np.isnan(totals[..., None]), part, share_out(totals[..., None], part, axis=-1)
            )


def _refuse_gaps(given: xr.DataArray, context: Context) -> None:
    expected = given.copy(data=np.zeros(given.shape, dtype=bool))
    expected[0] = given[0].any("sex")
    expected[1:] = given[1:].any(["department", "sex"])
    lacking = (expected & ~given).any("sex")
    if lacking.any():
        year = lacking["year"].values[lacking.any("department").values][0]
        codes = lacking["department"].values[lacking.sel(year=year).values]
        raise ProjectionError(
            Text(
                "The population of {year} lacks one sex or both in: {names}.",
                "A la población de {year} le falta uno o ambos sexos en: {names}.",
            ),
            year=year,
            names=listed(context.territory.names[code] for code in codes),
        )


def _refuse_mismatch(country: Array, departments: Array, year: int) -> None:
    if abs(departments.sum() - country.sum()) > 1e-3 * country.sum():
        raise ProjectionError(
            Text(
                "In {year} the departments add up to {parts:,.0f} people, but the country has "
                "{whole:,.0f}.",
                "En {year} los departamentos suman {parts:,.0f} personas, pero el país tiene "
                "{whole:,.0f}.",
            ),
            year=year,
            parts=float(departments.sum()),
            whole=float(country.sum()),
        )


def split_births(births: Array, groups: Sequence[AgeGroup], top: int) -> Array:
    """Births or fertility by single age of mother. The end groups stop where childbearing does."""
    youngest, oldest = FERTILE_AGES.start, FERTILE_AGES.stop - 1
    inside = [
        i
        for i, g in enumerate(groups)
        if g.first <= oldest and (g.last is None or g.last >= youngest)
    ]
    trimmed = [
        AgeGroup(
            max(g.first, youngest), min(max(g.first, 49) if g.last is None else g.last, oldest)
        )
        for g in (groups[i] for i in inside)
    ]
    kept = births[..., inside]
    kept[..., 0] += births[..., : inside[0]].sum(axis=-1)
    kept[..., -1] += births[..., inside[-1] + 1 :].sum(axis=-1)
    return split_counts(kept, trimmed, top)


class Observed:
    """Events set against a population by (department, year, sex, single age), the country first."""

    def __init__(
        self, context: Context, population: xr.DataArray, *, offset: float, open_age: int = 100
    ) -> None:
        """`offset` is the part of the year gone by on the stocks' day. `open_age` is where the
        population's real detail ends: no rate is taken within the open group."""
        self.context, self.population, self.offset, self.open_age = (
            context,
            population,
            offset,
            open_age,
        )
        self.regions: list[str] = population["department"].values.tolist()

    def exposure(self, years: Sequence[int] | np.ndarray, *, reach: float = 0.5) -> xr.DataArray:
        """Mid-year populations; NaN for a year more than `reach` beyond the known stocks."""
        middles = np.asarray(years) + 0.5
        values = np.full((len(self.regions), len(middles), *self.population.shape[2:]), np.nan)
        for region, stocks in enumerate(self.population.values):
            known = np.isfinite(stocks).all(axis=(1, 2))
            dates = self.population["year"].values[known] + self.offset
            if known.any():
                near = (middles >= dates[0] - reach) & (middles <= dates[-1] + reach)
                values[region, near] = between(stocks[known], dates, middles[near])
        coords = {
            "department": self.regions,
            "year": list(years),
            "sex": list(SEXES),
            "age": self.population["age"].values,
        }
        return xr.DataArray(values, coords, self.population.dims)

    @cached_property
    def births(self) -> xr.DataArray | None:
        """By (department, year), and by single age of mother where that is given."""
        births = occurred(self.context, "births")
        if births is None:
            return None
        births = total_over(births, "sex")
        if "age" in births.dims:
            births = to_single_ages(births, split_births)
        return self._own_regions(births)

    @cached_property
    def deaths(self) -> xr.DataArray | None:
        """As given, without the rows that stop short of the oldest ages."""
        deaths = occurred(self.context, "deaths")
        if deaths is None:
            return None
        if "age" in deaths.dims:
            groups = [age_group(str(label)) for label in deaths["age"].values]
            opens = deaths[..., [group.last is None for group in groups]].notnull().any("age")
            deaths = deaths.where(opens)
        return self._own_regions(deaths)

    def fertility_rates(self) -> xr.DataArray | None:
        """By (department, year, single age), where births are given by age of mother."""
        if self.births is None or "age" not in self.births.dims:
            return None
        women = self.exposure(self.births["year"].values).sel(sex="female", drop=True)
        return (self.births / women.where(women > 0, np.inf)).where(women.notnull())

    def tfr(self, pattern: Array) -> xr.DataArray | None:
        """By (department, year). Births without ages are taken to follow `pattern`."""
        if self.births is None:
            return None
        if (rates := self.fertility_rates()) is not None:
            return total_over(rates, "age")
        women = self.exposure(self.births["year"].values).sel(sex="female", drop=True)
        per_child = (women * pattern).sum("age", skipna=False)
        return self.births / per_child.where(per_child > 0)

    def life_table(
        self, region: str, years: Sequence[int], *, reach: float = 0.5
    ) -> LifeTable | None:
        """By sex, pooled over those years that have deaths by sex and age, and a population."""
        if self.deaths is None or not {"sex", "age"} <= set(self.deaths.dims):
            return None
        deaths = self.deaths.sel(department=region).reindex(year=list(years), sex=list(SEXES))
        exposure = self._exposure_of(region, tuple(years), reach)
        usable = deaths.notnull().any("age").all("sex").values & np.isfinite(exposure).all(
            axis=(1, 2)
        )
        if not usable.any():
            return None
        return _pooled_table(deaths[usable], exposure[usable].sum(axis=0), self.open_age)

    def _exposure_of(self, region: str, years: tuple[int, ...], reach: float) -> Array:
        alone = Observed(self.context, self.population.sel(department=[region]), offset=self.offset)
        return alone.exposure(years, reach=reach).values[0]

    def _own_regions(self, counts: xr.DataArray) -> xr.DataArray:
        given = with_country(counts, self.context.territory)
        if "age" in counts.dims and self.context.territory.code in counts["department"]:
            # The country's rows stand alone: its age groups may not be the departments'.
            own = counts.sel(department=self.context.territory.code).reindex_like(given[0])
            given[0] = own.where(own.notnull().any("age"), given[0])
        return given.sel(department=self.regions)


def _pooled_table(deaths: xr.DataArray, exposure: Array, open_age: int) -> LifeTable | None:
    """In the age groups that all the years share, opened where deaths and people remain."""
    single, shared = np.zeros(exposure.shape), set(range(open_age + 1))
    for year in deaths.values:
        for sex, row in enumerate(year):
            groups = groups_of(deaths, np.isfinite(row))
            if not covers_all_ages(groups):
                return None
            np.add.at(
                single[sex], [min(group.first, OLDEST) for group in groups], row[np.isfinite(row)]
            )
            shared &= {group.first for group in groups}
    starts = sorted(shared)
    while len(starts) > 3:
        groups = [
            *(AgeGroup(a, b - 1) for a, b in pairwise(starts)),
            AgeGroup(starts[-1], None),
        ]
        dead, lived = sum_ages(single, groups), sum_ages(exposure, groups)
        if (dead[:, -1] > 0).all() and (lived[:, -1] > 0).all():
            empty = np.flatnonzero((lived <= 0).any(axis=0))
            if not len(empty):
                return life_table.from_deaths(dead, lived, starts)
            del starts[max(empty[0], 1)]
        else:
            starts.pop()
    return None
