"""Complete a year from its first months, by the usual seasons of its events (ANEP 2022)."""

import calendar

import numpy as np

from projections.ages import Array

RECENT_YEARS = 5
_DAYS = np.array([calendar.monthrange(2001, month)[1] for month in range(1, 13)], dtype=float)


def is_whole(monthly: Array) -> np.ndarray:
    """Which rows of counts by (year, month) have every month.

        whole(t) = all twelve counts are known, and Σm B(t, m) > 0

    Source: standard arithmetic.
    """
    return np.asarray(np.isfinite(monthly).all(axis=-1) & (monthly.sum(axis=-1) > 0))


def month_shares(monthly: Array) -> Array:
    """Each month's share of the last whole years' events; with none, of the year's days.

        share(m) = Σt B(t, m) / Σt Σm B(t, m), over the last five whole years

    ANEP completes a year by the usual seasons and prints no formula. The five years, and the days,
    are ours.

    Source: ANEP (2022), section 4.1; ours.
    """
    recent = monthly[is_whole(monthly)][-RECENT_YEARS:]
    counts = recent.sum(axis=0) if len(recent) else _DAYS
    return counts / counts.sum()
