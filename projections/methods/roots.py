"""Solve many one-dimensional equations at once."""

from collections.abc import Callable

import numpy as np

from projections.ages import Array


def solve(
    function: Callable[[Array], Array], target: Array | float, low: float, high: float
) -> Array:
    """Where a monotonic, elementwise function meets each target; NaN if not between the bounds.

        function(x) = target,   low ≤ x ≤ high, to about 1e-12

    Source: standard arithmetic.
    """
    # Importing it takes a third of a second, which a process that never solves should not pay.
    from scipy.optimize.elementwise import find_root

    goal = np.asarray(target, dtype=float)
    trial = np.full(goal.size, low, dtype=float)

    def miss(x: Array, unsolved: np.ndarray) -> Array:
        # SciPy passes only the unsolved elements, and `function` wants them all.
        trial[unsolved] = x
        return (function(trial.reshape(goal.shape)) - goal).ravel()[unsolved]

    tolerances = {"xatol": 1e-12, "xrtol": 1e-12}
    found = find_root(miss, (low, high), args=(np.arange(goal.size),), tolerances=tolerances)
    return np.where(found.success, found.x, np.nan).reshape(goal.shape)
