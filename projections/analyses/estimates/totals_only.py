"""Censuses of which only totals are known. Their ages are those of the cohorts carried to them."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from projections.ages import Array
from projections.analyses.estimates import splicing
from projections.analyses.estimates.history import History
from projections.analyses.estimates.preparation import Prepared, prepared, reference_year
from projections.analyses.estimates.regions import options
from projections.analyses.estimates.vitals import Vitals
from projections.analysis import Context
from projections.methods.graduation import OLDEST
from projections.naming import setting_name
from projections.observed.coverage import years_given
from projections.observed.populations import census_omission
from projections.observed.populations.censuses import (
    Census,
    age_structures,
    among_departments,
    given_totals,
    lacking_departments,
    refuse_other_total,
    shares_of,
)
from projections.report import Report
from projections.text import ProjectionError, Text, listed, spans
from projections.timeline import reference_date

KIND, DATES = "department_totals", "estimates.totals_dates"


class _NotUsed(ProjectionError):
    """Totals on which the estimates cannot close. They go on without them."""


def totals_dates(context: Context, counted: Sequence[Census]) -> list[datetime.date]:
    """Of the years that have totals and no census by age."""
    years = years_given(context, KIND) - {census.date.year for census in counted}
    chosen = options(context).totals_dates
    if len({date.year for date in chosen} & years) < len(chosen):
        raise ProjectionError(
            Text(
                "{setting} takes one date for each year that has totals and no census by age: "
                "{years}. It has {dates}."
            ),
            setting=setting_name(DATES),
            years=listed(sorted(years)) if years else Text("there is none"),
            dates=listed(chosen),
        )
    stated = _stated_dates(context)
    return [stated.get(year) or reference_date(context.settings, year) for year in sorted(years)]


def with_totals_only(
    context: Context, by_age: Sequence[Prepared], dates: Sequence[datetime.date], vitals: Vitals
) -> list[Prepared]:
    """All the censuses in order. Each of these is reached from those that have ages, outwards."""
    known, unused = list(by_age), defaultdict(list)
    earlier = [date for date in dates if date < by_age[0].census.date]
    for date in (*dates[len(earlier) :], *earlier[::-1]):
        try:
            known.append(_modelled(context, known, date, vitals))
        except _NotUsed as reason:
            unused[reason.text].append(date.year)
        known.sort(key=lambda one: one.year)
    _report(context, [one.census.date.year for one in known if not one.census.has_ages])
    for why, years in unused.items():
        context.report.warn(
            Text(
                "The census totals of {years} were not used, nor any omission given for them. {why}"
            ),
            about=(KIND,),
            years=listed(sorted(years)),
            why=why,
        )
    return known


def _stated_dates(context: Context) -> dict[int, datetime.date]:
    dates = [*census_omission.omission_dates(context), *options(context).totals_dates]
    return {date.year: date for date in dates}


def _modelled(
    context: Context, known: Sequence[Prepared], date: datetime.date, vitals: Vitals
) -> Prepared:
    year = reference_year(context, date)
    if (base := context.settings.base_date) and known[-1].year < base.year < year:
        year = reference_year(context, date, is_last=True)
    totals = _totals(context, date.year)
    # What a trial says, the estimates proper say again where it still holds.
    trial = History(replace(context, report=Report()), known, vitals)
    expected = _expected(trial, known, year)
    shares = shares_of(expected)
    if len(totals) > len(expected):
        shares, _ = age_structures(context, date, [one.census for one in known])
    counted = _scaled(expected, shares, totals)
    one = prepared(context, Census(date, counted, OLDEST, (0, 0), has_ages=False), year, vitals)
    if one.people is not one.stages["smoothed"]:
        # The carried ages were already those of the reference date: only the totals move.
        moved = _scaled(one.stages["smoothed"], shares, one.people.sum(axis=-1))
        one = replace(one, stages=one.stages | {"moved": moved})
    years = {year for period in trial.abroad for year in period.years.tolist()}
    return replace(one, migration_years=one.migration_years | years)


def _totals(context: Context, year: int) -> Array:
    """By (department or the country alone, sex or both)."""
    codes = context.territory.codes
    parts = given_totals(context, year, codes)
    whole = given_totals(context, year, [context.territory.code])
    lacking, has_whole = np.isnan(parts[:, 0]), np.isfinite(whole).all()
    if lacking.all() and has_whole:
        totals = whole
    elif lacking.any():
        raise _NotUsed(lacking_departments(context, year, np.array(codes)[lacking]))
    elif has_whole:
        refuse_other_total(year, parts.sum(), whole.sum())
        totals = parts * whole.sum() / (parts.sum() or 1)
    else:
        totals = parts
    if not totals.sum() > 0:
        raise _NotUsed(Text("They are all zero."))
    return totals


def _scaled(expected: Array, shares: Array, totals: Array) -> Array:
    """The country keeps its ages, whatever the departments have gained from one another."""
    country = expected.sum(axis=0)
    size = country.sum(axis=-1) if totals.shape[-1] == 2 else country.sum()
    factor = (totals.sum(axis=0) / np.maximum(size, 1e-300))[:, None]
    if len(totals) == 1:
        return expected * factor
    return among_departments(country * factor, shares, totals)


def _expected(trial: History, known: Sequence[Prepared], year: int) -> Array:
    """The population of that year, had there been no census in it."""
    context = trial.context
    if year in trial.censuses:
        raise _NotUsed(Text("Another census falls on the same reference date."))
    before = max((one for one in trial.censuses if one < year), default=None)
    after = min((one for one in trial.censuses if one > year), default=None)
    base = context.settings.base_date
    end = base.year if base else options(context).last_year
    if after is None and end is not None and end <= known[-1].year:
        raise _NotUsed(Text("The estimates end in {year}."), year=end)
    if options(context).method == "splice":
        if after is not None:
            splicing.splice(trial, known)
            if year not in trial.stocks:
                raise _NotUsed(Text("The earlier projection starts later."))
            return trial.stocks[year]
        if (projected := splicing.after_the_last(context, known, year)) is not None:
            return projected
    if before is None:
        _require_registers(trial, year, known[0].year)
        return trial.go_back(year, known[0].year)
    if after is not None:
        trial.join(before, after)
    else:
        if end is None or end < year:  # Otherwise the registers are needed in any case.
            _require_registers(trial, before, year)
        trial.extend(before, year)
    return trial.stocks[year]


def _require_registers(trial: History, first: int, last: int) -> None:
    if lacking := trial.vitals.too_few(first + trial.offset, last + trial.offset):
        raise _NotUsed(
            Text("The cohorts cannot be carried to them without the births and deaths of {years}."),
            years=spans(lacking),
        )


def _report(context: Context, years: list[int]) -> None:
    if years:
        context.report.warn(
            Text(
                "The census has no ages in {years}. The estimates meet its totals, but their ages "
                "are a model: the cohorts carried from the other censuses, scaled to those totals."
            ),
            about=(KIND,),
            years=listed(years),
        )
    if undated := [year for year in years if year not in _stated_dates(context)]:
        context.report.note(
            Text(
                "The census totals of {years} are taken as of the reference day. Give their dates "
                "in {setting} to have them moved to it."
            ),
            years=listed(undated),
            setting=setting_name(DATES),
        )
