"""The estimates work on arrays by (region, sex, single age to `OLDEST`+).

The regions are all the departments, or the country alone. The country is always their sum.
"""

import datetime
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from projections.ages import Array, age_labels
from projections.analysis import Context, table
from projections.catalogue.dimensions import SEXES
from projections.catalogue.estimates import Estimates, day_in
from projections.inputs import Inputs
from projections.methods.graduation import OLDEST
from projections.observed.baseline import Baseline
from projections.observed.populations.single_ages import known_population
from projections.report import Report
from projections.settings import Settings
from projections.text import ProjectionError, Text
from projections.timeline import year_fraction


def options(context: Context) -> Estimates:
    return context.settings.estimates or Estimates()


def reference_date(settings: Settings, year: int) -> datetime.date:
    """The day of a year to which the revision's populations refer."""
    base = settings.base_date
    chosen = settings.estimates.reference_day if settings.estimates else None
    of_base = base.strftime("%m-%d") if base else None
    if chosen and of_base and chosen != of_base:
        raise ProjectionError(
            Text(
                "The estimates' reference day ({chosen}) must be the base date's ({base}), since "
                "the projection goes on from them. Change one, or leave the reference day empty."
            ),
            chosen=chosen,
            base=of_base,
        )
    return day_in(year, (chosen or of_base or "06-30").replace("02-29", "02-28"))


def reference_offset(settings: Settings) -> float:
    """The part of each year gone by on the reference day."""
    return year_fraction(reference_date(settings, 2001))


def national(people: Array) -> Array:
    return people.sum(axis=0, keepdims=True)


def alike(first: Array, second: Array) -> tuple[Array, Array]:
    """Both by department if both have them, and otherwise both for the country."""
    return (first, second) if len(first) == len(second) else (national(first), national(second))


def own_regions(country_first: Array) -> Array:
    """The departments where they are known, and otherwise the country."""
    departments = country_first[1:]
    return departments if len(departments) and np.isfinite(departments).all() else country_first[:1]


def country_first(context: Context, by_year: Mapping[int, Array]) -> tuple[list[str], Array]:
    """Codes, and values by (country and any departments, year, ...), with NaN for those unknown."""
    territory = context.territory
    detailed = any(len(values) > 1 for values in by_year.values())
    codes = [territory.code, *(territory.codes if detailed else [])]
    joined = np.full((len(codes), len(by_year), *next(iter(by_year.values())).shape[1:]), np.nan)
    for index, values in enumerate(by_year.values()):
        joined[0, index] = values.sum(axis=0)
        if len(values) > 1:
            joined[1:, index] = values
    return codes, joined


def baseline_on(
    context: Context,
    stocks: Mapping[int, Array],
    base: datetime.date,
    horizon: int,
    **migration: object,
) -> Baseline:
    """A projection's footing on past populations, so that its readers of inputs serve here too.

    What they note speaks of a projection, so it goes to a report of its own.
    """
    codes, values = country_first(context, stocks)
    population = table(
        "population", values, department=codes, year=list(stocks), sex=SEXES, age=age_labels(OLDEST)
    )
    if len(codes) > 1:
        population = population[1:]  # The country is their sum, so there is nothing to reconcile.
    changes = {
        "base_date": base,
        "horizon": horizon,
        "department_horizon": None,
        "step": 1,
        "open_age": OLDEST,
        "migration": context.settings.migration.model_copy(update=migration),
    }
    settings = context.settings.model_copy(update=changes)
    return Baseline(replace(_with_population(context, population), settings=settings))


def in_single_ages(context: Context, grouped: xr.DataArray) -> xr.DataArray:
    """Any population by (department, year, sex, age), read as the projection reads its own."""
    return known_population(_with_population(context, grouped))


def _with_population(context: Context, population: xr.DataArray) -> Context:
    frames = {kind: frame for kind, frame in context.inputs.frames.items() if kind != "population"}
    inputs = Inputs(frames, country=(context.territory.code, context.territory.name))
    return replace(context, inputs=inputs, tables={"population": population}, report=Report())
