"""How far each trajectory deviates from the main scenario: all that a chunk hands on.

It has only cells that vary, and only those from which the rest follow. They are float32, which
rounds a deviation of a million people by less than a tenth of a person.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from projections.ages import Array, age_group, age_labels
from projections.analyses.projection.model import Outcome
from projections.analyses.uncertainty.batch import Batch
from projections.analyses.uncertainty.tfr_trajectories import TfrTrajectories
from projections.indicators import Facts, mean_age, median_age
from projections.methods.cohort_component import Step
from projections.methods.young_cohorts import turned
from projections.territory import Territory

_CELLS_IN_A_BATCH = 250_000
"""Few enough to stay in a processor's cache."""


class Figures(NamedTuple):
    """One step's events and the population at its end, each by (..., territory, trajectory)."""

    population: Array
    """By (five-year group, sex), as far as any varies."""
    births: Array
    """By sex."""
    deaths: Array
    net_migration: Array
    median_age: Array
    mean_age: Array

    def packed(self) -> Array:
        return np.concatenate([cells.reshape(-1, *self.deaths.shape) for cells in self])

    @classmethod
    def of(cls, packed: Array) -> "Figures":
        return cls(packed[:-6].reshape(-1, 2, *packed.shape[1:]), packed[-6:-4], *packed[-4:])


class Detail(NamedTuple):
    """What only some runs keep, by (..., territory, trajectory)."""

    deaths: Array | None = None
    """By sex."""
    school: Array | None = None
    """By single school age."""


