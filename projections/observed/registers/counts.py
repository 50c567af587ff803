"""Registered births and deaths by calendar year, without the rows that hold only a part of them."""

import numpy as np
import xarray as xr

from projections.ages import age_group, age_labels, sorted_ages
from projections.analysis import Context
from projections.arrays import overlay, to_single_ages
from projections.catalogue.dimensions import SEXES
from projections.catalogue.registry import INPUT_KINDS
from projections.memory import kept, kept_by_arguments
from projections.methods.fertility import MAIN_AGES
from projections.methods.graduation import split_deaths
from projections.methods.interpolation import completeness
from projections.observed.registers.completion import completed
from projections.observed.registers.joining import joined
from projections.territory import Territory
from projections.text import Text, listed

_SPANS = {"births": MAIN_AGES, "deaths": (0, 100)}
"""The ages that a row must reach at both ends, to be taken for all of its events."""


def yearly_counts(context: Context, kind: str) -> xr.DataArray | None:
    """Births or deaths by calendar year. A year that lacks a month is left out, with a warning."""
    return joined(context, kind, _whole_years(context, kind))


def _whole_years(context: Context, kind: str) -> xr.DataArray | None:
    counts = context.inputs.get(kind)
    if counts is not None and kind == "births":
        counts = completed(context, counts)
    if counts is None or "month" not in counts.dims:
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


@kept()
def occurred(context: Context, kind: str) -> xr.DataArray | None:
    """Whole years' births or deaths, with those that the estimates take the registers to miss."""
    if (given := yearly_counts(context, kind)) is None:
        return None
    counts = with_every_age(given, kind)
    if "sex" in counts.dims:
        counts = counts.reindex(sex=list(SEXES))
        counts = counts.where(counts.notnull().any(_among(counts, "age")).all("sex"))
    _warn_of_parts(context, kind, given, counts)
    if (estimates := context.settings.estimates) is None:
        return counts
    omission = estimates.birth_omission if kind == "births" else estimates.death_omission
    years = counts["year"]
    return (counts / years.copy(data=completeness(omission, years.values))).rename(kind)


@kept_by_arguments
def with_country_deaths(deaths: xr.DataArray, territory: Territory) -> xr.DataArray:
    """Deaths by age for the country, then each department. Its rows are given, or their sum."""
    parts = deaths.reindex(department=territory.codes)
    given = parts.notnull()
    alike = (given.all("department") == given.any("department")).all("age")
    total = parts.sum("department", skipna=False).where(alike)
    if (mixed := given.any("age").all("department") & ~alike).any():
        single = to_single_ages(parts, split_deaths, 100).sum("department", skipna=False)
        total = overlay(total, single.assign_coords(age=age_labels(100)).where(mixed))
    ages = sorted_ages(total["age"].values.tolist())
    whole = deaths.reindex(department=[territory.code, *territory.codes], age=ages).copy()
    whole[0] = whole[0].where(whole[0].notnull().any("age"), total.reindex(age=ages))
    return whole


def _among(counts: xr.DataArray, *dims: str) -> list[str]:
    return [dim for dim in dims if dim in counts.dims]


def _warn_of_parts(context: Context, kind: str, given: xr.DataArray, kept: xr.DataArray) -> None:
    detail = _among(given, "sex", "age")
    dropped = (given.notnull().any(detail) & kept.isnull().all(detail)).any("department")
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
