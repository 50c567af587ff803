"""The censuses as counted, with both sexes together, for holding a projection against them."""

import datetime
from typing import NamedTuple

import pandas as pd
import xarray as xr

from projections.ages import age_group
from projections.analysis import Context
from projections.arrays import to_single_ages, with_country
from projections.catalogue.dimensions import SEXES
from projections.inputs import Inputs
from projections.methods.graduation import split_counts
from projections.settings import Settings
from projections.timeline import reference_offset, year_fraction


class People(NamedTuple):
    """Both sexes together, at one moment."""

    moment: float
    """In years, with their fraction."""
    totals: pd.Series
    by_age: pd.DataFrame
    """By (territory, first age of each group), for the territories that have ages."""


def censuses(inputs: Inputs, settings: Settings) -> dict[int, People]:
    """As counted. Totals without a date are taken at the revision's reference date."""
    country, found = inputs.territory.code, {}
    if "censuses" in inputs:
        rows = inputs.frame("censuses")
        rows = rows.assign(department=rows.get("department", country))
        rows = rows.assign(age=[age_group(label).first for label in rows["age"]])
        for date, own in rows.groupby("date"):
            day = datetime.date.fromisoformat(str(date)[:10])
            by_age = own.groupby(["department", "age"])["value"].sum().unstack()
            by_age = _with_country(by_age, inputs)
            found[day.year] = People(day.year + year_fraction(day), by_age.sum(axis=1), by_age)
    if "department_totals" in inputs:
        for year, own in inputs.frame("department_totals").groupby("year"):
            sexes = own.assign(sex=own.get("sex", "total"))
            table = sexes.pivot(index="department", columns="sex", values="value")
            table = table.reindex(columns=["male", "female", "total"])
            totals = table["total"].fillna(table["male"] + table["female"]).dropna()
            totals = _with_country(totals.to_frame("all"), inputs)["all"]
            known = found.get(year) or People(
                year + reference_offset(settings), totals, pd.DataFrame()
            )
            found[year] = known._replace(totals=known.totals.combine_first(totals))
    return dict(sorted(found.items()))


def _with_country(table: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    territory = inputs.territory
    if territory.code not in table.index and set(territory.codes) <= set(table.index):
        table.loc[territory.code] = table.loc[list(territory.codes)].sum(skipna=False)
    return table


def national_censuses(context: Context) -> xr.DataArray:
    """By (date, single age), with NaN for a census that lacks a sex or part of the country."""
    single = to_single_ages(context.inputs.array("censuses").reindex(sex=list(SEXES)), split_counts)
    return with_country(single, context.territory)[0].sum("sex", skipna=False)
