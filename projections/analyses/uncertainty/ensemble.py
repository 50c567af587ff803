"""Take every trajectory through the projection, with any of its components uncertain.

Mortality and migration touch every cohort, which would be too much for chunks to hand on. So all
the trajectories take each step together, in batches, and only that step's figures are ever held.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property

import numpy as np

from projections.ages import Array
from projections.analyses.uncertainty.deviations import Detail, Deviations, Figures
from projections.analyses.uncertainty.rate_factors import RateFactors
from projections.analysis import Tables
from projections.catalogue.school_age import SCHOOL_AGES
from projections.catalogue.uncertainty import Uncertainty
from projections.methods.cohort_component import Step
from projections.methods.summary_measures import mean_age, median_age
from projections.methods.whole_cohorts import Moved, over_ages, reconciled, take_step

_CELLS_IN_A_BATCH = 100_000
"""Few enough to stay in a processor's cache."""


class Ensemble:
    """`main` has the main scenario and the territories. `batch` changes no figure."""

    def __init__(
        self,
        main: Deviations,
        levels: Tables,
        settings: Uncertainty,
        components: Collection[str],
        *,
        count: int | None = None,
        batch: int | None = None,
    ) -> None:
        self.main, self.model, self.batch = main, main.model, batch
        self.count = min(count or settings.trajectories, settings.trajectories)
        self._given, self._only_people = (levels, settings, components), False
        groups = np.minimum([age.first // 5 for age in main.ages], len(main.five_years) - 1)
        self._grouping = np.eye(len(main.five_years))[groups]

    @cached_property
    def changes(self) -> RateFactors:
        return RateFactors(self.main, *self._given, self.count)

    def size(self) -> int:
        """Bytes held at once: everyone, two steps' figures, and the departments' own paths."""
        regions, local_years = len(self.model.regions), self.model.timeline.department_steps
        figures = 2 * (len(self.main.five_years) + len(SCHOOL_AGES)) * len(self.main.territories)
        own = 2 * regions * (4 * len(self.model.ages) + 8 * local_years)
        return self.count * (own + 16 * figures)

    def each_step(self, pulse: Callable[[], None]) -> Iterator[tuple[Figures, Detail]]:
        """The base and then each step, with one trajectory until they start to differ."""
        for step, sums in enumerate(self._each_step(pulse), -1):
            people, births, deaths, migrants, median, mean, school = sums
            if step >= 0 and self.changes.is_registered(step, "deaths"):
                deaths[:, 0] = self.main.batch.central[step].country.deaths[0].sum(axis=-1)[:, None]
            yield (
                Figures(people, births, deaths.sum(axis=0), migrants, median, mean),
                Detail(deaths, school if self.model.timeline.step == 1 else None),
            )

    def each_population(self, pulse: Callable[[], None]) -> Iterator[Array]:
        """Those of `each_step`, sooner."""
        self._only_people = True
        return (sums[0] for sums in self._each_step(pulse))

    def _each_step(self, pulse: Callable[[], None]) -> Iterator[list[Array]]:
        base, people = self.model.base[None], None
        nothing = np.zeros(base.shape)
        last = Moved(base, nothing[..., 0], nothing, nothing[..., 0, 0])
        yield self._gathered([self._summed(last)])
        for step, outcome in enumerate(self.main.batch.central):
            pulse()
            central = _joined([_moved(s) for s in (outcome.country, outcome.departments) if s])
            if step < self.changes.first_step:
                last = central
                yield self._gathered([self._summed(central)])
                continue
            if people is None:
                # The departments are most of the work, and seven figures are plenty for them.
                start: tuple[np.ndarray, ...] = (
                    last.population[:, :1],
                    last.population[:, 1:].astype(np.float32),
                )
                people = [np.repeat(part, self.count, axis=0) for part in start]
            if outcome.departments is None:
                del people[1:]
            yield self._gathered(self._step(step, people))

    def _step(self, step: int, people: list[Array]) -> Iterator[list[Array]]:
        """Move `people`, the country's and then the departments', on in place."""
        model, change = self.model, self.changes.of_step(step, people[0].sum(axis=(1, 2, 3)))
        rates = [model.rates(step, slice(1)), model.department_rates(step)]
        size = self.batch or max(_CELLS_IN_A_BATCH // sum(part[0].size for part in people), 1)
        # The country alone is too small a job for so few trajectories at a time.
        for outer in _spans(0, self.count, 16 * size if len(people) > 1 else size):
            country = take_step(people[0][outer], rates[0], model.timing, change(outer, slice(1)))
            for span in _spans(outer.start, outer.stop, size):
                within = slice(span.start - outer.start, span.stop - outer.start)
                moved = [Moved(*(cells[within] for cells in country))]
                if len(people) > 1:
                    local = change(span, slice(1, None))
                    own = take_step(people[1][span], rates[1], model.timing, local)
                    moved = list(reconciled(moved[0], own, model.consistency, model.remainder))
                for part, result in zip(people, moved, strict=True):
                    part[span] = result.population
                sums = zip(*map(self._summed, moved), strict=True)
                yield [np.concatenate(cells, axis=1, dtype=float) for cells in sums]

    def _summed(self, moved: Moved) -> list[Array]:
        """Each by (trajectory, region, ...)."""
        people = moved.population
        # One product for each trajectory, all of one shape, so that batches round alike.
        grouped = people.reshape(len(people), -1, people.shape[-1]) @ self._grouping.astype(
            people.dtype
        )
        sums = [grouped.reshape(*people.shape[:-1], -1)]
        if self._only_people:
            return sums
        by_age = people[:, :, 0] + people[:, :, 1]
        return [*sums, moved.births, over_ages(moved.deaths), moved.net_migration, by_age]

    def _gathered(self, batches: Iterable[list[Array]]) -> list[Array]:
        """Each by (..., territory, trajectory)."""
        pieces = [self._by_territory(batch) for batch in batches]
        return [
            np.concatenate(cells).T.astype(float, order="C") for cells in zip(*pieces, strict=True)
        ]

    def _by_territory(self, sums: list[Array]) -> list[Array]:
        """With the groups of departments, and what is wanted of the single ages."""
        if sums[0].shape[1] > 1 and (groups := self.main.groups.values()):
            sums = [
                np.concatenate([cells, *(sum(cells[:, [m]] for m in g) for g in groups)], axis=1)
                for cells in sums
            ]
        if self._only_people:
            return sums
        *counts, by_age = sums
        with np.errstate(divide="ignore", invalid="ignore"):
            middles = [measure(by_age, self.main.ages) for measure in (median_age, mean_age)]
        return [*counts, *middles, by_age[..., SCHOOL_AGES.start : SCHOOL_AGES.stop].copy()]


def _spans(start: int, stop: int, size: int) -> list[slice]:
    return [slice(first, min(first + size, stop)) for first in range(start, stop, size)]


def _moved(step: Step) -> Moved:
    migrants = (step.international + step.internal).sum(axis=(1, 2))
    return Moved(*(cells[None] for cells in (step.population, step.births, step.deaths, migrants)))


def _joined(parts: list[Moved]) -> Moved:
    return Moved(*(np.concatenate(cells, axis=1) for cells in zip(*parts, strict=True)))
