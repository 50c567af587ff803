"""The populations that a revision knows, given or estimated, by single age."""

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array, age_group, sorted_ages
from projections.analysis import Context
from projections.arrays import (
    overlay,
    to_single_ages,
    with_country,
)
from projections.catalogue.dimensions import SEXES
from projections.labelled import reindexed
from projections.methods.consistency import share_out
from projections.methods.graduation import OLDEST, split_counts
from projections.naming import input_name
from projections.observed.populations.young_ages import split_by_births
from projections.text import ProjectionError, Text, listed


def known_population(
    context: Context, estimated: xr.DataArray | None, *, by_births: bool = True
) -> xr.DataArray:
    """The given populations, and the estimated ones of other years."""
    known = None if estimated is None else in_single_ages(context, estimated)
    if known is None or "population" in context.inputs:
        given = context.inputs.array("population")
        known = overlay(in_single_ages(context, given, by_births=by_births), known)
    return known


def in_single_ages(
    context: Context, grouped: xr.DataArray, *, by_births: bool = False
) -> xr.DataArray:
    """A population by (department, year, sex, single age to `OLDEST`+).

    The country comes first. A year has every department or none, and they add up to the country.
    """
    territory = context.territory
    grouped = reindexed(grouped, department=[territory.code, *territory.codes], sex=list(SEXES))
    _refuse_gaps(grouped.notnull().any("age"), context)
    single = to_single_ages(grouped, split_counts)
    if by_births:
        split_by_births(context, single, grouped)
    for year in range(single.sizes["year"]):
        country, departments = single.values[0, year], single.values[1:, year]
        if np.isfinite(country).all() and np.isfinite(departments).all():
            _refuse_mismatch(country, departments, int(single["year"][year]))
            # The country may be known by finer ages: the departments take on that detail.
            for _ in range(20):
                if np.allclose(departments.sum(axis=0), country, rtol=1e-12, atol=0):
                    break
                departments[:] = share_out(country, departments, axis=0)
                _restore_groups(departments, grouped[1:, year])
            country[:] = departments.sum(axis=0)
    single = with_country(single, territory)
    return single if single[1:].notnull().any() else single[:1]


def groups_given(context: Context) -> dict[int, list[AgeGroup]]:
    """By year, the age groups of the given population, in any of its places."""
    frame = context.inputs.frames.get("population")
    labels = {} if frame is None else frame.groupby("year")["age"].unique().to_dict()
    return {year: [*map(age_group, sorted_ages(own))] for year, own in labels.items()}


def as_given(context: Context) -> xr.DataArray:
    """The population in its own age groups, by (department, year, sex, age)."""
    return context.inputs.array("population").reindex(sex=list(SEXES))


def _restore_groups(single: Array, grouped: xr.DataArray) -> None:
    for label, totals in zip(
        grouped["age"].values, np.moveaxis(grouped.values, -1, 0), strict=True
    ):
        group = age_group(str(label))
        if group.first <= OLDEST and (group.stop or 0) <= OLDEST:
            part = single[..., group.first : group.stop]
            part[:] = np.where(
                np.isnan(totals[..., None]), part, share_out(totals[..., None], part, axis=-1)
            )


def _refuse_gaps(given: xr.DataArray, context: Context) -> None:
    expected = given.copy(data=np.zeros(given.shape, dtype=bool))
    expected[0] = given[0].any("sex")
    expected[1:] = given[1:].any(["department", "sex"])
    lacking = (expected & ~given).any("sex")
    if lacking.any():
        year = lacking["year"].values[lacking.any("department").values][0]
        codes = lacking["department"].values[lacking.sel(year=year).values]
        raise ProjectionError(
            Text(
                "The population of {year} lacks one sex or both in: {names}. A territory that was "
                "created later goes in {changes}."
            ),
            changes=input_name("territory_changes"),
            year=year,
            names=listed(context.territory.names[code] for code in codes),
        )


def _refuse_mismatch(country: Array, departments: Array, year: int) -> None:
    if abs(departments.sum() - country.sum()) > 1e-3 * country.sum():
        raise ProjectionError(
            Text(
                "In {year} the departments add up to {parts:,.0f} people, but the country has "
                "{whole:,.0f}."
            ),
            year=year,
            parts=float(departments.sum()),
            whole=float(country.sum()),
        )


def own_regions(country_first: Array) -> Array:
    """The departments where they are known, and otherwise the country."""
    departments = country_first[1:]
    return departments if len(departments) and np.isfinite(departments).all() else country_first[:1]
