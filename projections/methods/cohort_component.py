"""One step of the cohort-component method.

Populations have the axes (..., region, sex, age), so any leading axis, such as trajectories, is
carried along. Age groups are as wide as the step is long, and the last is open.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from projections.ages import Array
from projections.methods.routes import Routes

Timing = Literal["even", "end"]


@dataclass(frozen=True)
class Rates:
    """What happens in one step. Each array broadcasts against the population."""

    survival: Array
    """Into each age: newborns first, and the last two ages together last."""
    fertility: Array
    """Births over the whole step for each woman, by (..., region, age)."""
    sex_ratio_at_birth: Array | float = 1.05
    """By region."""
    net_migration: Array | None = None
    """From abroad, in persons, by their age when they join."""
    leaving: Array | None = None
    """The chance of moving to another region, by age at the end of the step."""
    destinations: Array | None = None
    """Each region's share of those who move. It adds up to 1 over the regions."""
    routes: Routes | None = None
    """Where each region's movers go, in place of the shared `destinations`."""
    emigration: Array | None = None
    """The share of each cohort at the start that goes abroad, by age at the end of the step."""


@dataclass(frozen=True)
class Step:
    """The population at the end of a step, and the events that led there, by age at the end."""

    population: Array
    births: Array
    """By (..., region, sex)."""
    deaths: Array
    international: Array
    internal: Array
    adjustment: Array
    unmet_emigration: Array
    """Emigrants who could not leave, because their cell held too few people."""
    internal_out: Array | None = None
    """Those who left for other regions, where that is kept. `internal` is net of them."""


def age_on(population: Array) -> Array:
    """Move everyone up an age. The open group keeps its own, and the first is left empty.

        N'(0) = 0,   N'(x) = N(x − 1),   N'(ω) = N(ω − 1) + N(ω)

    Source: standard arithmetic.
    """
    older = np.zeros_like(population)
    older[..., 1:] = population[..., :-1]
    older[..., -1] += population[..., -1]
    return older


def a_step_earlier(by_age_at_end: Array) -> Array:
    """Each cohort's rate, by its age at the start. The last two ages share the open group's.

        r'(x) = r(x + 1),   r'(ω) = r(ω)

    Source: standard arithmetic.
    """
    return np.concatenate([by_age_at_end[..., 1:], by_age_at_end[..., -1:]], axis=-1)


def project_step(population: Array, rates: Rates, timing: Timing = "even") -> Step:
    """Survive each cohort, move migrants, and add the births of the step.

        N*(x) = N(x, t) + h·(M(x) − e(x + 1)·N(x, t))
        V(x) = N*(x − 1)·S(x),   V(0) = B(sex)·S(0),   V(ω) = (N*(ω − 1) + N*(ω))·S(ω)
        N(x, t + 1) = V(x) − o(x)·V(x) + I(x) + (1 − h)·(M(x) − e(x)·N(x − 1, t))
        B = Σx F(x)·(N*(x) + W(x)) / 2, over women
        B(male) = B·SRB / (1 + SRB),   B(female) = B / (1 + SRB)

    x and t count steps. S is `survival`, F `fertility`, M `net_migration`, e `emigration`, o
    `leaving`, and I the `arrivals` of the movers o·V. Under "even" timing h = ½ and W is N(x,
    t + 1); under "end" h = 0 and W is V. Newborns lose e(0)·B(sex) abroad, all at the end.
    Emigration stops where it would take a cell below zero.

    Survival and births are as in Ciganda, and "end" adds net migrants as INE does. Emigration by
    rates, and internal moves within the step in place of INE's iteration, are ours.

    Source: Ciganda (2024); INE (2014), sections 1 and 6; ours.
    """
    wanted = np.zeros(population.shape[-3:]) if rates.net_migration is None else rates.net_migration
    first_part = wanted / 2 if timing == "even" else 0 * wanted
    last_part = wanted - first_part
    if rates.emigration is not None:
        leavers = population * a_step_earlier(rates.emigration)
        first_leavers = leavers / 2 if timing == "even" else 0 * leavers
        first_part = first_part - first_leavers
        last_part = last_part - age_on(leavers - first_leavers)
    early = np.maximum(first_part, -population)
    start = population + early
    at_risk = age_on(start)
    survivors = at_risk * rates.survival

    women = survivors
    if timing == "even":
        women = _with_migrants(survivors, last_part, rates)[0]
    born = (rates.fertility * (start[..., 1, :] + women[..., 1, :]) / 2).sum(axis=-1)
    boys = rates.sex_ratio_at_birth / (1 + rates.sex_ratio_at_birth)
    births = np.stack([born * boys, born * (1 - boys)], axis=-1)

    newborn = np.zeros((*births.shape, population.shape[-1]))
    newborn[..., 0] = births
    at_risk = at_risk + newborn
    survivors = at_risk * rates.survival
    if rates.emigration is not None:
        last_part = last_part - newborn * rates.emigration
        wanted = first_part + last_part
    end, internal, late, movers = _with_migrants(survivors, last_part, rates)
    return Step(
        population=end,
        births=births,
        deaths=at_risk - survivors,
        international=age_on(early) + late,
        internal=internal,
        adjustment=np.zeros_like(end),
        unmet_emigration=early + late - wanted,
        internal_out=movers,
    )


def _with_migrants(
    population: Array, from_abroad: Array, rates: Rates
) -> tuple[Array, Array, Array, Array]:
    """The population after migration, its net internal and international migrants, and movers."""
    settled, movers = population, np.broadcast_to(0.0, population.shape)
    if rates.leaving is not None and rates.destinations is not None:
        movers = population * rates.leaving
        settled = population - movers + arrivals(movers, rates.destinations, rates.routes)
    international = np.maximum(from_abroad, -settled)
    return settled + international, settled - population, international, movers


def arrivals(movers: Array, destinations: Array, routes: Routes | None) -> Array:
    """Where movers end up: by the routes from their own region, or else through one pool.

        I(j) = κ(j)·Σi E(i), by sex and age

    E is the movers and κ the `destinations`; `Routes.arrivals` has the formula for routes. INE
    leaves j's own movers out of the sum, which loses people. Here all are counted, so Σ I = Σ E.

    Source: INE (2014), section 6b.
    """
    if routes is not None:
        return routes.arrivals(movers)
    return destinations * movers.sum(axis=-3, keepdims=True)
