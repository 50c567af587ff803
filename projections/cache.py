"""Values that were worked out once, and are then shared and read-only."""

import hashlib
import pickle
from collections.abc import Callable, Hashable
from dataclasses import is_dataclass
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from projections.lru import LeastRecentlyUsed

T = TypeVar("T")


class Cache(LeastRecentlyUsed):
    def __init__(self, most_bytes: float) -> None:
        super().__init__()
        self._most_bytes = most_bytes

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        if entry := self.find(key):
            return entry[0]
        value = make()
        self.put(key, (value, _frozen(value)), self._most_bytes)
        return value


def _frozen(value: Any) -> int:
    """Make a value's arrays read-only, and return their size in bytes."""
    if isinstance(value, xr.DataArray):
        return _frozen(value.values)
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
        return value.nbytes
    if isinstance(value, dict) or is_dataclass(value):
        return _frozen([*(value if isinstance(value, dict) else vars(value)).values()])
    if isinstance(value, list | tuple):
        return sum(map(_frozen, value))
    return len(value) if isinstance(value, bytes) else 64


def digest(value: Any) -> bytes:
    """Equal for equal contents."""
    found = hashlib.sha256()

    def add(part: Any) -> None:
        found.update(f"<{type(part).__name__}>".encode())
        if isinstance(part, xr.DataArray):
            labels = [index.tolist() for index in part.indexes.values()]
            add([repr([part.name, part.dims, part.attrs, labels]), part.values])
        elif isinstance(part, np.ndarray) and part.dtype != object:
            add(f"{part.dtype}{part.shape}")
            found.update(np.ascontiguousarray(part).data)
        elif isinstance(part, list | tuple):
            add(len(part))
            for one in part:
                add(one)
        else:
            found.update(pickle.dumps(part))

    add(value)
    return found.digest()
