"""Ages and cohorts. Age is the last axis, in single years from birth to an open group."""

import numpy as np

from projections.ages import Array
from projections.methods.cohort_component import age_on

_INFANT_DEATHS_IN_YEAR_OF_BIRTH = 0.87
_OLD_AGE = 85


def deaths_by_cohort(deaths: Array, length: float = 1) -> Array:
    """A period's deaths by age at death, regrouped by the age each would have had at its end."""
    before_birthday = deaths * _upper_triangle(deaths.shape[-1], length)
    return deaths - before_birthday + age_on(before_birthday)


def deaths_by_age(cohorts: Array) -> Array:
    """A year's deaths by the age each would have had at its end, regrouped by age at death."""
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
    """A period's migrants by age at the move, regrouped by age at its end."""
    return migrants + length / 2 * (age_on(migrants) - migrants)


def move_forward(people: Array, length: float, births: Array, deaths: Array, net: Array) -> Array:
    """The population up to a year later. Deaths and migrants are by age at the event."""
    later = people + length * (age_on(people) - people)
    later[..., 0] += births
    return without_negatives(
        later - deaths_by_cohort(deaths, length) + migrants_by_cohort(net, length)
    )


def move_back(people: Array, length: float, births: Array, deaths: Array, net: Array) -> Array:
    """The population up to a year earlier, given the events of the time between."""
    closed = people + deaths_by_cohort(deaths, length) - migrants_by_cohort(net, length)
    had_birthday = length * closed
    had_birthday[..., 0] = births
    earlier = closed - had_birthday
    earlier[..., :-1] += had_birthday[..., 1:]
    return without_negatives(earlier)


def without_negatives(people: Array) -> Array:
    """Empty the cells that events overdrew. Among the old, whose ages are rough, the others pay."""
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
