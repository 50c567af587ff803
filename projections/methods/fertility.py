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
    """Each age's share of the TFR.

        p(x) = f(x) / Σ f

    Source: INE (2014), section 3.2.
    """
    return rates / rates.sum(axis=-1, keepdims=True)


def mean_age(rates: Array) -> Array:
    """The mean age of childbearing.

        mean = Σ (x + ½)·f(x) / Σ f(x)

    INE adds the ages 12 to 49; here every age counts.

    Source: INE (2014), section 3.2, note 17.
    """
    return pattern_of(rates) @ (np.arange(rates.shape[-1]) + 0.5)


def smooth_pattern(rates: Array) -> Array:
    """The pattern after a moving average of three ages.

        p(x) ∝ (f(x − 1) + f(x) + f(x + 1)) / 3,   x = 10, ..., 54

    At 10 and 54 the age itself stands in for its missing neighbour. Other ages get zero.

    Source: INE (2014), section 3.2a.
    """
    smoothed = np.zeros_like(rates)
    smoothed[..., FERTILE_AGES] = uniform_filter1d(rates[..., FERTILE_AGES], 3, mode="nearest")
    return pattern_of(np.where(smoothed > 1e-12, smoothed, 0))


def gompertz(pattern: Array, alpha: Array | float, beta: float = 1.0) -> Array:
    """Brass's relational Gompertz model: α delays childbearing and β concentrates it.

        G(x) = ln(−ln F(x)),   F(x) = p(0) + ... + p(x)
        F'(x) = exp(−exp(α + β·G(x))),   p'(x) = F'(x) − F'(x − 1)

    Source: INE (2014), section 3.2.
    """
    reached = np.clip(pattern.cumsum(axis=-1), 0, 1)
    reached = np.where(reached > 1 - 1e-12, 1, reached)
    with np.errstate(divide="ignore"):
        shifted = np.exp(-np.exp(np.asarray(alpha))[..., None] * (-np.log(reached) + 0.0) ** beta)
    return np.diff(shifted, prepend=0)


def with_mean_age(pattern: Array, target: Array | float) -> Array:
    """The pattern moved by Gompertz's α to a mean age; NaN where it cannot get there.

        mean_age(gompertz(pattern, α, β = 1)) = target,   −5 ≤ α ≤ 5

    INE chooses α and β; solving for α is ours.

    Source: INE (2014), section 3.2; ours.
    """
    return gompertz(pattern, solve(lambda alpha: mean_age(gompertz(pattern, alpha)), target, -5, 5))


def model_pattern(target: float, ages: int) -> Array:
    """A beta curve over the ages 13 to 50 with a given mean, for where no pattern is known.

        p(x) ∝ u^(c·m − 1)·(1 − u)^(c·(1 − m) − 1)
        u = (x + ½ − 13) / 37,   m = (target − 13) / 37,   c = 6.5

    Source: ours.
    """
    position = np.clip((np.arange(ages) + 0.5 - 13) / 37, 0, 1)
    mean = (target - 13) / 37
    concentration = 6.5  # A standard deviation of about 6.5 years, usual for all birth orders.
    return pattern_of(
        position ** (mean * concentration - 1) * (1 - position) ** ((1 - mean) * concentration - 1)
    )


def converge(base: Array, national: Array, *, national_base: float, floor: float) -> Array:
    """Close each department's gap to the floor at the nation's pace.

        f(i, t) = floor + (f(i, 0) − floor)·(F(t) − floor) / (F(0) − floor)

    f is a department's TFR and F the nation's. The result is by (department, year).

    Source: US Census Bureau (2013); INE (2014), section 3.1.
    """
    return floor + np.outer(base - floor, (national - floor) / (national_base - floor))


def split_births(births: Array, groups: Sequence[AgeGroup], top: int) -> Array:
    """Births or fertility by single age of mother. The end groups stop where childbearing does.

        Σ b(x) over a group's ages = B(group), with b from `split_counts`

    Groups are cut to the ages 10 to 54, and an open one ends at 49, or at its first age if that is
    later. Groups wholly outside those ages join the nearest one inside.

    Source: ours.
    """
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
    """The ages that rates refer to: "under 20" and "45+" are as wide as their neighbours.

        width(first) = width(second), if the first starts under 10; it keeps its last age
        width(last) = width(last but one), if the last is open

    The first group is never widened. With fewer than three groups, nothing changes.

    Source: ours.
    """
    ends = list(groups)
    if len(groups) > 2:
        (first, last), after, before = groups[0], groups[1], groups[-2]
        if first < FERTILE_AGES.start and last is not None and after.last is not None:
            ends[0] = AgeGroup(max(first, last - (after.last - after.first)), last)
        if groups[-1].last is None:
            ends[-1] = AgeGroup(groups[-1].first, 2 * groups[-1].first - before.first - 1)
    return ends


def fertile_widths(groups: Sequence[AgeGroup]) -> list[int]:
    """How many years of childbearing each group's rate stands for.

        n(group) = the number of ages from 10 to 54 in the `bounded` group

    A group that is still open ends at 49.

    Source: ours.
    """
    fertile = range(FERTILE_AGES.start, FERTILE_AGES.stop)
    return [
        sum(group.first <= age < (group.stop or 50) for age in fertile) for group in bounded(groups)
    ]


def split_rates(rates: Array, groups: Sequence[AgeGroup], top: int) -> Array:
    """Fertility rates by single age, which keep each group's part of the TFR.

        Σ f(x) over a group's ages = n(group)·f(group)

    n is from `fertile_widths`, and `split_births` does the splitting.

    Source: ours.
    """
    return split_births(rates * fertile_widths(groups), bounded(groups), top)
