"""Label and reindex arrays as xarray does, without building the same indexes again each time.

A small run does each some hundreds of times, which took a third of its time.
"""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr


@lru_cache(maxsize=512)
def _axis(dim: Hashable, labels: tuple) -> tuple[xr.Variable, Any, dict[Any, int]]:
    own = xr.Coordinates({dim: list(labels)})
    return own.variables[dim], own.xindexes[dim], {label: at for at, label in enumerate(labels)}


def _labels(members: Any) -> tuple:
    return tuple(members if isinstance(members, list | tuple) else np.asarray(members).tolist())


def labelled(
    values: Any, members: Mapping[Any, Any], name: Hashable = None, attrs: Mapping | None = None
) -> xr.DataArray:
    """`members` has the labels of each dimension, in order."""
    axes = {dim: _axis(dim, _labels(labels)) for dim, labels in members.items()}
    variable = xr.Variable(list(axes), values, attrs)
    if variable.shape != tuple(axis[0].size for axis in axes.values()):
        raise ValueError(f"The labels of {name} do not fit its shape, {variable.shape}.")
    coords = {dim: axis[0] for dim, axis in axes.items()}
    indexes = {dim: axis[1] for dim, axis in axes.items()}
    return xr.DataArray(variable, coords, name=name, indexes=indexes, fastpath=True)


def reindexed(array: xr.DataArray, **members: Any) -> xr.DataArray:
    """A copy with those members, and NaN for any that it lacks."""
    values, own = array.values, {dim: array.get_index(dim) for dim in array.dims}
    for dim, labels in members.items():
        axis, known = array.dims.index(dim), _axis(dim, _labels(own[dim]))[2]
        at = np.array([known.get(label, -1) for label in _labels(labels)], dtype=int)
        if (at < 0).any():
            shape = (*values.shape[:axis], 1, *values.shape[axis + 1 :])
            values = np.concatenate([values, np.full(shape, np.nan)], axis)
        values = values.take(at, axis)
    found = labelled(values, {**own, **members}, array.name, array.attrs)
    scalars = {name: array[name] for name in array.coords if name not in array.dims}
    return found.assign_coords(scalars) if scalars else found
