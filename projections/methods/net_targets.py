"""Bend flows between regions until each region's net migration meets a target.

Each region has one factor, its pull: a flow is multiplied by its destination's and divided by its
origin's. That is the least change to the flows, in relative entropy, that meets the targets, and
whatever the factors the moves add up to zero.
"""

import numpy as np
import scipy
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator

from projections.ages import Array

MOST_PULL = 30.0
"""A target that needs more than this is beyond what the flows can tell."""


def balanced(wanted: Array, people: Array) -> Array:
    """Net migrants that add up to zero.

        net'(i) = net(i) − Σ net·N(i) / Σ N

    So each region gives way by the same amount per head. If some have no target (NaN), nothing
    changes: they take up the others' sum.

    Source: ours.
    """
    if np.isnan(wanted).any():
        return wanted
    return wanted - wanted.sum() * people / people.sum()


def solve_pull(flows: csr_array | LinearOperator, wanted: Array, pull: Array) -> Array:
    """The factors that give the `wanted` net migrants, from `flows` that `pull` gave.

    `flows` are by (origin, destination). A region whose target is NaN keeps its factor.

        F'(i, j) = F(i, j)·exp(u(j) − u(i)),   Σi F'(i, j) − Σk F'(j, k) = wanted(j)
        u minimises Σ F'(i, j) − Σ wanted(j)·u(j),   pull' = pull·exp(u), within [1/30, 30]

    Source: ours.
    """
    free, ones, arriving = np.isfinite(wanted), np.ones(len(wanted)), flows.T
    targets = np.nan_to_num(wanted)
    # In these units every region's own curvature is 1, whatever its size.
    unit = np.sqrt(flows @ ones + arriving @ ones + 1e-9)

    def dual(scaled: Array) -> tuple[float, Array]:
        logs = scaled / unit
        factor = np.exp(logs)
        out, into = (flows @ factor) / factor, (arriving @ (1 / factor)) * factor
        return float(out.sum() - targets @ logs), (into - out - targets) / unit

    lower, upper = (free * unit * np.log(limit / pull) for limit in (1 / MOST_PULL, MOST_PULL))
    found = scipy.optimize.minimize(
        dual,
        0 * ones,
        jac=True,
        method="L-BFGS-B",
        bounds=scipy.optimize.Bounds(lower, upper),
        options={"ftol": 1e-15, "gtol": 1e-5, "maxiter": 500},
    )
    return pull * np.exp(found.x / unit)
