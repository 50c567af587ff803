"""Life tables as given, or as registered deaths make them. Rates are complete, to `OLDEST`+."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array, age_group
from projections.arrays import overlay, to_single_ages, years_of
from projections.catalogue.dimensions import SEXES
from projections.memory import kept
from projections.methods import life_table
from projections.methods.graduation import complete_rates
from projections.methods.life_table import LifeTable
from projections.naming import input_name
from projections.observed.baseline import Baseline
from projections.observed.mortality.approximate_tables import rough_rates
from projections.observed.mortality.death_probabilities import closed_table, with_open_rates
from projections.observed.vital_rates import VitalRates
from projections.text import ProjectionError, Text, listed


@kept()
def given_rates(baseline: Baseline) -> xr.DataArray | None:
    """By (department, year, sex, age), from death rates or else from probabilities of dying."""
    known = None
    if "death_probabilities" in baseline.context.inputs:
        known = _completed(baseline.by_region(with_open_rates(baseline.context)), closed_table)
    if (given := baseline.context.inputs.get("mortality_rates")) is not None:
        rates = _completed(baseline.by_region(given), life_table.from_rates)
        if known is not None:
            _warn_if_both(baseline, rates, known)
        known = overlay(rates, known)
    if known is None:
        return rough_rates(baseline)
    known = baseline.with_country_mean(known)
    by_sex = known.notnull().all("age")
    if (by_sex.any("sex") != by_sex.all("sex")).any():
        raise ProjectionError(
            Text("Some given life tables are for one sex only. Give both for each year.")
        )
    return known


def _warn_if_both(baseline: Baseline, rates: xr.DataArray, probabilities: xr.DataArray) -> None:
    both = (rates.notnull() & probabilities.notnull()).any(["department", "sex", "age"])
    if both.any():
        baseline.report.warn(
            Text("In {name}, the figures of {years} were not used: {other} has the same tables."),
            about=("death_probabilities",),
            name=input_name("death_probabilities"),
            years=listed(both["year"].values[both.values]),
            other=input_name("mortality_rates"),
        )


@kept()
def model_rates(baseline: Baseline, given: xr.DataArray) -> Array:
    """A model table by (sex, age). Its last age is taken as open, as model tables are printed."""
    labels = [str(label) for label in given["age"].values]
    labels[-1] = f"{age_group(labels[-1]).first}+"
    table = baseline.by_region(given.assign_coords(age=labels))
    if age_group(labels[0]).first or table.isnull().all("age").any():
        raise ProjectionError(Text("The model life table must start at age 0, for both sexes."))
    return _completed(table, life_table.from_rates).values


def life_expectancy(rates: xr.DataArray) -> xr.DataArray:
    """At birth, for the tables that exist."""
    table = life_table.from_rates(rates.fillna(0.1).values)
    return (
        rates[..., 0]
        .drop_vars("age")
        .copy(data=table.e0)
        .where(rates[..., 0].drop_vars("age").notnull())
    )


def registered_e0(observed: VitalRates, years: Sequence[int]) -> xr.DataArray:
    """By (department, year, sex), from each year's deaths by sex and age."""
    e0 = np.full((len(observed.regions), len(years), 2), np.nan)
    if observed.deaths is not None:
        others = [dim for dim in observed.deaths.dims if dim not in ("department", "year")]
        given = observed.deaths.reindex(year=list(years)).notnull().any(others).values
        for region, year in zip(*np.nonzero(given), strict=True):
            if table := observed.life_table(observed.regions[region], [years[year]]):
                e0[region, year] = table.e0
    return xr.DataArray(
        e0, {"department": observed.regions, "year": list(years), "sex": list(SEXES)}
    )


def pooled_table(
    baseline: Baseline, given: xr.DataArray | None, region: str, years: Sequence[int]
) -> LifeTable | None:
    """A region's table for some years together: the mean of its given rates, or from its deaths."""
    if given is not None:
        known, rates = years_of(given, region)
        if (chosen := np.isin(known, years)).any():
            return life_table.from_rates(rates[chosen].mean(axis=0))
    # A population on one date stands for the years on either side of it too.
    return baseline.observed.life_table(region, years, reach=1.5)


def _completed(given: xr.DataArray, build: Callable[..., LifeTable]) -> xr.DataArray:
    def of(sex: str) -> xr.DataArray:
        def complete(values: Array, groups: Sequence[AgeGroup], _top: int) -> Array:
            male = sex == "male"
            return complete_rates(
                build(values, [group.first for group in groups], male=male), male=male
            )

        return to_single_ages(given.sel(sex=[sex]), complete)

    return xr.concat([of(sex) for sex in SEXES], "sex")
