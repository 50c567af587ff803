"""Registered births and deaths by calendar year, without the rows that hold only a part of them."""

from functools import reduce

import numpy as np
import xarray as xr

from projections.ages import age_group, age_labels, sorted_ages
from projections.analysis import Context
from projections.arrays import overlay, to_single_ages, total_over, with_country
from projections.catalogue.dimensions import SEXES
from projections.catalogue.registry import INPUT_KINDS
from projections.labelled import reindexed
from projections.methods.fertility import MAIN_AGES
from projections.methods.graduation import split_deaths
from projections.observed.record import once
from projections.observed.registers.completion import MONTHS, completed
from projections.observed.registers.joining import given_rows, joined, with_rows
from projections.observed.registers.omission import Omission, corrected
from projections.text import Text, listed, spans

EVENTS = {"births": Text("births"), "deaths": Text("deaths")}
_SPANS = {"births": MAIN_AGES, "deaths": (0, 100)}
"""The ages that a row must reach at both ends, to be taken for all of its events."""


@once
def registered(context: Context, kind: str) -> xr.DataArray | None:
    """Births or deaths by calendar year, from every input that has them.

    Rows keep their file's places, sexes and ages. A year that lacks a month is left out.
    """
    yearly = (_whole_years(context, kind, rows) for rows in as_given(context, kind))
    counts = joined(context, kind, reduce(with_rows, yearly, None))
    inputs, months = context.inputs, "births_by_month"
    known = set() if counts is None else {*counts["year"].values}
    if kind == "births" and inputs.members(months, "year") - known:
        totals = by_month(context, kind).sum("month", skipna=False).dropna("year")
        if len(more := [year for year in totals["year"].values if year not in known]):
            country = totals.sel(year=more).expand_dims(department=[context.territory.code])
            counts = with_rows(counts, country).rename(kind)
    return counts


def as_given(context: Context, kind: str) -> list[xr.DataArray]:
    """The input's rows with months, and those without. The last year of births is completed."""
    return completed(context).rows if kind == "births" else given_rows(context, kind)


def by_month(context: Context, kind: str) -> xr.DataArray:
    """Likewise the input that has only the country's months."""
    months = completed(context).by_month if kind == "births" else None
    return (
        context.inputs.array(f"{kind}_by_month").reindex(month=MONTHS) if months is None else months
    )


def first_supposed(context: Context, kind: str) -> float:
    """From this year on, a register was completed from some months or is a scenario's own."""
    year = completed(context).completed if kind == "births" else None
    return min(year or np.inf, context.inputs.supposed_from.get(kind, np.inf))


def _whole_years(context: Context, kind: str, counts: xr.DataArray) -> xr.DataArray:
    if "month" not in counts.dims:
        return counts
    others = [dim for dim in counts.dims if dim not in ("department", "year", "month")]
    months = counts.notnull().any(others).sum("month")
    partial = ((months > 0) & (months < 12)).any("department")
    if partial.any():
        context.report.warn(
            Text(
                "“{name}” lacks some months of {years}, so those years were not used as yearly "
                "totals."
            ),
            name=INPUT_KINDS[kind].label,
            years=listed(partial["year"].values[partial.values]),
        )
    return counts.sum("month", min_count=1).where(months == 12)


def with_every_age(counts: xr.DataArray, kind: str) -> xr.DataArray:
    """Without the rows for some ages only, such as children's deaths or teenagers' births."""
    if "age" not in counts.dims:
        return counts
    youngest, oldest = _SPANS[kind]
    groups = [age_group(str(label)) for label in counts["age"].values]
    starts, ends = (
        counts.isel(age=chosen).notnull().any("age")
        for chosen in (
            [group.first <= youngest for group in groups],
            [(group.stop or np.inf) > oldest for group in groups],
        )
    )
    return counts.where(starts & ends)


@once
def whole(context: Context, kind: str) -> xr.DataArray | None:
    """The registered rows that have both sexes and every age, or their total."""
    if (given := registered(context, kind)) is None:
        return None
    counts = with_every_age(given, kind)
    if "sex" in counts.dims:
        counts = counts.reindex(sex=list(SEXES))
        counts = counts.where(counts.notnull().any(_among(counts, "age")).all("sex"))
    _warn_of_parts(context, kind, given, counts)
    return counts


@once
def occurred(context: Context, kind: str, own: Omission | None = None) -> xr.DataArray | None:
    """The whole rows, with the events that the register missed. `own` overrides its omission."""
    if (counts := whole(context, kind)) is None:
        return None
    found = corrected(context, kind, counts, counts, own)
    added = with_country(total_over(found - counts, "sex", "age"), context.territory)[0]
    if (added > 0).any():
        context.report.note(
            Text(
                "The {name} of {years} were corrected for omission, which adds {added:,.0f} in all."
            ),
            name=EVENTS[kind],
            years=spans(added["year"].values[added.values > 0].tolist()),
            added=float(added.sum()),
        )
    return found


@once
def totals(context: Context, kind: str, own: Omission | None = None) -> xr.DataArray | None:
    """As they occurred, by (department, year), and by sex where given. The country is first."""
    counts = occurred(context, kind, own)
    return None if counts is None else with_country(total_over(counts, "age"), context.territory)


@once
def with_country_by_age(context: Context, deaths: xr.DataArray) -> xr.DataArray:
    """Events by age for the country, then each department. Its rows are given, or their sum."""
    territory = context.territory
    parts = reindexed(deaths, department=territory.codes)
    given = parts.notnull()
    alike = (given.all("department") == given.any("department")).all("age")
    total = parts.sum("department", skipna=False).where(alike)
    if (mixed := given.any("age").all("department") & ~alike).any():
        single = to_single_ages(parts, split_deaths, 100).sum("department", skipna=False)
        total = overlay(total, single.assign_coords(age=age_labels(100)).where(mixed))
    ages = sorted_ages(total["age"].values.tolist())
    rows = reindexed(deaths, department=[territory.code, *territory.codes], age=ages).copy()
    rows[0] = rows[0].where(rows[0].notnull().any("age"), reindexed(total, age=ages))
    return rows


def _among(counts: xr.DataArray, *dims: str) -> list[str]:
    return [dim for dim in dims if dim in counts.dims]


def _warn_of_parts(context: Context, kind: str, given: xr.DataArray, taken: xr.DataArray) -> None:
    detail = _among(given, "sex", "age")
    dropped = (given.notnull().any(detail) & taken.isnull().all(detail)).any("department")
    if dropped.any():
        context.report.warn(
            Text(
                "“{name}” has rows of {years} for one sex only, or that do not span the ages "
                "{first} to {last}. They were not taken for all of the year's events."
            ),
            name=INPUT_KINDS[kind].label,
            years=listed(dropped["year"].values[dropped.values]),
            first=_SPANS[kind][0],
            last=_SPANS[kind][1],
        )
