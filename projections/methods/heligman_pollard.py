"""Heligman and Pollard's third law of mortality (INE 2014, 4.1)."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import expit

from projections.ages import Array
from projections.text import ProjectionError, Text

# Unbounded, the fit overflows and drifts to absurd G, H and K.
#                   A     B     C     D     E    F   G     H     K
_LOWEST = np.array([1e-6, 1e-5, 0.01, 1e-7, 0.5, 15, 1e-8, 1.01, 0.7])
_HIGHEST = np.array([0.3, 1.0, 0.6, 0.02, 50, 40, 1e-2, 1.6, 1.3])
_STARTS = (
    (5e-4, 0.02, 0.10, 1e-3, 10, 22, 5e-5, 1.10, 1.0),
    (1e-3, 0.05, 0.12, 2e-4, 3, 28, 2e-5, 1.11, 1.0),
    (2e-2, 0.10, 0.20, 3e-3, 5, 20, 3e-4, 1.06, 1.1),
)


@dataclass(frozen=True)
class Fit:
    parameters: Array
    """A to K."""
    relative_error: float
    """The root mean square, over the ages fitted."""

    def qx(self, ages: int) -> Array:
        """The fitted probabilities of dying, from birth.

            q(x) = law(parameters, x),   x = 0, ..., ages − 1

        Source: Heligman and Pollard (1980).
        """
        return law(self.parameters, np.arange(float(ages)))


def law(parameters: Array, ages: Array) -> Array:
    """Probabilities of dying: childhood, the young adults' hump, and ageing.

        q(x) = A^((x + B)^C) + D·exp(−E·(ln x − ln F)²) + G·H^(x^K) / (1 + G·H^(x^K))

    The hump is zero at age 0. Unlike the source's, q is capped at 0.99.

    Source: Heligman and Pollard (1980); INE (2014), section 4.1.
    """
    a, b, c, d, e, f, g, h, k = parameters
    hump = np.where(ages > 0, d * np.exp(-e * np.log(np.maximum(ages, 1) / f) ** 2), 0)
    return np.minimum(a ** ((ages + b) ** c) + hump + expit(np.log(g) + ages**k * np.log(h)), 0.99)


def fit(qx: Array, *, evaluations: int = 400) -> Fit:
    """Least squares of the relative differences from single-age probabilities, from birth.

        minimise Σx ((law(x) − q(x)) / q(x))²,   relative_error = √(the mean of those squares)

    The bounds, the three starting points and the pooling of ages with no deaths are ours. A
    relative error over 0.5 is refused.

    Source: INE (2014), section 4.1.
    """
    observed = _without_zeros(qx)
    ages = np.arange(float(len(observed)))
    trials = [
        scipy.optimize.least_squares(
            lambda logs: law(np.exp(logs), ages) / observed - 1,
            np.log(start),
            bounds=(np.log(_LOWEST), np.log(_HIGHEST)),
            max_nfev=evaluations,
            ftol=1e-9,
            x_scale="jac",
        )
        for start in _STARTS
    ]
    best = min((trial for trial in trials if trial.success), key=lambda t: t.cost, default=None)
    error = np.inf if best is None else float(np.sqrt(np.mean(best.fun**2)))
    if best is None or error > 0.5:
        raise ProjectionError(
            Text(
                "The Heligman-Pollard law did not converge on the starting life table. Check the "
                "deaths and population, pool more years, or turn the smoothing off."
            )
        )
    return Fit(np.exp(best.x), error)


def _without_zeros(qx: Array) -> Array:
    """A relative difference from zero has no meaning, so such ages share the next age's deaths.

        q'(x) = q(y) / n, for the n − 1 zeros before age y and for y itself

    Zeros after the last age with deaths are dropped.

    Source: ours.
    """
    ends = np.flatnonzero(qx > 0) + 1
    if len(ends) < len(_LOWEST):
        raise ProjectionError(
            Text("Only {count} ages have deaths, too few to fit a life table. Pool more years."),
            count=len(ends),
        )
    widths = np.diff(ends, prepend=0)
    return np.repeat(qx[ends - 1] / widths, widths)
