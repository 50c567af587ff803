"""The censuses as counted, in single ages and, where anything allows it, by department."""

import datetime
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from projections.ages import Array, age_group
from projections.analyses.arrays import to_single_ages
from projections.analyses.estimates.regions import in_single_ages, own_regions
from projections.analysis import Context
from projections.catalogue.dimensions import SEXES, TOTAL
from projections.methods.consistency import share_out
from projections.methods.graduation import OLDEST, split_counts
from projections.methods.raking import fit_margins
from projections.text import ProjectionError, Text, listed

_TOTALS_TOLERANCE = 0.005


@dataclass(frozen=True)
class Census:
    date: datetime.date
    people: Array
    open_age: int
    single_until: tuple[int, int]
    """The first age that was not given singly, for the country and for the departments."""


def read_censuses(context: Context) -> list[Census]:
    """In order of date."""
    given = context.inputs.array("censuses")
    censuses = [_census(context, given.sel(date=date)) for date in given["date"].values]
    years = [census.date.year for census in censuses]
    if repeated := {year for year in years if years.count(year) > 1}:
        raise ProjectionError(
            Text("There is more than one census date in {years}. Give each census a single date."),
            years=listed(sorted(repeated)),
        )
    return [_with_departments(context, census, censuses) for census in censuses]


def open_age_of(counts: xr.DataArray) -> int:
    groups = [age_group(str(label)) for label in counts.dropna("age", how="all")["age"].values]
    return min([OLDEST, *(group.first for group in groups if group.last is None)])


def _census(context: Context, counts: xr.DataArray) -> Census:
    date = datetime.date.fromisoformat(str(counts["date"].item()))
    counts = counts.drop_vars("date").dropna("department", how="all")
    single = in_single_ages(context, counts.expand_dims(year=[date.year], axis=1))
    people = own_regions(single.values[:, 0])
    if not people.sum() > 0:
        raise ProjectionError(
            Text("The census of {date} has nobody in the country or its departments."),
            date=date,
        )
    is_country = counts["department"].values == context.territory.code
    country, departments = _single_until(counts[is_country]), _single_until(counts[~is_country])
    if max(country, departments) < (open_age := open_age_of(counts)):
        context.report.note(
            Text(
                "The age groups of the census of {date} were split into single ages by a spline "
                "that keeps each group's total."
            ),
            date=date,
        )
    if open_age < context.settings.open_age:
        context.report.note(
            Text(
                "The census of {date} ends at {age}+. The single ages within that group follow a "
                "model."
            ),
            date=date,
            age=open_age,
        )
    return Census(date, people, open_age, (max(country, departments), departments))


def _single_until(counts: xr.DataArray) -> int:
    groups = [age_group(str(label)) for label in counts.dropna("age", how="all")["age"].values]
    return min((group.first for group in groups if group.last != group.first), default=0)


def _with_departments(context: Context, census: Census, censuses: list[Census]) -> Census:
    """Share a national census among departments whose totals alone are known."""
    totals = _department_totals(context, census) if len(census.people) == 1 else None
    if totals is None:
        return census
    country = census.people[0]
    shares, source = _age_structures(context, census, censuses)
    if totals.shape[-1] == 2:
        rows = share_out(country.sum(axis=-1), totals, axis=0)
        people = fit_margins((shares * country).swapaxes(0, 1), rows.T, country).swapaxes(0, 1)
    else:
        rows = share_out(country.sum(), totals[:, 0], axis=0)
        seed = (shares * country).reshape(len(rows), -1)
        people = fit_margins(seed, rows, country.ravel()).reshape(-1, *country.shape)
    context.report.warn(
        Text(
            "Only the departments' totals are known for {year}. Their ages are a model: "
            "{source}, fitted to those totals and to the country's ages."
        ),
        year=census.date.year,
        source=source,
    )
    return replace(census, people=people)


def _department_totals(context: Context, census: Census) -> Array | None:
    """By (department, sex), or by (department, 1) where the sexes are not given."""
    given, year = context.inputs.get("department_totals"), census.date.year
    if given is None or year not in given["year"]:
        return None
    given = given.sel(year=year).reindex(department=context.territory.codes)
    if "sex" not in given.dims:
        given = given.expand_dims(sex=[TOTAL], axis=-1)
    values = given.reindex(sex=[*SEXES, TOTAL]).values
    totals = values[:, :2]
    if np.isnan(totals).any():
        totals = np.where(np.isnan(values[:, 2]), totals.sum(axis=-1), values[:, 2])[:, None]
    if (lacking := np.isnan(totals[:, 0])).any():
        raise ProjectionError(
            Text("The census totals of {year} lack: {names}."),
            year=year,
            names=listed(context.territory.names[c] for c in given["department"].values[lacking]),
        )
    if abs(totals.sum() / census.people.sum() - 1) > _TOTALS_TOLERANCE:
        raise ProjectionError(
            Text(
                "The departments' census totals for {year} add up to {parts:,.0f}, but that "
                "census has {whole:,.0f}."
            ),
            year=year,
            parts=float(totals.sum()),
            whole=float(census.people.sum()),
        )
    return totals


def _age_structures(context: Context, census: Census, censuses: list[Census]) -> tuple[Array, Text]:
    """Each department's share of every sex and age, from the best source, and what that is."""
    codes = context.territory.codes
    people, source = (
        np.ones((len(codes), 1, 1)),
        Text("the country's pattern"),
    )
    if detailed := [other for other in censuses if len(other.people) > 1]:
        nearest = min(detailed, key=lambda other: abs(other.date - census.date))
        words = Text("their pattern in {year}")
        people, source = nearest.people, words.format(year=nearest.date.year)
    elif (by_area := _from_areas(context, census.date)) is not None:
        people = by_area
        source = Text("their pattern in the census by area")
    # A cell that chance left empty in one census need not be empty in another.
    return share_out(np.ones(1), people + 1e-6 * people.mean((1, 2), keepdims=True), axis=0), source


def _from_areas(context: Context, date: datetime.date) -> Array | None:
    given = context.inputs.get("area_censuses")
    if given is None or not {"sex", "age"} <= set(given.dims):
        return None
    if "date" in given.dims:
        given = given.isel(
            date=np.abs(given["date"].values.astype("M8[D]") - np.datetime64(date)).argmin()
        )
    given = given.reindex(department=context.territory.codes, sex=list(SEXES))
    people = to_single_ages(given, split_counts).sum("area", min_count=1).values
    return people if np.isfinite(people).all() else None
