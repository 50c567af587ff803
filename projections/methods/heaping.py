"""Measure and smooth preference for digits. Age is the last axis, in single years from birth."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from projections.ages import Array
from projections.methods.consistency import share_out


def whipple(people: Array) -> Array:
    """Whipple's index: ages 25, 30, ... 60 against a fifth of ages 23 to 62, per 100.

        W = 100·(N(25) + N(30) + ... + N(60)) / ((N(23) + N(24) + ... + N(62)) / 5)

    It is 100 with no preference and 500 at most; NaN if nobody has those ages.

    Source: DemoTools (n.d.), `check_heaping_whipple`.
    """
    return 500 * _ratio(people[..., 25:61:5].sum(axis=-1), people[..., 23:63].sum(axis=-1))


def myers(people: Array) -> Array:
    """Myers' blended index over ages 10 to 89: the percentage that would have to change digit.

        b(d) = (d + 1)·(N(10 + d) + ... + N(70 + d)) + (9 − d)·(N(20 + d) + ... + N(80 + d))
        M = ½·Σd |100·b(d) / Σ b − 10|, over the digits d = 0, ..., 9

    The sums go by tens. It runs from 0 to 90; NaN if nobody has those ages.

    Source: Myers (1954).
    """
    decades = people[..., 10:90].reshape(*people.shape[:-1], 8, 10)
    weights = np.arange(1, 11)
    blended = weights * decades[..., :-1, :].sum(-2) + (10 - weights) * decades[..., 1:, :].sum(-2)
    return np.abs(100 * _ratio(blended, blended.sum(axis=-1, keepdims=True)) - 10).sum(axis=-1) / 2


def moving_average(people: Array, first: int, last: int, width: int) -> Array:
    """Average the ages from `first` to `last` with their neighbours, keeping their total.

        N'(x) = k·mean(N(x − h), ..., N(x + h)),   h = (width − 1) / 2

    The width is odd. The factor k keeps the total, and is ours: INE mentions none.

    Source: INE (2014), section 2.1a.
    """
    half, chosen = width // 2, slice(first, last + 1)
    means = sliding_window_view(people[..., first - half : last + half + 1], width, -1).mean(-1)
    smoothed = people.copy()
    smoothed[..., chosen] = share_out(people[..., chosen].sum(-1, keepdims=True), means, axis=-1)
    return smoothed


def _ratio(part: Array, whole: Array) -> Array:
    return part / np.where(whole > 0, whole, np.nan)
