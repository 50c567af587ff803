"""Carry the cohorts from census to census, and on from the last (INE 2014, 2.1c-d and 2.2f-g)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from projections.ages import Array
from projections.analyses.estimates.migration import Internal, International, overlap
from projections.analyses.estimates.preparation import Prepared
from projections.analyses.estimates.regions import alike, options
from projections.analyses.estimates.vitals import Vitals, calendar_years
from projections.analysis import Context
from projections.methods import intercensal, lexis
from projections.methods.cohort_component import Step, age_on
from projections.methods.consistency import explained_by_events
from projections.methods.migration import by_cohort, rogers_castro
from projections.naming import input_name
from projections.observed.coverage import years_given
from projections.text import ProjectionError, Text, listed
from projections.timeline import reference_offset

# Movers, and events shared out by population, depend a little on the stocks that they lead to.
_ROUNDS = 3


@dataclass(frozen=True)
class Closing:
    """What was left at a census, by (region, sex, age)."""

    error: Array
    residual: Array | None = None
    """Migration by residual, with a last axis for internal and international."""


class History:
    """Populations by year, and the step that starts in each. It begins with the censuses alone."""

    def __init__(self, context: Context, censuses: Sequence[Prepared], vitals: Vitals) -> None:
        self.context, self.vitals = context, vitals
        self.offset = reference_offset(context.settings)
        self.censuses = {census.year: census.people for census in censuses}
        self.stocks = dict(self.censuses)
        self.steps: dict[int, Step] = {}
        self.closings: dict[int, Closing] = {}
        self.abroad: list[International] = []
        self.timed: set[int] = set()
        """The years in which `migration_timing` counted."""
        self._by_age = {c.year: c.people for c in censuses if c.census.has_ages}

    def join(self, first: int, last: int) -> None:
        """Fill in the years between two censuses."""
        start, end = alike(self.stocks[first], self.stocks[last])
        times = self._times(first, last)
        self.vitals.require(times[0], times[-1])
        by_residual = options(self.context).method == "residual"
        abroad = None if by_residual else self._international(times, start, end)
        timing = self._residual_timing(first, last) if by_residual else None
        stocks, residual = np.linspace(start, end, len(times)), None
        for _ in range(_ROUNDS):
            steps = [
                self._step(t, stocks[k], stocks[k + 1], abroad) for k, t in enumerate(times[:-1])
            ]
            births = np.stack([step.births for step in steps])
            if timing is not None:
                flows = self._residual(stocks, _changes(steps), births, timing)
                steps = [
                    replace(step, internal=internal, international=international)
                    for step, internal, international in zip(steps, *flows, strict=True)
                ]
                residual = np.stack([intercensal.cohort_totals(flow) for flow in flows], axis=-1)
            stocks, error = intercensal.close(start, _changes(steps), births, end)
        self.closings[last] = Closing(error, residual)
        for k, step in enumerate(steps):
            self._record(first + k, stocks[k], step, stocks[k + 1])

    def extend(self, first: int, last: int) -> None:
        """Go on from the last census, with nothing to close on."""
        people, times = self.stocks[first], self._times(first, last)
        self.vitals.require(times[0], times[-1])
        abroad = self._international(times, people)
        for year, time in enumerate(times[:-1], start=first):
            end = people
            for _ in range(_ROUNDS):
                step = self._step(time, people, end, abroad)
                end = lexis.without_negatives(explained_by_events(people, step))
            self._record(year, people, step, end)
            people = end
        self.context.report.note(
            Text(
                "After {first} no census closes the estimates: up to {last} they rest on the "
                "registers and the migration given."
            ),
            first=first,
            last=last,
        )

    def go_back(self, first: int, last: int) -> Array:
        """The population some years before a census: its cohorts, with their events undone."""
        people, times = self.stocks[last], self._times(first, last)
        abroad = self._international(times, people)
        for time in times[-2::-1]:
            start = _a_year_younger(people)
            for _ in range(_ROUNDS):
                step = self._step(time, start, people, abroad)
                start = _a_year_younger(people - _changes([step])[0])
            people = start
        return people

    def timing(self, first: int, last: int) -> Array | None:
        """The weight of each step in international migration, if the series has all its years."""
        given, times = self.context.inputs.get("migration_timing"), self._times(first, last)
        years = np.array(calendar_years(times[0], times[-1]))
        if given is None or np.isnan(weights := given.reindex(year=years).values).any():
            return None
        self.timed.update(years.tolist())
        return np.array([overlap(years, time, time + 1) @ weights for time in times[:-1]])

    def _times(self, first: int, last: int) -> Array:
        return np.arange(first, last + 1, dtype=np.float64) + self.offset

    def _step(self, time: float, start: Array, end: Array, abroad: International | None) -> Step:
        """A year's events. With no `abroad` the population is closed to all migration."""
        middle, none = (start + end) / 2, np.zeros_like(start)
        births = self.vitals.births(time, time + 1, middle)
        deaths = lexis.deaths_by_cohort(self.vitals.deaths(time, time + 1, middle))
        international = internal = none
        if abroad:
            international = lexis.migrants_by_cohort(abroad.over(time, time + 1))
        if abroad and len(start) > 1 and self._internal:
            survivors = age_on(start) - deaths
            survivors[..., 0] += births
            internal = self._internal.net(time + 0.5, survivors)
        return Step(end, births, deaths, international, internal, none, none)

    def _record(self, year: int, start: Array, step: Step, end: Array) -> None:
        adjustment = end - explained_by_events(start, step)
        self.steps[year] = replace(step, population=end, adjustment=adjustment)
        self.stocks.setdefault(year + 1, end)

    def _international(self, times: Array, *stocks: Array) -> International:
        self.abroad.append(International(self.context, times[0], times[-1], *stocks))
        return self.abroad[-1]

    @cached_property
    def _internal(self) -> Internal | None:
        """Flows with no year are those of the last census that has ages."""
        is_detailed = any(len(people) > 1 for people in self._by_age.values())
        by_age = is_detailed and not self.context.inputs.members("migration_flows", "year")
        return Internal.of(self.context, self._by_age if by_age else self.censuses)

    def _residual(
        self, stocks: Array, changes: Array, births: Array, timing: Array
    ) -> tuple[Array, Array]:
        if options(self.context).residual_spread == "even":
            return intercensal.residual_migration(stocks[0], changes, births, stocks[-1], timing)
        mobility = by_cohort(rogers_castro(stocks.shape[-1]))
        mobility[0] *= 2  # The newborn's half year is already in their exposure.
        return intercensal.residual_by_exposure(stocks, changes, timing, mobility)

    def _residual_timing(self, first: int, last: int) -> Array:
        if (timing := self.timing(first, last)) is not None:
            return timing
        if given := years_given(self.context, "migration_timing"):
            years = calendar_years(first + self.offset, last + self.offset)
            raise ProjectionError(
                Text("{name} lacks {years}."),
                name=input_name("migration_timing"),
                years=listed(year for year in years if year not in given),
            )
        self.context.report.note(
            Text(
                "No series was given to time the residual migration, so it is spread evenly "
                "over the years."
            )
        )
        return np.ones(last - first)


def _a_year_younger(people: Array) -> Array:
    return lexis.without_negatives(np.pad(people[..., 1:], [(0, 0), (0, 0), (0, 1)]))


def _changes(steps: Sequence[Step]) -> Array:
    return np.stack([explained_by_events(np.zeros_like(s.population), s) for s in steps])
