"""What a demographer should see of the estimates before approving them."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from projections.analyses.estimates.history import History
from projections.analyses.estimates.preparation import Prepared
from projections.analyses.estimates.regions import national
from projections.analysis import Context, Tables
from projections.catalogue.census_data import FLOW, STAGE
from projections.catalogue.dimensions import AGE, PERSONS, SEX, YEAR
from projections.catalogue.registry import TABLES
from projections.methods.graduation import close_at
from projections.report import Chart, Series
from projections.text import Text, joined, listed, same

_LARGE_ERROR, _LARGE_DEPARTMENT_ERROR, _ABSURD_ERROR = 2.0, 5.0, 15.0
_CAUSES = ("censuses", "department_totals", "census_omission", "net_migration")


def review(history: History, censuses: Sequence[Prepared], tables: Tables) -> None:
    context = history.context
    _check_censuses_are_met(history, tables["population"])
    context.report.charts += [_census_chart(one) for one in censuses if one.census.has_ages]
    if tables["population"].sizes["year"] > 1:
        context.report.charts.append(_totals_chart(censuses, tables["population"]))
    _judge_closings(history)
    for year, closing in history.closings.items():
        if closing.residual is None:
            errors = tables["closing-errors"].sel(year=year)[0]
            context.report.charts.append(_chart_by_age(errors, year))
        else:
            migrants = tables["residual-migration"].sel(year=year)
            _say_residual(context, migrants, year)
            context.report.charts.append(_chart_by_age(migrants[0].sum("flow"), year))


def _check_censuses_are_met(history: History, population: xr.DataArray) -> None:
    top = history.context.settings.open_age
    gaps = [
        np.abs(population.sel(year=year).values[0] - close_at(people.sum(axis=0), top)).max()
        for year, people in history.censuses.items()
        if year in population["year"]
    ]
    history.context.report.check(
        Text("Largest gap between the estimates and a prepared census, in persons"),
        value=max(gaps, default=0),
        limit=1e-6,
    )


def _judge_closings(history: History) -> None:
    report, territory = history.context.report, history.context.territory
    of_country, of_departments = [], []
    for year, closing in history.closings.items():
        if closing.residual is not None:
            continue
        errors, people = closing.error.sum(axis=(1, 2)), history.censuses[year].sum(axis=(1, 2))
        share = float(100 * errors.sum() / people.sum())
        if abs(share) > _LARGE_ERROR:
            of_country.append((year, float(errors.sum()), share))
        else:
            report.note(
                Text(
                    "The closing error in {year} is {persons:+,.0f} people, {share:+.2f}% of the "
                    "prepared census."
                ),
                year=year,
                persons=float(errors.sum()),
                share=share,
            )
        report.check(
            Text("Closing error of the country in {year}, per 100 residents").format(year=year),
            value=abs(share),
            limit=_ABSURD_ERROR,
        )
        large = 100 * abs(errors) > _LARGE_DEPARTMENT_ERROR * people
        if len(errors) > 1 and large.any():
            names = listed(territory.names[code] for code in np.array(territory.codes)[large])
            of_departments.append(same("{year} ({names})").format(year=year, names=names))
    about = [kind for kind in _CAUSES if kind in history.context.inputs]
    if of_country:
        one = Text("in {year} is {persons:+,.0f} people, {share:+.2f}% of the prepared census")
        report.warn(
            Text("The closing error {errors}."),
            about=about,
            errors=joined("; ", (one.format(year=y, persons=p, share=s) for y, p, s in of_country)),
        )
    if of_departments:
        report.warn(
            Text("The closing error passes {limit:g}% of a department's population in {where}."),
            about=about,
            limit=_LARGE_DEPARTMENT_ERROR,
            where=joined("; ", of_departments),
        )


def _say_residual(context: Context, migrants: xr.DataArray, year: int) -> None:
    context.report.note(
        Text(
            "By residual, the country's net migration up to {year} is {persons:+,.0f} people. It "
            "also holds every error of the censuses and registers. Migration given as an input "
            "was not used between the censuses."
        ),
        year=year,
        persons=float(migrants[0].sum()),
    )
    if migrants[1:].notnull().any():
        internal = migrants[1:].sel(flow=next(iter(FLOW.members)))
        context.report.check(
            Text(
                "Largest sum of residual internal migration over the departments in {year}, in "
                "persons"
            ).format(year=year),
            value=float(np.abs(internal.sum("department")).max()),
            limit=1e-6,
        )


def _census_chart(prepared: Prepared) -> Chart:
    ages = range(prepared.census.open_age)
    counted, smoothed = (
        national(prepared.stages[stage])[0].sum(axis=0)[ages] for stage in ("counted", "smoothed")
    )
    return Chart(
        title=Text("Census of {date}, by age").format(date=prepared.census.date),
        x_label=AGE.label,
        y_label=PERSONS,
        series=[
            Series.of(STAGE.members["counted"], ages, counted, "points"),
            Series.of(Text("As prepared"), ages, smoothed),
        ],
    )


def _totals_chart(censuses: Sequence[Prepared], population: xr.DataArray) -> Chart:
    years, totals = [one.year for one in censuses], population[0].sum(["sex", "age"])
    prepared = [one.people.sum() for one in censuses]
    counted = [one.census.people.sum() for one in censuses]
    return Chart(
        title=Text("Estimates and censuses"),
        x_label=YEAR.label,
        y_label=PERSONS,
        series=[
            Series.of(Text("Estimate"), totals["year"].values, totals.values),
            Series.of(Text("Prepared census"), years, prepared, "points"),
            Series.of(Text("Census as counted"), years, counted, "points"),
        ],
    )


def _chart_by_age(country: xr.DataArray, year: int) -> Chart:
    return Chart(
        title=Text("{name}, {year}").format(name=TABLES[str(country.name)].label, year=year),
        x_label=AGE.label,
        y_label=PERSONS,
        series=[
            Series.of(label, range(country.sizes["age"]), country.sel(sex=sex).values)
            for sex, label in SEX.members.items()
        ],
    )
