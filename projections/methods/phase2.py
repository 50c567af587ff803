"""The fertility transition: phase II of Alkema and others (2011), by five-year periods.

    f(c, t+1) = f(c, t) − g(f(c, t); θc) + ε,   ε ~ N(0, σ(f)²)

g is a double logistic: the decline gathers pace below the starting level U, runs at up to 5·d a
period, and dies away towards Δ4. A country's θ is held on an unbounded scale, as
(d, Δ4, γ1, γ2, γ3, U); the first five are normal around the world's. Bounds and priors are those
that bayesTFR has by default.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr, softmax

from projections.ages import Array
from projections.methods import phase3
from projections.methods.truncated_normal import TruncatedNormal

_PRIOR_MEANS = np.array([-1.5, 0.3, -1, 0.5, 1.5])
_PRIOR_SDS = np.array([0.6, 0.8, 1, 1, 1])
_NOISE_BOUNDS = np.array([[0.01, 3.5, 0, 0, 0.8], [0.6, 6.5, 0.2, 0.2, 2]])
_HIGH, _HIGHEST = 5.5, 8.8
_STEEPNESS = 2 * np.log(9)
_CANDIDATES = 40_000


class Decline(NamedTuple):
    """The world's parameters, as posterior means."""

    means: Array
    sds: Array
    noise: Array
    """σ at its peak, the TFR there, its slopes above and below, and its factor before 1975."""


class Falls(NamedTuple):
    """Each country's five-year changes in phase II, by (country, period), with NaN to fill."""

    level: Array
    fall: Array
    early: Array
    start: Array
    """By country: U, or NaN if the decline began before the series."""

    @classmethod
    def of(cls, countries: Sequence[pd.Series]) -> "Falls":
        """The falls of each five-year series, from its `_onset` to the start of its phase III.

            fall(t) = f(t) − f(t + 5),   early = t < 1975,   U = f at the onset

        The source gives the first fall after the onset a distribution of its own; here it is left
        out.

        Source: Alkema and others (2011).
        """
        shape = (len(countries), max(map(len, countries)))
        (level, fall, early), start = np.full((3, *shape), np.nan), np.full(shape[0], np.nan)
        for row, series in enumerate(countries):
            series = series.loc[: phase3.phase3_start(series, 5)]
            if (first := _onset(series.to_numpy())) is not None:
                # The first change from a peak is a fall by construction, and tells nothing.
                start[row], series = series.iloc[first], series.iloc[first + 1 :]
            tfr, years = series.to_numpy(), series.index.to_numpy()
            paired = np.flatnonzero(np.diff(years) == 5)
            own = row, slice(len(paired))
            level[own], fall[own] = tfr[paired], tfr[paired] - tfr[paired + 1]
            early[own] = years[paired] < 1975
        return cls(level, fall, early, start)

    def log_likelihood(self, falls: Array, noise: Array) -> Array:
        """By country, given the expected `falls` g, and up to a constant.

            ln L = Σt (−½·((fall(t) − g(t)) / σ(t))² − ln σ(t))

        σ is `_noise`, times its factor for the periods before 1975.

        Source: Alkema and others (2011).
        """
        sd = _noise(self.level, noise) * np.where(self.early == 1, noise[4], 1)
        return np.nansum(-0.5 * ((self.fall - falls) / sd) ** 2 - np.log(sd), axis=-1)


def _onset(tfr: Array) -> int | None:
    """The last peak above 5.5 that is within half a child of the highest."""
    around = np.pad(tfr, 1)
    peaks = (tfr >= around[:-2]) & (tfr >= around[2:]) & (tfr > max(_HIGH, tfr.max() - 0.5))
    return int(np.flatnonzero(peaks)[-1]) if peaks.any() else None


def _end_level(theta: Array) -> Array:
    return 1 + 1.5 * expit(theta[:, 1:2])


def expected_fall(tfr: Array, theta: Array, start: Array) -> Array:
    """g, for levels by (row, period) and θ by (row, 6). `start` is U by row, where it was seen.

        g(f) = 5d·(expit(k·((f − Δ4) / Δ3 − ½)) − expit(k·((f − U) / Δ1 + ½))),   k = 2·ln 9
        5d = 0.25 + 2.25·expit(θ1),   Δ4 = 1 + 1.5·expit(θ2)
        (Δ1, Δ2, Δ3) = (U − Δ4)·softmax(θ3, θ4, θ5),   U = 5.5 + 3.3·Φ(θ6) if it was not seen

    g is zero where f ≤ 1, and is cut at zero where the curve would be negative.

    Source: Alkema and others (2011); Ševčíková and others (2011).
    """
    pace, end = 0.25 + 2.25 * expit(theta[:, :1]), _end_level(theta)
    unseen = _HIGH + (_HIGHEST - _HIGH) * ndtr(theta[:, 5])
    top = np.where(np.isnan(start), unseen, start)[:, None]
    spans = (top - end) * softmax(theta[:, 2:5], axis=1)
    first, last = spans[:, :1], spans[:, 2:]
    fall = expit(_STEEPNESS * ((tfr - end) / last - 0.5))
    fall -= expit(_STEEPNESS * ((tfr - top) / first + 0.5))
    return np.where(tfr > 1, pace * np.maximum(fall, 0), 0)


def _noise(tfr: Array, noise: Array) -> Array:
    """The standard deviation of a period's shock.

        σ(f) = max(σ0 − c·|f − S|, 0.04), with one slope c above the peak S and another below

    Source: Alkema and others (2011); Ševčíková and others (2011).
    """
    peak, at, above, below, _ = noise
    return np.maximum(peak - np.where(tfr > at, above, -below) * (tfr - at), 0.04)


