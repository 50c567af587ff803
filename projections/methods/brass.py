"""Brass's relational logit model, for departments' life tables (INE 2014, 4.2).

Tables are complete death rates by (..., sex, age); α and β are by (..., sex).
"""

import numpy as np

from projections.ages import Array
from projections.methods import life_table
from projections.methods.life_table import LifeTable
from projections.methods.roots import solve

_FITTED_AGES = [1, *range(5, 91, 5)]


def logits(lx: Array) -> Array:
    """Brass's logits of the survivors, with l(0) = 1.

        Y(x) = ½·ln((1 − l(x)) / l(x))

    Source: Brass (1971); INE (2014), section 4.2b.
    """
    with np.errstate(divide="ignore"):
        return 0.5 * (np.log1p(-lx) - np.log(lx))


def fit(lx: Array, standard_lx: Array) -> tuple[Array, Array]:
    """Regress a table's logits on a standard's. Ages by which nobody has died yet have none.

        β = cov(Y, Ys) / var(Ys),   α = mean(Y) − β·mean(Ys),   at x = 1, 5, 10, ..., 90

    Ys is the standard's logit. Ages with |Y| ≥ 10 are left out too, and fewer than four usable ages
    give NaN.

    Source: INE (2014), section 4.2c.
    """
    y, x = np.broadcast_arrays(
        logits(lx[..., _FITTED_AGES]), logits(standard_lx[..., _FITTED_AGES])
    )
    usable = np.isfinite(x) & np.isfinite(y) & (np.abs(y) < 10)
    x, y = np.where(usable, x, 0), np.where(usable, y, 0)
    count = np.where(usable.sum(axis=-1) >= 4, usable.sum(axis=-1), np.nan)
    mean_x, mean_y = x.sum(axis=-1) / count, y.sum(axis=-1) / count
    beta = ((x * y).sum(axis=-1) / count - mean_x * mean_y) / (
        (x * x).sum(axis=-1) / count - mean_x**2
    )
    return mean_y - beta * mean_x, beta


def related_table(standard: Array, alpha: Array, beta: Array | float = 1.0) -> LifeTable:
    """The table whose logits are α + β times the standard's.

        l(x) = 1 / (1 + exp(2·(α + β·Ys(x))))

    The open group keeps the standard's death rate.

    Source: INE (2014), section 4.2e.
    """
    own = alpha[..., None] + np.asarray(beta)[..., None] * logits(
        life_table.from_rates(standard).lx
    )
    log_lx = -np.logaddexp(0, 2 * own)
    qx = np.minimum(-np.expm1(np.diff(log_lx, append=-np.inf)), 1 - 1e-12)
    return life_table.from_probabilities(qx, open_rate=standard[..., -1])


def alpha_for(standard: Array, e0: Array) -> Array:
    """The α that gives each life expectancy with β = 1; NaN where none does.

        e0(related_table(standard, α)) = e0,   −3 ≤ α ≤ 3

    The model is Brass's. INE always fits α and β to a table, and solving for α alone is ours.

    Source: Brass (1971); ours.
    """
    return solve(lambda alpha: related_table(standard, alpha).e0, e0, -3, 3)
