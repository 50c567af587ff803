"""The one path from a request's filters to figures, for every format and page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from math import prod

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from portal.tables import layout, transforms
from portal.tables.axes import Member, Picks
from portal.tables.cube import Cube, cube_of
from portal.tables.errors import SelectionError, one_of, unknown_parameter
from portal.tables.layout import Grid, Layout
from portal.tables.marks import Levels, not_recorded
from projections.ages import Array
from projections.basis import GIVEN, PROJECTED
from projections.catalogue.specs import TableSpec
from projections.text import Text, listed

__all__ = ["PARAMETERS", "STATUSES", "Selection", "SelectionError", "select"]

PERSONS, EXACT = ROUNDINGS = ("persons", "none")
PARAMETERS = (*transforms.PARAMETERS, *layout.PARAMETERS, "round")
"""What `select` takes besides the table's dimensions."""
STATUSES = {
    "estimate": Text("Estimate"),
    "projection": Text("Projection"),
}

_TOO_LARGE = Text(
    "The selection has {cells:,.0f} cells and the limit is {limit:,.0f}. Ask for it in parts."
)
_NOT_COUNTS = Text(
    "“{table}” does not hold counts that add up, so it cannot be rounded to whole persons."
)
_ONLY_YEARS = Text("The table has figures for {places} only from {first} to {last}.")
_NO_REFERENCE = Text(
    "The figure that these would be compared with does not exist or is not above zero."
)
_NO_CELLS = Text("The table has no figures for this combination.")


@dataclass(frozen=True, eq=False)
class Selection:
    cube: Cube
    members: dict[str, list[Member]]
    values: Array
    """By the table's dimensions, with NaN where a cell does not exist."""
    transform: transforms.Transform
    layout: Layout
    picks: dict[str, Picks]

    @property
    def spec(self) -> TableSpec:
        return self.cube.spec

    def label(self, dim: str, member: Member) -> Text:
        return self.cube.axes[dim].label(member)

    def labels(self, dim: str, language: str) -> list[str]:
        return [self.label(dim, member).get(language) for member in self.members[dim]]

    def heading(self, dim: str) -> Text:
        return self.cube.axes[dim].dimension.label

    def status(self, year: int) -> str:
        """A key of `STATUSES`. Change measured from a projected year is itself a projection."""
        last, latest = self.cube.last_estimate, max(year, self.transform.base or year)
        return "estimate" if last is not None and latest <= last else "projection"

    def unit(self, measure: Member | None = None) -> Text:
        """The unit of the figures, or of those of one member of the table's measure dimension."""
        if self.transform.is_percent:
            return Text("per cent")
        return self.spec.measures.get(measure or self._only_measure, self.spec).unit

    def decimals(self, measure: Member | None = None) -> int:
        """How many to display. Downloads keep them all."""
        if self.transform.is_percent:
            return 2
        if self.cube.is_rounded:
            return 0
        return self.spec.measures.get(measure or self._only_measure, self.spec).decimals

    @property
    def _only_measure(self) -> str:
        measures = self.members.get(self.spec.measure_dimension or "", [])
        return measures[0] if len(measures) == 1 else ""

    @property
    def shown_as(self) -> Text | None:
        """What was done to the figures, if anything."""
        return self.transform.describe(self.cube)

    @property
    def is_whole(self) -> bool:
        """Whether this is the stored table, with no filter or transform."""
        return self.values is self.cube.values

    @cached_property
    def grid(self) -> Grid:
        return layout.arrange(self.members, self.values, self.layout)

    def on_grid(self, levels: Levels) -> Levels:
        """`basis` or `marks`, cell for cell with the grid's values."""
        flat = layout.flattened(self.members, levels, self.layout)
        return flat[np.ix_(self.grid.rows.present, self.grid.columns.present)]

    @cached_property
    def basis(self) -> Levels | None:
        """Each value's level in `marks.CODES`. None if the version does not record it.

        A cell that does not exist has the firmest, so that it never marks or weakens anything.
        """
        if not self.cube.has_basis:
            return None
        return np.where(self.exists, self.transform.basis(self.cube, self.picks), np.int8(GIVEN))

    @property
    def known_basis(self) -> Levels:
        """For a reader who asked for it, and is refused if the version does not record it."""
        if self.basis is None:
            raise not_recorded()
        return self.basis

    @cached_property
    def marks(self) -> Levels | None:
        """`basis`, less what `status` says already: a projected year's figures need no mark."""
        if self.basis is None:
            return None
        ahead = [self.status(year) == "projection" for year in self.members.get("year", [0])]
        said = np.reshape(ahead, [-1 if dim == "year" else 1 for dim in self.members])
        return np.where(said & (self.basis == PROJECTED), np.int8(GIVEN), self.basis)

    @cached_property
    def exists(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.values)

    @cached_property
    def present(self) -> dict[str, list[Member]]:
        """Each dimension's members that have any figure."""
        found, exists = {}, self.exists
        for dim, members in self.members.items():
            # Folding the leading dimension away keeps every pass contiguous, and each one shorter.
            by_member = exists.reshape(len(members), -1)
            found[dim] = list(compress(members, np.ravel(by_member.any(axis=1))))
            exists = np.ravel(by_member.any(axis=0))
        return found

    def cells(self) -> tuple[dict[str, NDArray[np.intp]], Array]:
        """The cells that exist: each one's position among each dimension's members, and value."""
        exists = self.exists
        return dict(zip(self.members, np.nonzero(exists), strict=True)), self.values[exists]

    def basis_of_cells(self) -> NDArray[np.intp]:
        """Of the cells that exist, in the order of `cells`."""
        return self.known_basis[self.exists].astype(np.intp)

    @property
    def why_empty(self) -> Text | None:
        """None if any cell exists."""
        if self.exists.any():
            return None
        cube = self.cube
        picks = {dim: cube.axes[dim].pick(list(map(str, m))) for dim, m in self.members.items()}
        if not np.isnan(cube.gather(picks)).all():
            return _NO_REFERENCE
        if not {"year", "department"} <= set(picks):
            return _NO_CELLS
        if not (found := cube.years_with_figures(picks)):
            return _NO_CELLS
        places = listed((self.label("department", code) for code in picks["department"]), most=3)
        return _ONLY_YEARS.format(places=places, first=found[0], last=found[-1])


