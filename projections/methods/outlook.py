"""Rules of thumb that carry a level forward, where nobody has chosen a hypothesis yet."""

import numpy as np
import pandas as pd

RECENT_YEARS = 5
LONG_RUN_TFR = 1.6
TFR_GAP_CLOSED = 0.025
TREND_KEPT = 0.7
STEEPEST_TREND = 0.05
E0_LIMITS = {"male": 95.0, "female": 99.0}
E0_GAP_CLOSED = 0.01


def tfr_outlook(known: pd.Series, years: np.ndarray) -> pd.Series:
    """The recent trend dies away, while the gap to a long-run level closes.

        f(h) = 1.6 + (f(0)·exp(b·c(h)) − 1.6)·0.975^h,   c(h) = 0.7 + 0.7² + ... + 0.7^h

    h is the years since the last known one. b is the least-squares slope of ln f over the last five
    years, within ±0.05, and zero with fewer than three values.

    Source: ours.
    """
    recent = _recent(known)
    recent, slope = recent[recent > 0], 0.0
    if len(recent) > 2:
        slope = np.clip(
            np.polyfit(recent.index, np.log(recent), 1)[0], -STEEPEST_TREND, STEEPEST_TREND
        )
    ahead = years - known.index[-1]
    carried = TREND_KEPT * (1 - TREND_KEPT**ahead) / (1 - TREND_KEPT)
    gap = known.iloc[-1] * np.exp(slope * carried) - LONG_RUN_TFR
    return pd.Series(LONG_RUN_TFR + gap * (1 - TFR_GAP_CLOSED) ** ahead, years)


def e0_outlook(known: pd.Series, years: np.ndarray, *, limit: float) -> pd.Series:
    """The gap to a limit closes.

        e(T + h) = limit − g·0.99^h,   g = median of (limit − e(t))·0.99^(T − t)

    T is the last known year, and t runs over the last five. The median keeps an epidemic or a small
    population's luck from setting the start. A level above the limit stays as it is.

    Source: ours.
    """
    recent, last = _recent(known), known.index[-1]
    kept = 1 - E0_GAP_CLOSED
    gap = np.median((limit - recent) * kept ** (last - recent.index.to_numpy()))
    return pd.Series(limit - gap * (kept if gap > 0 else 1) ** (years - last), years)


def turning_years(last: int, horizon: int) -> np.ndarray:
    """Few enough years to edit by hand: one soon after the last known, decades, and the horizon.

        years = {s, horizon, the multiples of n from s + 4 to horizon − 4}
        s = min(last + 3, horizon),   n = 10, or 20 if the horizon is over 60 years away

    Source: ours.
    """
    soon = min(last + 3, horizon)
    every = 10 if horizon - last <= 60 else 20
    return np.unique([soon, *(y for y in range(soon + 4, horizon - 3) if y % every == 0), horizon])


def _recent(known: pd.Series) -> pd.Series:
    return known[known.index > known.index[-1] - RECENT_YEARS]
