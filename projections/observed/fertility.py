"""Fertility as given, or as registered births make it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import AgeGroup, Array
from projections.analysis import Context
from projections.arrays import NOTHING, known_values, overlay, to_single_ages, total_over
from projections.methods import fertility as method
from projections.naming import input_name
from projections.observed.baseline import Baseline, once_per_baseline
from projections.observed.registers import counts
from projections.report import Report
from projections.text import ProjectionError, Text, listed

_STEADY_BIRTHS = 10_000
"""With this many, chance moves the sex ratio by 0.02, about as much as countries differ."""


def sex_ratio_at_birth(context: Context, years: np.ndarray) -> Array:
    given = known_values(context.inputs.get("sex_ratio_at_birth"))
    return given.reindex(years).fillna(context.settings.fertility.sex_ratio_at_birth).to_numpy()


def registered_sex_ratio(context: Context, *, usual: float) -> tuple[float, list[int]] | None:
    """Boys for each girl in the last five years registered by sex, and those years.

    A small country takes more years. Any births that it still lacks count at the `usual` ratio.
    """
    births = counts.totals(context, "births")
    if births is None or "sex" not in births.dims:
        return None
    by_sex = {
        year
        for kind in ("births", "department_births")
        for rows in context.inputs.by_detail(kind)
        if "sex" in rows.dims
        for year in rows["year"].values
    }
    rows = births[0].to_series().unstack().dropna()
    rows = rows[rows.index < context.inputs.supposed_from.get("births", np.inf)]
    if (rows := rows[rows.index.isin(by_sex)][::-1]).empty:
        return None
    rows = rows[: max(5, int((rows.sum(axis=1).cumsum() < _STEADY_BIRTHS).sum()) + 1)]
    lacking = max(_STEADY_BIRTHS - rows.to_numpy().sum(), 0) / (1 + usual)
    ratio = (rows["male"].sum() + lacking * usual) / (rows["female"].sum() + lacking + 1e-9)
    return float(ratio), sorted(rows.index)


@once_per_baseline
def known_rates(baseline: Baseline) -> xr.DataArray | None:
    """By (department, year, single age)."""
    derived = baseline.vital_rates.fertility_rates()
    if derived is not None:
        derived = derived.sel(year=slice(None, baseline.timeline.base_year))
    if (given := rates_as_given(baseline)) is None:
        return derived
    single = to_single_ages(given, partial(_split, baseline.report))
    return baseline.with_country_mean(overlay(single, derived))


@once_per_baseline
def known_tfr(baseline: Baseline, rates: xr.DataArray | None, pattern: Array) -> xr.DataArray:
    """By (department, year). Births without ages are taken to follow `pattern`."""
    base_year = baseline.timeline.base_year
    known = xr.DataArray(
        np.full((len(baseline.regions), 1), np.nan),
        {"department": baseline.regions, "year": [base_year]},
    )
    if (from_births := baseline.vital_rates.tfr(pattern)) is not None:
        known = overlay(from_births.sel(year=slice(None, base_year)), known)
    if rates is not None:
        known = overlay(total_over(rates, "age"), known)
    if (given := baseline.context.inputs.get("tfr")) is None:
        return known
    given = baseline.with_country_mean(given)
    if rates is not None:
        _warn_if_apart(baseline.report, total_over(rates, "age"), given)
    return overlay(given, known)


def national_tfr(context: Context) -> pd.Series:
    """As given, for an analysis that has no population."""
    given, code = context.inputs.get("tfr"), context.territory.code
    return NOTHING if given is None else known_values(given.reindex(department=[code])[0])


def of_departments(baseline: Baseline, column: str) -> xr.DataArray | None:
    """By region, the `tfr` or the `mean_age` of the base period."""
    given = baseline.context.inputs.get("department_fertility", column)
    return None if given is None else baseline.by_region(given)


def rates_as_given(baseline: Baseline) -> xr.DataArray | None:
    return baseline.context.inputs.get("fertility_rates")


def _warn_if_apart(report: Report, from_rates: xr.DataArray, given: xr.DataArray) -> None:
    gap = abs(from_rates - given).fillna(0)
    apart = (gap > 0.01 * given).any("department")
    if apart.any():
        report.warn(
            Text(
                "The fertility rates by age add up to as much as {gap:.2f} children more or less "
                "than the given TFR ({years}). They were scaled to the TFR."
            ),
            about=("fertility_rates", "tfr"),
            gap=float(gap.max()),
            years=listed(apart["year"].values[apart.values]),
        )


def _split(report: Report, rates: Array, groups: Sequence[AgeGroup], top: int) -> Array:
    youngest, oldest = method.MAIN_AGES
    if groups[0].first > youngest or (groups[-1].stop or np.inf) <= oldest:
        raise ProjectionError(
            Text(
                "{name} has a year with the ages {first} to {last} only. Give all the "
                "childbearing ages for each year, and for each scenario that has its own rows."
            ),
            name=input_name("fertility_rates"),
            first=groups[0],
            last=groups[-1],
        )
    children = (rates * method.fertile_widths(groups)).sum(axis=0)
    for given, taken, part in zip(groups, method.bounded(groups), children, strict=True):
        if given != taken:
            (report.warn if part > 0.01 * children.sum() else report.note)(
                Text(
                    "The fertility rate of the ages {given} was taken to be that of women aged "
                    "{taken}. If it is not, give the group's true limits."
                ),
                given=given,
                taken=taken,
            )
    return method.split_rates(rates, groups, top)
