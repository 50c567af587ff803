"""Follow each school cohort from its births, or from its last given figure."""

from dataclasses import replace

import numpy as np
import pandas as pd

from projections.ages import Array, age_group
from projections.analyses.school_age.future_births import future_births
from projections.analyses.school_age.school_years import by_school_year
from projections.analysis import Context
from projections.catalogue.dimensions import BIRTHS, DEATHS
from projections.catalogue.school_age import SCHOOL_AGES, SchoolAge, cutoff_date
from projections.methods import school_cohorts as method
from projections.naming import setting_name
from projections.observed.registers.children import AGES, Vitals, by_age, read_vitals
from projections.observed.registers.omission import own_omission
from projections.text import ProjectionError, Text, listed, spans

_YEARS_FOR_PROBABILITIES = 3


class Cohorts:
    """`children` is by year and age from 0, on the cut-off day, with NaN for what cannot be had."""

    def __init__(self, context: Context, settings: SchoolAge) -> None:
        self.settings, self.report = settings, context.report
        self.separation = by_age(settings.separation_factors)
        last = settings.last_year or context.settings.horizon
        born = read_vitals(context, "births", own_omission(context, "school_age"))
        self.died = read_vitals(context, "deaths")
        ahead = future_births(context, born.calendar[0], settings.tfr_percentile, last)
        calendar = born.calendar[0].combine_first(ahead) if len(ahead) else born.calendar[0]
        self.born = replace(born, calendar=calendar.to_frame(0))
        weights = method.months_before(cutoff_date(settings.cutoff))
        self.births = by_school_year(
            self.born, weights, settings.births_regression, BIRTHS, self.report
        )[0]
        self.deaths = by_school_year(
            self.died, weights, settings.deaths_regression, DEATHS, self.report
        )
        self.given = _given(context)
        self.registered_until = max([0, *self.deaths.index, *self.died.calendar.index])
        reach = max([0, *(self.births.index + SCHOOL_AGES.start), *self.given.index])
        self.last_year = last or reach or max(calendar.index, default=0)
        self.children = self._follow()

    def published_years(self) -> range:
        """Those asked for. If any lacks an age, the error names the events that it needs."""
        complete = self.children[list(SCHOOL_AGES)].dropna().index
        first = self.settings.first_year or min(complete, default=self.last_year)
        if first > self.last_year:
            raise ProjectionError(
                Text(
                    "The school-age population's first year, {first}, comes after its last, {last}."
                ),
                first=first,
                last=self.last_year,
            )
        years = range(first, self.last_year + 1)
        if lacking := sorted(set(years) - set(complete)):
            possible = Text(" The inputs suffice for {years}.")
            raise ProjectionError(
                Text(
                    "The school-age population of {years} cannot be computed: it needs "
                    "{causes}.{possible}"
                ),
                years=spans(lacking),
                causes=listed(self._causes(lacking)),
                possible=possible.format(years=spans(complete)) if len(complete) else "",
            )
        return years

    def _follow(self) -> pd.DataFrame:
        first = min([self.last_year, *self.births.index, *self.given.index])
        children = self.given.reindex(range(first - 1, self.last_year + 1))
        values, q = children.to_numpy(copy=True), None
        for row, year in enumerate(children.index[1:], 1):
            before, births = values[row - 1], self.births.get(year, np.nan)
            if year <= self.registered_until:
                deaths = self.deaths.reindex([year]).to_numpy()[0]
                now = method.survivors_by_deaths(before, births, deaths, self.separation)
            else:
                q = self._probabilities(values[:row], year) if q is None else q
                now = method.survivors_by_probabilities(before, births, q, self.separation)
            values[row] = np.where(np.isnan(values[row]), now, values[row])
            _refuse_negative(values[row], year)
        return pd.DataFrame(values, children.index)

    def _probabilities(self, earlier: Array, year: int) -> Array:
        """For `year` and after. `earlier` holds the children of each year before it."""
        if self.settings.death_probabilities:
            q = by_age(self.settings.death_probabilities)
            source = Text("as given", context="probabilities")
        else:
            years = list(range(year - _YEARS_FOR_PROBABILITIES, year))
            q = self._recent_probabilities(earlier, years)
            source = Text("those of {years}").format(years=spans(years))
        if not self.registered_until and self.given.empty:
            self.report.warn(
                Text(
                    "No deaths by age were given, so the past's too come from the probabilities "
                    "of dying."
                )
            )
        self.report.note(
            Text(
                "From the school year {year}, cohorts lose children by the probabilities of "
                "dying, {source}: {q0:.2f} per 1,000 at age 0, and {rest:.2f} over ages 1 to 17."
            ),
            year=max(year, self.fully_given_until + 1),
            source=source,
            q0=1000 * float(q[0]),
            rest=1000 * float(1 - np.prod(1 - q[1:])),
        )
        return q

    @property
    def fully_given_until(self) -> int:
        return max(self.given[list(SCHOOL_AGES)].dropna().index, default=0)

    def _recent_probabilities(self, earlier: Array, years: list[int]) -> Array:
        deaths, births = self.deaths.reindex(years).to_numpy(), self.births.reindex(years)
        starts = np.vstack([np.full((len(years), AGES), np.nan), earlier])[-len(years) - 1 : -1]
        reaching = np.array(
            [
                method.reaching_by_deaths(*of_year, self.separation)
                for of_year in zip(starts, births, deaths, strict=True)
            ]
        )
        known = np.isfinite(reaching + deaths)
        at_risk = np.where(known, reaching, 0).sum(axis=0)
        if not at_risk.all():
            raise ProjectionError(
                Text(
                    "Future deaths need {setting}. "
                    "To derive them instead, give the births and the deaths by age of the last 19 "
                    "years."
                ),
                setting=setting_name("school_age.death_probabilities"),
            )
        return np.where(known, deaths, 0).sum(axis=0) / at_risk

    def _causes(self, years: list[int]) -> list[Text]:
        """Walk each missing figure's cohort back to its last known one, or to its birth."""
        unborn, unregistered, known = set(), set(), self.children.notna()
        for year, age in ((year, age) for year in years for age in SCHOOL_AGES):
            while age >= 0 and not (year in known.index and known.at[year, age]):
                if year <= self.registered_until and year not in self.deaths.index:
                    unregistered.add(year)
                if age == 0 and year not in self.births.index:
                    unborn.add(year)
                year, age = year - 1, age - 1
        return [
            *_lacking(self.born, unborn, Text("the births of {years}")),
            *_lacking(
                self.died,
                unregistered,
                Text("the deaths by age of {years}"),
            ),
        ]


