"""Straight lines between known dates."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from projections.ages import Array


def between(values: Array, dates: ArrayLike, times: ArrayLike) -> Array:
    """Values (date, ...) at other times: in straight lines between the dates, and level beyond.

        v(t) = v(a) + (v(b) − v(a))·(t − a) / (b − a), for consecutive dates a ≤ t ≤ b

    Source: standard arithmetic.
    """
    known, wanted = np.asarray(dates, dtype=float), np.asarray(times, dtype=float)
    weights = np.stack([np.interp(wanted, known, unit) for unit in np.eye(len(known))], axis=-1)
    return np.tensordot(weights, values, axes=1)


def at_mid_year(stocks: Array, dates: Array, years: np.ndarray) -> Array:
    """Stocks (region, date, ...) in the middle of each year, on straight lines between the dates.

    A line runs on for half a year past a region's first and last stock; beyond that is NaN.

        N(t) = max(N(a) + (N(b) − N(a))·(t − a) / (b − a), 0),   t = year + ½

    Source: standard arithmetic.
    """
    middles = years + 0.5
    found = np.full((len(stocks), len(years), *stocks.shape[2:]), np.nan)
    exists = np.isfinite(stocks.reshape(*stocks.shape[:2], -1)[..., 0])
    for pattern in np.unique(exists, axis=0):
        if not len(known := np.flatnonzero(pattern)):
            continue
        own, regions = dates[known], np.flatnonzero((exists == pattern).all(axis=1))
        for at in np.flatnonzero((middles >= own[0] - 0.5) & (middles <= own[-1] + 0.5)):
            later = min(max(int(np.searchsorted(own, middles[at])), 1), len(own) - 1)
            earlier = max(later - 1, 0)
            part = (middles[at] - own[earlier]) / ((own[later] - own[earlier]) or np.inf)
            first, last = stocks[regions, known[earlier]], stocks[regions, known[later]]
            found[regions, at] = np.maximum((1 - part) * first + part * last, 0)
    return found


def completeness(omission: Mapping[int, float], years: ArrayLike) -> Array:
    """The share of events registered, from the percentages missed in a few years.

        c(t) = 1 − omission(t) / 100

    The omission goes in straight lines between its years and is level beyond. With none, c = 1.

    Source: standard arithmetic.
    """
    missed = dict(sorted(omission.items())) or {0: 0.0}
    return 1 - between(np.array(list(missed.values())), list(missed), years) / 100
