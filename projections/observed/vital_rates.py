"""The rates that registered events make with a population."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array, sum_ages
from projections.analysis import Context
from projections.arrays import (
    groups_of,
    to_single_ages,
    total_over,
    with_country,
)
from projections.catalogue.dimensions import SEXES
from projections.labelled import labelled, reindexed
from projections.methods import life_table, open_group
from projections.methods.fertility import split_births
from projections.methods.graduation import OLDEST
from projections.methods.interpolation import between
from projections.methods.life_table import LifeTable
from projections.observed.record import once
from projections.observed.registers import counts
from projections.observed.registers.joining import by_age


class VitalRates:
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

    def totals(self, kind: str) -> xr.DataArray | None:
        """By (department, year), and by sex where given, with the rows that have no ages."""
        return self._of_regions(counts.totals(self.context, kind))

    def _of_regions(self, events: xr.DataArray | None) -> xr.DataArray | None:
        return None if events is None else reindexed(events, department=self.regions)

    def exposure(self, years: Sequence[int] | np.ndarray, *, reach: float = 0.5) -> xr.DataArray:
        """Mid-year populations; NaN for a year more than `reach` beyond the known stocks."""
        middles = np.asarray(years) + 0.5
        values = np.full((len(self.regions), len(middles), *self.population.shape[2:]), np.nan)
        for region in range(len(self.regions)):
            values[region] = self._exposure_of(region, middles, reach)
        coords = {
            "department": self.regions,
            "year": list(years),
            "sex": list(SEXES),
            "age": self.population["age"].values,
        }
        return labelled(values, coords)

    @cached_property
    def births(self) -> xr.DataArray | None:
        """By (department, year), and by single age of mother where that is given."""
        return self._of_regions(_births(self.context))

    @cached_property
    def deaths(self) -> xr.DataArray | None:
        """By (department, year), and by sex and age as far as they are given."""
        return self._of_regions(_deaths(self.context))

    def fertility_rates(self) -> xr.DataArray | None:
        """By (department, year, single age), where births are given by age of mother."""
        if self.births is None or "age" not in self.births.dims:
            return None
        women = self.exposure(self.births["year"].values).sel(sex="female", drop=True)
        return (self.births / women.where(women > 0, np.inf)).where(women.notnull())

    def tfr(self, pattern: Array) -> xr.DataArray | None:
        """By (department, year). Births without ages are taken to follow `pattern`."""
        if (births := self.totals("births")) is None:
            return None
        women = self.exposure(births["year"].values).sel(sex="female", drop=True)
        per_child = (women * pattern).sum("age", skipna=False)
        tfr = total_over(births, "sex") / per_child.where(per_child > 0)
        rates = self.fertility_rates()
        return tfr if rates is None else total_over(rates, "age").fillna(tfr)

    def life_table(
        self, region: str, years: Sequence[int], *, reach: float = 0.5
    ) -> LifeTable | None:
        """By sex, pooled over those years that have deaths by sex and age, and a population."""
        if self.deaths is None or not {"sex", "age"} <= set(self.deaths.dims):
            return None
        index = self.population.indexes["department"].get_loc(region)
        by_sex = self._deaths_by_sex
        at = by_sex.indexes["year"].get_indexer(list(years))
        deaths = by_sex.values[index, at]
        exposure = self._exposure_of(index, np.asarray(years) + 0.5, reach)
        usable = (at >= 0) & np.isfinite(deaths).any(axis=-1).all(axis=-1)
        usable &= np.isfinite(exposure).all(axis=(1, 2))
        if not usable.any():
            return None
        return _pooled_table(deaths[usable], by_sex, exposure[usable].sum(axis=0), self.open_age)

    @cached_property
    def _deaths_by_sex(self) -> xr.DataArray:
        assert self.deaths is not None
        return reindexed(self.deaths, sex=list(SEXES)).transpose("department", "year", "sex", "age")

    def _exposure_of(self, region: int, middles: Array, reach: float) -> Array:
        stocks = self.population.values[region]
        values = np.full((len(middles), *stocks.shape[1:]), np.nan)
        known = np.isfinite(stocks).all(axis=(1, 2))
        dates = self.population.indexes["year"].to_numpy()[known] + self.offset
        if known.any():
            near = (middles >= dates[0] - reach) & (middles <= dates[-1] + reach)
            values[near] = between(stocks[known], dates, middles[near])
        return values


@once
def _births(context: Context) -> xr.DataArray | None:
    if (births := counts.occurred(context, "births")) is None:
        return None
    births = by_age(total_over(births, "sex"))
    if "age" in births.dims:
        births = to_single_ages(births, split_births)
    return with_country(births, context.territory)


@once
def _deaths(context: Context) -> xr.DataArray | None:
    if (deaths := counts.occurred(context, "deaths")) is None:
        return None
    if "age" in (deaths := by_age(deaths)).dims:
        return counts.with_country_by_age(context, deaths)
    return with_country(deaths, context.territory)


def _pooled_table(
    deaths: Array, labelled: xr.DataArray, exposure: Array, open_age: int
) -> LifeTable | None:
    """In the age groups that all the years share, opened where deaths and people remain."""
    single, shared = np.zeros(exposure.shape), set(range(open_age + 1))
    for year in deaths:
        for sex, row in enumerate(year):
            groups = groups_of(labelled, np.isfinite(row))
            np.add.at(
                single[sex], [min(group.first, OLDEST) for group in groups], row[np.isfinite(row)]
            )
            shared &= {group.first for group in groups}
    starts = sorted(shared)
    is_wide = max(shared, default=0) < open_group.WIDE_BELOW
    while len(starts) > 3:
        groups = [
            *(AgeGroup(a, b - 1) for a, b in pairwise(starts)),
            AgeGroup(starts[-1], None),
        ]
        dead, lived = sum_ages(single, groups), sum_ages(exposure, groups)
        if (dead[:, -1] > 0).all() and (lived[:, -1] > 0).all():
            empty = np.flatnonzero((lived <= 0).any(axis=0))
            if not len(empty):
                if is_wide:
                    left = open_group.years_left(exposure[:, starts[-1] :], dead[:, -1])
                    lived[:, -1] = dead[:, -1] * left
                return life_table.from_deaths(dead, lived, starts)
            del starts[max(empty[0], 1)]
        else:
            starts.pop()
    return None
