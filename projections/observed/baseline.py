"""Where a projection starts: its years, regions and ages, and the populations up to its base."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import wraps
from typing import Concatenate

import numpy as np
import xarray as xr

from projections.ages import Array, age_group, age_labels
from projections.analysis import Context
from projections.cache import T, digest
from projections.catalogue.dimensions import SEXES
from projections.labelled import reindexed
from projections.methods import birth_cohorts
from projections.observed.populations.open_group import given_open_age, spread_by_deaths
from projections.observed.populations.single_ages import known_population
from projections.observed.record import P, once, recall
from projections.observed.vital_rates import VitalRates
from projections.text import ProjectionError, Text, listed
from projections.timeline import Timeline


@dataclass(frozen=True, eq=False)
class _Populations:
    history: xr.DataArray
    """By (department, year, sex, single age)."""
    of_regions: xr.DataArray
    """The same, without the departments if the base year lacks them."""
    base: xr.DataArray
    estimated: xr.DataArray | None
    open_age: int
    """Where their real detail ends: beyond it, ages were spread by a model."""


class Baseline:
    """`regions` is the country and then, if the base population has them, its departments."""

    def __init__(self, context: Context) -> None:
        self.timeline = Timeline.of(context.settings)
        if context.settings.open_age % self.timeline.step:
            raise ProjectionError(
                Text("With five-year steps, the open age group must start at a multiple of 5.")
            )
        self.ages = age_labels(context.settings.open_age, self.timeline.step)
        self._populations = _up_to_base(context, context.tables.get("population"))
        self.history, self.base = self._populations.history, self._populations.base
        self.regions: list[str] = self.base["department"].values.tolist()
        self.country, self.departments = self.regions[0], self.regions[1:]
        self._report_to(context)

    def within(self, context: Context) -> "Baseline":
        """The same, for a context that differs only in its report or its hypotheses."""
        (same := copy(self))._report_to(context)
        return same

    def _report_to(self, context: Context) -> None:
        self.context, self.settings, self.report = context, context.settings, context.report
        self.vital_rates = self.rates_in(self._populations.of_regions)

    def rates_in(self, population: xr.DataArray) -> VitalRates:
        """The registered events against any population of these regions."""
        open_age = self._populations.open_age
        return VitalRates(self.context, population, offset=self.timeline.offset, open_age=open_age)

    def without_birth_waves(self) -> xr.DataArray:
        """The history, with young age groups split along a curve and not by their births."""
        smooth = known_population(
            self.context.aside(), self._populations.estimated, by_births=False
        )
        return self.history.where(
            self.history["age"] >= birth_cohorts.AGES, smooth.reindex_like(self.history)
        )

    def in_groups(self, single: Array) -> Array:
        """Add single ages into the projection's own."""
        return np.add.reduceat(single, [age_group(label).first for label in self.ages], axis=-1)

    def names(self, codes: Sequence[str] | np.ndarray) -> Text:
        return listed(self.context.territory.names[code] for code in codes)

    def by_region(self, array: xr.DataArray) -> xr.DataArray:
        """An input over the projection's regions and both sexes, with NaN for what it lacks."""
        members = {"department": self.regions, "sex": list(SEXES)}
        return reindexed(
            array, **{dim: labels for dim, labels in members.items() if dim in array.dims}
        )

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


def once_per_baseline(
    function: Callable[Concatenate[Baseline, P], T],
) -> Callable[Concatenate[Baseline, P], T]:
    """As `record.once`, for a function that reads the populations too."""

    @wraps(function)
    def recalled(baseline: Baseline, /, *args: P.args, **kwargs: P.kwargs) -> T:
        def read(own: Context) -> T:
            return function(baseline.within(own), *args, **kwargs)

        key = (function, baseline._populations, digest([args, [*kwargs.items()]]))
        return recall(baseline.context, key, read)

    return recalled


@once
def _up_to_base(context: Context, estimated: xr.DataArray | None) -> _Populations:
    known, timeline = known_population(context, estimated), Timeline.of(context.settings)
    years, base_year = known["year"].values, timeline.base_year
    if base_year not in years:
        raise ProjectionError(
            Text("There is no population for the base year, {year}. It is known for: {years}."),
            year=base_year,
            years=listed(years[::-1]),
        )
    if years[-1] > base_year:
        context.report.warn(
            Text("The population given for years after the base date was not used: {years}."),
            about=("population",),
            years=listed(years[years > base_year]),
        )
    history = known.sel(year=years <= base_year)
    regions = history.sel(year=base_year).dropna("department", how="all")["department"].values
    given = history[: len(regions)]
    deaths = VitalRates(context, given, offset=timeline.offset).deaths
    spread, open_age = spread_by_deaths(context, given, deaths, given_open_age(context))
    given.values[:] = spread.values  # A view, so the history has it too.
    return _Populations(history, given, given.sel(year=base_year, drop=True), estimated, open_age)
