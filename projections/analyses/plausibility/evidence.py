"""A scenario's inputs and results as the plain series that the checks compare."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array, age_group
from projections.analysis import Context
from projections.arrays import overlay, total_over, with_country
from projections.catalogue.dimensions import SEXES
from projections.observed.registers import counts
from projections.text import Text, same

CHANCE = 4.0
"""How many standard errors a small place's figure may stray by chance alone."""
EMPTY = pd.DataFrame(dtype=float)


class Evidence:
    """Frames have a row for each year and a column for each place, the country first."""

    def __init__(self, context: Context) -> None:
        self.warn, self.settings, self.tables = (
            context.report.warn,
            context.settings,
            context.tables,
        )
        self.territory = context.territory
        self.country = self.territory.code
        self.places = [self.country, *self.territory.codes]
        # A look at an input is not a use of it, and the analyses have said what reading it finds.
        self.quiet = context.aside()
        self.inputs = self.quiet.inputs
        self.projects = self.settings.base_date is not None and not self.settings.imported
        self.base_year = self.settings.base_date.year if self.settings.base_date else None

    def name(self, code: str) -> Text:
        return same(self.territory.names[code])

    def given(self, *causes: str) -> tuple[str, ...]:
        """Those of these inputs and settings that the revision has."""
        stated = self.settings.as_data()

        def is_set(path: str) -> bool:
            section, _, key = path.partition(".")
            return key in (stated.get(section) or {})

        return tuple(c for c in causes if c in self.inputs or is_set(c))

    @cached_property
    def population(self) -> xr.DataArray | None:
        """By (department, year, sex, age)."""
        known = self.tables.get("population")
        if known is None and "population" in self.inputs:
            known = with_country(self.inputs.array("population"), self.territory)
        return None if known is None else self._of_places(known)

    @cached_property
    def people(self) -> pd.DataFrame:
        return self.aged(0, None)

    def aged(self, first: int, stop: int | None, sex: str | None = None) -> pd.DataFrame:
        """People from one age up to another. Empty where the age groups do not part there."""
        if self.population is None:
            return EMPTY
        groups = [age_group(str(label)) for label in self.population["age"].values]
        if not {first, stop or 0} <= {group.first for group in groups}:
            return EMPTY
        inside = [g.first >= first and (stop is None or (g.stop or np.inf) <= stop) for g in groups]
        if sex and sex not in self.population["sex"].values:
            return EMPTY
        sexes = self.population["sex"].values == sex if sex else slice(None)
        return _by_year(self.population, self.population.values[..., inside][:, :, sexes])

    def people_in(self, years: Sequence[int] | pd.Index, reach: int = 5) -> pd.DataFrame:
        """The population of the nearest year that has one, within `reach`."""
        if self.people.empty:
            return pd.DataFrame(np.nan, index=years, columns=self.places)
        nearest = self.people.reindex(years, method="nearest", tolerance=reach)
        return nearest.reindex(columns=self.places)

    @cached_property
    def registered(self) -> dict[str, pd.DataFrame]:
        """Whole years' births and deaths."""
        found = {kind: counts.totals(self.quiet, kind) for kind in ("births", "deaths")}
        return {kind: _by_year(events) for kind, events in found.items() if events is not None}

    def projected(self, name: str) -> pd.DataFrame:
        """A table of events, as yearly totals from the base year on."""
        if name not in self.tables or not self.projects:
            return EMPTY
        totals = _by_year(self._of_places(self.tables[name]))
        return totals.loc[self.base_year :] / self.settings.step

    @cached_property
    def tfr(self) -> pd.DataFrame:
        known = self.inputs.get("tfr")
        if (rates := self.tables.get("fertility-rates")) is not None:
            known = overlay(total_over(rates, "age"), known)
        indicators = self.tables.get("indicators")
        if indicators is not None and "tfr" in indicators["indicator"]:
            known = overlay(indicators.sel(indicator="tfr", drop=True), known)
        return EMPTY if known is None else _by_year(self._of_places(known))

    @cached_property
    def e0(self) -> dict[str, pd.DataFrame]:
        known = self.tables.get("life-expectancy")
        if known is None:
            return {}
        return {sex: _by_year(self._of_places(known).sel(sex=sex, drop=True)) for sex in SEXES}

    def last_observed(self, table: str) -> int | None:
        found = self.tables.get(table)
        return None if found is None else found.attrs.get("last_estimate")

    def left_out(self, section: str) -> set[int]:
        """The years that staff have already set aside as unusual."""
        return set(getattr(self.settings, section).exclude_years)

    def _of_places(self, array: xr.DataArray) -> xr.DataArray:
        present = set(array["department"].values.tolist())
        if present.issubset(self.places):
            return array
        return array.sel(department=[code for code in self.places if code in present])


def _by_year(array: xr.DataArray, values: Array | None = None) -> pd.DataFrame:
    """The sums of an array, or of some of its `values`, over all but department and year."""
    if values is None:
        values = array.transpose("department", "year", ...).values
    cells = values.reshape(*values.shape[:2], -1)
    sums = np.where(np.isnan(cells).all(axis=-1), np.nan, np.nansum(cells, axis=-1)).T
    known = np.isfinite(sums).any(axis=1)
    return pd.DataFrame(sums[known], array["year"].values[known], array["department"].values)


def worst(excess: pd.DataFrame | Array, like: pd.DataFrame | None = None) -> tuple[int, str] | None:
    """The year and place where a measure passes 1 by most. The country's speaks for its parts.

    A bare array is labelled `like` a frame.
    """
    values = np.nan_to_num(np.asarray(excess, dtype=float), nan=0, posinf=1e12)
    if not (values > 1).any():
        return None
    if (values[:, 0] > 1).any():
        values = values[:, :1]
    row, column = np.unravel_index(values.argmax(), values.shape)
    labelled: Any = excess if like is None else like
    return int(labelled.index[row]), str(labelled.columns[column])


def apart(found: pd.DataFrame, expected: pd.DataFrame, factor: Array | float) -> pd.DataFrame:
    """Above 1 where two counts differ by more than `factor` times, and by more than chance."""
    found, expected = found.align(expected, join="inner")
    one, other = found.to_numpy(dtype=float), expected.to_numpy(dtype=float)
    by_size = np.abs(np.log((one + 0.5) / (other + 0.5))) / np.log(factor)
    by_chance = np.abs(one - other) / (CHANCE * np.sqrt(other + 1))
    return pd.DataFrame(np.minimum(by_size, by_chance), found.index, found.columns)


def by_level(frame: pd.DataFrame, country: str, whole: float, part: float) -> Array:
    """A limit for each column: the country's, or the looser one of its departments."""
    return np.where(frame.columns == country, whole, part)
