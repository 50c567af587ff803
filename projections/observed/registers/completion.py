"""Complete the last year of births, where the register has only its first months."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analysis import Context
from projections.arrays import overlay, total_over
from projections.methods import seasonality
from projections.naming import input_name, setting_name
from projections.observed.record import once
from projections.observed.registers.joining import given_rows
from projections.text import ProjectionError, Text

MONTHS = np.arange(1, 13)
_COUNT, _FOR_SCHOOLS = "fertility.last_year_months", "school_age.complete_last_year"
_SAME_TOTAL = 1.03
"""A year's total this near the sum of some months is that sum, with late registrations."""


class Births(NamedTuple):
    rows: list[xr.DataArray]
    """Those of the input `births`, as `given_rows` has them."""
    by_month: xr.DataArray | None
    """`births_by_month`, if completing needed it."""
    completed: int | None = None
    """The year that was."""


@once
def completed(context: Context) -> Births:
    """The births as given, with the rest of their last year estimated if any setting asks."""
    inputs, rows = context.inputs, given_rows(context, "births")
    if not rows and "births_by_month" not in inputs:
        return Births([], None)
    if not ((count := context.settings.fertility.last_year_months) or _asking(context)):
        return Births(rows, None)
    year, last = (max(inputs.members(k, "year"), default=0) for k in ("births", "births_by_month"))
    earlier = sorted(rows, key=lambda own: int(own["year"][-1]))
    births = earlier.pop() if earlier else None
    if births is not None and "month" in births.dims and year >= last:
        filled = _by_month(context, births.reindex(month=MONTHS))
        return Births(rows, None) if filled is None else Births([*earlier, filled], None, year)
    history, known = np.empty((0, 12)), np.arange(12) < (count or 0)
    if earlier and "month" in earlier[0].dims:
        history = _national(context, earlier[0].reindex(month=MONTHS)).values
    counted = 0.0 if births is None else float(_national(context, births)[-1].sum())
    if (monthly := inputs.get("births_by_month")) is not None:
        monthly = monthly.reindex(month=MONTHS)
        history = monthly.values
        if births is None or (not count and last > year):
            year, counted = last, float(np.nansum(history[-1]))
        if last == year and (births is None or not count):
            known = np.isfinite(history[-1]) | (counted > _SAME_TOTAL * np.nansum(history[-1]))
        elif not count and _asking(context) == [_FOR_SCHOOLS]:
            known[:] = True  # It has always gone by the months alone.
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
        _warn_of_whole_year(context, year)
        return Births(rows, monthly)
    _note(context, year, known, counted, history)
    shares = seasonality.month_shares(history)
    if monthly is not None and last == year:
        # The months are filled too, so that a late cut-off has its share of them.
        absent = np.isnan(history[-1])
        history[-1, absent] = shares[absent] * np.nansum(history[-1]) / shares[~absent].sum()
    rows = [own.where(own["year"] < year, own / shares[known].sum()) for own in rows]
    return Births(rows, monthly, year)


def _asking(context: Context) -> list[str]:
    sections = {"fertility": context.settings.fertility, "school_age": context.settings.school_age}
    return [
        f"{name}.complete_last_year" for name, s in sections.items() if s and s.complete_last_year
    ]


def _note(context: Context, year: int, known: np.ndarray, counted: float, history: Array) -> None:
    """`known` marks the months counted; `history` is the births by (year, month)."""
    source = Text("their share of the year's days")
    if seasonality.is_whole(history).any():
        source = Text("their share of the births of the last whole years")
    context.report.note(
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


def _warn_of_whole_year(context: Context, year: int) -> None:
    for setting in _asking(context) or [_COUNT]:
        context.report.warn(
            Text("{setting} was not used: the births of {year} are those of a whole year."),
            about=(setting,),
            setting=setting_name(setting),
            year=year,
        )


def _by_month(context: Context, births: xr.DataArray) -> xr.DataArray | None:
    """With the last year's other months, or None if it has them all."""
    year, history = int(births["year"][-1]), _national(context, births).values
    last = births.isel(year=[-1])
    present = total_over(last, "sex", "age").notnull()
    known = present.any(["department", "year"]).values
    if known.all():
        _warn_of_whole_year(context, year)
        return None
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
    _note(context, year, known, float(np.nansum(history[-1])), history)
    return overlay(births, (whole * shares).where(~present).transpose(*births.dims))


def _national(context: Context, births: xr.DataArray) -> xr.DataArray:
    totals, code = total_over(births, "sex", "age"), context.territory.code
    parts = total_over(totals.drop_sel(department=code, errors="ignore"), "department")
    return totals.reindex(department=[code])[0].fillna(parts)
