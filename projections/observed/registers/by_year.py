"""A register taken one year at a time, as estimates do: a year that it lacks is borrowed."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analysis import Context
from projections.arrays import to_single_ages, total_over, with_country
from projections.catalogue.registry import INPUT_KINDS
from projections.methods.consistency import share_out
from projections.methods.graduation import split_deaths
from projections.methods.interpolation import between
from projections.observed.registers.counts import occurred
from projections.observed.registers.fitting import fit_to_register, ratio, with_sex
from projections.observed.registers.months import share_between
from projections.observed.registers.omission import overall

_NEIGHBOURS = 2
_ODD_RATIO = 1.5


class YearlyRegister:
    """Arrays are by (country and departments, year, sex or both, ...), with NaN where not given."""

    def __init__(self, context: Context, kind: str) -> None:
        self.context, self.kind, self.label = context, kind, INPUT_KINDS[kind].label
        self.years = np.array([], dtype=int)
        self.totals = np.full((1 + len(context.territory.codes), 0, 1), np.nan)
        self.by_age: Array | None = None
        if (counts := occurred(context, kind)) is not None:
            self._read(context, counts)

    @property
    def known(self) -> np.ndarray:
        """The years that have a figure for the whole country."""
        return self.years[np.isfinite(self.totals[0]).all(axis=-1)]

    def departments_lacking(self, year: int) -> np.ndarray:
        return ~np.isfinite(self.totals[1:, self.years == year]).all(axis=-1).any(axis=-1)

    def share(self, year: int, start: float, stop: float) -> float:
        """The part of a year's events between two times: by its months, or else evenly."""
        return float(share_between(self.context, self.kind, np.array([year]), start, stop)[0, 0])

    def is_odd(self, year: int) -> bool:
        """Whether the year's total is far from those around it, as when a file holds part of it."""
        totals = self.totals[0].sum(axis=-1)
        near = totals[(abs(self.years - year) <= _NEIGHBOURS) & (self.years != year)]
        near, own = near[np.isfinite(near)], totals[self.years == year].sum()
        return len(near) > 0 and not near.min() / _ODD_RATIO <= own <= near.max() * _ODD_RATIO

    def country_ages(self, year: int) -> Array | None:
        """By (sex or both, age), from the nearest years that have them."""
        ages = None if self.by_age is None else self._at(self.by_age[0], year)
        return ages if ages is not None and np.isfinite(ages).all() else None

    def fitted(self, year: int, expected: Array) -> Array:
        """Expected events (region, sex, age) scaled to all that the register says of the year."""
        return self._as_registered(year, expected) / overall(
            self.context, self.kind, np.array(year)
        )

    def _as_registered(self, year: int, expected: Array) -> Array:
        country = expected.sum(axis=0)
        if (ages := self.country_ages(year)) is not None:
            country = ages if len(ages) == 2 else share_out(ages, country, axis=0)
        totals = np.stack([self._at(row, year) for row in self.totals[1:]])
        whole = self._at(self.totals[0], year)
        if year not in self.known and not self.departments_lacking(year).all():
            # The departments that have the year keep their own figures.
            whole = totals.sum(axis=0) if np.isfinite(totals).all() else whole
        country = _scaled(country, whole)
        if len(expected) == 1:
            return country[None]
        events = share_out(country, expected, axis=0)
        if self.by_age is not None and year in self.years:
            own = self.by_age[1:, np.searchsorted(self.years, year)]
            own = own if own.shape[1] == 2 else share_out(own, events, axis=1)
            events = np.where(np.isnan(own), events, own + 1e-12 * events)

        def scale() -> float:
            nonlocal events
            before, events = events, share_out(country, _scaled(events, totals), axis=0)
            return np.abs(events - before).max()

        fit_to_register(self.context, [self.kind], scale)
        return events

    def _at(self, by_year: Array, year: int) -> Array:
        """The year's own figures, or else its neighbours'."""
        known = np.isfinite(by_year).reshape(len(by_year), -1).all(axis=-1)
        if not known.any():
            return np.full(by_year.shape[1:], np.nan)
        return between(by_year[known], self.years[known], year)

    def _read(self, context: Context, counts: xr.DataArray) -> None:
        # The overall omission is added last, so that a borrowed year has its own.
        counts = counts * counts["year"].copy(
            data=overall(context, self.kind, counts["year"].values)
        )
        counts = with_sex(counts).rename(self.kind)
        if self.kind == "deaths" and "age" in counts.dims:
            single = to_single_ages(counts.where(counts.count("age") > 2), split_deaths)
            self.by_age = with_country(single, context.territory).values
        self.years = counts["year"].values
        self.totals = with_country(total_over(counts, "age"), context.territory).values


def _scaled(events: Array, totals: Array) -> Array:
    """Events (..., sex, age) scaled to totals (..., sex or both), where those are known."""
    got = events.sum(axis=-1)
    if totals.shape[-1] == 1:
        got = got.sum(axis=-1, keepdims=True)
    return events * ratio(totals, got)[..., None]
