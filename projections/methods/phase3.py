"""Fertility after the transition: phase III of Raftery, Alkema and Gerland (2014).

    f(c, t+1) = μc + ρc·(f(c, t) − μc) + ε,   ε ~ N(0, σε²)
    μc ~ N(μ, σμ²) cut at 0,   ρc ~ N(ρ, σρ²) cut to [0, 1)

A series is a pandas Series by year; a five-year period stands at its middle year.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.methods.truncated_normal import TruncatedNormal

LOWEST_TFR = 0.5
_SWEEPS = 25


class World(NamedTuple):
    """The world's parameters, as arrays of draws."""

    mu: Array
    sigma_mu: Array
    rho: Array
    sigma_rho: Array
    sigma_eps: Array

    @property
    def levels(self) -> TruncatedNormal:
        """How the countries' long-run levels, μc, are spread.

            μc ~ N(μ, σμ²), cut at 0

        Source: Raftery and others (2014).
        """
        return TruncatedNormal(self.mu, self.sigma_mu, 0)

    @property
    def persistences(self) -> TruncatedNormal:
        """How the countries' ρc are spread.

            ρc ~ N(ρ, σρ²), cut to [0, 1)

        Source: Raftery and others (2014).
        """
        return TruncatedNormal(self.rho, self.sigma_rho, 0, 1)


class Transitions(NamedTuple):
    """By country, sums over each value (x) and the next (y): all that the likelihood needs."""

    n: Array
    x: Array
    y: Array
    xx: Array
    xy: Array
    yy: Array

    @classmethod
    def of(cls, countries: Sequence[pd.Series], period: int) -> "Transitions":
        """Each country's sums. Values on either side of a gap make no pair.

            (n, Σx, Σy, Σx², Σxy, Σy²), over the pairs x = f(t), y = f(t + period)

        Source: standard statistics.
        """
        sums = []
        for series in countries:
            paired = np.diff(series.index) == period
            x, y = series.to_numpy()[:-1][paired], series.to_numpy()[1:][paired]
            sums.append([len(x), *(terms.sum() for terms in (x, y, x * x, x * y, y * y))])
        return cls(*np.array(sums).T)

    def squared_error(self, level: Array, persistence: Array) -> Array:
        """By country, the sum of the squared shocks.

            Σ ε² = Σ (y − μc − ρc·(x − μc))²

        Source: standard statistics.
        """
        drift = level * (1 - persistence)
        about_zero = self.yy + persistence * (persistence * self.xx - 2 * self.xy)
        return about_zero + drift * (self.n * drift - 2 * (self.y - persistence * self.x))

    def level_given(self, persistence: Array, world: World) -> TruncatedNormal:
        """The posterior of μc, given ρc.

            precision = 1 / σμ² + n·(1 − ρc)² / σε²
            mean = (μ / σμ² + (1 − ρc)·Σ (y − ρc·x) / σε²) / precision, cut at 0

        Source: standard statistics.
        """
        pull = 1 - persistence
        evidence = pull * (self.y - persistence * self.x)
        return _updated(world.levels, self.n * pull**2, evidence, world.sigma_eps)

    def persistence_given(self, level: Array, world: World) -> TruncatedNormal:
        """The posterior of ρc, given μc.

            precision = 1 / σρ² + Σ (x − μc)² / σε²
            mean = (ρ / σρ² + Σ (x − μc)·(y − μc) / σε²) / precision, cut to [0, 1)

        Source: standard statistics.
        """
        spread = self.xx + level * (self.n * level - 2 * self.x)
        evidence = self.xy + level * (self.n * level - self.x - self.y)
        return _updated(world.persistences, spread, evidence, world.sigma_eps)


def _updated(prior: TruncatedNormal, xx: Array, xy: Array, noise: Array) -> TruncatedNormal:
    """A slope's posterior, in a regression through the origin."""
    precision = prior.sd**-2 + xx / noise**2
    mean = (prior.mean / prior.sd**2 + xy / noise**2) / precision
    return TruncatedNormal(mean, precision**-0.5, prior.low, prior.high)


def five_year_means(annual: pd.Series, *, ending: int = 0) -> pd.Series:
    """Of the periods with three known years or more. One of the periods ends in `ending`.

        F(t) = mean of the known f(t − 2), ..., f(t + 2), where t + 2 = ending + 5k

    Source: standard arithmetic.
    """
    periods = annual.groupby(annual.index + (ending - annual.index) % 5 - 2)
    return periods.mean()[periods.count() >= 3]


def phase3_start(series: pd.Series, period: int) -> int | None:
    """The middle of the first three five-year values that are all under 2 and rise twice.

        start = the first t with F(t − 5) < F(t) < F(t + 5) < 2

    None if there is none. A yearly series is judged on its `five_year_means`.

    Source: Alkema and others (2011).
    """
    means = five_year_means(series) if period == 1 else series
    years, values = means.index, means.to_numpy()
    for i in range(1, len(means) - 1):
        if years[i + 1] - years[i - 1] == 10 and values[i - 1] < values[i] < values[i + 1] < 2:
            return int(years[i])
    return None


def simulate(
    world: World, own: Transitions, start: float, *, periods: int, count: int, seed: int
) -> Array:
    """A country's TFR after `start`, by (period, trajectory).

    Each trajectory has its own random numbers, so more trajectories or a later horizon leave the
    earlier ones as they were. Its μc and ρc are drawn given a draw of the world and `own`, the
    country's phase III so far, which may be empty.

        f(t + 1) ~ N(μc + ρc·(f(t) − μc), σε²), cut at 0.5

    The 25 Gibbs sweeps that draw μc and ρc, apart from the world's fit, are ours.

    Source: Raftery and others (2014).
    """
    needed = 2 + 2 * _SWEEPS + periods
    streams = [np.random.default_rng([seed, index]).random(needed) for index in range(count)]
    chance = iter(np.stack(streams, axis=-1))
    draw = (next(chance) * len(world.mu)).astype(int)
    world = World(*(parameter[draw] for parameter in world))
    persistence = world.persistences.quantile(next(chance))
    for _ in range(_SWEEPS):
        level = own.level_given(persistence, world).quantile(next(chance))
        persistence = own.persistence_given(level, world).quantile(next(chance))
    paths, tfr = np.empty((periods, count)), np.full(count, start)
    for period, shock in enumerate(chance):
        expected = level + persistence * (tfr - level)
        paths[period] = tfr = TruncatedNormal(expected, world.sigma_eps, LOWEST_TFR).quantile(shock)
    return paths
