"""Registers that come in other shapes: departments' totals, and deaths by year of birth."""

import numpy as np
import xarray as xr

from projections.ages import age_labels, sorted_ages
from projections.analysis import Context
from projections.arrays import overlay, total_over
from projections.catalogue.dimensions import SEXES
from projections.methods import lexis
from projections.methods.graduation import close_at
from projections.naming import input_name
from projections.text import ProjectionError, Text, listed

ALL_AGES = "0+"
"""The age of a row that has only its total, among others that have ages."""
BY_BIRTH_YEAR = "deaths_by_birth_year"
_OLD = 65


def by_age(counts: xr.DataArray) -> xr.DataArray:
    """Without the rows that are only totals."""
    if "age" not in counts.dims or ALL_AGES not in counts["age"]:
        return counts
    return counts.drop_sel(age=ALL_AGES) if counts.sizes["age"] > 1 else total_over(counts, "age")


def given_rows(context: Context, kind: str) -> list[xr.DataArray]:
    """An input's rows with months, and those without. Either may be missing."""
    found: dict[bool, xr.DataArray] = {}
    for rows in context.inputs.by_detail(kind):
        monthly = "month" in rows.dims
        found[monthly] = (
            with_rows(found.get(monthly), rows)
            .transpose("department", "year", *["month"] * monthly, ...)
            .rename(kind)
        )
    return list(found.values())


def joined(context: Context, kind: str, counts: xr.DataArray | None) -> xr.DataArray | None:
    """Yearly births or deaths, with the rows that only the other inputs have."""
    if kind == "deaths" and (cohorts := deaths_by_cohort(context)) is not None:
        ages = close_at(lexis.deaths_by_age(cohorts.values), cohorts.sizes["age"] - 2)
        at_death = cohorts[..., :-1].copy(data=ages)
        counts = with_rows(counts, at_death.assign_coords(age=age_labels(ages.shape[-1] - 1)))
    for totals in given_rows(context, other := f"department_{kind}"):
        if counts is not None:
            _warn_of_repeats(context, kind, other, counts, totals)
        counts = with_rows(counts, totals)
    return None if counts is None else counts.rename(kind)


def deaths_by_cohort(context: Context) -> xr.DataArray | None:
    """By (department, year, sex, the age that they would have had on 31 December)."""
    if (given := context.inputs.get(BY_BIRTH_YEAR)) is None:
        return None
    given = given.reindex(sex=list(SEXES))
    ages = given["year"] - given["birth_year"]
    if (unborn := ((ages < 0) & (given > 0)).any(["department", "sex", "birth_year"])).any():
        raise ProjectionError(
            Text(
                "{name} has deaths in {years} of people born later. Check which column is the "
                "year of death."
            ),
            name=input_name(BY_BIRTH_YEAR),
            years=listed(unborn["year"].values[unborn.values]),
        )
    present = ages.where(given.notnull().any(["department", "sex"]))
    oldest, youngest = present.max("birth_year"), present.min("birth_year")
    if (short := (oldest < _OLD) | (youngest > 20)).any():
        raise ProjectionError(
            Text(
                "{name} has only some cohorts in {years}. Give every year of birth; the earliest "
                "may include those born before it."
            ),
            name=input_name(BY_BIRTH_YEAR),
            years=listed(short["year"].values[short.values]),
        )
    top = min(int(oldest.min()), 101)
    cells = ages.values[..., None].clip(max=top) == np.arange(top + 1)
    counts = np.einsum("dysb,yba->dysa", given.fillna(0).values, cells.astype(float), optimize=True)
    coords = {dim: given[dim].values for dim in given.dims[:-1]} | {"age": age_labels(top)}
    return xr.DataArray(counts, coords).where(given.notnull().any("birth_year"))


def with_rows(counts: xr.DataArray | None, more: xr.DataArray) -> xr.DataArray:
    """`more` fills the rows that `counts` lacks, and gives ages to those that are only totals."""
    if counts is None:
        return more
    counts, more = _by_sex_like(counts, more), _by_sex_like(more, counts)
    if "age" not in (*counts.dims, *more.dims):
        return overlay(counts, more)
    counts, more = (
        one if "age" in one.dims else one.expand_dims(age=[ALL_AGES], axis=-1)
        for one in (counts, more)
    )
    whole = overlay(counts, more)
    whole = whole.reindex(age=sorted_ages(whole["age"].values.tolist()))
    counts, more = counts.reindex_like(whole), more.reindex_like(whole)
    own, other = total_over(counts, "age"), total_over(more, "age")
    aged = [age for age in whole["age"].values if age != ALL_AGES]
    kept = counts.sel(age=aged).notnull().any("age") | (own.notnull() & ~(other > 0))
    return counts.where(kept, more * (own / other).fillna(1))


def _by_sex_like(counts: xr.DataArray, other: xr.DataArray) -> xr.DataArray:
    """Counts of both sexes together, split as the other input's are in the same year."""
    if "sex" in counts.dims or "sex" not in other.dims:
        return counts
    sexes = total_over(other, "department", "month", "age").reindex(sex=list(SEXES))
    sexes = sexes.reindex(year=counts["year"], method="nearest")
    shares = (sexes / sexes.sum("sex", skipna=False)).fillna(0.5)
    return (counts * shares).transpose("department", "year", "sex", ...)


def _warn_of_repeats(
    context: Context, kind: str, other: str, counts: xr.DataArray, totals: xr.DataArray
) -> None:
    own, given = xr.align(total_over(counts, "sex", "age"), total_over(totals, "sex"))
    if (apart := (abs(own - given) >= 1).any("department")).any():
        context.report.warn(
            Text(
                "{other} gives other totals than {name} for some places in {years}. Those of "
                "{name} were used."
            ),
            about=(other, kind),
            other=input_name(other),
            name=input_name(kind),
            years=listed(apart["year"].values[apart.values]),
        )
