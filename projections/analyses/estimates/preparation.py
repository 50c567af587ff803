"""From a census as counted to a population on a reference date (INE 2014, 2.1a and 2.1b)."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from projections.ages import Array
from projections.analyses.estimates.migration import International
from projections.analyses.estimates.regions import national, options
from projections.analyses.estimates.vitals import Vitals, calendar_years
from projections.analysis import Context
from projections.methods import heaping, lexis
from projections.methods.cohort_component import age_on
from projections.methods.consistency import share_out
from projections.observed.populations import census_omission
from projections.observed.populations.censuses import Census
from projections.text import ProjectionError, Text, listed
from projections.timeline import reference_date, reference_offset

_DAYS = 365.25


@dataclass(frozen=True)
class Prepared:
    census: Census
    year: int
    """Of the reference date to which it was moved."""
    stages: dict[str, Array]
    migration_years: frozenset[int]
    """Those whose international migrants were counted to prepare it."""

    @property
    def people(self) -> Array:
        return self.stages["moved"]


def prepare(context: Context, censuses: Sequence[Census], vitals: Vitals) -> list[Prepared]:
    _refuse_unknown_years(context, censuses)
    years = _reference_years(context, censuses)
    return [prepared(context, c, year, vitals) for c, year in zip(censuses, years, strict=True)]


def prepared(context: Context, census: Census, year: int, vitals: Vitals) -> Prepared:
    reference = year + reference_offset(context.settings)
    time = reference - (reference_date(context.settings, year) - census.date).days / _DAYS
    corrected = rebuilt = census_omission.corrected(context, census)
    years = set() if time == reference else set(calendar_years(*sorted((time, reference))))
    if census.date.year in options(context).rebuild_censuses:
        years.update(calendar_years(time - options(context).rebuild_under, time))
        rebuilt = _with_children_rebuilt(context, corrected, time, vitals)
    smoothed = _smoothed(context, census, rebuilt) if census.has_ages else rebuilt
    moved = smoothed if time == reference else _moved(context, smoothed, time, reference, vitals)
    context.report.note(
        Text(
            "The census of {date} counted {counted:,.0f} people: {corrected:,.0f} once "
            "corrected, and {moved:,.0f} on {reference}."
        ),
        date=census.date,
        counted=float(census.people.sum()),
        corrected=float(smoothed.sum()),
        moved=float(moved.sum()),
        reference=reference_date(context.settings, year),
    )
    stages = {"counted": census.people, "corrected": corrected, "rebuilt": rebuilt}
    return Prepared(census, year, stages | {"smoothed": smoothed, "moved": moved}, frozenset(years))


def _with_children_rebuilt(context: Context, people: Array, time: float, vitals: Vitals) -> Array:
    """Children are the survivors of the country's births, placed as the census found them."""
    under, country = options(context).rebuild_under, national(people)
    vitals.require(time - under, time)
    migrants = International(context, time - under, time, country)
    children = np.zeros_like(country)
    for ages, start in enumerate(time - np.arange(under, 0, -1), start=1):
        children = age_on(children)
        children[..., 0] = vitals.births(start, start + 1, country)
        exposed = np.concatenate([children[..., :ages], country[..., ages:]], axis=-1)
        children -= lexis.deaths_by_cohort(vitals.deaths(start, start + 1, exposed))
        children += lexis.migrants_by_cohort(migrants.over(start, start + 1))
    rebuilt = people.copy()
    rebuilt[..., :under] = share_out(np.maximum(children, 0), people, axis=0)[..., :under]
    context.report.note(
        Text(
            "In {year}, the {before:,.0f} children under {age} were replaced by {after:,.0f} "
            "survivors of the births, with any migration given."
        ),
        year=int(time),
        age=under,
        before=float(people[..., :under].sum()),
        after=float(rebuilt[..., :under].sum()),
    )
    return rebuilt


def _smoothed(context: Context, census: Census, people: Array) -> Array:
    chosen = options(context)
    if chosen.smooth_ages is None or census.date.year not in (
        chosen.smooth_censuses or [census.date.year]
    ):
        return people
    half = chosen.smooth_width // 2
    first = max(chosen.smooth_ages[0], half)
    last = min(chosen.smooth_ages[1], min(census.single_until[0], census.open_age) - half - 1)
    if first > last:
        context.report.note(
            Text("The census of {date} has no single ages to smooth among those chosen."),
            date=census.date,
        )
        return people
    context.report.note(
        Text(
            "Ages {first} to {last} of the census of {date} were smoothed by a moving average of "
            "{width} ages."
        ),
        first=first,
        last=last,
        date=census.date,
        width=chosen.smooth_width,
    )
    return heaping.moving_average(people, first, last, chosen.smooth_width)


def _moved(context: Context, people: Array, time: float, reference: float, vitals: Vitals) -> Array:
    start, stop = sorted((time, reference))
    move = lexis.move_forward if time < reference else lexis.move_back
    return move(
        people,
        stop - start,
        vitals.births(start, stop, people, brief=True),
        vitals.deaths(start, stop, people, brief=True),
        International(context, start, stop, people).over(start, stop),
    )


def reference_year(context: Context, date: datetime.date, *, is_last: bool = False) -> int:
    """A census goes to the nearest reference date, and the last to a base date within a year."""

    def days_to(year: int) -> int:
        return abs((reference_date(context.settings, year) - date).days)

    if is_last and (base := context.settings.base_date) and days_to(base.year) < _DAYS:
        return base.year
    return min(range(date.year - 1, date.year + 2), key=days_to)


def _reference_years(context: Context, censuses: Sequence[Census]) -> list[int]:
    years = [reference_year(context, census.date) for census in censuses]
    if (last := reference_year(context, censuses[-1].date, is_last=True)) not in years:
        years[-1] = last
    if len(set(years)) < len(years):
        raise ProjectionError(
            Text(
                "Two of the censuses ({dates}) fall on the same reference date, which leaves no "
                "time between them."
            ),
            dates=listed(census.date for census in censuses),
        )
    return years


def _refuse_unknown_years(context: Context, censuses: Sequence[Census]) -> None:
    years = [census.date.year for census in censuses]
    for name in ("rebuild_censuses", "smooth_censuses"):
        if odd := set(getattr(options(context), name)) - set(years):
            raise ProjectionError(
                Text(
                    "estimates.{name} names years with no census: {odd}. The censuses that have "
                    "ages are of {years}."
                ),
                name=name,
                odd=listed(sorted(odd)),
                years=listed(years),
            )
