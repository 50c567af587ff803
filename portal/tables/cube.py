"""A stored table, indexed once so that a request only looks things up."""

import copy
import weakref
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr

from portal.tables.age_axis import AgeAxis
from portal.tables.axes import Axis, Picks, TerritoryAxis
from portal.tables.marks import Levels, not_recorded
from portal.tables.persons import in_persons
from portal.tables.question_axis import QuestionAxis
from portal.tables.year_axis import YearAxis
from projections.ages import Array
from projections.basis import Basis
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.registry import TABLES
from projections.methods.summary_measures import both_sexes
from projections.text import Text

_AXES: dict[str, type[Axis]] = {
    "territory": TerritoryAxis,
    "year": YearAxis,
    "age": AgeAxis,
    "question": QuestionAxis,
}


class _StoredBasis:
    """Read on first use, and once for all the copies of a cube."""

    def __init__(self, table: xr.DataArray) -> None:
        # Holding the table itself would keep it, and so its cube, alive for ever.
        self._attrs = table.attrs

    @cached_property
    def read(self) -> Basis | None:
        return Basis.of(xr.DataArray(attrs=self._attrs))


class Cube:
    is_rounded = False

    def __init__(self, table: xr.DataArray) -> None:
        spec = TABLES[str(table.name)]
        if spec.stated:
            spec = replace(spec, definition=spec.stated(table.attrs))
        self.spec = spec
        self.values: Array = np.asarray(table.transpose(*spec.dims).values, dtype=float)
        self.last_estimate: int | None = table.attrs.get("last_estimate")
        self.period = Text(*table.attrs["period"]) if table.attrs.get("period") else None
        self.has_basis = table.attrs.get("basis") is not None
        self._basis = _StoredBasis(table)
        self.axes = {
            d.name: _AXES.get(d.scale, Axis)(spec, d, table[d.name].values.tolist(), table.attrs)
            for d in spec.dimensions
        }

    @cached_property
    def rounded(self) -> "Cube":
        """The same counts in whole persons."""
        cube = copy.copy(self)
        cube.values, cube.is_rounded = (
            np.ascontiguousarray(in_persons(self.values, self.axes)),
            True,
        )
        return cube

    @cached_property
    def has_negatives(self) -> bool:
        return bool((self.values < 0).any())

    @cached_property
    def cells(self) -> int:
        """How many exist."""
        return int(np.count_nonzero(~np.isnan(self.values)))

    @cached_property
    def _with_both_sexes(self) -> Array:
        """For a table by (department, year, sex)."""
        boys = np.array(self.axes["sex"].attrs["boys"])
        return np.dstack([self.values, both_sexes(self.values, boys)])

    @property
    def horizon_note(self) -> Text:
        if self.last_estimate is None:
            return Text("All figures are projections.")
        if "year" not in self.axes or max(self.axes["year"].stored) <= self.last_estimate:
            return Text("All figures are estimates.")
        return Text("Estimates up to {year}; projections after it.").format(year=self.last_estimate)

    def marked_for(self, members: Mapping[str, list]) -> "Cube":
        """The table with the last year in which all these measures are estimates."""
        dim = self.spec.measure_dimension
        if dim is None or not (own := self.axes[dim].attrs.get("last_estimates")):
            return self
        last = min((own.get(code, self.last_estimate) for code in members[dim]), default=None)
        if last in (None, self.last_estimate):
            return self
        marked = copy.copy(self)
        marked.last_estimate = last
        return marked

    def years_with_figures(self, picks: Mapping[str, Picks]) -> list[int]:
        """Among all the table's years. A dimension that is not picked counts whole."""
        years = self.axes["year"]
        whole = {name: axis.everything for name, axis in self.axes.items()}
        values = self.gather({**whole, **picks, "year": years.everything})
        by_year = np.moveaxis(np.isnan(values), self.spec.dims.index("year"), 0)
        return [year for year, gaps in zip(years.stored, by_year, strict=True) if not gaps.all()]

    def gather(self, picks: Mapping[str, Picks]) -> Array:
        """The picked cells. A sum over a cell that does not exist does not exist."""
        values, sums = self.values, []
        if "sex" in self.axes and self.axes["sex"].is_weighted and TOTAL in picks["sex"]:
            values = self._with_both_sexes
        for number, (name, axis) in enumerate(self.axes.items()):
            parts = list(picks[name].values())
            if any(len(part) > 1 for part in parts):
                sums.append((number, parts))
            elif picks[name] is not axis.everything:
                values = taken(values, [part[0] for part in parts], number)
        for number, parts in reversed(sums):
            added = [values.take(part, axis=number).sum(axis=number) for part in parts]
            values = np.stack(added, axis=number)
        return values

    def gather_basis(self, picks: Mapping[str, Picks]) -> Levels:
        """The basis of the cells that `gather` gives."""
        if (basis := self._basis.read) is None:
            raise not_recorded()
        return basis.of_sums(
            {
                name: [axis.made_of(part) for part in picks[name].values()]
                for name, axis in self.axes.items()
            }
        )


def taken(values: np.ndarray, positions: list[int], axis: int) -> np.ndarray:
    """A view where the positions follow each other, which spares copying a large table."""
    if positions and positions == list(range(positions[0], positions[-1] + 1)):
        return values[(slice(None),) * axis + (slice(positions[0], positions[-1] + 1),)]
    return values.take(positions, axis=axis)


_cubes: dict[int, Cube] = {}


def cube_of(table: xr.DataArray) -> Cube:
    """The table's index, cached for as long as the table lives. Tables are never changed."""
    key = id(table)
    if key not in _cubes:
        _cubes[key] = Cube(table)
        weakref.finalize(table, _cubes.pop, key, None)
    return _cubes[key]
