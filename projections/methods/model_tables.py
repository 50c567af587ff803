"""Life tables for a given life expectancy (INE 2014, 4.1).

Tables are complete death rates by (..., sex, age).
"""

import numpy as np

from projections.ages import Array
from projections.methods import life_table
from projections.methods.life_table import LifeTable
from projections.methods.roots import solve


def toward_model(start: Array, model: Array, e0: Array) -> Array:
    """Interpolate qx from a starting table to a model one, as far as gives each e0 (..., sex).

    Below the starting table's level its rates are raised in proportion instead, since
    extrapolating could make them negative. NaN where the e0 is out of reach.
    """
    start_qx, model_qx = life_table.from_rates(start).qx, life_table.from_rates(model).qx

    def blend(weight: Array) -> LifeTable:
        toward, away = np.maximum(weight, 0), np.exp(-np.minimum(weight, 0))
        qx = start_qx + toward[..., None] * (model_qx - start_qx)
        qx = np.minimum(1 - (1 - qx) ** away[..., None], 1 - 1e-12)
        open_rate = away * (start[..., -1] + toward * (model[..., -1] - start[..., -1]))
        return life_table.from_probabilities(qx, open_rate=open_rate)

    return blend(solve(lambda weight: blend(weight).e0, e0, -4, 1)).mx


def limit_table(start: Array, e0: Array) -> Array:
    """Lower a table to a higher e0 by sex, most in youth and least at the oldest ages."""
    pace = np.interp(np.arange(start.shape[-1]), [50, 110], [1, 0.1])

    def lowered(fall: Array) -> Array:
        return start * np.exp(-fall[..., None] * pace)

    return lowered(solve(lambda fall: life_table.from_rates(lowered(fall)).e0, e0, -5, 60))


def between_tables(first: Array, last: Array, e0: Array, elapsed: Array | float) -> Array:
    """Interpolate qx from one table to another, as far as gives each e0 (..., sex).

    Tables of nearly the same level move with the share of the time `elapsed` instead. What the
    move leaves of the e0 is met by scaling every rate.
    """
    start, end = life_table.from_rates(first), life_table.from_rates(last)

    def blend(weight: Array) -> LifeTable:
        return life_table.from_probabilities(
            start.qx + weight[..., None] * (end.qx - start.qx),
            open_rate=first[..., -1] + weight * (last[..., -1] - first[..., -1]),
        )

    weight = solve(lambda weight: blend(weight).e0, e0, 0, 1)
    weight = np.where(np.isnan(weight), np.abs(e0 - end.e0) < np.abs(e0 - start.e0), weight)
    return at_level(blend(np.where(np.abs(end.e0 - start.e0) < 1, elapsed, weight)).mx, e0)


def at_level(rates: Array, e0: Array) -> Array:
    """Every rate in one proportion, the one that gives each e0 (..., sex)."""

    def scaled(change: Array) -> Array:
        return rates * np.exp(change)[..., None]

    return scaled(solve(lambda change: life_table.from_rates(scaled(change)).e0, e0, -8, 8))


def log_ratios(family: LifeTable, observed: LifeTable) -> Array:
    """By closed age group, of a family's qx at an observed table's e0 to that table's.

    `family` has its levels on the first axis, from the lowest. NaN where no one died.
    """
    logs = np.log(np.maximum(family.qx[:, :-1], 1e-9))
    alike = np.array([np.interp(observed.e0, family.e0, column) for column in logs.T])
    return alike - np.log(np.where(observed.qx[:-1] > 0, observed.qx[:-1], np.nan))
