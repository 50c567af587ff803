"""Complete the last year of births, where the register has only its first months."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analysis import Context
from projections.arrays import overlay, total_over
from projections.methods import seasonality
from projections.naming import input_name, setting_name
from projections.observed.registers.joining import with_rows
from projections.report import Report
from projections.text import ProjectionError, Text

MONTHS = np.arange(1, 13)
_COMPLETE, _COUNT = "fertility.complete_last_year", "fertility.last_year_months"
SAME_TOTAL = 1.03
"""A year's total this near the sum of some months is that sum, with late registrations."""


def completed(context: Context, births: xr.DataArray) -> xr.DataArray:
    """The births as given, with the rest of their last year estimated if the settings ask."""
    settings = context.settings.fertility
    if not (settings.complete_last_year or settings.last_year_months):
        return births
    if "month" in births.dims:
        return _by_month(context, births.reindex(month=MONTHS))
    year, monthly = int(births["year"][-1]), context.inputs.get("births_by_month")
    history, known = np.empty((0, 12)), np.arange(12) < (settings.last_year_months or 0)
    if monthly is not None:
        monthly = monthly.reindex(month=MONTHS)
        history, last = monthly.values, int(monthly["year"][-1])
        if not known.any() and last >= year:
            counted, known = np.nansum(history[-1]), np.isfinite(history[-1])
            if last > year:
                cell = {"department": [context.territory.code], "year": [last]}
                births, year = with_rows(births, xr.DataArray([[counted]], cell)), last
            elif _national(context, births).values[-1] > SAME_TOTAL * counted:
                known[:] = True
    if not known.any():
        raise ProjectionError(
            Text(
                "To complete the births of {year}, say how many months they cover in {count}, or "
                "give them by month in {monthly}."
            ),
            year=year,
            count=setting_name(_COUNT),
            monthly=input_name("births_by_month"),
        )
    if known.all():
        warn_of_whole_year(context.report, year, _COMPLETE)
        return births
    share = seasonality.month_shares(history)[known].sum()
    _record(context, year, known, float(_national(context, births)[-1]), history)
    return births.where(births["year"] < year, births / share)


def note_completion(
    report: Report, year: int, known: np.ndarray, counted: float, history: Array
) -> None:
    """`known` marks the months counted; `history` is the births by (year, month)."""
    source = Text("their share of the year's days")
    if seasonality.is_whole(history).any():
        source = Text("their share of the births of the last whole years")
    report.note(
        Text(
            "The births of {year} were completed from {counted:,.0f} in {months} months to "
            "{whole:,.0f}, by {source}."
        ),
        year=year,
        counted=counted,
        months=int(known.sum()),
        whole=float(counted / seasonality.month_shares(history)[known].sum()),
        source=source,
    )


def warn_of_whole_year(report: Report, year: int, setting: str) -> None:
    report.warn(
        Text("{setting} was not used: the births of {year} are those of a whole year."),
        about=(setting,),
        setting=setting_name(setting),
        year=year,
    )


def _by_month(context: Context, births: xr.DataArray) -> xr.DataArray:
    year, history = int(births["year"][-1]), _national(context, births).values
    last = births.isel(year=[-1])
    present = total_over(last, "sex", "age").notnull()
    known = present.any(["department", "year"]).values
    if known.all():
        warn_of_whole_year(context.report, year, _COMPLETE)
        return births
    if (count := context.settings.fertility.last_year_months) not in (None, known.sum()):
        context.report.warn(
            Text(
                "{setting} says {count}, but the births of {year} have {months} months, which "
                "were used."
            ),
            about=(_COUNT, "births"),
            setting=setting_name(_COUNT),
            count=count,
            year=year,
            months=int(known.sum()),
        )
    shares = xr.DataArray(seasonality.month_shares(history), {"month": MONTHS})
    whole = last.sum("month", min_count=1) / shares.where(present).sum("month", min_count=1)
    _record(context, year, known, float(np.nansum(history[-1])), history)
    return overlay(births, (whole * shares).where(~present).transpose(*births.dims))


def _national(context: Context, births: xr.DataArray) -> xr.DataArray:
    totals, code = total_over(births, "sex", "age"), context.territory.code
    parts = total_over(totals.drop_sel(department=code, errors="ignore"), "department")
    return totals.reindex(department=[code])[0].fillna(parts)


def _record(context: Context, year: int, known: np.ndarray, counted: float, history: Array) -> None:
    supposed = context.inputs.supposed_from
    supposed["births"] = min(year, supposed.get("births", year))
    note_completion(context.report, year, known, counted, history)
