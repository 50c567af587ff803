"""The ages within a population's open group, from the ages at which its members die.

Those alive at an age are those who will die later. In a group that grows at a steady rate, they
are today's deaths at each older age, enlarged by the growth until then (Preston and others 2001,
chapter 8). The rate is the one that gives the group's known size.
"""

import numpy as np

from projections.ages import Array
from projections.methods import life_table
from projections.methods.roots import solve

WIDE_BELOW = 80
"""A group that opens before this age is too wide to be taken for a stationary population."""
_FASTEST_GROWTH = 0.12


def shares_by_age(size: Array, deaths: Array, *, detailed: int) -> Array:
    """The group's share at each single age, from a year's deaths at those ages (the last axis).

    Only the first `detailed` ages of the deaths are known. The rest count as one open group,
    spread along a Kannisto curve that goes on from the rates before it.

        N(x) = Σ D(y)·exp(r·(y − x)) over y ≥ x, less D(x) / 2
        share(x) = N(x) / Σ N, with r within ±0.12 such that Σ N = size

    The source's rate of growth may vary with age. A single one, and the Kannisto tail, are ours.

    Source: Preston and others (2001), chapter 8; ours.
    """
    deaths, growth = deaths + 1e-12, np.zeros(size.shape)
    beyond = deaths[..., detailed:].sum(axis=-1, keepdims=True)
    years_on, before = np.arange(deaths.shape[-1] - detailed) + 0.5, min(detailed, 5)
    for _ in range(6):
        growth = _growth(size, deaths, growth)
        alive = _alive(deaths, growth)
        alive *= (size / alive.sum(axis=-1))[..., None]
        last = slice(detailed - before, detailed)
        rate = deaths[..., last].sum(axis=-1) / np.maximum(alive[..., last].sum(axis=-1), 1e-12)
        rates = life_table.old_age_rates(np.log(np.clip(rate, 0.005, 0.7)), years_on + before / 2)
        dying = rates * np.exp(rates / 2 - rates.cumsum(axis=-1) - growth[..., None] * years_on)
        deaths[..., detailed:] = beyond * dying / dying.sum(axis=-1, keepdims=True)
    return alive / np.maximum(alive.sum(axis=-1, keepdims=True), 1e-300)


def years_left(people: Array, deaths: Array) -> Array:
    """Life expectancy on entering the group, from its people by single age and its total deaths.

    It is that of the Kannisto curve under which those people have those deaths. People over
    deaths is too high wherever the group is growing, and so is younger than a life table's.

        Σ m(x)·N(x) = deaths, which sets the level of m = old_age_rates(level, x)
        e = life_table.years_left(m)

    Source: ours.
    """
    years_on = np.arange(float(people.shape[-1]))

    def dying(level: Array) -> Array:
        return (life_table.old_age_rates(level, years_on) * people).sum(axis=-1)

    return life_table.years_left(life_table.old_age_rates(solve(dying, deaths, -20, 5), years_on))


def _alive(deaths: Array, growth: Array) -> Array:
    grown = np.exp(growth[..., None] * np.arange(deaths.shape[-1]))
    later = (deaths * grown)[..., ::-1].cumsum(axis=-1)[..., ::-1]
    return later / grown - deaths / 2


def _growth(size: Array, deaths: Array, growth: Array) -> Array:
    """Newton's steps on the log of the size, which is nearly straight in the growth."""
    for _ in range(3):
        at, near = np.log(_alive(deaths, np.stack([growth, growth + 1e-5])).sum(axis=-1))
        step = 1e-5 * (np.log(np.maximum(size, 1e-12)) - at) / np.maximum(near - at, 1e-12)
        growth = np.clip(growth + step, -_FASTEST_GROWTH, _FASTEST_GROWTH)
    return growth
