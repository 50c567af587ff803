"""What the record rests on: which places and years were given, and in what detail.

Arrays are by (department, year), for the country and then every department.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import AgeGroup, age_group
from projections.analysis import Context
from projections.basis import ADJUSTED, MODELLED, PROJECTED, Basis, levels_over
from projections.catalogue.dimensions import SEXES, TOTAL
from projections.labelled import labelled
from projections.observed.registers import counts
from projections.observed.registers.joining import BY_BIRTH_YEAR, by_age
from projections.territory_changes import times_of

REGISTERS = {
    "births": ("births", "department_births", "births_by_month"),
    "deaths": ("deaths", "department_deaths", BY_BIRTH_YEAR),
}
"""The inputs that count each kind of event."""
_SAME = 1e-4
"""In persons."""


class Known:
    """Over some years. Reading it is no use of the inputs, and says nothing in the report."""

    def __init__(self, context: Context, years: np.ndarray) -> None:
        self.context, territory = context.aside(), context.territory
        self.places, self.years = pd.Index([territory.code, *territory.codes]), pd.Index(years)
        self.cells: dict[str, Any] = {"department": self.places, "year": self.years}

    def modelled(self) -> np.ndarray:
        return np.full((len(self.places), len(self.years)), MODELLED)

    def has(self, array: xr.DataArray) -> np.ndarray:
        """Where an array by (department, year, ...) has any figure."""
        found = np.isfinite(array.values).any(axis=tuple(range(2, array.ndim)))
        own = labelled(found, {dim: array.get_index(dim) for dim in self.cells})
        return levels_over(own, 0, **self.cells) > 0

    def register(self, kind: str, *, with_ages: bool = False) -> np.ndarray:
        """Adjusted where there is one: only a table's own sums can show that it stayed as given."""
        events = counts.totals(self.context, kind)
        if with_ages and (events := counts.occurred(self.context, kind)) is not None:
            aged = "age" in (events := by_age(events)).dims
            events = counts.with_country_by_age(self.context, events) if aged else None
        if events is None:
            return self.modelled()
        supposed = self.years >= self.context.inputs.supposed_from.get(kind, np.inf)
        return np.where(self.has(events), np.where(supposed, PROJECTED, ADJUSTED), MODELLED)

    def stated(self, *kinds: str, in_single_ages: bool = False) -> np.ndarray:
        """Given where an input has rows. A country that has only its departments' is adjusted.

        With `in_single_ages`, so are rows whose age groups had to be split.
        """
        levels, inputs = self.modelled(), self.context.inputs
        for frame in (inputs.frames[kind] for kind in kinds if kind in inputs):
            place, year = self._rows(frame, self.years)
            split = np.zeros(len(frame), bool)
            if in_single_ages:
                split = _of_ages(frame, lambda group: group.last not in (None, group.first))
            own, inside = np.full(levels.shape, -1), (place >= 0) & (year >= 0)
            np.maximum.at(own, (place[inside], year[inside]), split[inside] * ADJUSTED)
            own[own < 0] = MODELLED
            own[0] = np.minimum(own[0], np.maximum(own[1:].max(axis=0), ADJUSTED))
            levels = np.minimum(levels, own)
        return levels

    def counted(self, table: xr.DataArray, levels: np.ndarray, kinds: Sequence[str]) -> Basis:
        """`levels`, with every sum of a table of counts that equals what these inputs gave.

        Comparing the figures tells of whatever changed them: omission, scaling or new territories.
        """
        members = {dim: table.get_index(dim) for dim in self.cells}
        places, years = self.places.get_indexer(members["department"]), members["year"]
        levels = levels[np.ix_(places, self.years.get_indexer(years))]
        ages = table["age"].values.tolist() if "age" in table.dims else ["0+"]
        given = np.zeros((*levels.shape, 2, len(ages) + 1), bool)
        past = np.flatnonzero((levels < MODELLED).any(axis=0))
        cells = table.values[:, past].reshape(len(places), len(past), 2, len(ages))
        under = _under_each_edge(np.concatenate([cells, cells.sum(axis=2, keepdims=True)], axis=2))
        for kind in (kind for kind in kinds if kind in self.context.inputs.as_given):
            own = self._given_under(kind, years[past], ages)
            same = np.abs(under - own[places]) < _SAME
            # The country is also the sum of its departments, which may not be its own row.
            same[0] |= np.abs(under[0] - own[1:].sum(axis=0)) < _SAME
            given[:, past, 0] |= same[:, :, :2].all(axis=2)
            given[:, past, 1] |= same[:, :, 2]
        given &= (levels < MODELLED)[..., None, None]
        return Basis(labelled(levels, members), given, ages)

    def national_total(self, kind: str) -> np.ndarray:
        """By year, the country's events as the first input that has them gave them, or NaN."""
        found = np.full(len(self.years), np.nan)
        for name in (name for name in REGISTERS[kind] if name in self.context.inputs.as_given):
            own = self._given_under(name, self.years, ["0+"])[0, :, 2, -1]
            found = np.where(np.isnan(found), own, found)
        return found

    def _given_under(self, kind: str, years: pd.Index, ages: Sequence[str]) -> np.ndarray:
        """The input's counts under each edge of the ages, by (place, year, sex or both, edge).

        NaN where it has no such edge.
        """
        frame, starts = self.context.inputs.as_given[kind], [age_group(age).first for age in ages]
        place, year = self._rows(frame, years)
        sex = _positions(frame, "sex", pd.Index([*SEXES, TOTAL]), TOTAL)
        first = _of_ages(frame, lambda group: group.first)
        age = np.maximum(np.searchsorted(starts, first, side="right") - 1, 0)
        rows = (place >= 0) & (year >= 0)
        sums = np.zeros((len(self.places), len(years), 3, len(ages)))
        np.add.at(
            sums, (place[rows], year[rows], sex[rows], age[rows]), frame["value"].values[rows]
        )
        under, edges = _under_each_edge(sums), np.zeros((*sums.shape[:-1], len(ages) + 1), bool)
        edges[place[rows], year[rows], sex[rows], :: len(ages)] = True
        rows &= np.isin(first, starts)
        edges[place[rows], year[rows], sex[rows], age[rows]] = True
        under[~edges] = np.nan
        under[:, :, 2] = np.where(edges[:, :, 2], under[:, :, 2], under[:, :, :2].sum(axis=2))
        under[0] = np.where(np.isnan(under[0]), under[1:].sum(axis=0), under[0])
        if kind != "population":
            # Fractions of a whole total come from sharing out those of unknown sex, age or place.
            is_whole = np.abs(under - under.round()) < _SAME
            under[~is_whole & is_whole[:1, :, 2:, -1:]] = np.nan
        return under

    def _rows(self, frame: pd.DataFrame, years: pd.Index) -> tuple[np.ndarray, np.ndarray]:
        """Each row's place and year, by position, or -1."""
        own = frame["year"] if "year" in frame else times_of(frame).astype(int)
        return _positions(frame, "department", self.places, self.places[0]), years.get_indexer(own)


def _positions(frame: pd.DataFrame, dim: str, members: pd.Index, lacking: str) -> np.ndarray:
    if dim not in frame:
        return np.full(len(frame), members.get_loc(lacking))
    which, labels = pd.factorize(frame[dim])
    return members.get_indexer(labels)[which]


def _of_ages(frame: pd.DataFrame, read: Callable[[AgeGroup], int]) -> np.ndarray:
    which, labels = (
        pd.factorize(frame["age"]) if "age" in frame else (np.zeros(len(frame), int), ["0+"])
    )
    return np.array([read(age_group(label)) for label in labels], dtype=int)[which]


def _under_each_edge(counts: np.ndarray) -> np.ndarray:
    return np.concatenate([0 * counts[..., :1], counts.cumsum(axis=-1)], axis=-1)
