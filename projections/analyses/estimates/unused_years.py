"""Name the years of the estimates' inputs on which no figure depends."""

from collections.abc import Iterator, Sequence
from math import inf

from projections.analyses.estimates.history import History
from projections.analyses.estimates.migration import INTERNATIONAL
from projections.analyses.estimates.preparation import Prepared
from projections.analysis import Context
from projections.naming import input_name
from projections.observed.coverage import years_given
from projections.observed.migration.international import NET, SIDES
from projections.observed.populations.censuses import with_departments
from projections.settings import Settings
from projections.text import Text, spans

_RATE = "net_migration_per_thousand"
_ONLY_FOR_ESTIMATES = (
    "department_totals",
    "migration_timing",
    "previous_projection",
    "internal_migration_level",
)
_OUTSIDE = Text("the estimates take it only for {years}")
_NOWHERE = Text("the estimates need it in none of them")
Idle = tuple[str, set[int], Text]
"""A kind of input, some of its years, and why they did not count."""


def warn_of_unused_years(history: History, censuses: Sequence[Prepared]) -> None:
    """An input that nothing has read is told of whole, at the end of the run."""
    context = history.context
    unread = set(context.inputs.unread)
    found = [*_of_censuses(history, censuses), *_of_migration(history, censuses)]
    context.inputs.unread |= unread
    for kind, years, reason in found:
        if years and kind not in unread:
            context.report.warn(
                Text("In {name}, the figures of {years} were not used: {reason}."),
                about=(kind,),
                name=input_name(kind),
                years=spans(years),
                reason=reason,
            )


def told_until(settings: Settings, kind: str) -> float:
    """An input's unused years before this one are named here, and need no other warning."""
    if settings.estimates is None:
        return -inf
    if kind in _ONLY_FOR_ESTIMATES:
        return inf
    if kind not in INTERNATIONAL or settings.lost_births or settings.uncertainty:
        return -inf  # Those two read past migration too.
    return settings.base_date.year if settings.base_date and kind != _RATE else inf


def _outside(context: Context, kind: str, used: set[int], given: set[int] | None = None) -> Idle:
    given = years_given(context, kind) if given is None else given
    return kind, given - used, _OUTSIDE.format(years=spans(used)) if used else _NOWHERE


def _of_censuses(history: History, censuses: Sequence[Prepared]) -> Iterator[Idle]:
    context, kind = history.context, "department_totals"
    if kind in context.inputs:
        detailed = {int(date[:4]) for date in with_departments(context, "censuses", "date")}
        national = years_given(context, kind) - with_departments(context, kind, "year")
        by_age = {one.census.date.year for one in censuses if one.census.has_ages}
        yield (
            kind,
            years_given(context, kind) & (detailed | (national & by_age)),
            Text("the censuses by age already have them"),
        )
    spliced = {year for year in history.stocks if year <= max(history.closings, default=0)}
    yield _outside(context, "previous_projection", spliced)


def _of_migration(history: History, censuses: Sequence[Prepared]) -> Iterator[Idle]:
    context, settings = history.context, history.context.settings
    yield (
        "migration_timing",
        years_given(context, "migration_timing") - history.timed,
        Text("it counts only where it has every year from one census to the next"),
    )
    carried = {year for period in history.abroad for year in period.years.tolist()}
    if carried and (levels := years_given(context, "internal_migration_level")):
        # The nearest year outside sets the slope inside.
        first = max((year for year in levels if year <= min(carried)), default=min(carried))
        last = min((year for year in levels if year >= max(carried)), default=max(carried))
        yield _outside(context, "internal_migration_level", set(range(first, last + 1)))
    used = carried.union(*(one.migration_years for one in censuses))
    for kind in INTERNATIONAL:
        past = {year for year in years_given(context, kind) if year < told_until(settings, kind)}
        yield _outside(context, kind, used, past)
        if kind == _RATE:
            counted = past & used & years_given(context, NET, *SIDES)
            yield kind, counted, Text("counts of migrants are given for them")
