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

        q(x) = q_start(x) + w·(q_model(x) − q_start(x)),   0 ≤ w ≤ 1
        q(x) = 1 − (1 − q_start(x))^exp(−w),   −4 ≤ w < 0

    The open group's rate moves likewise. INE picks the nearest of many tables; here w is solved
    for. The second line is ours.

    Source: INE (2014), section 4.1.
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
    """Lower a table to a higher e0 by sex, most in youth and least at the oldest ages.

        m'(x) = m(x)·exp(−k·p(x)), with k in [−5, 60] such that e(0) = e0

    p is 1 up to age 50, and falls in a straight line to 0.1 at 110. NaN where no k gives the e0.

    Source: ours.
    """
    pace = np.interp(np.arange(start.shape[-1]), [50, 110], [1, 0.1])

    def lowered(fall: Array) -> Array:
        return start * np.exp(-fall[..., None] * pace)

    return lowered(solve(lambda fall: life_table.from_rates(lowered(fall)).e0, e0, -5, 60))


def between_tables(first: Array, last: Array, e0: Array, elapsed: Array | float) -> Array:
    """Interpolate qx from one table to another, as far as gives each e0 (..., sex).

    Tables of nearly the same level move with the share of the time `elapsed` instead. What the
    move leaves of the e0 is met by scaling every rate.

        q(x) = q_first(x) + w·(q_last(x) − q_first(x)), with w in [0, 1] such that e(0) = e0

    An e0 outside the two takes the nearer table, and "nearly the same" is within a year. The
    interpolation is INE's; those rules and the scaling are ours.

    Source: INE (2014), section 4.1; ours.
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
    """Every rate in one proportion, the one that gives each e0 (..., sex).

        m'(x) = m(x)·exp(k), with k in [−8, 8] such that e(0) = e0; NaN if there is none

    Source: standard arithmetic.
    """

    def scaled(change: Array) -> Array:
        return rates * np.exp(change)[..., None]

    return scaled(solve(lambda change: life_table.from_rates(scaled(change)).e0, e0, -8, 8))


def log_ratios(family: LifeTable, observed: LifeTable) -> Array:
    """By closed age group, of a family's qx at an observed table's e0 to that table's.

    `family` has its levels on the first axis, from the lowest. NaN where no one died.

        r(x) = ln q_family(x) − ln q_observed(x)

    ln q_family goes in straight lines in e0 between the levels, and is level beyond them. INE
    compares the same probabilities; the logarithms are ours.

    Source: INE (2014), section 4.1.
    """
    logs = np.log(np.maximum(family.qx[:, :-1], 1e-9))
    alike = np.array([np.interp(observed.e0, family.e0, column) for column in logs.T])
    return alike - np.log(np.where(observed.qx[:-1] > 0, observed.qx[:-1], np.nan))