class Deviations:
    """Territories are the country, then while they last its departments and their groups."""

    def __init__(self, tfr_trajectories: TfrTrajectories, territory: Territory) -> None:
        assert tfr_trajectories.model is not None
        self.tfr_trajectories, self.model = tfr_trajectories, tfr_trajectories.model
        self.batch = Batch(self.model, tfr_trajectories.first_step)
        self.steps = range(tfr_trajectories.first_step, len(self.batch.central))
        self.ages = [age_group(label) for label in self.model.ages]
        self.five_years = [
            age_group(label) for label in age_labels(self.ages[-1].first // 5 * 5, 5)
        ]
        departments = list(self.model.regions[1:])
        self.groups = {
            group.code: [departments.index(code) + 1 for code in members]
            for group, members in territory.groups.items()
            if departments
        }
        self.territories = [*self.model.regions, *self.groups]

    def of_trajectories(self, chosen: slice) -> Iterator[list[np.ndarray]]:
        """Batch after batch, each step's packed `Figures` less the main scenario's."""
        tfr = self.tfr_trajectories.tfr[:, chosen]
        cells = 2 * len(self.model.regions) * min(len(self.steps), len(self.ages))
        size = max(_CELLS_IN_A_BATCH // cells, 100)
        fixed = {}
        for start in range(0, tfr.shape[1], size):
            paths = tfr[:, start : start + size]
            count = paths.shape[1]
            scale = self.tfr_trajectories.fertility_scale(paths if count > 1 else paths[:, [0, 0]])
            deviations = []
            for step, outcome in zip(self.steps, self.batch.outcomes(scale), strict=True):
                central, young = self.batch.central[step], outcome.country.population.shape[-1]
                if step not in fixed:
                    fixed[step] = self.figures(central, central, young).packed()
                own = self.figures(outcome, central).packed() - fixed[step]
                deviations.append(own[..., :count].astype(np.float32))
            yield deviations

    def each_step(self, of_step: Callable[[int], Array]) -> Iterator[tuple[Figures, Detail]]:
        """The base and then each step, given all the trajectories' deviations in a step.

        There is one trajectory until they start to differ.
        """
        yield self.at_base(), Detail()
        for step, outcome in enumerate(self.batch.central):
            central = self.figures(outcome, outcome)
            if step not in self.steps:
                yield central, Detail()
                continue
            away = Figures.of(of_step(step))
            people = np.repeat(central.population, away.deaths.shape[-1], axis=-1)
            people[: len(away.population)] += away.population
            events = (fixed + own for fixed, own in zip(central[1:], away[1:], strict=True))
            # Rounding must not take an empty cell below zero.
            yield Figures(np.maximum(people, 0, out=people), *events), Detail()

    def figures(self, outcome: Outcome, central: Outcome, ages: int | None = None) -> Figures:
        """Of the first `ages`, or of all. Median and mean ages take the older from `central`."""
        people = self._cells(outcome, "population")[:ages]
        births = self._by_territory([_births(part) for part in _parts(outcome)])
        moved = self._cells(outcome, "international") + self._cells(outcome, "internal")
        return Figures(
            self.in_five_years(people),
            births,
            self._cells(outcome, "deaths")[:ages].sum(axis=(0, 1)),
            moved[:ages].sum(axis=(0, 1)),
            *self._middle_ages(people, central),
        )

    def _middle_ages(self, young: Array, central: Outcome) -> tuple[Array, Array]:
        by_age = self._cells(central, "population").sum(axis=1)
        by_age = np.repeat(np.moveaxis(by_age, 0, -1), young.shape[-1], axis=1)
        by_age[..., : len(young)] = np.moveaxis(young.sum(axis=1), 0, -1)
        with np.errstate(divide="ignore", invalid="ignore"):
            facts = Facts(by_age[..., None, :], self.ages)
            return np.asarray(median_age(facts)), np.asarray(mean_age(facts))

    def at_base(self) -> Figures:
        """The base population, as if a step with no events had led to it."""
        base = self.model.base
        none = np.zeros(base.shape)
        steps = [Step(base[p], none[p, :, 0], *[none[p]] * 5) for p in (slice(1), slice(1, None))]
        outcome = Outcome(steps[0], steps[1] if len(base) > 1 else None, None)
        return self.figures(outcome, outcome)

    def in_five_years(self, people: Array) -> Array:
        """Add the first axis into the groups that it reaches."""
        firsts = [group.first // self.model.timeline.step for group in self.five_years]
        parts = np.split(people, [first for first in firsts[1:] if first < len(people)])
        return np.stack([part.sum(axis=0) for part in parts])

    def size(self) -> int:
        """Bytes that all the trajectories hand on."""
        step, total = self.model.timeline.step, 0
        for age, index in enumerate(self.steps):
            groups = min(age * step // 5 + 1, len(self.five_years))
            local = self.batch.central[index].departments is not None
            total += (2 * groups + 6) * (len(self.territories) if local else 1)
        return 4 * total * self.tfr_trajectories.tfr.shape[1]

    def _cells(self, outcome: Outcome, field: str) -> Array:
        """By (age, sex, territory, trajectory)."""
        arrays = [getattr(part, field) for part in _parts(outcome)]
        return self._by_territory(
            [turned(a if a.ndim == 4 else a[None]).swapaxes(1, 2) for a in arrays]
        )

    def _by_territory(self, parts: list[Array]) -> Array:
        """Join the country and its departments, and add the groups. Always in C order."""
        regions = np.ascontiguousarray(np.concatenate(parts, axis=-2))
        if len(parts) == 1 or not self.groups:
            return regions
        sums = [sum(regions[..., [m], :] for m in members) for members in self.groups.values()]
        return np.ascontiguousarray(np.concatenate([regions, *sums], axis=-2))


def padded(cells: Array, territories: int) -> Array:
    """With NaN for the territories (the last axis but one) that are past their horizon."""
    widths = [(0, 0)] * cells.ndim
    widths[-2] = (0, territories - cells.shape[-2])
    return np.pad(cells, widths, constant_values=np.nan)


def _parts(outcome: Outcome) -> list[Step]:
    return [part for part in (outcome.country, outcome.departments) if part is not None]


def _births(step: Step) -> Array:
    """By (sex, region, trajectory)."""
    return turned(step.births if step.births.ndim == 3 else step.births[None])
