"""A normal distribution cut to an interval.

A sampler calls these many thousands of times on small arrays, where the argument checks of
`scipy.stats.truncnorm` cost more than the arithmetic.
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
        """Exact even when the interval lies far out in a tail."""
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
        """For a mean inside the interval, as is `log_density`."""
        return (ndtr(self._standard(value)) - ndtr(self._standard(self.low))) / self._mass()

    def log_density(self, value: Array) -> Array:
        """Up to a constant."""
        return -0.5 * self._standard(value) ** 2 - np.log(self.sd * self._mass())

    def _standard(self, value: Array | float) -> Array:
        return (value - self.mean) / self.sd

    def _mass(self) -> Array:
        return ndtr(self._standard(self.high)) - ndtr(self._standard(self.low))
