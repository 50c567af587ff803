"""How far a region strays from its country: errors that grow as a power of the horizon."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from projections.ages import Array


class Straying(NamedTuple):
    """The error of a logarithm has the standard deviation size·h^power after h years."""

    size: float
    power: float

    @classmethod
    def fitted(cls, errors: Iterable[tuple[int, Array]]) -> "Straying":
        """To the root mean square at each horizon of each source, all counting alike.

            ln RMS(h) = ln size + power·ln h, by least squares

        Source: ours.
        """
        horizons, sizes = zip(*((h, np.sqrt(np.nanmean(e**2))) for h, e in errors), strict=True)
        power, size = np.polyfit(np.log(horizons), np.log(sizes), 1)
        return cls(round(float(np.exp(size)), 5), round(float(power), 3))

    def paths(self, shocks: Array) -> Array:
        """Fractional Brownian motion, from independent shocks with years on the first axis.

            cov(e(g), e(h)) = size²·(g^(2p) + h^(2p) − |g − h|^(2p)) / 2,   p = power

        The paths are that matrix's Cholesky factor times the shocks, so 0 < p < 1.

        Source: Mandelbrot and Van Ness (1968).
        """
        h = np.arange(1, len(shocks) + 1)
        own, apart = h ** (2 * self.power), np.abs(np.subtract.outer(h, h)) ** (2 * self.power)
        effect = self.size * np.linalg.cholesky((np.add.outer(own, own) - apart) / 2)
        return np.einsum("hk,k...->h...", effect, shocks)


def past_errors(logs: pd.DataFrame, *, trend_years: int = 0) -> Iterator[tuple[int, Array]]:
    """Each horizon's errors in a table by (year, region), had each value been carried forward.

    With `trend_years` it is carried at its pace since the latest year that is so far back.

        error(t, h) = y(t + h) − y(t) − h·pace
        pace = (y(t) − y(s)) / (t − s), with s the latest year ≤ t − trend_years; else 0

    Source: ours.
    """
    found: dict[int, list[Array]] = {}
    for origin in logs.index:
        pace = np.zeros(logs.shape[1])
        if trend_years:
            if (before := logs.loc[: origin - trend_years]).empty:
                continue
            pace = (logs.loc[origin] - before.iloc[-1]).to_numpy() / (origin - before.index[-1])
        for year in logs.index[logs.index > origin]:
            change = (logs.loc[year] - logs.loc[origin]).to_numpy()
            found.setdefault(year - origin, []).append(change - pace * (year - origin))
    return ((horizon, np.concatenate(errors)) for horizon, errors in sorted(found.items()))
