"""The estimates work on arrays by (region, sex, single age to `OLDEST`+).

The regions are all the departments, or the country alone. The country is always their sum.
"""

import datetime
from collections.abc import Mapping

import numpy as np

from projections.ages import Array, age_labels
from projections.analysis import Context, table
from projections.catalogue.dimensions import SEXES
from projections.catalogue.estimates import Estimates
from projections.methods.graduation import OLDEST
from projections.observed.baseline import Baseline


def options(context: Context) -> Estimates:
    return context.settings.estimates or Estimates()


def national(people: Array) -> Array:
    return people.sum(axis=0, keepdims=True)


def alike(*stocks: Array) -> list[Array]:
    """All by department if all have them, and otherwise all for the country."""
    return [people if min(map(len, stocks)) > 1 else national(people) for people in stocks]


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
    inputs = context.inputs.without("population")
    return Baseline(Context(settings, inputs, tables={"population": population}))
