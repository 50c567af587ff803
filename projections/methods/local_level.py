"""The lasting level of a department's fertility against the country's, from noisy years."""

import numpy as np

from projections.ages import Array

DRIFT = 0.03
"""The standard deviation of the level's lasting change in a year, in logarithms.

It had the least error in `validation.department_fertility`, with no `shock` beyond chance.
"""


def last_level(
    logs: Array, births: Array, years: np.ndarray, *, drift: float = DRIFT, shock: float = 0
) -> float:
    """The level in the last year, by the Kalman filter of a random walk that is seen with noise.

    `logs` are ln(department's TFR / country's) in the `years`, and `births` say how steady each is.

        level ← level + K·(log − level),   K = V / (V + shock² + 1 / births)
        V ← (1 − K)·V + drift² for each year until the next

    Source: standard statistics.
    """
    noise = shock**2 + 1 / np.maximum(births, 1)
    level, variance = logs[0], noise[0]
    for log, own, gap in zip(logs[1:], noise[1:], np.diff(years), strict=True):
        variance += gap * drift**2
        gain = variance / (variance + own)
        level, variance = level + gain * (log - level), (1 - gain) * variance
    return float(level)