def fit_decline(data: Falls, *, seed: int, iterations: int = 2400) -> Decline:
    """Metropolis within Gibbs, all countries at once. The first third is a warm-up.

        θ(c, j) ~ N(μ(j), σ(j)²) for j ≤ 5,   θ(c, 6) ~ N(0, 1)
        μ(j) ~ N(m(j), s(j)²),   1 / σ(j)² ~ Gamma(shape 1, rate s(j)²)

    m and s are `_PRIOR_MEANS` and `_PRIOR_SDS`, and the noise's five parameters are uniform within
    `_NOISE_BOUNDS`. The priors are bayesTFR's. The sampler is ours, and keeps only posterior means.

    Source: Alkema and others (2011); Ševčíková and others (2011); ours.
    """
    rng, count = np.random.default_rng(seed), len(data.start)
    means, sds, noise = _PRIOR_MEANS, _PRIOR_SDS, _NOISE_BOUNDS.mean(axis=0) * [1, 1, 0.3, 0.3, 1]
    theta = np.tile(np.append(means, 0), (count, 1))
    falls, kept = expected_fall(data.level, theta, data.start), []
    fit = data.log_likelihood(falls, noise)
    for iteration in range(iterations):
        # This proposal leaves the prior as it is, so the likelihood alone decides.
        centre, stride = np.append(means, 0), rng.uniform(0.1, 0.8, (count, 1))
        fresh = np.append(sds, 1) * rng.standard_normal(theta.shape)
        proposed = centre + np.sqrt(1 - stride**2) * (theta - centre) + stride * fresh
        other = expected_fall(data.level, proposed, data.start)
        other_fit = data.log_likelihood(other, noise)
        better = other_fit - fit > -rng.standard_exponential(count)
        theta[better], falls[better], fit[better] = (
            proposed[better],
            other[better],
            other_fit[better],
        )

        precision = _PRIOR_SDS**-2 + count / sds**2
        means = (_PRIOR_MEANS / _PRIOR_SDS**2 + theta[:, :5].sum(axis=0) / sds**2) / precision
        means = means + rng.standard_normal(5) / np.sqrt(precision)
        squares = 2 * _PRIOR_SDS**2 + ((theta[:, :5] - means) ** 2).sum(axis=0)
        sds = np.sqrt(squares / rng.chisquare(count + 2, 5))

        moved = noise + 0.012 * np.ptp(_NOISE_BOUNDS, axis=0) * rng.standard_normal(5)
        if (moved == np.clip(moved, *_NOISE_BOUNDS)).all():
            other_fit = data.log_likelihood(falls, moved)
            if (other_fit - fit).sum() > -rng.standard_exponential():
                noise, fit = moved, other_fit
        if iteration >= iterations // 3:
            kept.append([means, sds, noise])
    return Decline(*np.mean(kept, axis=0))


def simulate(
    decline: Decline,
    after: phase3.World,
    own: pd.Series,
    *,
    after_period: int,
    periods: int,
    count: int,
    seed: int,
) -> Array:
    """A country's TFR after its five-year series `own`, by (period, trajectory).

    θ is drawn from the world's, weighted by how well it explains `own`. A trajectory enters phase
    III, whose parameters `after` are for steps of `after_period` years, when it has been under
    its Δ4 and rises.

        phase II:  f(t + 1) ~ N(f(t) − g(f(t); θ), σ(f(t))²)
        phase III: f(t + 1) ~ N(μc + ρc^n·(f(t) − μc), σε²·(1 + ρc² + ... + ρc^(2n − 2)))

    n = 5 / after_period, and both are cut at 0.5. Resampling θ from 40,000 candidates is ours, and
    leaves out the uncertainty of the world's phase II parameters.

    Source: Alkema and others (2011); Raftery and others (2014); ours.
    """

    def chance(*stream: int) -> Array:
        return np.random.default_rng([seed, 2, *stream]).random(count)

    data = Falls.of([own])
    theta = np.random.default_rng([seed, 2]).standard_normal((_CANDIDATES, 6))
    theta = np.append(decline.means, 0) + np.append(decline.sds, 1) * theta
    fit = data.log_likelihood(expected_fall(data.level, theta, data.start), decline.noise)
    weights = softmax(fit).cumsum()
    theta = theta[np.searchsorted(weights / weights[-1], chance(1))]

    draw = (chance(2) * len(after.mu)).astype(int)
    world, steps = phase3.World(*(parameter[draw] for parameter in after)), 5 // after_period
    level, rho = world.levels.quantile(chance(3)), world.persistences.quantile(chance(4))
    settled_sd = world.sigma_eps * np.sqrt(sum(rho ** (2 * step) for step in range(steps)))

    paths, tfr = np.empty((periods, count)), np.full(count, own.iloc[-1])
    lowest, settled = tfr, np.zeros(count, dtype=bool)
    for period in range(periods):
        falling = tfr - expected_fall(tfr[:, None], theta, data.start)[:, 0]
        expected = np.where(settled, level + rho**steps * (tfr - level), falling)
        sd = np.where(settled, settled_sd, _noise(tfr, decline.noise))
        paths[period] = TruncatedNormal(expected, sd, phase3.LOWEST_TFR).quantile(chance(5, period))
        settled |= (lowest <= _end_level(theta)[:, 0]) & (paths[period] > tfr)
        lowest, tfr = np.minimum(lowest, paths[period]), paths[period]
    return paths
