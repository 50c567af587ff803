"""School cohorts by the actuarial method (Biramontes, Peri, Pardo and Macadar, ANEP 2022).

School year t is the twelve months that end on the cut-off day of t, and cohort t is born in it.
"""

import calendar
import datetime
from typing import NamedTuple

import numpy as np

from projections.ages import Array


def months_before(cutoff: datetime.date) -> Array:
    """How much of each month has gone by at the end of the cut-off day."""
    days = calendar.monthrange(cutoff.year, cutoff.month)[1]
    return np.clip(cutoff.month - 1 + cutoff.day / days - np.arange(12), 0, 1)


def percent_change(now: Array, before: Array) -> Array:
    """NaN where there was nothing before."""
    return 100 * (now - before) / np.where(before > 0, before, np.nan)


class Regression(NamedTuple):
    """With x the % change of the calendar year's count, the school year's is b0 + b1·x % below it.

    The report's formulas swap x and y; this is what its annexes compute.
    """

    b0: float
    b1: float

    @classmethod
    def fitted(cls, x: Array, y: Array) -> "Regression":
        slope = np.cov(x, y)[0, 1] / x.var(ddof=1)
        return cls(float(y.mean() - slope * x.mean()), float(slope))

    def shortfall(self, x: Array) -> Array:
        return self.b0 + self.b1 * x


def reaching_by_deaths(before: Array, births: float, deaths: Array, separation: Array) -> Array:
    """Those who reach each age in a school year, from those of each age at its start."""
    return np.append(births, (before - separation * deaths)[:-1])


def survivors_by_deaths(before: Array, births: float, deaths: Array, separation: Array) -> Array:
    """Those of each age at the end of a school year.

    Two cohorts pass through an age in a year; `separation` is the older one's share of its deaths.
    """
    return reaching_by_deaths(before, births, deaths, separation) - (1 - separation) * deaths


def survivors_by_probabilities(before: Array, births: float, q: Array, separation: Array) -> Array:
    """The same, with each cohort losing q of those who reach an age, parted by `separation`."""
    until_cutoff = 1 - (1 - separation) * q
    return np.append(births, (before * (1 - q) / until_cutoff)[:-1]) * until_cutoff
