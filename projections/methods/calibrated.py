"""Simple forecasting rules, with intervals from their own errors in a panel of countries.

Series are yearly, with years on the last axis and NaN where a year is not known. A fit sees only
the array that it is given, so cutting that at an origin makes an honest back-test.

Below, y(0) is a series' value at the origin, y(−k) that of k years before, and h the horizon.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from projections.ages import Array
from projections.methods import forecast_errors
from projections.methods.forecast_errors import Memory

LONGEST_HORIZON = 30
REMEMBERED = 21
"""Years of a series, up to its origin, that any rule reads."""
FEWEST_YEARS = 5
_DRIFT_YEARS = 10


@dataclass(frozen=True)
class Trend:
    """A level moves as others did at that level, plus its own recent excess, which dies away."""

    knots: Array
    """Levels at which the drift and the errors are measured."""
    reach: float
    """How far from a knot a case is still comparable."""
    slope_years: int
    damping: float
    settled_below: float = -np.inf
    pull: float = 0
    """Under `settled_below` the drift is this share of the gap to such countries' median."""
    growing = True

    def likeness(self, past: Array) -> Array:
        """What makes two cases comparable: the level at the origin.

            likeness = y(0)

        Source: ours.
        """
        return past[..., -1]

    def drift(self, panel: Array) -> Array:
        """The median yearly change, by knot, of the series that passed through it.

            d(k) = median of (y(t + 10) − y(t)) / 10, where |y(t) − k| ≤ reach / 2
            d(k) = pull·(M − k), at knots k under `settled_below`

        M is the median of the values under `settled_below` in the panel's last ten years; with
        none, the first line holds throughout. Too few cases are made up by the nearest.

        Source: ours.
        """
        before, after = panel[:, :-_DRIFT_YEARS], panel[:, _DRIFT_YEARS:]
        seen = np.isfinite(before + after)
        change, level = (after - before)[seen] / _DRIFT_YEARS, before[seen]
        near = [forecast_errors.nearest(np.abs(level - k), self.reach / 2) for k in self.knots]
        drift = np.array([np.median(change[cases]) for cases in near])
        if (settled := panel[:, -_DRIFT_YEARS:] < self.settled_below).any():
            gap = np.median(panel[:, -_DRIFT_YEARS:][settled]) - self.knots
            return np.where(self.knots < self.settled_below, self.pull * gap, drift)
        return drift

    def forecast(self, past: Array, drift: Array, years: int) -> Array:
        """The level in each of the next `years`.

            y(h) = y(h − 1) + d(y(h − 1)) + e·damping^h
            e = (y(0) − y(−j) − j·d(y(0))) / slope_years

        d is the drift, in straight lines between the knots. y(−j) is the earliest known value with
        j ≤ slope_years.

        Source: ours.
        """
        level, path = past[..., -1], []
        recent = past[..., -self.slope_years - 1 :]
        first = np.isfinite(recent).argmax(axis=-1)
        start = np.take_along_axis(recent, first[..., None], axis=-1)[..., 0]
        # Years that are not known count as having had no excess.
        usual = (self.slope_years - first) * np.interp(level, self.knots, drift)
        excess = (level - start - usual) / self.slope_years
        for year in range(1, years + 1):
            level = level + np.interp(level, self.knots, drift) + excess * self.damping**year
            path.append(level)
        return np.stack(path, axis=-1)


@dataclass(frozen=True)
class Reversion:
    """A rate goes back to a part of its recent median. Comparable cases have swung as widely."""

    knots: Array
    reach: float
    kept: float
    damping: float
    growing = False

    def likeness(self, past: Array) -> Array:
        """The logarithm of its mean size. NaN where too few years are known.

            likeness = ln(mean |y| + 0.5), over the known years if they are five or more

        Source: ours.
        """
        known = np.isfinite(past).sum(axis=-1)
        size = np.nansum(np.abs(past), axis=-1) / np.maximum(known, 1)
        return np.where(known >= FEWEST_YEARS, np.log(size + 0.5), np.nan)

    def drift(self, panel: Array) -> Array:
        """A rate that reverts has no drift.

            d(k) = 0

        Source: ours.
        """
        return np.zeros(len(self.knots))

    def forecast(self, past: Array, drift: Array, years: int) -> Array:
        """The rate in each of the next `years`.

            y(h) = g + (y(0) − g)·damping^h,   g = kept·median(y(−9), ..., y(0))

        Source: ours.
        """
        goal = self.kept * np.nanmedian(past[..., -10:], axis=-1, keepdims=True)
        return goal + (past[..., -1:] - goal) * self.damping ** np.arange(1, years + 1)


