"""What every component of a projection stands on: its years, regions, ages and populations."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import xarray as xr

from projections.ages import Array, age_group, age_labels
from projections.analysis import Context
from projections.catalogue.dimensions import SEXES
from projections.memory import kept
from projections.observed.populations.open_group import spread_by_deaths
from projections.observed.populations.single_ages import known_population
from projections.observed.vital_rates import VitalRates
from projections.text import ProjectionError, Text, listed
from projections.timeline import Timeline


class Baseline:
    """`regions` is the country and then, if the base population has them, its departments."""

    def __init__(self, context: Context) -> None:
        self.context, self.settings, self.report = context, context.settings, context.report
        self.timeline = Timeline.of(context.settings)
        if self.settings.open_age % self.timeline.step:
            raise ProjectionError(
                Text("With five-year steps, the open age group must start at a multiple of 5.")
            )
        self.ages = age_labels(self.settings.open_age, self.timeline.step)
        self.history = self._up_to_base(known_population(context))
        base = self.history.sel(year=self.timeline.base_year, drop=True)
        self.base = base.dropna("department", how="all")
        self.regions: list[str] = self.base["department"].values.tolist()
        self.country, self.departments = self.regions[0], self.regions[1:]
        self._detail = self._given_open_age
        self.observed = self.observe(self.history.sel(department=self.regions))
        self._use_oldest_deaths()

    def observe(self, population: xr.DataArray) -> VitalRates:
        return VitalRates(
            self.context, population, offset=self.timeline.offset, open_age=self._detail
        )

    def in_groups(self, single: Array) -> Array:
        """Add single ages into the projection's own."""
        return np.add.reduceat(single, [age_group(label).first for label in self.ages], axis=-1)

    def names(self, codes: Sequence[str] | np.ndarray) -> Text:
        return listed(self.context.territory.names[code] for code in codes)

    def by_region(self, array: xr.DataArray) -> xr.DataArray:
        """An input over the projection's regions and both sexes, with NaN for what it lacks."""
        members = {"department": self.regions, "sex": list(SEXES)}
        return array.reindex({dim: labels for dim, labels in members.items() if dim in array.dims})

    def with_country_mean(self, rates: xr.DataArray) -> xr.DataArray:
        """Where the country's rate is lacking, its departments', weighted by the base."""
        rates = self.by_region(rates).transpose("department", ...).copy()
        if self.departments:
            weights = (
                self.base[1:].sum([dim for dim in ("sex", "age") if dim not in rates.dims]) + 1e-9
            )
            mean = (rates[1:] * weights).sum("department", skipna=False) / weights.sum("department")
            rates[0] = rates[0].fillna(mean)
        return rates

    def recent(
        self, span: tuple[int, int] | None, known: Sequence[int] | np.ndarray, count: int
    ) -> list[int]:
        """The years that a setting names, or else the last `count` known up to the base year."""
        if span:
            return list(range(span[0], span[1] + 1))
        past = [int(year) for year in known if year <= self.timeline.base_year]
        return past[-count:] or [self.timeline.base_year]

    def _use_oldest_deaths(self) -> None:
        given = self.observed.population
        spread, self._detail = spread_by_deaths(
            self.context, given, self.observed.deaths, self._detail
        )
        if spread is not given:
            self.history = self.history.copy()
            self.history.loc[{"department": self.regions}] = spread
            self.base = spread.sel(year=self.timeline.base_year, drop=True)
            self.observed = self.observe(spread)

    @cached_property
    def _given_open_age(self) -> int:
        """Where the real detail of the base ends: beyond it, ages were spread by a model."""
        inputs = self.context.inputs
        given = [inputs.frames[kind] for kind in ("population", "censuses") if kind in inputs]
        groups = [age_group(label) for frame in given for label in frame["age"].unique()]
        estimated = self.settings.open_age if self.settings.estimates else 100
        return min([100, estimated, *(group.first for group in groups if group.last is None)])

    def _up_to_base(self, population: xr.DataArray) -> xr.DataArray:
        years, base_year = population["year"].values, self.timeline.base_year
        if base_year not in years:
            raise ProjectionError(
                Text("There is no population for the base year, {year}. It is known for: {years}."),
                year=base_year,
                years=listed(years[::-1]),
            )
        if years[-1] > base_year:
            self.report.warn(
                Text("The population given for years after the base date was not used: {years}."),
                about=("population",),
                years=listed(years[years > base_year]),
            )
        return population.sel(year=years <= base_year)


@kept()
def baseline_of(context: Context) -> Baseline:
    return Baseline(context)
