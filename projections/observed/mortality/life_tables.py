"""Life tables as given, or as registered deaths make them. Rates are complete, to `OLDEST`+."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import AgeGroup, Array, age_group
from projections.analysis import Context
from projections.arrays import overlay, to_single_ages, years_of
from projections.catalogue.dimensions import SEXES
from projections.labelled import labelled
from projections.methods import heligman_pollard, life_table, topals
from projections.methods.graduation import OLDEST, complete_rates
from projections.methods.life_table import LifeTable
from projections.naming import input_name
from projections.observed.baseline import Baseline, once_per_baseline
from projections.observed.mortality.approximate_tables import rough_rates
from projections.observed.mortality.death_probabilities import closed_table, with_open_rates
from projections.observed.record import once
from projections.observed.vital_rates import VitalRates
from projections.text import ProjectionError, Text, listed

_FITTED_AGES = 91


@once_per_baseline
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


@once_per_baseline
def model_rates(baseline: Baseline, given: xr.DataArray) -> Array:
    """A model table by (sex, age). Its last age is taken as open, as model tables are printed."""
    labels = [str(label) for label in given["age"].values]
    labels[-1] = f"{age_group(labels[-1]).first}+"
    table = baseline.by_region(given.assign_coords(age=labels))
    if age_group(labels[0]).first or table.isnull().all("age").any():
        raise ProjectionError(Text("The model life table must start at age 0, for both sexes."))
    return _completed(table, life_table.from_rates).values


@once_per_baseline
def known_e0(baseline: Baseline) -> xr.DataArray:
    """By (department, year, sex): of the given tables, or as stated, or of registered deaths."""
    given, base_year = given_rates(baseline), baseline.timeline.base_year
    stated = stated_e0(baseline)
    past = range(int(baseline.history["year"][0]) - 1, base_year + 1)
    known = registered_e0(baseline.vital_rates, past)
    if stated is not None:
        known = overlay(stated, known)
    if given is None:
        return known
    from_tables = life_expectancy(given)
    if stated is not None:
        gap = abs(from_tables - stated).fillna(0)
        if (gap > 0.1).any():
            baseline.report.warn(
                Text(
                    "The given life tables differ from the given life expectancy by up to "
                    "{gap:.2f} years ({years}). The tables were used."
                ),
                about=("life_expectancy",),
                years=listed(gap["year"].values[(gap > 0.1).any(["department", "sex"])]),
                gap=float(gap.max()),
            )
    return overlay(from_tables, known)


def stated_e0(baseline: Baseline) -> xr.DataArray | None:
    stated = baseline.context.inputs.get("life_expectancy")
    return None if stated is None else baseline.with_country_mean(stated)


def national_e0(context: Context) -> pd.DataFrame:
    """As stated, by year and sex, for a revision that has no population."""
    given = context.inputs.array("life_expectancy")
    given = given.reindex(department=[context.territory.code], sex=list(SEXES))[0]
    return given.transpose("year", "sex").dropna("year").to_pandas()


def department_e0(baseline: Baseline) -> xr.DataArray | None:
    """By (region, sex), in the base period."""
    given = baseline.context.inputs.get("department_life_expectancy")
    return None if given is None else baseline.by_region(given)


def life_expectancy(rates: xr.DataArray) -> xr.DataArray:
    """At birth, for the tables that exist."""
    table = life_table.from_rates(rates.fillna(0.1).values)
    return (
        rates[..., 0]
        .drop_vars("age")
        .copy(data=table.e0)
        .where(rates[..., 0].drop_vars("age").notnull())
    )


def registered_e0(vital: VitalRates, years: Sequence[int]) -> xr.DataArray:
    """By (department, year, sex), from each year's deaths by sex and age."""
    e0 = np.full((len(vital.regions), len(years), 2), np.nan)
    if vital.deaths is not None:
        others = [dim for dim in vital.deaths.dims if dim not in ("department", "year")]
        given = vital.deaths.reindex(year=list(years)).notnull().any(others).values
        for region, year in zip(*np.nonzero(given), strict=True):
            if table := vital.life_table(vital.regions[region], [years[year]]):
                e0[region, year] = table.e0
    return labelled(e0, {"department": vital.regions, "year": list(years), "sex": list(SEXES)})


def pooled_table(
    baseline: Baseline, given: xr.DataArray | None, region: str, years: Sequence[int]
) -> LifeTable | None:
    """A region's table for some years together: the mean of its given rates, or from its deaths."""
    if given is not None:
        known, rates = years_of(given, region)
        if (chosen := np.isin(known, years)).any():
            return life_table.from_rates(rates[chosen].mean(axis=0))
    # A population on one date stands for the years on either side of it too.
    return baseline.vital_rates.life_table(region, years, reach=1.5)


def complete_table(
    build: Callable[..., LifeTable], sex: str, values: Array, groups: Sequence[AgeGroup], _top: int
) -> Array:
    """Rates by single age, from the rates or probabilities that `build` takes."""
    male = sex == "male"
    return complete_rates(build(values, [group.first for group in groups], male=male), male=male)


def _completed(given: xr.DataArray, build: Callable[..., LifeTable]) -> xr.DataArray:
    by_sex = [to_single_ages(given.sel(sex=[s]), partial(complete_table, build, s)) for s in SEXES]
    return xr.concat(by_sex, "sex")


@once
def smoothed(context: Context, table: LifeTable) -> Array:
    """Any table's rates by (sex, single age), smoothed as the settings say."""
    if (smoothing := context.settings.mortality.smoothing) == "topals":
        return topals.smooth(table)
    rates = complete_rates(table)
    if smoothing == "none":
        return rates
    qx = life_table.from_rates(rates).qx[:, :_FITTED_AGES]
    fitted = np.stack([heligman_pollard.fit(row).qx(OLDEST + 1) for row in qx])
    return life_table.from_probabilities(fitted, open_rate=-np.log1p(-fitted[:, -1])).mx
