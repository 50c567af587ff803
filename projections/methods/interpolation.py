"""Straight lines between known dates."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from projections.ages import Array


def between(values: Array, dates: ArrayLike, times: ArrayLike) -> Array:
    """Values (date, ...) at other times: in straight lines between the dates, and level beyond."""
    known, wanted = np.asarray(dates, dtype=float), np.asarray(times, dtype=float)
    weights = np.stack([np.interp(wanted, known, unit) for unit in np.eye(len(known))], axis=-1)
    return np.tensordot(weights, values, axes=1)


def completeness(omission: Mapping[int, float], years: ArrayLike) -> Array:
    """The share of events registered, from the percentages missed in a few years."""
    missed = dict(sorted(omission.items())) or {0: 0.0}
    return 1 - between(np.array(list(missed.values())), list(missed), years) / 100
