"""One step of the cohort-component method.

Populations have the axes (..., region, sex, age), so any leading axis, such as trajectories, is
carried along. Age groups are as wide as the step is long, and the last is open.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from projections.ages import Array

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


def age_on(population: Array) -> Array:
    """Move everyone up an age. The open group keeps its own, and the first is left empty."""
    older = np.zeros_like(population)
    older[..., 1:] = population[..., :-1]
    older[..., -1] += population[..., -1]
    return older


def project_step(population: Array, rates: Rates, timing: Timing = "even") -> Step:
    """Survive each cohort, move migrants, and add the births of the step."""
    wanted = np.zeros(population.shape[-3:]) if rates.net_migration is None else rates.net_migration
    first_part = wanted / 2 if timing == "even" else 0 * wanted
    early = np.maximum(first_part, -population)
    start = population + early
    at_risk = age_on(start)
    survivors = at_risk * rates.survival

    women = survivors
    if timing == "even":
        women = _with_migrants(survivors, wanted - first_part, rates)[0]
    born = (rates.fertility * (start[..., 1, :] + women[..., 1, :]) / 2).sum(axis=-1)
    boys = rates.sex_ratio_at_birth / (1 + rates.sex_ratio_at_birth)
    births = np.stack([born * boys, born * (1 - boys)], axis=-1)

    newborn = np.zeros((*births.shape, population.shape[-1]))
    newborn[..., 0] = births
    at_risk = at_risk + newborn
    survivors = at_risk * rates.survival
    end, internal, late = _with_migrants(survivors, wanted - first_part, rates)
    return Step(
        population=end,
        births=births,
        deaths=at_risk - survivors,
        international=age_on(early) + late,
        internal=internal,
        adjustment=np.zeros_like(end),
        unmet_emigration=early + late - wanted,
    )


def _with_migrants(
    population: Array, from_abroad: Array, rates: Rates
) -> tuple[Array, Array, Array]:
    """The population after migration, with its net internal and international migrants."""
    settled = population
    if rates.leaving is not None and rates.destinations is not None:
        movers = population * rates.leaving
        settled = population - movers + rates.destinations * movers.sum(axis=-3, keepdims=True)
    international = np.maximum(from_abroad, -settled)
    return settled + international, settled - population, international
