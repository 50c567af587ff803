"""Age patterns of fertility, and departments' levels (INE 2014, section 3).

A pattern is each single age's share of the TFR, on the last axis and from birth.
"""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from projections.ages import AgeGroup, Array
from projections.methods.graduation import split_counts
from projections.methods.roots import solve

FERTILE_AGES = slice(10, 55)
MAIN_AGES = (20, 39)
"""Births or rates that do not span these ages are only a part of fertility."""


def pattern_of(rates: Array) -> Array:
    return rates / rates.sum(axis=-1, keepdims=True)


def mean_age(rates: Array) -> Array:
    return pattern_of(rates) @ (np.arange(rates.shape[-1]) + 0.5)


def smooth_pattern(rates: Array) -> Array:
    """The pattern after a moving average of three ages."""
    smoothed = np.zeros_like(rates)
    smoothed[..., FERTILE_AGES] = uniform_filter1d(rates[..., FERTILE_AGES], 3, mode="nearest")
    return pattern_of(np.where(smoothed > 1e-12, smoothed, 0))


def gompertz(pattern: Array, alpha: Array | float, beta: float = 1.0) -> Array:
    """Brass's relational Gompertz model: α delays childbearing and β concentrates it."""
    reached = np.clip(pattern.cumsum(axis=-1), 0, 1)
    reached = np.where(reached > 1 - 1e-12, 1, reached)
    with np.errstate(divide="ignore"):
        shifted = np.exp(-np.exp(np.asarray(alpha))[..., None] * (-np.log(reached) + 0.0) ** beta)
    return np.diff(shifted, prepend=0)


def with_mean_age(pattern: Array, target: Array | float) -> Array:
    """The pattern moved by Gompertz's α to a mean age; NaN where it cannot get there."""
    return gompertz(pattern, solve(lambda alpha: mean_age(gompertz(pattern, alpha)), target, -5, 5))


def model_pattern(target: float, ages: int) -> Array:
    """A beta curve over the ages 13 to 50 with a given mean, for where no pattern is known."""
    position = np.clip((np.arange(ages) + 0.5 - 13) / 37, 0, 1)
    mean = (target - 13) / 37
    concentration = 6.5  # A standard deviation of about 6.5 years, usual for all birth orders.
    return pattern_of(
        position ** (mean * concentration - 1) * (1 - position) ** ((1 - mean) * concentration - 1)
    )


def converge(base: Array, national: Array, *, national_base: float, floor: float) -> Array:
    """Close each department's gap to the floor at the nation's pace (US Census Bureau, 2013)."""
    return floor + np.outer(base - floor, (national - floor) / (national_base - floor))


def split_births(births: Array, groups: Sequence[AgeGroup], top: int) -> Array:
    """Births or fertility by single age of mother. The end groups stop where childbearing does."""
    youngest, oldest = FERTILE_AGES.start, FERTILE_AGES.stop - 1
    inside = [
        i
        for i, g in enumerate(groups)
        if g.first <= oldest and (g.last is None or g.last >= youngest)
    ]
    trimmed = [
        AgeGroup(
            max(g.first, youngest), min(max(g.first, 49) if g.last is None else g.last, oldest)
        )
        for g in (groups[i] for i in inside)
    ]
    kept = births[..., inside]
    kept[..., 0] += births[..., : inside[0]].sum(axis=-1)
    kept[..., -1] += births[..., inside[-1] + 1 :].sum(axis=-1)
    return split_counts(kept, trimmed, top)


def bounded(groups: Sequence[AgeGroup]) -> list[AgeGroup]:
    """The ages that rates refer to: "under 20" and "45+" are as wide as their neighbours."""
    ends = list(groups)
    if len(groups) > 2:
        (first, last), after, before = groups[0], groups[1], groups[-2]
        if first < FERTILE_AGES.start and last is not None and after.last is not None:
            ends[0] = AgeGroup(max(first, last - (after.last - after.first)), last)
        if groups[-1].last is None:
            ends[-1] = AgeGroup(groups[-1].first, 2 * groups[-1].first - before.first - 1)
    return ends


def fertile_widths(groups: Sequence[AgeGroup]) -> list[int]:
    """How many years of childbearing each group's rate stands for."""
    fertile = range(FERTILE_AGES.start, FERTILE_AGES.stop)
    return [
        sum(group.first <= age < (group.stop or 50) for age in fertile) for group in bounded(groups)
    ]


def split_rates(rates: Array, groups: Sequence[AgeGroup], top: int) -> Array:
    return split_births(rates * fertile_widths(groups), bounded(groups), top)
