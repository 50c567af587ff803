"""The cohort-component step for a batch of trajectories that differ in every component.

`cohort_component.project_step` is the reference. This one keeps only what percentiles need, and
works in the precision of the population that it is given. Arrays are by
(trajectory, region, sex, age). No sum crosses trajectories, so each comes out the same to the last
bit in any batch.
"""

from typing import NamedTuple

import numpy as np

from projections.ages import Array
from projections.methods.cohort_component import Rates, Timing, a_step_earlier, age_on, arrivals

_WOMEN = 1


class Change(NamedTuple):
    """What sets each trajectory's step apart from the central one. None changes nothing."""

    fertility: Array | None = None
    """Multiplies the rates, by (trajectory, region)."""
    hazard: Array | None = None
    """Multiplies the force of mortality, by (trajectory, region, sex)."""
    migrants: Array | None = None
    """Added to net migration, by (trajectory, region, sex, age)."""
    births: Array | None = None
    """By (region, sex), where they are known whatever the number of women."""


class Moved(NamedTuple):
    population: Array
    births: Array
    deaths: Array
    net_migration: Array
    """By (trajectory, region): internal and international."""


def take_step(people: Array, rates: Rates, timing: Timing, change: Change) -> Moved:
    """The step of `cohort_component.project_step`, at each trajectory's own rates.

        F' = F·change.fertility,   S' = S^change.hazard,   M' = M + change.migrants

    Where `change.births` is given, it replaces the births that the rates give.

    Source: Ciganda (2024); ours.
    """

    def like(array: Array | float) -> Array:
        return np.asarray(array, dtype=people.dtype)

    first = 0.5 if timing == "even" else 0.0
    wanted = like(
        np.zeros(people.shape[1:]) if rates.net_migration is None else rates.net_migration
    )
    if change.migrants is not None:
        wanted = wanted + like(change.migrants)
    early = first * wanted
    late = early if first else wanted
    if rates.emigration is not None:
        leavers = people * like(a_step_earlier(rates.emigration))
        early, late = early - first * leavers, late - age_on((1 - first) * leavers)
    start = _not_negative(people + early)

    survival = like(rates.survival)
    if change.hazard is not None:
        survival = like(np.log(np.maximum(rates.survival, 1e-30))) * like(change.hazard)[..., None]
        np.exp(survival, out=survival)
    deaths = age_on(start)
    survivors = deaths * survival
    deaths -= survivors
    end = _after_migration(survivors, late, rates)

    women = start[:, :, _WOMEN] + (end if first else survivors)[:, :, _WOMEN]
    born = over_ages(women * like(rates.fertility / 2))
    if change.fertility is not None:
        born *= like(change.fertility)
    boys = like(rates.sex_ratio_at_birth / (1 + rates.sex_ratio_at_birth))
    births = np.stack([born * boys, born * (1 - boys)], axis=-1)
    if change.births is not None:
        births[...] = change.births

    newborn, late = births[..., None], late[..., :1]
    if rates.emigration is not None:
        late = late - newborn * like(rates.emigration[..., :1])
    alive = newborn * survival[..., :1]
    deaths[..., :1], end[..., :1] = newborn - alive, _after_migration(alive, late, rates)
    moved = start - people
    moved += end
    moved -= survivors
    return Moved(end, births, deaths, _totals(moved) - _totals(alive))


def _after_migration(survivors: Array, from_abroad: Array, rates: Rates) -> Array:
    """For all ages, or for the first alone."""
    people, ages = survivors + from_abroad, slice(survivors.shape[-1])
    if rates.leaving is not None and rates.destinations is not None:
        movers = survivors * rates.leaving[..., ages].astype(people.dtype)
        people -= movers
        people += arrivals(movers, rates.destinations[..., ages].astype(people.dtype), rates.routes)
    return _not_negative(people)


def _not_negative(people: Array) -> Array:
    return np.maximum(people, 0, out=people)


def _totals(cells: Array) -> Array:
    return over_ages(cells.reshape(*cells.shape[:2], -1))


def over_ages(cells: Array) -> Array:
    """Add up the last axis. Several times as fast as `sum` over rows so short.

        total = Σx cells(x)

    Source: standard arithmetic.
    """
    return np.einsum("...a->...", cells)


def reconciled(country: Moved, parts: Moved, rule: str, remainder: int) -> tuple[Moved, Moved]:
    """As `consistency` has it, in place. A remainder that would be negative is zero instead.

        sum:       X(country) = Σ X(i)
        scale:     X'(i) = X(i)·X(country) / Σ X(j)
        remainder: X'(k) = max(X(country) − Σ X(i) over i ≠ k, 0), and then as scale

    X is people, births or deaths. The net migration that the parts lack goes to them by population
    under "scale", and else to the remainder k.

    Source: INE (2014), section 1, note 3; ours.
    """
    if rule == "sum":
        return Moved(*(cells.sum(axis=1, keepdims=True, dtype=float) for cells in parts)), parts
    lacking = country.net_migration - parts.net_migration.sum(axis=1, keepdims=True, dtype=float)
    if rule == "scale":
        sizes = _totals(parts.population) + 1e-9
        parts.net_migration[...] += lacking * sizes / sizes.sum(axis=1, keepdims=True)
    else:
        parts.net_migration[:, remainder] += lacking[:, 0]
    for whole, own in zip(country[:3], parts[:3], strict=True):
        if rule != "scale":
            own[:, remainder] = np.maximum(own[:, remainder] + whole[:, 0] - own.sum(axis=1), 0)
        if not (added := np.einsum("tr...->t...", own)[:, None]).all():
            own += added == 0
            added = own.sum(axis=1, keepdims=True)
        own *= (whole / added).astype(own.dtype)
    return country, parts
