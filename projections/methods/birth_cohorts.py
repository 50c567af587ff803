"""Split the young age groups of a population by the births that made them."""

from collections.abc import Sequence

import numpy as np

from projections.ages import AgeGroup, Array, sum_ages
from projections.methods.graduation import split_counts

AGES = 15
"""From this age on, migration has blurred the sizes with which cohorts were born."""
_FAR = 2
"""A group this many times larger or smaller than its births did not come from them."""
_LEAP = 1.35
"""One year's births against the last's: more is a register that changed its coverage."""


def by_cohort(births: Array, offset: float) -> Array:
    """Births by the age that they would have on the reference day.

    `births` (..., years ago) go back from that day's calendar year, of which `offset` has passed.

        B(x) = offset·births(x) + (1 − offset)·births(x + 1)

    Source: standard arithmetic.
    """
    return offset * births[..., :-1] + (1 - offset) * births[..., 1:] if offset else births[..., 1:]


def known_until(people: Array, edges: np.ndarray, cohorts: Array) -> np.ndarray:
    """For each row, the last of the groups' `edges` under which its births can be believed.

    They must be known, without leaps beyond chance, and of about each group's size.

        |ln B(x + 1) / B(x)| ≤ ln 1.35 + 4 / √B(x + 1),   r = N(group) / Σ B between ½ and 2

    Source: ours.
    """
    edges = edges[edges <= cohorts.shape[-1]]
    if len(edges) < 2:
        return np.zeros(len(people), int)
    cohorts, starts = cohorts[:, : edges[-1]], edges[:-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        leaps = np.abs(np.diff(np.log(cohorts), prepend=np.nan))
        steady = (cohorts > 0) & ~(leaps > np.log(_LEAP) + 4 / np.sqrt(cohorts))
        found, born = (
            np.add.reduceat(a[:, : edges[-1]], starts, axis=-1) for a in (people, cohorts)
        )
        sound = np.logical_and.reduceat(steady, starts, axis=-1) & (
            abs(np.log(found / born)) < np.log(_FAR)
        )
    return edges[sound.cumprod(axis=-1).sum(axis=-1)]


def split(people: Array, groups: Sequence[AgeGroup], cohorts: Array) -> Array:
    """People by (row, single age), as a spline split their `groups`, given the waves of births.

    `cohorts` are the births of the youngest ages, up to the end of a group. They are grouped and
    split by the same spline, S, which shows what it misses. Each group keeps its total.

        N(x) = c(group)·S[N](x)·B(x) / S[B](x)

    Source: ours.
    """
    stop, top = cohorts.shape[-1], people.shape[-1] - 1
    starts = np.array([group.first for group in groups if group.first < stop])
    last = slice(starts[-1], stop)
    # The older ages go on from the births, so that the spline ends as it does for the people.
    scale = people[:, last].sum(axis=-1) / cohorts[:, last].sum(axis=-1)
    born = np.hstack([cohorts * scale[:, None], people[:, stop:]])
    smooth = split_counts(sum_ages(born, groups), groups, top)
    shape = (people * born / np.maximum(smooth, 1e-9))[:, :stop]
    totals, sums = (np.add.reduceat(a[:, :stop], starts, axis=-1) for a in (people, shape))
    shape *= np.repeat(totals / sums, np.diff(starts, append=stop), axis=-1)
    return np.hstack([shape, people[:, stop:]])
