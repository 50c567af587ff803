"""Iterative proportional fitting."""

from collections.abc import Sequence

import numpy as np

from projections.ages import Array
from projections.methods.consistency import share_out

Cells = tuple[np.ndarray, ...]
"""An index into an array, as `np.ix_` gives."""

_ROUNDS = 2000


def fit_margins(seed: Array, rows: Array, columns: Array) -> Array:
    """Scale tables (..., row, column) until they add up to both margins, which must agree.

        X(i, j) = a(i)·b(j)·seed(i, j),   Σj X(i, j) = rows(i),   Σi X(i, j) = columns(j)

    Rows and columns are scaled in turn, for up to 2,000 rounds. Unlike in the source, an empty row
    or column is filled equally.

    Source: Deming and Stephan (1940).
    """
    fitted = seed
    tolerance = 1e-14 * max(float(rows.max()), 1e5)
    for _ in range(_ROUNDS):
        fitted = share_out(rows[..., None], fitted, axis=-1)
        fitted = share_out(columns[..., None, :], fitted, axis=-2)
        if np.abs(fitted.sum(axis=-1) - rows).max() < tolerance:
            break
    return fitted


def rake(amounts: Array, sizes: Array, totals: Sequence[tuple[Cells, float]]) -> Array:
    """Scale amounts until each set of cells has its total. Where totals conflict, the last wins.

    Amounts may have either sign. A set with none is filled in proportion to `sizes`.

        X'(c) = X(c) + (total − Σ X)·|X(c)| / Σ |X|, for each set in turn, until nothing moves

    With amounts of one sign this is iterative proportional fitting. The form for both signs is
    ours.

    Source: Deming and Stephan (1940); ours.
    """
    raked = amounts.copy()
    for _ in range(_ROUNDS):
        before = raked.copy()
        for cells, total in totals:
            weights = np.abs(raked[cells]) if raked[cells].any() else sizes[cells]
            if weights.any():
                raked[cells] += (total - raked[cells].sum()) * weights / weights.sum()
        if np.abs(raked - before).max() < 1e-9:
            break
    return raked
