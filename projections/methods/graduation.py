"""Split age groups into single ages. Age is the last axis, and results run from birth to `top`+."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from projections.ages import AgeGroup, Array
from projections.methods import life_table
from projections.methods.life_table import BY_SEX, LifeTable
from projections.methods.roots import solve

OLDEST = 120
"""Complete life tables are worked to this age, whatever is published."""


def split_counts(counts: Array, groups: Sequence[AgeGroup], top: int = 100) -> Array:
    """Split smoothly, keeping each group's total and never going negative.

    An open group is spread as the survivors of a life table would be, one that fits its size
    against the ages before it. Ages outside the groups get nothing.

        N(x) = C(x + 1) − C(x)

    C is the natural cubic spline through the running total at the groups' edges. In a group where
    that gives an age nothing or less, a monotone cubic (PCHIP) takes its place.

    Source: ours.
    """
    closed = [group for group in groups if group.last is not None]
    edges = np.array([groups[0].first, *(group.stop for group in closed)])
    single = np.zeros((*counts.shape[:-1], max(OLDEST + 10, edges[-1] + 10, top + 1)))
    totals, knots = counts[..., : len(closed)], edges
    if len(closed) < len(groups):
        single[..., edges[-1] :] = _spread_open_group(counts, edges, single.shape[-1])
        # The spline runs on into the open group, so that it leaves the last closed one smoothly.
        totals = np.concatenate(
            [totals, single[..., edges[-1] : edges[-1] + 3].sum(-1, keepdims=True)], -1
        )
        knots = np.append(edges, edges[-1] + 3)
    if closed:
        single[..., edges[0] : edges[-1]] = _split_closed(totals, knots)[
            ..., : edges[-1] - edges[0]
        ]
    return close_at(single, top)


def split_deaths(deaths: Array, groups: Sequence[AgeGroup], top: int = 100) -> Array:
    """As `split_counts`, but under five they fall with age more steeply than a spline can.

        D(x) = D(group)·w(x) / Σ w,   w(x) = (x + ¼)^−1.5, in groups that end before age 5

    Source: ours.
    """
    young = sum(group.last is not None and group.last < 5 for group in groups)
    single = np.zeros((*deaths.shape[:-1], top + 1))
    if young < len(groups):
        single = split_counts(deaths[..., young:], groups[young:], top)
    for index, group in enumerate(groups[:young]):
        weights = (np.arange(5)[group.first : group.stop] + 0.25) ** -1.5
        single[..., group.first : group.stop] = deaths[..., index, None] * weights / weights.sum()
    return single


def split_evenly(counts: Array, groups: Sequence[AgeGroup], top: int = 100) -> Array:
    """Equal parts within each group, for counts of either sign. An open group fades with age.

        N(x) = N(group) / n, in a group of n ages
        N(x) ∝ 0.8^(x − a), in the group that opens at a

    Source: ours.
    """
    single = np.zeros((*counts.shape[:-1], max(top, groups[-1].stop or groups[-1].first) + 1))
    for index, group in enumerate(groups):
        width = len(range(single.shape[-1])[group.first : group.stop])
        weights = 0.8 ** np.arange(width) if group.last is None else np.ones(width)
        single[..., group.first : group.stop] = counts[..., index, None] * weights / weights.sum()
    return close_at(single, top)


def repeat_rates(rates: Array, groups: Sequence[AgeGroup], top: int = 100) -> Array:
    """Give each age its group's rate, and 0 outside the groups.

        r(x) = r(the group that holds x)

    Source: standard arithmetic.
    """
    single = np.zeros((*rates.shape[:-1], top + 1))
    for index, group in enumerate(groups):
        single[..., group.first : group.stop] = rates[..., index, None]
    return single


def complete_rates(table: LifeTable, *, male: ArrayLike = BY_SEX) -> Array:
    """Death rates by single age to `OLDEST`+, from a table with any groups.

    Survivors at the start of each group are kept, and so is life expectancy in the open one.

        q(x) = 1 − exp(−H(x)), in the closed groups, with H from `_single_hazards`
        m(ω + k) = old_age_rates(level, k), at the level where years_left(m) = 1 / m(ω+)

    Source: ours.
    """
    starts = table.starts[table.starts <= OLDEST]
    table, open_age = table.abridged(starts), int(starts[-1])
    rates = table.mx
    if len(starts) <= open_age:
        hazard = _single_hazards(-np.diff(np.log(table.lx)), starts)
        qx = np.concatenate([-np.expm1(-hazard), np.ones_like(hazard[..., :1])], axis=-1)
        rates = life_table.from_probabilities(
            np.minimum(qx, 1 - 1e-12), open_rate=rates[..., -1], male=male
        ).mx
    years_on = np.arange(OLDEST + 1.0 - open_age)
    level = solve(
        lambda x: life_table.years_left(life_table.old_age_rates(x, years_on)),
        1 / rates[..., -1],
        -40,
        5,
    )
    return np.concatenate([rates[..., :-1], life_table.old_age_rates(level, years_on)], axis=-1)


def close_at(single: Array, top: int) -> Array:
    """Add the ages from `top` on into an open group.

        N(top+) = Σ N(x) over x ≥ top

    Source: standard arithmetic.
    """
    return np.concatenate([single[..., :top], single[..., top:].sum(-1, keepdims=True)], axis=-1)


def _single_hazards(hazards: Array, starts: np.ndarray) -> Array:
    """Follow a smooth curve through the groups' log rates, scaled to each group's total.

        H(x) = H(group)·g(x) / Σ g,   H(group) = ln(l(a) / l(a + n))

    ln g is the monotone cubic through ln(H(group) / n) at the groups' centres, on the scale
    ln(age) + age / 10, read at x + ½. In a first group wider than a year, g(x) = 1 / x and age 0
    takes five sixths.

    Source: ours.
    """
    widths = np.diff(starts)
    midpoints = np.arange(starts[-1]) + 0.5
    centres = starts[:-1] + widths / 2
    rates = np.log(np.maximum(hazards / widths, 1e-7))
    # Mortality falls as a power of age in childhood, and later rises exponentially.
    stretched = lambda age: np.log(age) + age / 10  # noqa: E731
    shape = np.exp(
        scipy.interpolate.PchipInterpolator(stretched(centres), rates, axis=-1)(
            stretched(midpoints)
        )
    )
    if widths[0] > 1:
        shape[..., 0] = 0
        shape[..., 1 : widths[0]] = 1 / np.arange(1, widths[0])
        shape[..., 0] = 5 * shape[..., 1 : widths[0]].sum(
            axis=-1
        )  # Infants are five in six child deaths.
    return shape * np.repeat(
        hazards / np.add.reduceat(shape, starts[:-1], axis=-1), widths, axis=-1
    )


def _split_closed(totals: Array, edges: np.ndarray) -> Array:
    """Differences of a spline through the running total; a monotone one in groups where it dips."""
    widths = np.diff(edges)
    if widths.max() == 1:
        return totals
    running = np.concatenate([np.zeros_like(totals[..., :1]), totals.cumsum(axis=-1)], axis=-1)
    ages, firsts = np.arange(edges[0], edges[-1] + 1), edges[:-1] - edges[0]
    smooth = np.diff(
        scipy.interpolate.CubicSpline(edges, running, axis=-1, bc_type="natural")(ages)
    )
    dips = np.repeat(np.minimum.reduceat(smooth, firsts, axis=-1) <= 0, widths, axis=-1)
    if dips.any():
        monotone = np.diff(scipy.interpolate.PchipInterpolator(edges, running, axis=-1)(ages))
        smooth = np.where(dips, np.maximum(monotone, 0) + 1e-300, smooth)
    shares = smooth / np.repeat(np.add.reduceat(smooth, firsts, axis=-1), widths, axis=-1)
    return shares * np.repeat(totals, widths, axis=-1)


def _spread_open_group(counts: Array, edges: np.ndarray, length: int) -> Array:
    """The open group by single age, as the survivors of a Kannisto curve.

        N(x) ∝ L(x) = exp(m(x) / 2 − Σ m(y) over a ≤ y ≤ x),   m = old_age_rates(level)
        Σ L(ω+) / Σ L(a to ω − 1) = N(ω+) / N(a to ω − 1), which sets the level

    a is the last edge at least five years before ω, or else the first edge. The level stays between
    0.7 under and 2 over ln(0.05) + 0.1·(min(a, 105) − 80).

    Source: ours.
    """
    open_age = int(edges[-1])
    since = int(np.searchsorted(edges, open_age - 5, side="right")) - 1 if len(edges) > 1 else 0
    since = max(since, 0)
    ratios, shapes = _survivor_shapes(open_age - int(edges[since]), length - open_age)
    before = counts[..., since:-1].sum(axis=-1)
    ratio = counts[..., -1] / np.maximum(before, 1e-9 * counts[..., -1] + 1e-300)
    # A chance ratio in a small place must not imply a death rate that no population has.
    usual = np.log(0.05) + 0.1 * (min(int(edges[since]), 105) - 80)
    level = np.clip(np.interp(ratio, ratios[::-1], _LEVELS[::-1]), usual - 0.7, usual + 2)
    position = np.interp(level, _LEVELS, np.arange(len(_LEVELS)))
    lower = np.minimum(position.astype(int), len(_LEVELS) - 2)
    part = (position - lower)[..., None]
    return counts[..., -1:] * ((1 - part) * shapes[lower] + part * shapes[lower + 1])


_LEVELS: Array = np.linspace(-12, 0.5, 251, dtype=float)


@lru_cache(maxsize=64)
def _survivor_shapes(before: int, length: int) -> tuple[Array, Array]:
    """By level of mortality: the open group's size against the ages before, and its shape."""
    rates = life_table.old_age_rates(_LEVELS, np.arange(0.5, before + length, dtype=float))
    alive = np.exp(rates / 2 - rates.cumsum(axis=-1))
    inside = alive[:, before:].sum(axis=-1)
    return inside / np.maximum(alive[:, :before].sum(axis=-1), 1e-300), alive[:, before:] / inside[
        :, None
    ]
