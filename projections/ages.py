"""Age labels (`0`, `0-4`, `100+`) and the spans of years that they stand for."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_LABEL = re.compile(r"([0-9]{1,3})(?:-([0-9]{1,3})|(\+))?")


class AgeGroup(NamedTuple):
    """Completed ages `first` to `last`, both included. An open group has no `last`."""

    first: int
    last: int | None

    def __str__(self) -> str:
        if self.last is None:
            return f"{self.first}+"
        return str(self.first) if self.last == self.first else f"{self.first}-{self.last}"

    @property
    def stop(self) -> int | None:
        """The end of the group as a slice bound."""
        return None if self.last is None else self.last + 1


@lru_cache(maxsize=4096)
def age_group(label: str) -> AgeGroup:
    """Read a label; ValueError if it is not one."""
    match = _LABEL.fullmatch(label)
    if not match or (match[2] and int(match[2]) < int(match[1])):
        raise ValueError(f"not an age or an age group: {label!r}")
    return AgeGroup(int(match[1]), None if match[3] else int(match[2] or match[1]))


def age_labels(open_age: int, width: int = 1) -> list[str]:
    """Groups of one width from birth, ending in an open group."""
    closed = [str(AgeGroup(age, age + width - 1)) for age in range(0, open_age, width)]
    return [*closed, f"{open_age}+"]


def sorted_ages(labels: Iterable[str]) -> list[str]:
    def position(label: str) -> tuple[int, float]:
        group = age_group(label)
        return group.first, np.inf if group.last is None else group.last

    return sorted(labels, key=position)


def first_break(groups: Sequence[AgeGroup]) -> tuple[AgeGroup, AgeGroup] | None:
    """The first neighbours, among sorted groups, that leave a gap or overlap."""
    return next(((a, b) for a, b in pairwise(groups) if a.stop != b.first), None)


def sum_ages(single: Array, groups: Sequence[AgeGroup]) -> Array:
    """Add single ages (the last axis, from birth) into groups."""
    return np.stack([single[..., g.first : g.stop].sum(axis=-1) for g in groups], axis=-1)
