"""A starting life table from deaths that cannot make one: too coarse, or of other years."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.arrays import groups_of
from projections.catalogue.dimensions import SEXES
from projections.methods import brass, heligman_pollard, life_table
from projections.methods.graduation import OLDEST, complete_rates
from projections.methods.roots import solve
from projections.observed.baseline import Baseline
from projections.text import Text

FARTHEST_YEARS = 5
"""How far from the base year a year of events may be, and still be set against its population."""

# Heligman and Pollard's A to K for a schedule of the ordinary shape, for men and for women.
_STANDARD = np.array(
    [
        [8e-4, 0.02, 0.11, 9e-4, 8, 23, 5.5e-5, 1.096, 1],
        [6e-4, 0.02, 0.11, 2e-4, 5, 23, 1.6e-5, 1.106, 1],
    ]
)


def nearest_year(baseline: Baseline, counts: xr.DataArray | None) -> int | None:
    """The country's last year of events up to the base year, or else its first after."""
    if counts is None:
        return None
    own, base = counts.sel(department=baseline.country), baseline.timeline.base_year
    years = own.dropna("year", how="all")["year"].values.tolist()
    near = [year for year in years if abs(year - base) <= FARTHEST_YEARS]
    return max((year for year in near if year <= base), default=min(near, default=None))


def rough_rates(baseline: Baseline) -> xr.DataArray | None:
    """By (department, year, sex, age), for one year. None where the deaths make a true table."""
    vital, settings = baseline.vital_rates, baseline.settings.mortality
    if vital.deaths is None or "survival_ratios" in baseline.context.inputs:
        return None
    usual = baseline.recent(settings.pattern_years, vital.deaths["year"].values, 3)
    year = nearest_year(baseline, vital.deaths)
    if year is None or vital.life_table(baseline.country, usual, reach=1.5) is not None:
        return None
    people = vital.exposure([year], reach=np.inf).values[:, 0]
    deaths = vital.deaths.sel(year=year)
    if table := vital.life_table(baseline.country, [year], reach=np.inf):
        if settings.pattern_years:  # Years that were asked for are not swapped for others.
            return None
        country = complete_rates(table)
        baseline.report.warn(
            Text(
                "No year of deaths has a population of its own, so the starting life table sets "
                "the deaths of {year} against the nearest population. Give that year's "
                "population, or later deaths."
            ),
            about=("deaths", "population"),
            year=year,
        )
    else:
        country = _from_the_standard(deaths[0], people[0])
        if np.isnan(country).any():
            return None
        baseline.report.warn(
            Text(
                "The deaths lack the detail by sex and age of a life table, so a standard "
                "schedule was brought to the deaths of {year}. Life expectancy ({men:.1f} for men "
                "and {women:.1f} for women) is only approximate."
            ),
            about=("deaths",),
            year=year,
            **dict(zip(("men", "women"), life_table.from_rates(country).e0.tolist(), strict=True)),
        )
    rates = np.concatenate([country[None], _meeting(country, deaths[1:], people[1:])])
    coords = {
        "department": baseline.regions,
        "year": [min(year, baseline.timeline.base_year)],
        "sex": list(SEXES),
        "age": np.arange(OLDEST + 1),
    }
    return xr.DataArray(rates[:, None], coords)


def _from_the_standard(deaths: xr.DataArray, people: Array) -> Array:
    """The standard at the level of all the deaths, then scaled within any age groups."""
    qx = np.stack([heligman_pollard.law(row, np.arange(OLDEST + 1.0)) for row in _STANDARD])
    standard = life_table.from_probabilities(qx, open_rate=-np.log1p(-qx[:, -1])).mx
    rates = _meeting(standard, deaths.expand_dims("department"), people[None])[0]
    if "age" not in deaths.dims:
        return rates
    counts = np.atleast_2d(deaths.transpose(..., "age").values)
    given = np.isfinite(counts).all(axis=0)
    for group, dead in zip(groups_of(deaths, given), counts[:, given].T, strict=True):
        ages = slice(group.first, group.stop)
        expected = (rates * people)[:, ages].sum(axis=1 if len(dead) == 2 else None)
        # One death on each side keeps a group with none from a rate of zero.
        rates[:, ages] *= np.reshape((dead + 1) / (expected + 1), (-1, 1))
    return rates


def _meeting(standard: Array, deaths: xr.DataArray, people: Array) -> Array:
    """For each region, the table related to a standard that gives its deaths; else NaN."""
    if not len(people):
        return np.empty(people.shape)
    totals = deaths.sum("age", min_count=1) if "age" in deaths.dims else deaths
    wanted = totals.values.reshape(len(people), -1)

    def rates(alpha: Array) -> Array:
        return brass.related_table(standard, np.broadcast_to(alpha, people.shape[:2])).mx

    def dying(alpha: Array) -> Array:
        by_sex = (rates(alpha) * people).sum(axis=-1)
        return by_sex if wanted.shape[1] == 2 else by_sex.sum(axis=-1, keepdims=True)

    alpha = solve(dying, np.nan_to_num(wanted), -3, 3)
    lacking = np.reshape(np.isnan(alpha).any(axis=1), (-1, 1, 1))
    return np.where(lacking, np.nan, rates(np.nan_to_num(alpha)))
