"""Give the years since the base their registered age patterns, and go on from those."""

from collections.abc import Collection

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.hypotheses.levels import fading
from projections.catalogue.projection_settings import Fertility, Mortality
from projections.methods import life_table
from projections.methods.fertility import smooth_pattern
from projections.methods.graduation import OLDEST
from projections.observed.baseline import Baseline
from projections.observed.fertility import rates_as_given
from projections.observed.mortality import registered_rates
from projections.observed.vital_rates import VitalRates
from projections.text import Text

_RECENT = 3
_BANDS = np.array([0, 1, 10, 20, 30, 40, 50, 60, 70, 80, 90])
_PRIOR_DEATHS = 20
"""With this many deaths, a band's observed rate and the model's get equal weight."""


def death_rates(
    baseline: Baseline, vital: VitalRates, rates: Array, given: xr.DataArray | None
) -> Array:
    """By (region, year, sex, age), with each life expectancy kept. Given tables prevail."""
    if vital.deaths is None or "age" not in vital.deaths.dims:
        return rates
    years, settings = baseline.timeline.years, baseline.settings.mortality
    count = int((years <= vital.deaths["year"].values.max()).sum())
    e0, free = life_table.from_rates(rates).e0, ~_within(given, baseline)
    shaped, rows = registered_rates.death_rates(
        rates[:, :count], vital, years[:count], e0[:, :count]
    )
    rows &= free[:, :count]
    result, change = rates.copy(), np.ones(rates.shape[1:])
    result[:, :count][rows] = shaped[rows]
    national = np.flatnonzero(rows[0])
    if len(national):
        exposure = vital.exposure(years[national]).values[0]
        dead, due = (
            np.add.reduceat(own[0, national] * exposure, _BANDS, axis=-1) for own in (result, rates)
        )
        change[national] = _by_age(dead, due, prior=1e-9)
        recent = _recent(years[national], settings.exclude_years)
        if recent.any() and free[0, national[-1] :].all():
            left = _left(years, years[national[-1]], settings)
            ahead = years > years[national[-1]]
            gap = _by_age(dead[recent].sum(axis=0), due[recent].sum(axis=0), prior=_PRIOR_DEATHS)
            change[ahead] = gap ** left[ahead, None, None]
    # Departments with no ages of their own, and every region's later years, follow the country.
    others = free & (change != 1).any(axis=(1, 2))
    others[:, :count] &= ~rows
    for year in np.flatnonzero(others.any(axis=0)):
        own = others[:, year]
        result[own, year] = registered_rates.at_level(
            rates[own, year] * change[year], e0[own, year]
        )[0]
    if rows.any():
        baseline.report.note(
            Text(
                "The life tables up to {year} have the registered deaths' ages, and later ones go "
                "on from that pattern."
            ),
            year=years[np.flatnonzero(rows.any(axis=0))[-1]],
        )
    return result


def fertility_rates(baseline: Baseline, vital: VitalRates, rates: xr.DataArray) -> xr.DataArray:
    """By (department, year, age), with each TFR kept. Given rates prevail."""
    if (seen := vital.fertility_rates()) is None:
        return rates
    years, settings = baseline.timeline.years, baseline.settings.fertility
    own, values = seen.reindex(year=years).values, rates.values
    free = ~_within(rates_as_given(baseline), baseline)
    rows = free & (own.sum(axis=-1) > 0)
    patterns = np.where(rows[..., None], own, values)
    if len(national := np.flatnonzero(rows[0] & (years > years[0]))):
        # The path that the hypotheses drew starts in the first year that is not registered.
        ahead = years > years[national[-1]]
        recent = national[_recent(years[national], settings.exclude_years)]
        if ahead.any() and len(recent) and free[0, ahead].all():
            left = _left(years, years[national[-1]], settings)
            start = np.where(rows[:, recent, None], own[:, recent], 0).sum(axis=1)
            drawn = values[:, national[-1] + 1]
            follows = drawn * (start[0] + 1e-9) / (drawn[0] + 1e-9)
            start = np.where(start.any(axis=-1, keepdims=True), start, follows)
            gap = smooth_pattern(start + 1e-9) - _shares(drawn)
            moved = _shares(values[:, ahead]) + gap[:, None] * left[ahead, None]
            patterns[:, ahead] = np.where(
                free[:, ahead, None], np.maximum(moved, 0), values[:, ahead]
            )
    return rates.copy(data=_shares(patterns) * values.sum(axis=-1, keepdims=True))


def _within(given: xr.DataArray | None, baseline: Baseline) -> np.ndarray:
    """By (region, year): whether it lies between the region's first and last given rates."""
    years = baseline.timeline.years
    if given is None:
        return np.zeros((len(baseline.regions), len(years)), dtype=bool)
    given = given.reindex(department=baseline.regions)
    exists = given.notnull().any([dim for dim in ("sex", "age") if dim in given.dims]).values
    known = given["year"].values
    first, last = np.where(exists, known, np.inf).min(1), np.where(exists, known, -np.inf).max(1)
    return (years >= first[:, None]) & (years <= last[:, None])


def _recent(years: np.ndarray, left_out: Collection[int]) -> np.ndarray:
    usual = ~np.isin(years, list(left_out))
    return usual & (usual[::-1].cumsum()[::-1] <= _RECENT)


def _left(years: np.ndarray, since: int, settings: Fertility | Mortality) -> Array:
    """How much of the gap between the registers and the hypotheses each year keeps."""
    if settings.method == "constant":
        return np.ones(len(years))
    return fading(years, since=since, until=settings.target_year or years[-1])


def _shares(rates: Array) -> Array:
    return rates / np.maximum(rates.sum(axis=-1, keepdims=True), 1e-300)


def _by_age(dead: Array, due: Array, *, prior: float) -> Array:
    """The bands' ratios on a line through their middles. Infants keep their own."""
    middles = np.append(0, (_BANDS[1:] + np.append(_BANDS[2:], 100) - 1) / 2)
    ages = np.maximum(np.arange(OLDEST + 1), middles[1]) * (np.arange(OLDEST + 1) > 0)
    weights = np.stack([np.interp(ages, middles, unit) for unit in np.eye(len(middles))])
    return np.clip((dead + prior) / (due + prior), 0.1, 10) @ weights
