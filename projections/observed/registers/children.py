"""The country's births and children's deaths, by calendar year and by month."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import AgeGroup, Array
from projections.analysis import Context
from projections.arrays import to_single_ages, total_over, with_country
from projections.catalogue.dimensions import SEXES
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.school_age import SCHOOL_AGES
from projections.observed.registers.counts import (
    as_given,
    by_month,
    occurred,
    whole,
    with_every_age,
)
from projections.observed.registers.joining import by_age as by_ages_only
from projections.observed.registers.omission import Omission, corrected
from projections.report import Report
from projections.text import ProjectionError, Text, listed

AGES = SCHOOL_AGES.stop
MONTHS = range(1, 13)
# ANEP's probabilities of dying (its table 1). From 5 on they are equal, so groups split evenly.
_SHAPE_OF_DEATHS = (0.006, 0.0005, 0.0004, 0.0003, 0.0002, 0.00015)


def by_age(values: Sequence[float], ages: int = AGES) -> Array:
    """Values from age 0, with the last held."""
    return np.array(values)[np.minimum(np.arange(ages), len(values) - 1)]


@dataclass(frozen=True)
class Vitals:
    """Frames have a row for each known year, and a column for each age (one, for births)."""

    calendar: pd.DataFrame
    monthly: list[xr.DataArray]
    """Each by (year, month, age), with one age where it has none. The first has priority."""

    def before_cutoff(self, weights: Array) -> pd.DataFrame:
        """The part of each year's count that fell before the cut-off, where months tell."""
        rows = {}
        for source in reversed(self.monthly):
            for year, months in zip(source["year"].values.tolist(), source.values, strict=True):
                early = weights[weights > 0] @ months[weights > 0]
                if np.isfinite(months).all() and months.any() and year in self.calendar.index:
                    total = months.sum(axis=0)
                    shares = np.full(len(total), early.sum() / total.sum())
                    np.divide(early, total, out=shares, where=total > 0)
                    rows[year] = shares * self.calendar.loc[year].to_numpy()
                elif np.isfinite(early).all() and len(early) == self.calendar.shape[1]:
                    rows[year] = early
        return _frame(rows, self.calendar.shape[1])

    def lacking_months(self, years: Sequence[int]) -> list[Text]:
        """Of these years, those that have some months and not others."""
        words = Text("{year} lacks months {months}")
        return [
            words.format(year=year, months=listed(np.flatnonzero(absent) + 1, most=12))
            for source in self.monthly
            for year in years
            if year in source["year"]
            and (absent := np.isnan(source.sel(year=year).values[:, 0])).any()
            and not absent.all()
        ]


def read_vitals(context: Context, kind: str, own: Omission | None = None) -> Vitals:
    """`kind` is births or deaths. `own` overrides the register's omission.

    A year is the register's where that has it whole. The inputs add the months, and the years that
    have only children's deaths.
    """
    width = AGES if kind == "deaths" else 1
    # Deaths of children alone are no fault here.
    reader = replace(context, report=Report()) if kind == "deaths" else context
    rows = [r if kind == "deaths" else with_every_age(r, kind) for r in as_given(context, kind)]
    rows += [by_month(context, kind)] if f"{kind}_by_month" in context.inputs else []
    register = whole(reader, kind) if rows else None
    register = register if register is not None and register.notnull().any() else None
    sources = [_checked(context, corrected(context, kind, one, register, own)) for one in rows]
    yearly = [s.sum("month", skipna=False) if "month" in s.dims else s for s in sources]
    if (events := occurred(reader, kind, own)) is not None:
        yearly.insert(0, _national(context, events)[1])
    totals: dict[int, Array] = {}
    for source in reversed(yearly):
        if source.sizes["age"] == width:
            known = source.dropna("year")
            totals |= dict(zip(known["year"].values.tolist(), known.values, strict=True))
    return Vitals(_frame(totals, width), [s for s in sources if "month" in s.dims])


def _frame(rows: dict[int, Array], width: int) -> pd.DataFrame:
    years = sorted(rows)
    values = np.array([rows[year] for year in years]).reshape(len(years), width)
    return pd.DataFrame(values, pd.Index(years, dtype=int))


def _checked(context: Context, events: xr.DataArray) -> xr.DataArray:
    """The country's figures of an input, which must not be of only one sex or some places."""
    _refuse_one_sex(by_ages_only(events) if events.name == "deaths" else events)
    rows, national = _national(context, events)
    others = [dim for dim in national.dims if dim != "year"]
    partial = rows.notnull().any([d for d in rows.dims if d != "year"]) & national.isnull().all(
        others
    )
    if partial.any():
        raise ProjectionError(
            Text("“{name}” has neither the whole country nor every department for {years}."),
            name=INPUT_KINDS[str(events.name)].label,
            years=listed(partial["year"].values[partial.values]),
        )
    return national


def _national(context: Context, counts: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    """The rows by single age, or with one age, and the country's."""
    kind = counts.name
    counts = by_ages_only(counts) if kind == "deaths" else counts
    counts = total_over(counts, "sex", *(["age"] if kind == "births" else [])).rename(kind)
    if "month" in counts.dims:
        counts = counts.reindex(month=MONTHS)
        # Tabulations by month leave out the cells in which nothing happened.
        month_is_there = counts.notnull().any(
            [d for d in counts.dims if d in ("department", "age")]
        )
        counts = counts.fillna(0).where(month_is_there & counts.notnull().any("month"))
    if "age" in counts.dims:
        counts = to_single_ages(counts, _split_child_deaths, AGES - 1)
    else:
        counts = counts.expand_dims("age", axis=-1)
    has_places = "department" in counts.dims
    return counts, with_country(counts, context.territory)[0] if has_places else counts


def _refuse_one_sex(counts: xr.DataArray) -> None:
    if "sex" not in counts.dims:
        return
    others = [dim for dim in counts.dims if dim not in ("year", "sex")]
    sexes = counts.notnull().any(others).sum("sex")
    if (lacking := (sexes > 0) & (sexes < len(SEXES))).any():
        raise ProjectionError(
            Text("“{name}” has only one sex for {years}."),
            name=INPUT_KINDS[str(counts.name)].label,
            years=listed(lacking["year"].values[lacking.values]),
        )


def _split_child_deaths(deaths: Array, groups: Sequence[AgeGroup], top: int) -> Array:
    used = [group for group in groups if group.first <= top]
    if not used or used[0].first > 0 or used[-1].last is None or used[-1].last < top:
        raise ProjectionError(
            Text(
                "For the school-age population, deaths must cover ages 0 to 17 in closed groups. "
                "Those given run from {first} to {last}."
            ),
            first=groups[0],
            last=groups[-1],
        )
    shape = by_age(_SHAPE_OF_DEATHS, used[-1].last + 1)
    shares = [shape[g.first : g.stop] / shape[g.first : g.stop].sum() for g in used]
    return np.hstack([deaths[:, [i]] * share for i, share in enumerate(shares)])[:, : top + 1]
