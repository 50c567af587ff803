"""What each figure of a table rests on, and what any sum of its figures does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import age_group
from projections.catalogue.dimensions import SEXES
from projections.labelled import labelled, reindexed
from projections.territory import Territory

GIVEN, ADJUSTED, MODELLED, PROJECTED = range(4)
"""From the firmest to the weakest, as the members of `catalogue.dimensions.BASIS`."""


@dataclass(frozen=True)
class Basis:
    """A sum takes the weakest of its parts, unless the sum itself was given."""

    cells: xr.DataArray
    """Over those dimensions of the table along which it varies."""
    given: np.ndarray | None = None
    """Which sums over sex and age were given, by the dimensions of `cells` and two more.

    The first is: for each sex, and for both together. The last is the edges of `ages`, from 0 to
    their end. A range of ages was given if the counts under both of its edges were.
    """
    ages: Sequence[str] = ("0+",)

    @classmethod
    def of(cls, table: xr.DataArray) -> "Basis | None":
        """None for a table that was stored before 0.3.0."""
        if (stored := table.attrs.get("basis")) is None or isinstance(stored, Basis):
            return stored
        shape = [len(members) for members in stored["members"].values()]
        levels = np.frombuffer(stored["cells"].encode(), np.int8) - np.int8(ord("0"))
        cells = xr.DataArray(levels.reshape(shape), stored["members"], list(stored["members"]))
        if "rows" not in stored:
            return cls(cells)
        patterns = np.array([[*map(int, one)] for one in stored["patterns"]], dtype=bool)
        return cls(cells, patterns[stored["rows"]].reshape(*shape, 2, -1), stored["ages"])

    def as_plain(self) -> dict[str, Any]:
        """A digit for each cell, and each pattern of given sums once."""
        plain: dict[str, Any] = {
            "members": {str(dim): self.cells[dim].values.tolist() for dim in self.cells.dims},
            "cells": (self.cells.values.astype(np.int8) + ord("0")).tobytes().decode(),
        }
        if self.given is not None and self.given[..., 1:].any():
            digits = (self.given.reshape(self.cells.size, -1) + np.int8(ord("0"))).astype(np.int8)
            patterns, rows = np.unique(digits.view(f"S{digits.shape[1]}"), return_inverse=True)
            plain["patterns"] = [pattern.decode() for pattern in patterns]
            plain |= {"rows": rows.ravel().tolist(), "ages": list(self.ages)}
        return plain

    def of_sums(self, parts: Mapping[str, Sequence[Sequence[Any]]]) -> np.ndarray:
        """By the dimensions of `parts`, in its order.

        For each dimension of the table, `parts` has the stored members that each figure adds up.
        """
        dims = [str(dim) for dim in self.cells.dims]
        levels = self.cells.values.astype(np.int8)
        used = [sorted({m for members in parts[dim] for m in members}) for dim in dims]
        at = np.ix_(
            *([*map(self.cells.indexes[d].get_loc, u)] for d, u in zip(dims, used, strict=True))
        )
        levels, order = levels[at], dims
        if self.given is not None:
            given = self._covers(self.given[at], parts.get("sex", [SEXES]), parts.get("age"))
            levels = np.where(given, np.int8(GIVEN), levels[..., None, None])
            order = [*dims, "sex", "age"]
        for axis, (dim, members) in enumerate(zip(dims, used, strict=True)):
            place = {member: index for index, member in enumerate(members)}
            flat = [place[member] for summed in parts[dim] for member in summed]
            starts = np.cumsum([0, *map(len, parts[dim])])[:-1]
            levels = np.maximum.reduceat(levels.take(flat, axis), starts, axis)
        found = xr.Variable(order, levels).isel({d: 0 for d in order if d not in parts})
        return found.set_dims({dim: len(sums) for dim, sums in parts.items()}).values

    def _covers(
        self,
        given: np.ndarray,
        sexes: Sequence[Sequence[str]],
        ages: Sequence[Sequence[str]] | None,
    ) -> np.ndarray:
        """By (..., sum of sexes, sum of ages)."""
        given = given[..., [int(len(summed) > 1) for summed in sexes], :]
        place, found = {label: index for index, label in enumerate(self.ages)}, []
        for summed in ages or [self.ages]:
            inside = np.bincount([place[label] for label in summed], minlength=len(place))
            found.append(given[..., np.flatnonzero(np.diff(inside, prepend=0, append=0))].all(-1))
        return np.stack(found, axis=-1)

    def at_ages(self, *firsts: int, by_sex: bool = False) -> xr.DataArray:
        """Of the groups that start at those ages, the weakest. With none, of the total."""
        if self.given is None:
            return self.cells
        edges = [at for at, label in enumerate(self.ages) if age_group(label).first in firsts]
        given = self.given[..., int(not by_sex), [*edges, -1]].all(axis=-1)
        return _like(self.cells, np.where(given, GIVEN, self.cells.values))

    def for_table(self, table: xr.DataArray, territory: Territory) -> "Basis":
        """Over the table's own members, with its groups of territories."""
        members = {str(dim): table.get_index(dim) for dim in self.cells.dims}
        numbered = _like(self.cells, np.arange(self.cells.size).reshape(self.cells.shape))
        rows = levels_over(numbered, -1, **members)
        cells = labelled(np.append(self.cells.values, MODELLED)[rows], members)
        given = None
        if self.given is not None:
            given = np.pad(self.given.reshape(numbered.size, 2, -1), [(0, 1), (0, 0), (0, 0)])[rows]
        places = cells.indexes.get("department", pd.Index([]))
        for group, codes in territory.groups.items():
            if group.code in places and (parts := places.get_indexer(list(codes))).min() >= 0:
                cells.values[places.get_loc(group.code)] = cells.values[parts].max(axis=0)
                if given is not None:
                    given[places.get_loc(group.code)] = given[parts].all(axis=0)
        return Basis(cells, given, self.ages)


def _like(array: xr.DataArray, values: np.ndarray) -> xr.DataArray:
    return labelled(values, {dim: array.get_index(dim) for dim in array.dims})


def levels_over(levels: xr.DataArray, lacking: int, **members: Any) -> np.ndarray:
    """Their values over other members, with `lacking` for those that they do not have."""
    return np.nan_to_num(reindexed(levels, **members).values, nan=lacking).astype(int)


def projected_after(table: xr.DataArray, past: xr.DataArray | int = MODELLED) -> xr.DataArray:
    """`past` up to the table's last estimate, over its years."""
    years = table["year"].values
    if isinstance(past, int):
        past = labelled(np.full(len(years), past), {"year": years})
    levels = levels_over(past, MODELLED, year=years)
    levels.swapaxes(0, past.dims.index("year"))[years > (table.attrs.get("last_estimate") or 0)] = (
        PROJECTED
    )
    return labelled(levels, {dim: past.get_index(dim) for dim in past.dims} | {"year": years})


def resting_on(table: xr.DataArray, dim: str, levels: Mapping[str, int]) -> xr.DataArray:
    """A table whose past figures are modelled, but for these members of one dimension."""
    past = [levels.get(member, MODELLED) for member in table[dim].values.tolist()]
    cells = projected_after(table, GIVEN).clip(min=table[dim].copy(data=past))
    return table.assign_attrs(basis=Basis(cells))
