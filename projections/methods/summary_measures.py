"""Summaries of an age structure or a life table. NaN where the age groups cannot support one."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from projections.ages import AgeGroup, Array
from projections.methods import life_table

WIDEST_GROUP = 10
"""In years. People cannot be taken to be spread evenly within a wider one."""
_OLD_ENOUGH = 80
_SMALL_SHARE = 0.02
# The WHO's world standard population (Ahmad and others, 2001), per 100, from 0-4 to 100+.
_WORLD_STANDARD = (
    *(8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59, 6.04, 5.37),
    *(4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.44, 0.15, 0.04, 0.005),
)


def both_sexes(by_sex: Array, boys: Array) -> Array:
    """A figure per newborn, by (..., sex), for a cohort with that share of boys.

        v = boys·v(male) + (1 − boys)·v(female)

    Source: standard arithmetic.
    """
    return boys * by_sex[..., 0] + (1 - boys) * by_sex[..., 1]


def median_age(people: Array, groups: Sequence[AgeGroup]) -> Array:
    """The age that halves the population, by a straight line within the group that holds it.

        median = a + n·(N / 2 − N(under a)) / N(group)

    That group starts at a and is n years wide. NaN if it is open, or wider than ten years.

    Source: standard arithmetic.
    """
    running = people.cumsum(axis=-1)
    half = running[..., -1:] / 2
    middle = (running < half).sum(axis=-1, keepdims=True)
    beyond = np.take_along_axis(running, middle, -1) - half
    within = 1 - beyond / np.take_along_axis(people, middle, -1)
    firsts, widths = _narrow(groups)
    return (firsts[middle] + within * widths[middle])[..., 0]


def mean_age(people: Array, groups: Sequence[AgeGroup]) -> Array:
    """From the groups' midpoints. The open group's mean is a model's, so it must weigh little.

        mean = Σ (a + n / 2)·N(group) / N, for groups that start at a and are n years wide

    The open group's mean is ours, from `_mean_age_from`. NaN if it opens before 80 and holds over
    2% of the people, or if a closed group is wider than ten years.

    Source: standard arithmetic; ours.
    """
    firsts, widths = _narrow(groups)
    middles, oldest = firsts + widths / 2, groups[-1].first
    middles[-1] = _mean_age_from(oldest)
    total = people.sum(axis=-1)
    supported = (oldest >= _OLD_ENOUGH) | (people[..., -1] <= _SMALL_SHARE * total)
    return np.where(supported, (people * middles).sum(axis=-1) / total, np.nan)


def standardised_rate(dx: Array, Lx: Array) -> Array:
    """A complete life table's death rates in five-year groups, weighted by the world standard.

        rate = Σ w(g)·m(g) / Σ w(g),   m(g) = Σ d(x) / Σ L(x) over the group's ages

    The last group takes the weights of all older ones. NaN if the table opens before 80.

    Source: Ahmad and others (2001).
    """
    open_age = dx.shape[-1] - 1
    if open_age < _OLD_ENOUGH:
        return np.full(dx.shape[:-1], np.nan)
    starts = np.arange(0, min(open_age, 100) + 1, 5)
    weights = np.add.reduceat(_WORLD_STANDARD, starts // 5)
    rates = np.add.reduceat(dx, starts, axis=-1) / np.add.reduceat(Lx, starts, axis=-1)
    return rates @ weights / weights.sum()


def _narrow(groups: Sequence[AgeGroup]) -> tuple[Array, Array]:
    """First ages and widths, with NaN for the width of a broad or open group."""
    firsts = np.array([group.first for group in groups], dtype=float)
    widths = np.diff(firsts, append=np.nan)
    return firsts, np.where(widths <= WIDEST_GROUP, widths, np.nan)


@lru_cache
def _mean_age_from(age: int) -> float:
    """Among the survivors of a Kannisto curve with a usual death rate, 0.05 at 80.

        mean = age + Σ (k + ½)·L(k) / Σ L(k),   L(k) = exp(m(k) / 2 − m(0) − ... − m(k))

    Source: ours.
    """
    years_on = np.arange(0.5, max(120 - age, 10), dtype=float)
    rates = life_table.old_age_rates(np.array(np.log(0.05) + 0.11 * (min(age, 105) - 80)), years_on)
    return age + float(np.average(years_on, weights=np.exp(rates / 2 - rates.cumsum())))
