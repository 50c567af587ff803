"""A projection with all its rates settled: the steps alone are left to take."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from projections.ages import Array
from projections.methods import consistency
from projections.methods.cohort_component import Rates, Step, Timing, project_step
from projections.methods.routes import Routes
from projections.text import ProjectionError, Text
from projections.timeline import Timeline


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
    """Counts from abroad, by (step, region, sex, age)."""
    leaving: Array | None
    """By (department, sex, age), as are `destinations`."""
    destinations: Array | None
    timing: Timing
    consistency: str
    remainder: int = 0
    """Which department is the remainder, if one is."""
    remainder_name: str = ""
    emigration: Array | None = None
    """The share of each cohort that goes abroad, beside the counts, by (step, region, sex, age)."""
    routes: Routes | None = None
    """Destinations by origin, in place of the pool."""
    internal_level: Array | None = None
    """What multiplies `leaving`, by step."""
    pull: Array | None = None
    """By (step, department): a flow is multiplied by its destination's, over its origin's."""

    def rates(self, step: int, regions: slice) -> Rates:
        return Rates(
            self.survival[step, regions],
            self.fertility[step, regions],
            self.sex_ratio_at_birth[step, regions],
            self.net_migration[step, regions],
            emigration=None if self.emigration is None else self.emigration[step, regions],
        )

    def department_rates(self, step: int) -> Rates:
        """The departments' rates, with the step's moves between them."""
        leaving, destinations, routes = self.leaving, self.destinations, self.routes
        if leaving is None or destinations is None:
            return self.rates(step, slice(1, None))
        if self.pull is not None:
            pull = self.pull[step, :, None, None]
            drawn = (destinations * pull).sum(axis=0)
            destinations = destinations * pull / drawn
            if routes is not None:
                before, routes = routes.reach, Routes(routes.links, routes.attraction * pull)
                drawn = routes.reach / before
            leaving = leaving * drawn / pull
        if self.internal_level is not None:
            leaving = leaving * self.internal_level[step]
        return replace(
            self.rates(step, slice(1, None)),
            leaving=np.minimum(leaving, 1),
            destinations=destinations,
            routes=routes,
        )

    def outcomes(self, fertility_scale: Array | None = None) -> Iterator[Outcome]:
        """Take each step in turn.

        `fertility_scale` multiplies the fertility rates, by (step, ..., region); its middle axes,
        such as trajectories, lead every result.
        """
        country, departments = self.base[:1], self.base[1:]
        for step in range(len(self.survival)):
            national, local = self.rates(step, slice(1)), self.department_rates(step)
            if fertility_scale is not None:
                scale = fertility_scale[step][..., None]
                national = replace(national, fertility=national.fertility * scale[..., :1, :])
                local = replace(local, fertility=local.fertility * scale[..., 1:, :])
            outcome = Outcome(project_step(country, national, self.timing), None, None)
            if len(self.regions) > 1 and step < self.timeline.department_steps:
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
