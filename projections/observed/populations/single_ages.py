"""The populations that a revision knows, given or estimated, by single age."""

import numpy as np
import xarray as xr

from projections.ages import Array, age_group
from projections.analysis import Context
from projections.arrays import (
    overlay,
    to_single_ages,
    with_country,
)
from projections.catalogue.dimensions import SEXES
from projections.methods.consistency import share_out
from projections.methods.graduation import OLDEST, split_counts
from projections.naming import input_name
from projections.text import ProjectionError, Text, listed


def known_population(context: Context) -> xr.DataArray:
    """The given and the estimated populations by (department, year, sex, single age to `OLDEST`+).

    The country comes first. A year has every department or none, and they add up to the country.
    """
    known = None
    for source in (context.tables.get("population"), context.inputs.get("population")):
        if source is not None:
            known = overlay(_in_single_ages(source, context), known)
    if known is None:
        return context.inputs.array("population")  # Raises, naming the input.
    return known if known[1:].notnull().any() else known[:1]


def _in_single_ages(grouped: xr.DataArray, context: Context) -> xr.DataArray:
    territory = context.territory
    grouped = grouped.reindex(department=[territory.code, *territory.codes], sex=list(SEXES))
    _refuse_gaps(grouped.notnull().any("age"), context)
    single = to_single_ages(grouped, split_counts)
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
    return with_country(single, territory)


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
