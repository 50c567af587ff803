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
    """The recent trend dies away, while the gap to a long-run level closes."""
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
    """The gap to a limit closes. It starts from the median of the recent years, each carried
    forward at that pace, so that an epidemic or a small population's luck does not set it."""
    recent, last = _recent(known), known.index[-1]
    kept = 1 - E0_GAP_CLOSED
    gap = np.median((limit - recent) * kept ** (last - recent.index.to_numpy()))
    return pd.Series(limit - gap * (kept if gap > 0 else 1) ** (years - last), years)


def turning_years(last: int, horizon: int) -> np.ndarray:
    """Few enough years to edit by hand: one soon after the last known, decades, and the horizon."""
    soon = min(last + 3, horizon)
    every = 10 if horizon - last <= 60 else 20
    return np.unique([soon, *(y for y in range(soon + 4, horizon - 3) if y % every == 0), horizon])


def _recent(known: pd.Series) -> pd.Series:
    return known[known.index > known.index[-1] - RECENT_YEARS]
