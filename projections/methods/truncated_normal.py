"""A normal distribution cut to an interval.

A sampler calls these many thousands of times on small arrays, where the argument checks of
`scipy.stats.truncnorm` cost more than the arithmetic.

In the formulas, a, b and z are `low`, `high` and a value, each less the mean and over the sd.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from projections.ages import Array

_EDGE = 1e-15


class TruncatedNormal(NamedTuple):
    mean: Array
    sd: Array
    low: float
    high: float = np.inf

    def quantile(self, share: Array) -> Array:
        """The value below which a share p lies. Exact even far out in a tail.

            value = mean + sd·Φ⁻¹((1 − p)·Φ(a) + p·Φ(b))

        Source: standard statistics.
        """
        a, b = self._standard(self.low), self._standard(self.high)
        share = np.minimum(np.maximum(share, _EDGE), 1 - _EDGE)
        # Only the lower tail keeps its precision, so an interval above the mean is mirrored.
        sign = np.where(a > 0, -1.0, 1.0)
        log_p = np.logaddexp(
            np.log1p(-share) + log_ndtr(sign * a), np.log(share) + log_ndtr(sign * b)
        )
        value = self.mean + self.sd * sign * ndtri_exp(log_p)
        return np.minimum(np.maximum(value, self.low), self.high)

    def share_below(self, value: Array) -> Array:
        """The distribution function, for a mean inside the interval.

            p = (Φ(z) − Φ(a)) / (Φ(b) − Φ(a))

        Source: standard statistics.
        """
        return (ndtr(self._standard(value)) - ndtr(self._standard(self.low))) / self._mass()

    def log_density(self, value: Array) -> Array:
        """Up to a constant, and for a mean inside the interval.

            ln density = −z² / 2 − ln(sd·(Φ(b) − Φ(a)))

        Source: standard statistics.
        """
        return -0.5 * self._standard(value) ** 2 - np.log(self.sd * self._mass())

    def _standard(self, value: Array | float) -> Array:
        return (value - self.mean) / self.sd

    def _mass(self) -> Array:
        return ndtr(self._standard(self.high)) - ndtr(self._standard(self.low))
