"""Divide each territory's population among its areas (INE 2005, section III)."""

import datetime
from typing import NamedTuple

import numpy as np
import xarray as xr

from projections.ages import Array, age_group, sum_ages
from projections.analyses.imported import finished_figures
from projections.analysis import Analysis, Context, Need, Tables, table
from projections.arrays import to_single_ages, total_over
from projections.catalogue.areas import AREA, Areas
from projections.catalogue.dimensions import PERCENT, SEXES, YEAR
from projections.methods.area_shares import logistic_shares, within_limits
from projections.methods.consistency import share_out
from projections.methods.graduation import split_counts
from projections.methods.interpolation import between
from projections.methods.raking import fit_margins
from projections.report import Chart, Series
from projections.text import ProjectionError, Text, listed
from projections.timeline import reference_offset, year_fraction


class Counts(NamedTuple):
    """The censuses by area, over the territories that are to be divided."""

    codes: list[str]
    areas: list[str]
    dates: Array
    totals: Array
    """By (date, territory, area)."""
    people: Array
    """By (date, territory, area, sex, the population's own ages), in proportion."""


def by_area(context: Context) -> Tables:
    own = {} if "population" in context.tables else finished_figures(context)
    population = (context.tables | own)["population"]
    counts = _counts(context, population)
    whole = population.sel(department=counts.codes).dropna("year")
    _say_what_was_assumed(context, counts, population, whole)
    years = whole["year"].values
    times = years + reference_offset(context.settings)
    shares = logistic_shares(_shares(counts), counts.dates, times, **_limits(context))
    people = whole.transpose("year", ...).values
    totals = shares * people.sum(axis=(2, 3))[..., None]
    fitted = _fitted(counts, times, totals, people)
    context.report.check(
        Text("Largest miss of an area's total or of a territory's sex and age, in persons"),
        value=max(np.abs(fitted.sum((3, 4)) - totals).max(), np.abs(fitted.sum(2) - people).max()),
        limit=1e-6 * max(1, people.sum(axis=(2, 3)).max() / 1e7),
    )
    context.report.charts.append(_chart(counts, times, totals))
    values, codes = fitted.transpose(1, 2, 0, 3, 4), counts.codes
    if context.territory.code not in codes:
        values = np.concatenate([values.sum(axis=0, keepdims=True), values])
        codes = [context.territory.code, *codes]
    return own | {
        "population-by-area": table(
            "population-by-area",
            values,
            last_estimate=population.attrs["last_estimate"],
            period=population.attrs["period"],
            department=codes,
            area=counts.areas,
            year=years.tolist(),
            sex=SEXES,
            age=population["age"].values.tolist(),
        )
    }


def _fitted(counts: Counts, times: Array, totals: Array, people: Array) -> Array:
    """By (year, territory, area, sex, age): each area's share of a cell, fitted to both margins."""
    # An area keeps a trace of every cell, since one that chance left empty may fill later.
    trace = 1e-4 * _shares(counts)[..., None, None]
    counted = counts.people + trace * (counts.people.sum(axis=2, keepdims=True) + 1e-9)
    seed = between(share_out(np.ones(1), counted, axis=2), counts.dates, times)
    seed = (seed + 1e-12) * people[:, :, None]
    cells = people.reshape(*people.shape[:2], -1)
    return fit_margins(seed.reshape(*seed.shape[:3], -1), totals, cells).reshape(seed.shape)


def _shares(counts: Counts) -> Array:
    return share_out(np.ones(1), counts.totals, axis=-1)


def _limits(context: Context) -> dict[str, float]:
    chosen = context.settings.areas or Areas()
    return {"floor": chosen.share_floor / 100, "ceiling": chosen.share_ceiling / 100}


