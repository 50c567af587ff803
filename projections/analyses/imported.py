"""Finished figures, published as they are given."""

import numpy as np
import xarray as xr

from projections.ages import age_group, first_break
from projections.analysis import Analysis, Context, Need, Tables, table
from projections.arrays import groups_of, with_country
from projections.observed.populations.single_ages import as_given
from projections.text import ProjectionError, Text, listed
from projections.timeline import stock_period


def finished_figures(context: Context) -> Tables:
    given = _in_common_groups(context, as_given(context))
    groups_of(given, np.ones(given.sizes["age"], dtype=bool))
    rows = given.notnull().any(["sex", "age"])
    if (rows & given.isnull().any(["sex", "age"])).any():
        raise ProjectionError(
            Text(
                "Finished figures need both sexes and the same age groups in every department and "
                "year."
            )
        )
    population = with_country(given, context.territory)
    _check_the_country(context, population)
    if context.territory.code not in given["department"]:
        context.report.note(Text("The country's figures are the sum of its departments'."))
    population = population.dropna("department", how="all")
    base_date = context.settings.base_date
    years = population["year"].values.tolist()
    return {
        "population": table(
            "population",
            population.values,
            last_estimate=base_date.year if base_date else years[-1],
            period=stock_period(base_date) if base_date else None,
            **{str(dim): population[dim].values.tolist() for dim in population.dims},
        )
    }


def _in_common_groups(context: Context, given: xr.DataArray) -> xr.DataArray:
    """A table has one set of ages, so a country given in finer ones takes its departments'."""
    country = context.territory.code
    if country not in given["department"] or given.sizes["department"] == 1:
        return given
    common = given.drop_sel(department=country).dropna("age", how="all")["age"].values.tolist()
    own = given.sel(department=country).dropna("age", how="all")
    finer = [age_group(age) for age in own["age"].values.tolist()]
    groups = [age_group(age) for age in common]
    if finer == groups or first_break(finer) or first_break(groups):
        return given
    if not {group.first for group in groups} <= {group.first for group in finer}:
        return given
    joined = given.sel(age=common).copy()
    for label, group in zip(common, groups, strict=True):
        inside = [group.first <= one.first < (group.stop or np.inf) for one in finer]
        joined.loc[{"department": country, "age": label}] = own.isel(age=inside).sum(
            "age", skipna=False
        )
    context.report.note(Text("The country's ages were added up into its departments' age groups."))
    return joined


def _check_the_country(context: Context, population: xr.DataArray) -> None:
    totals, years = population.values.sum(axis=(2, 3)), population["year"].values
    if (lacking := np.isnan(totals[0])).any():
        raise ProjectionError(
            Text("The population of {years} has neither the whole country nor every department."),
            years=listed(years[lacking]),
        )
    gaps = np.nan_to_num(np.abs(totals[1:].sum(axis=0) - totals[0]))
    if (apart := gaps > 1e-3 * totals[0]).any():
        context.report.warn(
            Text(
                "The departments' sum differs from the country by up to {gap:,.0f} people "
                "({years}). Both are published as given."
            ),
            gap=float(gaps.max()),
            years=listed(years[apart]),
        )


IMPORTED = Analysis(
    "imported",
    Text("Finished figures"),
    wanted=lambda settings: settings.imported,
    needs=lambda settings: [Need(("population",), Text("The figures to publish"))],
    compute=finished_figures,
)