def select(
    table: xr.DataArray, filters: Mapping[str, str | Sequence[str]], *, limit: int | None = None
) -> Selection:
    """Pick, add up and transform. A dimension with no filter gives every stored member."""
    cube = cube_of(table)
    for name in filters:
        if name not in cube.axes and name not in PARAMETERS:
            raise unknown_parameter(name, [*cube.axes, *PARAMETERS])
    picks = {
        name: axis.pick(filters[name]) if name in filters else axis.everything
        for name, axis in cube.axes.items()
    }
    members = {name: list(picked) for name, picked in picks.items()}
    check_size(prod(map(len, members.values())), limit)
    given = {name: str(filters[name]) for name in PARAMETERS if name in filters}
    transform = transforms.read_transform(cube, picks, given)
    arrangement = layout.read_layout(members, given)
    if one_of("round", given.get("round", EXACT), ROUNDINGS) == PERSONS:
        if not cube.spec.additive:
            raise SelectionError(
                "not_available",
                _NOT_COUNTS,
                parameter="round",
                valid=[EXACT],
                table=cube.spec.label,
            )
        cube = cube.rounded
    cube = cube.marked_for(members)
    return Selection(cube, members, transform.apply(cube, picks), transform, arrangement, picks)


def shown_in_persons(spec: TableSpec, filters: Mapping[str, str | Sequence[str]]) -> bool:
    """Whether readers get whole persons unasked. Percentages are truer from exact figures."""
    is_count = filters.get("show", "value") in ("value", "change")
    return spec.additive and not spec.decimals and is_count


def check_size(cells: int, limit: int | None) -> None:
    if limit is not None and cells > limit:
        raise SelectionError("too_large", _TOO_LARGE, cells=float(cells), limit=float(limit))
