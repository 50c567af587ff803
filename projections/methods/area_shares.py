"""Areas' shares of their territory over time (INE 2005, section III)."""

import numpy as np
import scipy
from scipy.special import expit, logit

from projections.ages import Array
from projections.methods.consistency import share_out
from projections.methods.interpolation import between


def logistic_shares(
    shares: Array, dates: Array, times: Array, *, floor: float = 0, ceiling: float = 1
) -> Array:
    """Shares (date, ..., area) at other times, on a logistic through each two consecutive dates.

    No logistic passes through a share outside its limits: that area goes in a straight line between
    the dates and is level beyond them. The shares are then scaled to add up to 1.

        y(i) = logit((s(i) − floor) / (ceiling − floor)), a straight line in time
        s(i, t) = floor + (ceiling − floor) / (1 + exp(−y(i, t)))

    The first and last lines go on beyond the dates, and a single date's shares are held. INE has
    two dates and names no limits; the rules for other cases are ours.

    Source: INE (2005), section III.2.
    """
    level = between(shares, dates, times)
    if len(dates) == 1:
        return level
    fits = within_limits(shares, floor, ceiling)
    logits = logit(np.where(fits, (shares - floor) / (ceiling - floor), 0.5))
    curve = floor + (ceiling - floor) * expit(
        scipy.interpolate.make_interp_spline(dates, logits, k=1)(times)
    )
    return share_out(np.ones(1), np.where(fits, curve, level), axis=-1)


def within_limits(shares: Array, floor: float, ceiling: float) -> np.ndarray:
    """Which areas a logistic can pass through.

        fits(i) = floor < s(i, t) < ceiling at every date t

    Source: standard arithmetic.
    """
    return np.asarray(((shares > floor) & (shares < ceiling)).all(axis=0))