def _counts(context: Context, population: xr.DataArray) -> Counts:
    given, territory = context.inputs.array("area_censuses"), context.territory
    if "date" not in given.dims:
        given = given.expand_dims(date=["2000-01-01"])  # With one census, any date gives the same.
    areas = given["area"].values.tolist()
    if "urban" in areas and {"urban_5000", "urban_rest"} & set(areas):
        raise ProjectionError(
            Text(
                "The censuses by area have both “urban” and its parts, which would count people "
                "twice. Give one or the other throughout."
            )
        )
    detailed = set(given["department"].values) != {territory.code}
    codes = territory.codes if detailed else [territory.code]
    given = given.reindex(department=codes)
    totals = total_over(given, "sex", "age").fillna(0).values
    _refuse_empty(context, given, totals)
    people = _by_sex_and_age(given, population["age"].values)
    if population.reindex(department=codes).isnull().all():
        codes = [territory.code]
        totals, people = totals.sum(axis=1, keepdims=True), people.sum(axis=1, keepdims=True)
    days = [datetime.date.fromisoformat(date) for date in given["date"].values]
    dates = np.array([day.year + year_fraction(day) for day in days])
    if (np.diff(dates) < 1).any():
        raise ProjectionError(
            Text("The censuses by area ({dates}) must be at least a year apart to show a trend."),
            dates=listed(days),
        )
    return Counts(codes, areas, dates, totals, people)


def _by_sex_and_age(given: xr.DataArray, ages: np.ndarray) -> Array:
    if "age" in given.dims:
        single = to_single_ages(given, split_counts).fillna(0)
        values = sum_ages(single.values, [age_group(str(label)) for label in ages])
        given = xr.DataArray(values, {**single.drop_vars("age").coords, "age": ages}, single.dims)
    else:
        given = given.expand_dims(age=ages, axis=-1)
    if "sex" not in given.dims:
        given = given.expand_dims(sex=list(SEXES), axis=-2)
    return given.reindex(sex=list(SEXES)).fillna(0).values


def _refuse_empty(context: Context, given: xr.DataArray, totals: Array) -> None:
    for date, empty in zip(given["date"].values, totals.sum(axis=-1) <= 0, strict=True):
        if empty.any():
            raise ProjectionError(
                Text("The census by area{date} has nobody in: {names}."),
                date=f" ({date})" if len(totals) > 1 else "",
                names=listed(context.territory.names[c] for c in given["department"].values[empty]),
            )


def _say_what_was_assumed(
    context: Context, counts: Counts, population: xr.DataArray, whole: xr.DataArray
) -> None:
    report, shares = context.report, _shares(counts)
    if (shares.max(axis=-1) == 1).all() and (shares == shares[0]).all():
        rule = Text("Each territory lies wholly in one area, so the areas are sums of territories.")
    elif len(counts.dates) == 1:
        rule = Text(
            "There is a single census by area, so each area's share of its territory is held "
            "constant."
        )
    else:
        rule = Text(
            "Each area's share of its territory follows a logistic through the censuses by area."
        )
    report.note(rule)
    held = (~within_limits(shares, **_limits(context)) & (shares != shares[0]).any(axis=0)).any(-1)
    if held.any():
        report.warn(
            Text(
                "An area is empty, or its share is beyond the logistic's limits, in a census of: "
                "{names}. That share goes straight between the censuses and is held level beyond "
                "them."
            ),
            names=listed(context.territory.names[code] for code in np.array(counts.codes)[held]),
        )
    if left_out := sorted(set(population["year"].values) - set(whole["year"].values)):
        report.note(
            Text("There is no population by area for years without departments: {years}."),
            years=listed(left_out, most=4),
        )


def _chart(counts: Counts, times: Array, totals: Array) -> Chart:
    fitted, counted = (
        share_out(np.array(100.0), people.sum(axis=1), axis=-1)
        for people in (totals, counts.totals)
    )
    series = [Series.of(AREA.members[a], times, fitted[:, i]) for i, a in enumerate(counts.areas)]
    if len(counts.dates) > 1:
        dates = np.repeat(counts.dates, len(counts.areas))
        series.append(Series.of(Text("Censuses"), dates, counted.ravel(), "points"))
    return Chart(
        title=Text("Each area's share of the country"),
        x_label=YEAR.label,
        y_label=PERCENT,
        series=series,
    )


AREAS = Analysis(
    "areas",
    Text("Population by area"),
    wanted=lambda settings: settings.areas is not None,
    needs=lambda settings: [
        Need(("area_censuses",), Text("Each area's people")),
        Need(
            ("population",),
            Text("The population to divide"),
            required=settings.estimates is None,
        ),
    ],
    compute=by_area,
)
