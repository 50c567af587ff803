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
from projections.arrays import total_over
from projections.basis import ADJUSTED, MODELLED, PROJECTED, Basis
from projections.catalogue.dimensions import SEXES, TOTAL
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
        self.cells: dict[str, Any] = {
            "department": [territory.code, *territory.codes],
            "year": years,
        }
        self.modelled = xr.DataArray(
            np.full([len(members) for members in self.cells.values()], MODELLED), self.cells
        )

    def register(self, kind: str, *, with_ages: bool = False) -> xr.DataArray:
        """Adjusted where there is one: only a table's own sums can show that it stayed as given."""
        events = counts.totals(self.context, kind)
        if with_ages and (events := counts.occurred(self.context, kind)) is not None:
            aged = "age" in (events := by_age(events)).dims
            events = counts.with_country_by_age(self.context, events) if aged else None
        if events is None:
            return self.modelled
        known = total_over(events, "sex", "age").reindex(self.cells).notnull()
        supposed = known["year"] >= self.context.inputs.supposed_from.get(kind, np.inf)
        return self.modelled.where(~known, ADJUSTED).where(~(known & supposed), PROJECTED)

    def stated(self, *kinds: str, in_single_ages: bool = False) -> xr.DataArray:
        """Given where an input has rows. A country that has only its departments' is adjusted.

        With `in_single_ages`, so are rows whose age groups had to be split.
        """
        levels, inputs = self.modelled.copy(), self.context.inputs
        for frame in (inputs.frames[kind] for kind in kinds if kind in inputs):
            place, year = self._rows(frame, self.modelled)
            split = np.zeros(len(frame), bool)
            if in_single_ages:
                split = _of_ages(frame, lambda group: group.last not in (None, group.first))
            own, inside = np.full(levels.shape, -1), (place >= 0) & (year >= 0)
            np.maximum.at(own, (place[inside], year[inside]), split[inside] * ADJUSTED)
            own[own < 0] = MODELLED
            own[0] = np.minimum(own[0], np.maximum(own[1:].max(axis=0), ADJUSTED))
            levels.values = np.minimum(levels.values, own)
        return levels

    def counted(self, table: xr.DataArray, levels: xr.DataArray, kinds: Sequence[str]) -> Basis:
        """`levels`, with every sum of a table of counts that equals what these inputs gave.

        Comparing the figures tells of whatever changed them: omission, scaling or new territories.
        """
        levels = levels.reindex(department=table["department"], year=table["year"])
        ages = table["age"].values.tolist() if "age" in table.dims else ["0+"]
        given = np.zeros((*levels.shape, 2, len(ages) + 1), bool)
        past = np.flatnonzero((levels < PROJECTED).any("department"))
        published = table.isel(year=past)
        cells = published.values.reshape(*published.shape[:3], len(ages))
        under = _under_each_edge(np.concatenate([cells, cells.sum(axis=2, keepdims=True)], axis=2))
        places = self.modelled.indexes["department"].get_indexer(table["department"].values)
        for kind in (kind for kind in kinds if kind in self.context.inputs.as_given):
            own = self._given_under(kind, published, ages)
            same = np.abs(under - own[places]) < _SAME
            # The country is also the sum of its departments, which may not be its own row.
            same[0] |= np.abs(under[0] - own[1:].sum(axis=0)) < _SAME
            given[:, past, 0] |= same[:, :, :2].all(axis=2)
            given[:, past, 1] |= same[:, :, 2]
        given &= (levels.values < MODELLED)[..., None, None]
        return Basis(levels, given, ages)

    def national_total(self, kind: str) -> np.ndarray:
        """By year, the country's events as the first input that has them gave them, or NaN."""
        found = np.full(self.modelled.shape[1], np.nan)
        for name in (name for name in REGISTERS[kind] if name in self.context.inputs.as_given):
            own = self._given_under(name, self.modelled, ["0+"])[0, :, 2, -1]
            found = np.where(np.isnan(found), own, found)
        return found

    def _given_under(self, kind: str, table: xr.DataArray, ages: Sequence[str]) -> np.ndarray:
        """The input's counts under each edge of the ages, by (place, year, sex or both, edge).

        NaN where it has no such edge.
        """
        frame, starts = self.context.inputs.as_given[kind], [age_group(age).first for age in ages]
        place, year = self._rows(frame, self.modelled.reindex(year=table["year"]))
        sex = pd.Index([*SEXES, TOTAL]).get_indexer(frame.get("sex", [TOTAL] * len(frame)))
        first = _of_ages(frame, lambda group: group.first)
        age = np.maximum(np.searchsorted(starts, first, side="right") - 1, 0)
        rows = (place >= 0) & (year >= 0)
        sums = np.zeros((self.modelled.shape[0], table.sizes["year"], 3, len(ages)))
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

    def _rows(self, frame: pd.DataFrame, like: xr.DataArray) -> tuple[np.ndarray, np.ndarray]:
        """Each row's place and year, by position, or -1."""
        places = frame.get("department", [self.context.territory.code] * len(frame))
        return (
            like.indexes["department"].get_indexer(places),
            like.indexes["year"].get_indexer(times_of(frame).astype(int)),
        )


def _of_ages(frame: pd.DataFrame, read: Callable[[AgeGroup], int]) -> np.ndarray:
    labels = frame["age"] if "age" in frame else pd.Series("0+", frame.index)
    return labels.map({label: read(age_group(label)) for label in labels.unique()}).to_numpy(int)


def _under_each_edge(counts: np.ndarray) -> np.ndarray:
    return np.concatenate([0 * counts[..., :1], counts.cumsum(axis=-1)], axis=-1)
