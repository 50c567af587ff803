"""Take a model's steps for many trajectories of fertility at once."""

from collections.abc import Iterator
from dataclasses import replace

from projections.ages import Array
from projections.analyses.projection.model import Model, Outcome
from projections.methods.young_cohorts import YoungCohorts, turned


class Batch:
    """`Model.outcomes` for the cohorts born from step `first` on. The rest are in `central`."""

    def __init__(self, model: Model, first: int) -> None:
        self.model, self.first = model, first
        self.central = list(model.outcomes())

    def outcomes(self, fertility_scale: Array) -> Iterator[Outcome]:
        """From `first`, given a scale by (step, region, trajectory). Each overwrites the last."""
        model = self.model
        country = self._cohorts(1, len(self.central), fertility_scale)
        local_steps = model.timeline.department_steps if len(model.regions) > 1 else 0
        departments = self._cohorts(len(model.regions) - 1, local_steps, fertility_scale)
        for step in range(self.first, len(self.central)):
            scale, central = fertility_scale[step], self.central[step]
            before = self.central[step - 1] if step else None
            whole = country.step(
                model.rates(step, slice(1)),
                model.timing,
                scale[:1],
                before.country.population if before else model.base[:1],
                central.country.population,
            )
            if central.unadjusted is None:
                yield Outcome(whole, None, None)
                continue
            own = departments.step(
                model.department_rates(step),
                model.timing,
                scale[1:],
                before.departments.population if before and before.departments else model.base[1:],
                central.unadjusted.population,
            )
            # The start of the step matters only to the adjustment, which is dropped.
            young = replace(model, ages=model.ages[: len(country.people)])
            whole, parts = young.reconcile(own.population, own, whole, step)
            country.people[...] = turned(whole.population)
            departments.people[...] = turned(parts.population)
            yield Outcome(whole, parts, None)

    def _cohorts(self, regions: int, steps: int, scale: Array) -> YoungCohorts:
        return YoungCohorts(
            steps=max(steps - self.first, 0),
            ages=len(self.model.ages),
            regions=regions,
            trajectories=scale.shape[-1],
        )