Rule = Trend | Reversion
# These constants were chosen on back-tests from origins up to 2008, and on no later one.
LOG_TFR = Trend(
    knots=np.log([0.8, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 4, 5, 6, 7]),
    reach=0.35,
    slope_years=3,
    damping=0.7,
    settled_below=np.log(2.1),
    pull=0.03,
)
LIFE_EXPECTANCY = Trend(knots=np.arange(40.0, 86, 5), reach=5, slope_years=10, damping=0.6)
NET_MIGRATION = Reversion(
    knots=np.log([1, 1.5, 2.5, 4, 6, 10, 16, 25, 40]), reach=0.3, kept=0.5, damping=0.8
)


class Calibration(NamedTuple):
    """All that a forecast needs of a panel."""

    drift: Array
    widths: Array
    """By (knot, horizon, interval)."""
    memory: Memory
    typical: float
    """The median likeness, for a series too short to have its own."""

    def as_plain(self) -> dict[str, Any]:
        """To four figures, so that a stored fit and a fresh one are the same."""
        short = np.vectorize(lambda value: float(f"{value:.4g}"))
        return {name: short(value).tolist() for name, value in self._asdict().items()}

    @classmethod
    def of(cls, plain: dict[str, Any]) -> "Calibration":
        arrays = np.array(plain["drift"]), np.array(plain["widths"])
        return cls(*arrays, Memory(*plain["memory"]), plain["typical"])


class TooFewCasesError(ValueError):
    """The panel does not show how the rule does even five years ahead."""


def calibrate(rule: Rule, panel: Array) -> tuple[Calibration, Array]:
    """Forecast every (country, year) of a panel. Also gives the errors' scores, by horizon too.

        error(h) = observed y(h) − forecast y(h),   h = 1, ..., 30
        score(h) = normal score of error(h) / w80(h)

    An origin counts if its last six years are known. The errors give the half-widths w, of which
    w80 is that of the 80% interval at the case's likeness, and the scores give the `Memory`.

    Source: ours.
    """
    if np.isfinite(panel[:, 10:] + panel[:, :-10]).sum() < forecast_errors.FEWEST_CASES:
        raise TooFewCasesError
    padded = np.pad(panel, ((0, 0), (REMEMBERED - 1, LONGEST_HORIZON)), constant_values=np.nan)
    windows = sliding_window_view(padded, REMEMBERED + LONGEST_HORIZON, axis=1)
    past, later = windows[..., :REMEMBERED], windows[..., REMEMBERED:]
    usable = np.isfinite(past[..., -6:]).all(axis=-1) & np.isfinite(rule.likeness(past))
    drift, likeness = rule.drift(panel), rule.likeness(past[usable])
    errors = later[usable] - rule.forecast(past[usable], drift, LONGEST_HORIZON)
    widths = forecast_errors.half_widths(errors, likeness, rule.knots, rule.reach)
    if (horizons := widths.shape[1]) < 5:
        raise TooFewCasesError
    usual = np.stack([np.interp(likeness, rule.knots, w) for w in widths[..., 1].T], axis=-1)
    scores = np.full((*panel.shape, horizons), np.nan)
    scores[usable] = forecast_errors.normal_scores(errors[:, :horizons] / (usual + 1e-12))
    memory = forecast_errors.fit_memory(scores[usable])
    return Calibration(drift, widths, memory, float(np.median(likeness))), scores


def forecast(rule: Rule, fit: Calibration, past: Array, years: int) -> tuple[Array, Array]:
    """One series' median by year, and its half-widths by (year, interval).

        w(h) = (1 − p)·w(k, h) + p·w(k', h),   p = (likeness − k) / (k' − k)

    k and k' are the knots around the series' likeness; beyond the knots, the nearest counts alone.
    The median is the rule's forecast, and `forecast_errors.extended` gives the later horizons.

    Source: ours.
    """
    past = np.append(np.full(REMEMBERED, np.nan), past)[-REMEMBERED:]
    likeness = np.nan_to_num(rule.likeness(past), nan=fit.typical)
    weights = [np.interp(likeness, rule.knots, one) for one in np.eye(len(rule.knots))]
    widths = np.tensordot(weights, fit.widths, axes=1)
    return (
        rule.forecast(past, fit.drift, years),
        forecast_errors.extended(widths, years, growing=rule.growing),
    )


def simulate(rule: Rule, fit: Calibration, past: Array, shocks: Array) -> tuple[Array, Array]:
    """The median by (year, 1), and errors around it from shocks by (year, trajectory).

        error(h) = errors_of(z(h), w(h)),   z = memory.scores(shocks)

    Source: ours.
    """
    median, widths = forecast(rule, fit, past, len(shocks))
    return median[:, None], forecast_errors.errors_of(fit.memory.scores(shocks), widths)


def shocks(seed: int, stream: tuple[int, ...], years: int, count: int) -> Array:
    """By (year, trajectory). More of either leaves the earlier ones as they were.

        ε(year, trajectory) ~ N(0, 1), all independent

    Source: standard statistics.
    """
    generators = (np.random.default_rng([seed, year, *stream]) for year in range(years))
    return np.array([generator.standard_normal(count) for generator in generators])