def _lacking(vitals: Vitals, school_years: set[int], words: Text) -> list[Text]:
    """A school year rests on two calendar years."""
    needed = school_years | {year - 1 for year in school_years}
    if not (years := sorted(needed - set(vitals.calendar.index))):
        return []
    cause = words.format(years=spans(years))
    if months := vitals.lacking_months(years):
        cause = Text("{cause} ({why})").format(cause=cause, why=listed(months))
    return [cause]


def _given(context: Context) -> pd.DataFrame:
    if "school_age_population" not in context.inputs:
        return pd.DataFrame(index=pd.Index([], dtype=int), columns=range(AGES), dtype=float)
    given = context.inputs.array("school_age_population").to_pandas()
    groups = [age_group(label) for label in given.columns]
    if wrong := [g for g in groups if g.last != g.first or g.first >= AGES]:
        raise ProjectionError(
            Text(
                "The school-age population already estimated must be by single ages under 18, "
                "not: {ages}."
            ),
            ages=listed(wrong),
        )
    context.report.note(
        Text(
            "The figures given for {years} were used as they are, and their cohorts go on from "
            "them."
        ),
        years=spans(given.index),
    )
    return given.set_axis([g.first for g in groups], axis=1).reindex(columns=range(AGES))


def _refuse_negative(children: Array, year: int) -> None:
    if (children < 0).any():
        raise ProjectionError(
            Text(
                "In {year}, at age {age}, more children have died than were born. Check that "
                "births and deaths are in the same unit, and the regressions."
            ),
            year=year,
            age=int((children < 0).argmax()),
        )
