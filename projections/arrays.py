"""Reshape labelled inputs and outputs: ages, the country's row, and earlier tables."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import AgeGroup, Array, age_group, first_break
from projections.analysis import Context, Tables
from projections.catalogue.registry import INPUT_KINDS
from projections.labelled import labelled, reindexed
from projections.methods.graduation import OLDEST
from projections.territory import Territory
from projections.text import ProjectionError, Text, same

Split = Callable[[Array, Sequence[AgeGroup], int], Array]


def to_single_ages(array: xr.DataArray, split: Split, top: int = OLDEST) -> xr.DataArray:
    """Apply `split` to each row, in the age groups that it has.

    Ages become 0 to `top`, the last open. Rows with no value stay NaN.
    """
    array = array.transpose(..., "age")
    rows = array.values.reshape(-1, array.sizes["age"])
    single = np.full((len(rows), top + 1), np.nan)
    patterns, which = np.unique(np.isfinite(rows), axis=0, return_inverse=True)
    for index, given in enumerate(patterns):
        if given.any():
            groups = groups_of(array, given)
            single[which == index] = split(rows[which == index][:, given], groups, top)
    coords = {dim: array[dim].values for dim in array.dims[:-1]} | {"age": np.arange(top + 1)}
    return labelled(single.reshape(*array.shape[:-1], -1), coords, array.name)


def groups_of(array: xr.DataArray, given: np.ndarray) -> list[AgeGroup]:
    """The age groups that a row has, which must follow one another, and cover all where due."""
    groups = [age_group(str(label)) for label in array.indexes["age"].to_numpy()[given]]
    kind = INPUT_KINDS.get(str(array.name))
    name = kind.label if kind else same(array.name)
    if neighbours := first_break(groups):
        raise ProjectionError(
            Text("In “{name}”, the ages {first} and {second} overlap or leave a gap between them."),
            name=name,
            first=neighbours[0],
            second=neighbours[1],
        )
    if kind and kind.all_ages and not _covers_all_ages(groups):
        raise ProjectionError(
            Text(
                "In “{name}”, ages must run from 0 to an open group such as 90+, not from {first} "
                "to {last}."
            ),
            name=name,
            first=groups[0],
            last=groups[-1],
        )
    return groups


def _covers_all_ages(groups: Sequence[AgeGroup]) -> bool:
    return len(groups) > 2 and groups[0].first == 0 and groups[-1].last is None


def with_country(counts: xr.DataArray, territory: Territory) -> xr.DataArray:
    """The country, then every department. Where it is not given, the country is their sum."""
    counts = reindexed(
        counts.transpose("department", ...), department=[territory.code, *territory.codes]
    )
    values = counts.values
    values[0] = np.where(np.isnan(values[0]), values[1:].sum(axis=0), values[0])
    return counts


def total_over(counts: xr.DataArray, *dims: str) -> xr.DataArray:
    """Add over those of `dims` that the array has. A row with no value stays NaN."""
    return counts.sum([dim for dim in dims if dim in counts.dims], min_count=1)


def overlay(top: xr.DataArray, under: xr.DataArray | None) -> xr.DataArray:
    """One array's cells, and another's where it has none. Only years are put in a new order."""
    if under is None:
        return top
    members = {
        dim: list(dict.fromkeys([*top.indexes[dim].tolist(), *under.indexes[dim].tolist()]))
        for dim in top.dims
    }
    if "year" in members:
        members["year"].sort()
    # In NumPy: a run does this dozens of times, and xarray's alignment costs ten times as much.
    values = np.full([len(labels) for labels in members.values()], np.nan)
    for array in (under, top):
        own = array.values.transpose(array.get_axis_num(top.dims))
        cells = np.ix_(*(_positions(labels, array.indexes[d]) for d, labels in members.items()))
        values[cells] = own if array is under else np.where(np.isnan(own), values[cells], own)
    found = labelled(values, members, top.name, top.attrs)
    scalars = {name: coord for name, coord in top.coords.items() if not coord.dims}
    return found.assign_coords(scalars) if scalars else found


def _positions(labels: list, among: pd.Index) -> np.ndarray:
    position = {label: index for index, label in enumerate(labels)}
    return np.array([position[label] for label in among.tolist()], dtype=int)


def years_of(array: xr.DataArray, region: str) -> tuple[np.ndarray, Array]:
    """The years in which a region has every figure of an array by (department, year, ...), and
    those figures."""
    own = array.values[array.indexes["department"].get_loc(region)]
    whole = ~np.isnan(own).any(axis=tuple(range(1, own.ndim)))
    return array.indexes["year"].to_numpy()[whole], own[whole]


def after_earlier(tables: Tables, context: Context) -> Tables:
    """These tables, keeping the years that an earlier analysis published under the same names."""
    joined = dict(tables)
    for name, table in tables.items():
        earlier = context.tables.get(name)
        if earlier is not None and _continues(table, earlier):
            joined[name] = overlay(table, earlier)
    return joined


def _continues(table: xr.DataArray, earlier: xr.DataArray) -> bool:
    """Figures for other ages or periods would read as one series, and are not one."""
    same_ages = "age" not in table.dims or np.array_equal(table["age"], earlier["age"])
    return same_ages and table.attrs["period"] == earlier.attrs["period"]


NOTHING = pd.Series(dtype=float)


def known_values(array: xr.DataArray | None, **where: str) -> pd.Series:
    """An array's values by year, without the years that it lacks."""
    return NOTHING if array is None else array.sel(where).to_series().dropna()
