"""Split the difference between two projections into base, fertility, mortality and migration.

Each one's rates are read back from its published tables, so any two can be compared, whichever
release computed them. The sixteen mixtures of the two are projected, and each cause is given its
mean effect over every order of changing them (Das Gupta's rule, or Shapley's): the parts add up.
"""

from dataclasses import dataclass
from itertools import product
from math import factorial

import numpy as np
import pandas as pd

from projections.ages import Array, age_group
from projections.analysis import Tables
from projections.methods.cohort_component import Timing, age_on
from projections.methods.fertility import model_pattern

CAUSES = ("base", "fertility", "mortality", "migration")
NEEDED = ("population", "births", "deaths")
_USUAL_MEAN_AGE = 28
_EARLY = {"even": 0.5, "end": 0}
"""The share of migrants who are there from the start of the step."""


@dataclass(frozen=True)
class _Rates:
    base: Array
    fertility: Array
    """Births of each sex for each woman, by (step, sex, age)."""
    mortality: Array
    """The share that dies of each cohort, by (step, sex, age)."""
    migration: tuple[Array, Timing]
    """Persons by (step, sex, age), all that births and deaths leave unexplained, and when."""


def split_difference(
    first: Tables, second: Tables, place: str, timings: tuple[Timing, Timing] = ("even", "even")
) -> pd.DataFrame | None:
    """The second's total population less the first's, by year and cause, from the later of their
    base years. None unless both have births and deaths there, by the same steps."""
    pair = (first, second)
    if any(
        name not in one or place not in one[name].indexes["department"]
        for one in pair
        for name in NEEDED
    ):
        return None
    firsts = [
        [age_group(str(age)).first for age in one["population"]["age"].values] for one in pair
    ]
    ages = min(firsts, key=len)
    if len(ages) < 2 or any(own[: len(ages)] != ages for own in firsts):
        return None
    step, start = ages[1], max(one["population"].attrs["last_estimate"] or 0 for one in pair)
    stocks, flows = (
        set.intersection(*(_years(one, name, place) for one in pair for name in names))
        for names in (NEEDED[:1], NEEDED[1:])
    )
    years = sorted(year for year in stocks & flows if year >= start)[:1]
    while years and years[-1] in flows and years[-1] + step in stocks:
        years.append(years[-1] + step)
    if len(years) < 2:
        return None
    rates = [
        _read_back(one, place, years, ages, timing)
        for one, timing in zip(pair, timings, strict=True)
    ]
    totals = {
        mix: _totals(
            *(getattr(rates[side], cause) for side, cause in zip(mix, CAUSES, strict=True))
        )
        for mix in product((0, 1), repeat=len(CAUSES))
    }
    return pd.DataFrame({cause: _effect(totals, i) for i, cause in enumerate(CAUSES)}, years)


def _years(tables: Tables, name: str, place: str) -> set[int]:
    return set(tables[name].sel(department=place).dropna("year")["year"].values.tolist())


def _effect(totals: dict[tuple[int, ...], Array], cause: int) -> Array:
    others = len(CAUSES) - 1
    return np.sum(
        [
            (totals[(*mix[:cause], 1, *mix[cause + 1 :])] - total)
            * (factorial(sum(mix)) * factorial(others - sum(mix)) / factorial(others + 1))
            for mix, total in totals.items()
            if not mix[cause]
        ],
        axis=0,
    )


def _read_back(
    tables: Tables, place: str, years: list[int], ages: list[int], timing: Timing
) -> _Rates:
    def own(name: str, years: list[int]) -> Array:
        values = tables[name].sel(department=place, year=years).values
        return values if values.ndim < 3 else np.add.reduceat(values, range(len(ages)), axis=-1)

    people = own("population", years)
    births, deaths = own("births", years[:-1]), own("deaths", years[:-1])
    entering = age_on(people[:-1])
    entering[..., 0] += births
    migration = people[1:] - entering + deaths
    at_risk = entering + _EARLY[timing] * migration
    mortality = np.divide(deaths, at_risk, out=np.zeros_like(deaths), where=at_risk > 0)
    migration += np.where(at_risk > 0, 0, -deaths)
    pattern = _patterns(tables, place, years, ages)
    expected = (pattern * _women(people[:-1], people[1:], migration, timing)).sum(
        axis=-1, keepdims=True
    )
    level = np.divide(births, expected, out=np.zeros_like(births), where=expected > 0)
    return _Rates(people[0], level[..., None] * pattern[:, None], mortality, (migration, timing))


def _women(start: Array, end: Array, migrants: Array, timing: Timing) -> Array:
    """Those who may give birth, as the projection's step counts them."""
    return (start + end + (migrants / 2 if timing == "even" else -migrants))[..., 1, :] / 2


def _patterns(tables: Tables, place: str, years: list[int], ages: list[int]) -> Array:
    """The shape of fertility in each step, by (step, age group)."""
    single = np.tile(model_pattern(_USUAL_MEAN_AGE, ages[-1] + 1), (len(years), 1))
    rates = tables.get("fertility-rates")
    if rates is not None and place in rates.indexes["department"]:
        own = rates.sel(department=place).reindex(
            year=years, age=list(map(str, range(ages[-1] + 1)))
        )
        single = np.where(own.sum("age").values[:, None] > 0, np.nan_to_num(own.values), single)
    return np.add.reduceat(single[:-1] + single[1:], ages, axis=-1)


def _totals(
    base: Array, fertility: Array, mortality: Array, migration: tuple[Array, Timing]
) -> Array:
    people, totals, (migrants, timing) = base, [base.sum()], migration
    for bearing, dying, moving in zip(fertility, mortality, migrants, strict=True):
        end = age_on(people) + moving - dying * (age_on(people) + _EARLY[timing] * moving)
        end[:, 0] += (bearing * _women(people, end, moving, timing)).sum(axis=-1) * (
            1 - dying[:, 0]
        )
        people = end
        totals.append(people.sum())
    return np.array(totals)
