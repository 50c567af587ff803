"""How each year's events fall within it, where they are registered by month."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analysis import Context
from projections.arrays import overlay, total_over, with_country
from projections.observed.record import once
from projections.observed.registers.completion import MONTHS
from projections.observed.registers.counts import as_given, by_month


def share_between(
    context: Context, kind: str, years: np.ndarray, start: float, stop: float
) -> Array:
    """The part of each year's events between two times, by (country and departments, year).

    A department with no months of its own takes the country's, and a year with none is even.
    """
    ends = np.clip([start - years, stop - years], 0, 1)
    shares = np.tile(ends[1] - ends[0], (1 + len(context.territory.codes), 1))
    cut = np.flatnonzero((shares[0] > 0) & (shares[0] < 1))
    if len(cut) and (months := _month_shares(context, kind)) is not None:
        weights = np.diff(np.clip(12 * ends[:, cut, None] - np.arange(12), 0, 1), axis=0)[0]
        own = (months.reindex(year=years[cut]).values * weights).sum(axis=-1)
        shares[:, cut] = np.where(np.isnan(own), shares[:, cut], own)
    return shares


@once
def _month_shares(context: Context, kind: str) -> xr.DataArray | None:
    found, country = None, [context.territory.code]
    sources = [rows for rows in as_given(context, kind) if "month" in rows.dims]
    if kind == "births" and "births_by_month" in context.inputs:
        sources.append(by_month(context, kind).expand_dims(department=country))
    for rows in reversed(sources):
        months = total_over(rows, "sex", "age").reindex(month=MONTHS)
        months = with_country(months, context.territory)
        totals = months.sum("month", skipna=False)
        found = overlay(months / totals.where(totals > 0), found)
    return None if found is None else found.fillna(found.isel(department=0, drop=True))
