"""The censuses as counted, in single ages and, where anything allows it, by department."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from projections.ages import Array, age_group
from projections.analysis import Context
from projections.arrays import to_single_ages
from projections.catalogue.dimensions import SEXES, TOTAL
from projections.methods.consistency import share_out
from projections.methods.graduation import OLDEST, split_counts
from projections.methods.raking import fit_margins
from projections.naming import input_name
from projections.observed.populations.single_ages import in_single_ages, own_regions
from projections.text import ProjectionError, Text, joined, listed

_TOTALS_TOLERANCE = 0.005


@dataclass(frozen=True)
class Census:
    date: datetime.date
    people: Array
    open_age: int
    single_until: tuple[int, int]
    """The first age that was not given singly, for the country and for the departments."""
    has_ages: bool = True
    """False where only totals were counted, and every age is a model."""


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
    return _shared_among_departments(context, censuses)


def open_age_of(counts: xr.DataArray) -> int:
    groups = [age_group(str(label)) for label in counts.dropna("age", how="all")["age"].values]
    return min([OLDEST, *(group.first for group in groups if group.last is None)])


def _census(context: Context, counts: xr.DataArray) -> Census:
    date = datetime.date.fromisoformat(str(counts["date"].item()))
    counts = counts.drop_vars("date").dropna("department", how="all")
    present = set(counts["department"].values) - {context.territory.code}
    if present and (absent := [code for code in context.territory.codes if code not in present]):
        raise ProjectionError(lacking_departments(context, date.year, absent))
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


def lacking_departments(context: Context, year: int, codes: Iterable[str]) -> Text:
    territory, codes = context.territory, list(codes)
    if earlier := {one for code in codes for one in territory.predecessors.get(code, ())}:
        return Text(
            "The census of {year} lacks: {names}. {changes} gives {earlier} as predecessors, but "
            "that census does not have them in their place. Check both."
        ).format(
            year=year,
            names=listed(territory.names[code] for code in codes),
            changes=input_name("territory_changes"),
            earlier=listed(territory.names_ever[code] for code in sorted(earlier)),
        )
    return Text(
        "The census of {year} lacks: {names}. Add their figures or, if they were created later, "
        "say in {changes} which territories they came from."
    ).format(
        year=year,
        names=listed(context.territory.names[code] for code in codes),
        changes=input_name("territory_changes"),
    )


def _shared_among_departments(context: Context, censuses: list[Census]) -> list[Census]:
    """Share each national census among departments whose totals alone are known."""
    shared, years = [], defaultdict(list)
    for census in censuses:
        if (totals := _department_totals(context, census)) is None:
            shared.append(census)
            continue
        shares, source = age_structures(context, census.date, censuses)
        shared.append(replace(census, people=among_departments(census.people[0], shares, totals)))
        years[source].append(census.date.year)
    if years:
        context.report.warn(
            Text(
                "Only the departments' totals are known for {years}. Their ages are a model: "
                "{source}, fitted to those totals and to the country's ages."
            ),
            about=("department_totals", "censuses"),
            years=listed(year for own in years.values() for year in own),
            source=joined("; ", years),
        )
    return shared


def among_departments(country: Array, shares: Array, totals: Array) -> Array:
    """People by (sex, age), fitted from shares of each cell to totals by (department, sex or 1)."""
    if totals.shape[-1] == 2:
        rows = share_out(country.sum(axis=-1), totals, axis=0)
        return fit_margins((shares * country).swapaxes(0, 1), rows.T, country).swapaxes(0, 1)
    rows = share_out(country.sum(), totals[:, 0], axis=0)
    seed = (shares * country).reshape(len(rows), -1)
    return fit_margins(seed, rows, country.ravel()).reshape(-1, *country.shape)


def given_totals(context: Context, year: int, codes: Sequence[str]) -> Array:
    """By (place, sex), or by (place, 1) where the sexes are not given. NaN where neither is."""
    given = context.inputs.array("department_totals").reindex(year=[year], department=codes)[:, 0]
    if "sex" not in given.dims:
        given = given.expand_dims(sex=[TOTAL], axis=-1)
    values = given.reindex(sex=[*SEXES, TOTAL]).values
    totals = values[:, :2]
    if np.isnan(totals).any():
        return np.where(np.isnan(values[:, 2]), totals.sum(axis=-1), values[:, 2])[:, None]
    return totals


def refuse_other_total(year: int, parts: float, whole: float) -> None:
    if abs(parts - whole) > _TOTALS_TOLERANCE * whole:
        raise ProjectionError(
            Text(
                "The departments' census totals for {year} add up to {parts:,.0f}, but that "
                "census has {whole:,.0f}."
            ),
            year=year,
            parts=float(parts),
            whole=float(whole),
        )


def _department_totals(context: Context, census: Census) -> Array | None:
    if len(census.people) > 1 or "department_totals" not in context.inputs:
        return None
    year, codes = census.date.year, context.territory.codes
    totals = given_totals(context, year, codes)
    if (lacking := np.isnan(totals[:, 0])).all():
        return None
    if lacking.any():
        raise ProjectionError(lacking_departments(context, year, np.array(codes)[lacking]))
    refuse_other_total(year, totals.sum(), census.people.sum())
    return totals


def shares_of(people: Array) -> Array:
    # A cell that chance left empty in one census need not be empty in another.
    return share_out(np.ones(1), people + 1e-6 * people.mean((1, 2), keepdims=True), axis=0)


def age_structures(
    context: Context, date: datetime.date, censuses: Sequence[Census]
) -> tuple[Array, Text]:
    """Each department's share of every sex and age, from the best source, and what that is."""
    codes = context.territory.codes
    people, source = (
        np.ones((len(codes), 1, 1)),
        Text("the country's pattern"),
    )
    if detailed := [other for other in censuses if len(other.people) > 1]:
        nearest = min(detailed, key=lambda other: abs(other.date - date))
        words = Text("their pattern in {year}")
        people, source = nearest.people, words.format(year=nearest.date.year)
    elif (by_area := _from_areas(context, date)) is not None:
        people = by_area
        source = Text("their pattern in the census by area")
    return shares_of(people), source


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


def with_departments(context: Context, kind: str, column: str) -> set:
    """The dates or years of which censuses, or their totals, have departments."""
    frame = context.inputs.frames[kind]
    if "department" not in frame:
        return set()
    return set(frame[column][frame["department"].isin(context.territory.codes)].unique())
