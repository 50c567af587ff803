"""How wrong a forecasting rule has been, as a few parameters from which new errors can be drawn.

The size of the errors is read off the record at each horizon, among comparable cases. Their course
over the years is a Gaussian copula, so a path that starts too high tends to stay so.
"""

from typing import NamedTuple

import numpy as np
import scipy
from scipy.special import ndtri

from projections.ages import Array

HELD = np.array([0.5, 0.8, 0.95])
"""The central intervals whose half-widths are measured."""
FEWEST_CASES = 300
_SCORES = np.append(0, ndtri(0.5 + HELD / 2))
_YEARS_COMPARED = 20


class Memory(NamedTuple):
    """What is left of a shock after k years: weight·slow^k + (1 − weight)·fast^k."""

    weight: float
    slow: float
    fast: float

    def left(self, years: int) -> Array:
        """What is left of a shock after k = 0, ..., years − 1.

            ψ(k) = weight·slow^k + (1 − weight)·fast^k

        Source: ours.
        """
        k = np.arange(years)
        return self.weight * self.slow**k + (1 - self.weight) * self.fast**k

    def correlation(self, years: int) -> Array:
        """Between the `scores` of each two horizons.

            r(g, h) = Σ ψ(g − j)·ψ(h − j) / (s(g)·s(h)), over j ≤ min(g, h)
            s(h)² = ψ(0)² + ... + ψ(h)²

        Source: standard statistics.
        """
        lags = np.subtract.outer(np.arange(years), np.arange(years))
        effect = np.tril(self.left(years)[np.abs(lags)])
        effect /= np.linalg.norm(effect, axis=1, keepdims=True)
        return effect @ effect.T

    def scores(self, shocks: Array) -> Array:
        """Standard normal paths from independent shocks. Years are the first axis.

            z(h) = Σ ψ(h − j)·ε(j) / √(ψ(0)² + ... + ψ(h)²), over j ≤ h

        Source: ours.
        """
        scores, sizes = np.empty(shocks.shape), np.sqrt((self.left(len(shocks)) ** 2).cumsum())
        slow = fast = np.zeros(shocks.shape[1:])
        for year, shock in enumerate(shocks):
            slow, fast = self.slow * slow + shock, self.fast * fast + shock
            scores[year] = (self.weight * slow + (1 - self.weight) * fast) / sizes[year]
        return scores


def nearest(distance: Array, reach: float) -> np.ndarray:
    """Which cases are within reach, or else the nearest that are enough.

        chosen = distance ≤ max(reach, the 300th smallest distance)

    With fewer than 300 cases, all are chosen.

    Source: ours.
    """
    enough = np.partition(distance, min(FEWEST_CASES, len(distance)) - 1)[:FEWEST_CASES].max()
    return distance <= max(reach, enough)


def half_widths(errors: Array, likeness: Array, knots: Array, reach: float) -> Array:
    """By (knot, horizon, `HELD`), from errors by (case, horizon) and each case's `likeness`.

    It ends at the last horizon that has enough cases. A longer one is never taken as surer.

        w(k, h, p) = max over g ≤ h of the p-quantile of |error(g)|, among the cases `nearest` k

    Source: ours.
    """
    by_horizon = []
    for column in errors.T:
        if (seen := np.isfinite(column)).sum() < FEWEST_CASES:
            break
        sizes, places = np.abs(column[seen]), likeness[seen]
        by_horizon.append(
            [np.quantile(sizes[nearest(np.abs(places - knot), reach)], HELD) for knot in knots]
        )
    widths = np.reshape(by_horizon, (-1, len(knots), len(HELD)))
    return np.maximum.accumulate(widths, axis=0).swapaxes(0, 1)


def normal_scores(errors: Array) -> Array:
    """Each horizon's errors, replaced by the standard normal values of the same ranks.

        z = Φ⁻¹(rank / (n + 1)), with n the horizon's known errors

    Source: standard statistics.
    """
    # Only calibration needs it, and it would add a seventh to the start of every process.
    from scipy.stats import rankdata

    ranks = rankdata(errors, axis=0, nan_policy="omit")
    return ndtri(ranks / (np.isfinite(errors).sum(axis=0) + 1))


def fit_memory(scores: Array) -> Memory:
    """By least squares on the correlation of each pair of horizons.

        minimise Σ (Memory.correlation(g, h) − r(g, h))², over the first 20 horizons
        r(g, h) = Σ z(g)·z(h) / √(Σ z(g)²·Σ z(h)²), over the cases that have both

    The weight lies in [0, 20], slow in [0.9, 1] and fast in [0, 0.9].

    Source: ours.
    """
    scores = scores[:, :_YEARS_COMPARED]
    seen, values = np.isfinite(scores).astype(float), np.nan_to_num(scores)
    squares = (values**2).T @ seen
    observed = values.T @ values / np.sqrt(np.maximum(squares * squares.T, 1e-12))
    fitted = scipy.optimize.least_squares(
        lambda p: (Memory(*p).correlation(len(observed)) - observed).ravel(),
        [0.9, 0.95, 0.5],
        bounds=([0, 0.9, 0], [20, 1, 0.9]),
    )
    return Memory(*(round(float(value), 3) for value in fitted.x))


def extended(widths: Array, years: int, *, growing: bool) -> Array:
    """Half-widths by (horizon, `HELD`), carried past the longest horizon seen.

    Those of a `growing` error go on as a random walk's, with the root of the horizon. Others stay.

        w(h) = w(H)·√(h / H) if `growing`, else w(H), for h past the longest horizon H

    Source: ours.
    """
    horizons = np.arange(1, years + 1)
    seen = np.minimum(horizons, len(widths))
    return widths[seen - 1] * np.sqrt(horizons / seen if growing else np.ones(years))[:, None]


def errors_of(scores: Array, widths: Array) -> Array:
    """Scores by (horizon, ...) as errors that meet each half-width, in straight lines between.

        error = sign(z)·g(|z|),   g(0) = 0,   g(Φ⁻¹((1 + p) / 2)) = w(p) for p in `HELD`

    The last line goes on beyond the 95% interval.

    Source: ours.
    """
    size, errors = np.abs(scores), np.zeros(scores.shape)
    slopes = np.diff(widths, axis=1, prepend=0) / np.diff(_SCORES)
    spans = [*np.diff(_SCORES)[:-1], np.inf]
    for start, span, slope in zip(_SCORES[:-1], spans, slopes.T, strict=True):
        errors += np.clip(size - start, 0, span) * slope.reshape(-1, *[1] * (scores.ndim - 1))
    return np.sign(scores) * errors
