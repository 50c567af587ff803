"""Which dimensions run down the side of a table and which across its top."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import NDArray

from portal.tables.axes import Member
from portal.tables.cube import taken
from portal.tables.errors import SelectionError, one_of
from projections.ages import Array
from projections.text import Text

PARAMETERS = ("rows", "columns")

Members = Mapping[str, Sequence[Member]]

_FIT_ACROSS = 6
_TWICE = Text("“{given}” cannot be in both rows and columns.")


@dataclass(frozen=True)
class Layout:
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    fixed: tuple[str, ...]
    """Dimensions of one member that are in neither: they belong in the caption."""
    chosen: bool
    """Whether the request asked for it."""


def read_layout(members: Members, given: Mapping[str, str]) -> Layout:
    """What is not placed goes to the side that was not given; by default, years go across.

    A few long series go down instead, so that they fit a screen and a sheet of paper.
    """
    rows, columns = (_dimensions(side, given.get(side, ""), members) for side in PARAMETERS)
    if both := [dim for dim in rows if dim in columns]:
        raise SelectionError("bad_parameter", _TWICE, parameter="columns", given=both[0])
    rest = [dim for dim in members if dim not in rows + columns and len(members[dim]) > 1]
    if "columns" in given:
        rows += rest
    elif "rows" in given:
        columns += rest
    elif _are_few_long_series(members, rest):
        rows, columns = ["year"], [dim for dim in rest if dim != "year"]
    elif len(rest) > 1:
        columns = ["year" if "year" in rest else min(rest, key=lambda dim: len(members[dim]))]
        rows = [dim for dim in rest if dim not in columns]
    else:
        rows = rest or list(members)[:1]
    fixed = tuple(dim for dim in members if dim not in rows + columns)
    return Layout(tuple(rows), tuple(columns), fixed, "rows" in given or "columns" in given)


def _are_few_long_series(members: Members, dims: Sequence[str]) -> bool:
    series = prod(len(members[dim]) for dim in dims if dim != "year")
    return "year" in dims and series <= _FIT_ACROSS < len(members["year"])


def _dimensions(side: str, given: str, members: Members) -> list[str]:
    names = given.split(",") if given else []
    return list(dict.fromkeys(one_of(side, name.strip(), members) for name in names))


@dataclass(frozen=True)
class Headings:
    """The headings of a grid's rows, or of its columns."""

    members: Members
    present: NDArray[np.intp]
    """Which combinations of members have any figure."""

    def __len__(self) -> int:
        return len(self.present)

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.members)

    def positions(self, most: int | None = None) -> dict[str, NDArray[np.intp]]:
        """For each dimension, the position among its members of each heading."""
        shape = [len(members) for members in self.members.values()]
        found = np.unravel_index(self.present[:most], shape) if shape else ()
        return dict(zip(self.members, found, strict=True))

    def keys(self, most: int | None = None) -> list[tuple[Member, ...]]:
        """The members of each of the first `most` headings."""
        by_dim = [
            [self.members[dim][at] for at in positions.tolist()]
            for dim, positions in self.positions(most).items()
        ]
        return list(zip(*by_dim, strict=True)) if by_dim else [()] * len(self.present[:most])


@dataclass(frozen=True)
class Grid:
    """A selection in two dimensions, without the rows and columns in which no cell exists."""

    rows: Headings
    columns: Headings
    fixed: dict[str, Member]
    values: Array


def flattened(members: Members, cells: np.ndarray, layout: Layout) -> np.ndarray:
    """By every combination of the rows' members, and of the columns'."""
    order = [list(members).index(dim) for dim in layout.fixed + layout.rows + layout.columns]
    height, width = (prod(len(members[d]) for d in side) for side in (layout.rows, layout.columns))
    return cells.transpose(order).reshape(height, width)


def arrange(members: Members, values: Array, layout: Layout) -> Grid:
    flat = flattened(members, values, layout)
    exists = ~np.isnan(flat)
    rows, columns = np.flatnonzero(exists.any(axis=1)), np.flatnonzero(exists.any(axis=0))
    return Grid(
        Headings({dim: members[dim] for dim in layout.rows}, rows),
        Headings({dim: members[dim] for dim in layout.columns}, columns),
        {dim: members[dim][0] for dim in layout.fixed},
        taken(taken(flat, rows.tolist(), 0), columns.tolist(), 1),
    )
