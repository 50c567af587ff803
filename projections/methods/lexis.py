"""Ages and cohorts. Age is the last axis, in single years from birth to an open group.

A period's `length` is h years, at most 1. Birthdays are taken as even over the year.
"""

import numpy as np

from projections.ages import Array
from projections.methods.cohort_component import age_on

_INFANT_DEATHS_IN_YEAR_OF_BIRTH = 0.87
_OLD_AGE = 85


def deaths_by_cohort(deaths: Array, length: float = 1) -> Array:
    """A period's deaths by age at death, regrouped by the age each would have had at its end.

        C(x) = (1 − u(x))·D(x) + u(x − 1)·D(x − 1),   u(x) = h / 2,   u(0) = 0.13·h

    The open group keeps all its own deaths. These are Lexis triangles; that 87% of a year's infant
    deaths are of that year's births is our constant.

    Source: standard arithmetic; ours.
    """
    before_birthday = deaths * _upper_triangle(deaths.shape[-1], length)
    return deaths - before_birthday + age_on(before_birthday)


def deaths_by_age(cohorts: Array) -> Array:
    """A year's deaths by the age each would have had at its end, regrouped by age at death.

        D(x) = C(x) − y(x) + y(x + 1),   y(x) = C(x) / 2
        y(0) = 0,   y(1) = min(C(0)·0.13 / 0.87, C(1)),   y(ω) = min(C(ω) / 2, y(ω − 1))

    y(x) is the cohort's deaths before its birthday, and nobody is past ω. This undoes
    `deaths_by_cohort` only roughly, but keeps the total.

    Source: ours.
    """
    younger = cohorts[..., 1:] / 2
    infants = cohorts[..., 0] * (1 / _INFANT_DEATHS_IN_YEAR_OF_BIRTH - 1)
    younger[..., 0] = np.minimum(infants, cohorts[..., 1])
    # Only the open group's youngest cohort can have died under its first age.
    younger[..., -1] = np.minimum(younger[..., -1], younger[..., -2])
    deaths = cohorts.copy()
    deaths[..., 1:] -= younger
    deaths[..., :-1] += younger
    return deaths


def migrants_by_cohort(migrants: Array, length: float = 1) -> Array:
    """A period's migrants by age at the move, regrouped by age at its end.

        C(x) = (1 − h / 2)·M(x) + (h / 2)·M(x − 1)

    The open group keeps all its own migrants.

    Source: standard arithmetic.
    """
    return migrants + length / 2 * (age_on(migrants) - migrants)


def move_forward(people: Array, length: float, births: Array, deaths: Array, net: Array) -> Array:
    """The population up to a year later. Deaths and migrants are by age at the event.

        N'(x) = (1 − h)·N(x) + h·N(x − 1) − D(x) + M(x)

    Births take the place of h·N(x − 1) at age 0, and nobody ages out of the open group. D and M are
    regrouped by cohort first, and the result goes through `without_negatives`. INE splits an age
    between its two cohorts by their births; here they are split by time alone.

    Source: INE (2014), sections 2.1a and 2.1b.
    """
    later = people + length * (age_on(people) - people)
    later[..., 0] += births
    return without_negatives(
        later - deaths_by_cohort(deaths, length) + migrants_by_cohort(net, length)
    )


def move_back(people: Array, length: float, births: Array, deaths: Array, net: Array) -> Array:
    """The population up to a year earlier, given the events of the time between.

        Z(x) = N(x) + D(x) − M(x), with D and M regrouped by cohort
        N'(x) = (1 − h)·Z(x) + h·Z(x + 1)
        N'(0) = Z(0) − B + h·Z(1),   N'(ω) = (1 − h)·Z(ω)

    The open group is treated as a single age, so it must be small. The result goes through
    `without_negatives`. It is not the exact inverse of `move_forward`: both blur adjacent ages.

    Source: ours.
    """
    closed = people + deaths_by_cohort(deaths, length) - migrants_by_cohort(net, length)
    had_birthday = length * closed
    had_birthday[..., 0] = births
    earlier = closed - had_birthday
    earlier[..., :-1] += had_birthday[..., 1:]
    return without_negatives(earlier)


def without_negatives(people: Array) -> Array:
    """Empty the cells that events overdrew. Among the old, whose ages are rough, the others pay.

        N'(x) = max(N(x), 0), and from 85 on scaled so that Σ N' = max(Σ N, 0)

    Source: ours.
    """
    kept = np.maximum(people, 0)
    old = kept[..., _OLD_AGE:]
    due = np.maximum(people[..., _OLD_AGE:].sum(axis=-1, keepdims=True), 0)
    old *= due / np.maximum(old.sum(axis=-1, keepdims=True), 1e-300)
    return kept


def _upper_triangle(ages: int, length: float) -> Array:
    """The share of each age's deaths that fell on people due a birthday within the period."""
    shares = np.full(ages, length / 2)
    shares[0] = length * (1 - _INFANT_DEATHS_IN_YEAR_OF_BIRTH)
    return shares
