"""Rates with the age pattern of the registered events. Levels are decided elsewhere, and kept."""

from collections.abc import Sequence

import numpy as np

from projections.ages import Array
from projections.methods import life_table
from projections.methods.graduation import OLDEST
from projections.observed.fertility import sex_ratio_at_birth
from projections.observed.registers.fitting import Register
from projections.observed.vital_rates import VitalRates

_POOLED_FROM = 95
"""Above it, the people of a single age are too rough a denominator."""
_FAR = 1.25
"""Registers that miss a given level by this factor are not those of its life table."""
_STEPS = 30


def death_rates(
    rates: Array, vital: VitalRates, years: np.ndarray, e0: Array
) -> tuple[Array, np.ndarray]:
    """Rates by (region, year, sex, age) reshaped, and which rows (region, year) were.

    Infants die as registered. The other ages are scaled together to `e0`, where that is not NaN.
    """
    counted = Register(vital, "deaths", years, (0, min(vital.open_age, _POOLED_FROM)))
    if not counted.known.any():
        return rates, counted.known
    exposure = vital.exposure(years).values
    expected = rates * exposure
    deaths = counted.scaled(expected)
    ratios = np.divide(deaths, expected, out=np.ones(rates.shape), where=expected > 0)
    # A small place may have no deaths among its oldest, and its table must still end.
    oldest = ratios[..., min(vital.open_age, _POOLED_FROM) :]
    oldest[:] = np.clip(oldest, 0.2, 5)
    shaped = rates * ratios
    _by_births(shaped, deaths[..., 0], exposure[..., 0], vital, years, counted.has_infants)
    rows = counted.known & np.isfinite(expected[..., 0, 0])
    rows &= counted.has_ages | np.isnan(e0[..., 0])
    if rows.any():
        shaped[rows], factors = at_level(shaped[rows], e0[rows])
        rows[rows] = (np.abs(np.log(factors)) < np.log(_FAR)).all(axis=-1)
    return np.where(rows[..., None, None], shaped, rates), rows


def e0_from_totals(vital: VitalRates, standard: Array, years: Sequence[int]) -> Array:
    """By (region, sex), from deaths without ages: the country's table, standardised indirectly."""
    totals = Register(vital, "deaths", years).totals
    expected = (vital.exposure(years, reach=1.5).values * standard).sum(axis=-1)
    if totals.shape[-1] == 1:
        expected = expected.sum(axis=-1, keepdims=True)
    usable = np.isfinite(totals + expected) & np.isfinite(totals[0])
    # Against the country's own ratio in the same years, so that only the place counts.
    due = expected * totals[0] / np.where(expected[0] > 0, expected[0], np.nan)
    dead, due = (np.where(usable, counts, 0).sum(axis=1) for counts in (totals, due))
    ratios = np.divide(dead, due, out=np.zeros(dead.shape), where=due > 0)
    e0 = life_table.from_rates(standard * np.where(ratios > 0, ratios, 1)[..., None]).e0
    return np.where(ratios > 0, e0, np.nan)


def at_level(rates: Array, e0: Array) -> tuple[Array, Array]:
    """Rates (..., sex, age) scaled from age 1 to each life expectancy, and the factors."""
    past_infancy = np.arange(OLDEST + 1) > 0
    logs = np.zeros(e0.shape)
    for _ in range(_STEPS):
        scaled = rates * np.where(past_infancy, np.exp(logs)[..., None], 1)
        table = life_table.from_rates(scaled)
        excess = np.nan_to_num(table.e0 - e0)
        if np.abs(excess).max() < 1e-9:
            break
        # Newton's step: the slope is the years lost to deaths, the entropy of the table.
        lost = (table.dx[..., 1:-1] * (table.ex[..., 1:-1] + table.ex[..., 2:]) / 2).sum(axis=-1)
        logs = np.clip(logs + np.clip(excess / (lost + table.Lx[..., -1]), -1, 1), -4, 4)
    return scaled, np.exp(logs)


def _by_births(
    rates: Array,
    deaths: Array,
    infants: Array,
    vital: VitalRates,
    years: np.ndarray,
    rows: np.ndarray,
) -> None:
    """Where births are registered, the chance of dying in infancy is the deaths over them."""
    if (totals := vital.totals("births")) is None:
        return
    born = totals.reindex(year=years).values.reshape(*rows.shape, -1).sum(axis=-1)
    ratio = sex_ratio_at_birth(vital.context, years)[:, None]
    born = born[..., None] * np.hstack([ratio, np.ones_like(ratio)]) / (1 + ratio)
    # Births far from the infants counted are of a part of the year, or of the country.
    usable = (born < 1.5 * infants) & (infants < 1.5 * born) & (deaths < born / 2)
    if (rows := rows & usable.all(axis=-1)).any():
        qx = np.stack(np.broadcast_arrays(deaths[rows] / born[rows], 0.001, 0.001, 1), axis=-1)
        rates[rows, :, 0] = life_table.from_probabilities(qx).mx[..., 0]
