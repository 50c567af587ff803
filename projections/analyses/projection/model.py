"""A projection with all its rates settled: the steps alone are left to take."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from projections.ages import Array
from projections.analyses.timeline import Timeline
from projections.methods import consistency
from projections.methods.cohort_component import Rates, Step, Timing, project_step
from projections.text import ProjectionError, Text


class Outcome(NamedTuple):
    country: Step
    departments: Step | None
    """Consistent with the country; None past their horizon, or if there are none."""
    unadjusted: Step | None
    """The departments as their own rates left them."""


@dataclass(frozen=True)
class Model:
    """Regions are the country and then its departments. Ages are the projection's groups."""

    timeline: Timeline
    regions: Sequence[str]
    ages: Sequence[str]
    base: Array
    """By (region, sex, age)."""
    survival: Array
    """By (step, region, sex, age)."""
    fertility: Array
    """Births over a step for each woman, by (step, region, age)."""
    sex_ratio_at_birth: Array
    """By (step, region)."""
    net_migration: Array
    """By (step, region, sex, age)."""
    leaving: Array | None
    """By (department, sex, age), as are `destinations`."""
    destinations: Array | None
    timing: Timing
    consistency: str
    remainder: int = 0
    """Which department is the remainder, if one is."""
    remainder_name: str = ""

    def rates(self, step: int, regions: slice) -> Rates:
        return Rates(
            self.survival[step, regions],
            self.fertility[step, regions],
            self.sex_ratio_at_birth[step, regions],
            self.net_migration[step, regions],
        )

    def outcomes(self, fertility_scale: Array | None = None) -> Iterator[Outcome]:
        """Take each step in turn.

        `fertility_scale` multiplies the fertility rates, by (step, ..., region); its middle axes,
        such as trajectories, lead every result.
        """
        country, departments = self.base[:1], self.base[1:]
        for step in range(len(self.survival)):
            national, local = self.rates(step, slice(1)), self.rates(step, slice(1, None))
            if fertility_scale is not None:
                scale = fertility_scale[step][..., None]
                national = replace(national, fertility=national.fertility * scale[..., :1, :])
                local = replace(local, fertility=local.fertility * scale[..., 1:, :])
            outcome = Outcome(project_step(country, national, self.timing), None, None)
            if len(self.regions) > 1 and step < self.timeline.department_steps:
                local = replace(local, leaving=self.leaving, destinations=self.destinations)
                own = project_step(departments, local, self.timing)
                whole, parts = self.reconcile(departments, own, outcome.country, step)
                outcome, departments = Outcome(whole, parts, own), parts.population
            country = outcome.country.population
            yield outcome

    def reconcile(self, start: Array, own: Step, country: Step, step: int) -> tuple[Step, Step]:
        if self.consistency == "sum":
            return consistency.add_up(own), own
        if self.consistency == "scale":
            return country, consistency.scale_to_country(start, own, country)
        parts = consistency.take_remainder(start, own, country, self.remainder)
        short = parts.population.reshape(-1, len(self.ages)).min(axis=0) < -1e-9
        short[0] |= (parts.births < 0).any()
        if short.any():
            raise ProjectionError(
                Text(
                    "In {year}, at age {age}, the other departments add up to more than the "
                    "country, which leaves {name} below zero. Take a larger department as the "
                    "remainder, or scale them all."
                ),
                year=self.timeline.stocks[step + 1],
                age=self.ages[int(np.argmax(short))],
                name=self.remainder_name,
            )
        return country, replace(parts, population=np.maximum(parts.population, 0))


def stacked(model: Model, outcomes: Sequence[Outcome], field: str) -> Array:
    """A field of every step by (region, step, ...), with NaN where departments have ended."""
    first = getattr(outcomes[0].country, field)
    values = np.full((len(model.regions), len(outcomes), *first.shape[1:]), np.nan)
    for step, outcome in enumerate(outcomes):
        values[:1, step] = getattr(outcome.country, field)
        if outcome.departments is not None:
            values[1:, step] = getattr(outcome.departments, field)
    return values


def populations(model: Model, outcomes: Sequence[Outcome]) -> Array:
    """By (region, year, sex, age), from the base on."""
    return np.concatenate([model.base[:, None], stacked(model, outcomes, "population")], axis=1)
