"""School cohorts by the actuarial method (Biramontes, Peri, Pardo and Macadar, ANEP 2022).

School year t is the twelve months that end on the cut-off day of t, and cohort t is born in it.

In the formulas, P(x) is those aged x at the start of the school year, D(x) its deaths at that age,
and f(x) the `separation` factor.
"""

import calendar
import datetime
from typing import NamedTuple

import numpy as np

from projections.ages import Array


def months_before(cutoff: datetime.date) -> Array:
    """How much of each month has gone by at the end of the cut-off day.

        share(m) = 1 before the cut-off's month, day / days in it, and 0 after it

    ANEP's cut-off ends a month; the share of a month is ours.

    Source: ANEP (2022), section 3.3.
    """
    days = calendar.monthrange(cutoff.year, cutoff.month)[1]
    return np.clip(cutoff.month - 1 + cutoff.day / days - np.arange(12), 0, 1)


def percent_change(now: Array, before: Array) -> Array:
    """The change in per cent. NaN where there was nothing before.

        change = 100·(now − before) / before

    Source: standard arithmetic.
    """
    return 100 * (now - before) / np.where(before > 0, before, np.nan)


class Regression(NamedTuple):
    """With x the % change of the calendar year's count, the school year's is b0 + b1·x % below it.

    The report's formulas swap x and y; this is what its annexes compute.
    """

    b0: float
    b1: float

    @classmethod
    def fitted(cls, x: Array, y: Array) -> "Regression":
        """By ordinary least squares, with x and y as in the report's annexes.

            b1 = cov(x, y) / var(x),   b0 = mean(y) − b1·mean(x)

        Source: ANEP (2022), formulas 4 and 5.
        """
        slope = np.cov(x, y)[0, 1] / x.var(ddof=1)
        return cls(float(y.mean() - slope * x.mean()), float(slope))

    def shortfall(self, x: Array) -> Array:
        """By how many per cent the school year's count is below the calendar year's.

            y = b0 + b1·x,   school year's count = calendar year's count·(1 − y / 100)

        Source: ANEP (2022), formulas 4 and 5.
        """
        return self.b0 + self.b1 * x


def reaching_by_deaths(before: Array, births: float, deaths: Array, separation: Array) -> Array:
    """Those who reach each age in a school year, from those of each age at its start.

        R(0) = births,   R(x) = P(x − 1) − f(x − 1)·D(x − 1)

    Source: ANEP (2022), section 3.1.
    """
    return np.append(births, (before - separation * deaths)[:-1])


def survivors_by_deaths(before: Array, births: float, deaths: Array, separation: Array) -> Array:
    """Those of each age at the end of a school year.

    Two cohorts pass through an age in a year; `separation` is the older one's share of its deaths.

        P'(x) = R(x) − (1 − f(x))·D(x), with R from `reaching_by_deaths`

    Source: ANEP (2022), section 3.1.
    """
    return reaching_by_deaths(before, births, deaths, separation) - (1 - separation) * deaths


def survivors_by_probabilities(before: Array, births: float, q: Array, separation: Array) -> Array:
    """The same, with each cohort losing q of those who reach an age, parted by `separation`.

        P'(x) = R(x)·(1 − (1 − f(x))·q(x))
        R(0) = births,   R(x + 1) = P(x)·(1 − q(x)) / (1 − (1 − f(x))·q(x))

    ANEP's annex 7 applies q to the same year's births at every age. Here it applies to each
    cohort's own survivors, as the report's formula 6 defines it.

    Source: ANEP (2022), section 5.2.
    """
    until_cutoff = 1 - (1 - separation) * q
    return np.append(births, (before * (1 - q) / until_cutoff)[:-1]) * until_cutoff
