"""Smooth a life table by bending a standard one (de Beer 2012; Gonzaga and Schmertmann 2016).

The logit of the death rate is the standard's plus a linear spline, fitted by penalised Poisson
likelihood. The penalty is fixed, so many deaths outweigh it and few deaths do not. Above the last
knot the logit is a straight line, which is Kannisto's curve.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from projections.ages import Array
from projections.methods import life_table
from projections.methods.graduation import OLDEST
from projections.methods.life_table import BY_SEX, LifeTable

KEPT_AGES = (0, 65, 80)
_AGES = np.arange(OLDEST + 1.0)
_KNOTS = np.array([0, 1, 5, 10, 14, 17, 20, *range(25, 86, 5)])
_OLD_AGE_SLOPE = 0.11
# How far a real table strays from the standard, in logits: from one knot to the next, in the
# change of that step, and in the yearly slope of the oldest ages.
_STEP, _BEND, _SLOPE = 0.3, 0.15, 0.02
_MOST_CORRECTION = np.log(4)


def smooth(table: LifeTable, *, male: ArrayLike = BY_SEX) -> Array:
    """Death rates by single age to `OLDEST`+, with the table's life expectancy at 0, 65 and 80.

    The table may have any age groups, any leading axes, and groups with no deaths. One that was
    not made from deaths is trusted as far as it is smooth already.

        logit m(x) = s(x) + Σk α(k)·B(k, x) + γ·max(x − last knot, 0)
        maximise Σ (D·ln m − E·m) − ½·(Σ (Δα / 0.3)² + Σ (Δ²α / 0.15)² + (γ / 0.02)²)

    s is the `_standard` and B the linear spline's basis. The first sum is over the table's groups,
    with deaths D and exposure E. Δ²α leaves out the step from age 0 to 1.

    Gonzaga and Schmertmann model log rates by single age, and penalise only the steps. The logit,
    the groups, the knots, the standard, the other penalties and `_keep_expectancies` are ours.

    Source: de Beer (2012); Gonzaga and Schmertmann (2016); ours.
    """
    shape, starts = table.lx.shape[:-1], table.starts[table.starts <= OLDEST]
    cut = table.abridged(starts)
    rates, ex = (column.reshape(-1, len(starts)) for column in (cut.mx, cut.ex))
    men = np.broadcast_to(male, shape).ravel()
    if table.exposure is None:
        exposure = _implied_exposure(rates, cut.Lx.reshape(rates.shape), starts)
    else:
        exposure = np.add.reduceat(table.exposure, np.arange(len(starts)), axis=-1)
    fitted = _fit(rates, exposure.reshape(rates.shape), starts, men)
    # Where a group spans one of those ages, its start stands in.
    kept = np.unique(np.searchsorted(starts, KEPT_AGES, side="right") - 1)
    return _keep_expectancies(fitted, starts[kept], ex[:, kept], men).reshape(*shape, -1)


def _standard(male: np.ndarray) -> Array:
    """Logits of a round-figured low-mortality schedule: childhood, accidents and ageing.

        m(x) = g(x) + (c(x) + A·expit((x − 17) / 1.5))·(1 − g(x))
        c(0) = 0.008,   c(x) = 0.0006 / x,   g(x) = expit(G + b·(x − 80))

    Men have A = 0.0007 and G = −2.5, and women 0.0002 and −3. b is 0.095 under 80, then 0.11.

    Source: ours.
    """
    men = male[:, None]
    childhood = np.where(_AGES == 0, 0.008, 0.0006 / np.maximum(_AGES, 1))
    adults = np.where(men, 0.0007, 0.0002) * expit((_AGES - 17) / 1.5)
    slope = np.where(_AGES < 80, 0.095, _OLD_AGE_SLOPE)
    ageing = expit(np.where(men, -2.5, -3.0) + slope * (_AGES - 80))
    return logit(ageing + (childhood + adults) * (1 - ageing))


def _spline(open_age: int) -> tuple[Array, Array]:
    """The basis by (age, parameter), and the penalty. The last parameter is the old-age slope."""
    knots = _KNOTS[: max(np.searchsorted(_KNOTS, open_age - 5, side="right"), 4)]
    tents = [np.interp(_AGES, knots, row) for row in np.eye(len(knots))]
    basis = np.stack([*tents, np.maximum(_AGES - knots[-1], 0)], axis=-1)
    identity = np.eye(len(knots) + 1)
    steps = np.diff(identity[:-1], axis=0)
    rows = np.vstack([steps / _STEP, np.diff(steps[1:], axis=0) / _BEND, identity[-1:] / _SLOPE])
    return basis, rows.T @ rows + 1e-6 * identity


def _fit(observed: Array, exposure: Array, starts: np.ndarray, male: np.ndarray) -> Array:
    """Fisher scoring. A group's rate is that of its ages, weighted by the survivors to them."""
    standard, (basis, penalty) = _standard(male), _spline(int(starts[-1]))
    widths = np.diff(starts, append=OLDEST + 1)
    offsets = np.zeros((len(observed), basis.shape[1]))
    for _ in range(60):
        rates = expit(standard + offsets @ basis.T)
        alive = np.exp(rates / 2 - rates.cumsum(axis=-1))
        weights = alive / np.repeat(np.add.reduceat(alive, starts, axis=-1), widths, axis=-1)
        expected = np.add.reduceat(weights * rates, starts, axis=-1)
        slopes = np.add.reduceat((weights * rates * (1 - rates))[..., None] * basis, starts, axis=1)
        weighted = (slopes * (exposure / expected)[..., None]).swapaxes(1, 2)
        score = weighted @ (observed - expected)[..., None] - (offsets @ penalty)[..., None]
        step = np.linalg.solve(weighted @ slopes + penalty, score)[..., 0]
        size = np.abs(step @ basis.T).max(axis=-1, keepdims=True)
        # Each table stops by itself, so that its result does not depend on its companions.
        offsets += np.where(size > 1e-5, step / np.maximum(size, 1), 0)
        # Overstated ages must not make the curve fall.
        offsets[:, -1] = np.clip(offsets[:, -1], -0.07, 0.1)
        if size.max() <= 1e-5:
            break
    return expit(standard + offsets @ basis.T)


def _keep_expectancies(rates: Array, ages: np.ndarray, wanted: Array, male: np.ndarray) -> Array:
    """Scale the rates from each age to the next, oldest first, easing in so as to leave no step.

        m'(x) = m(x)·exp(k·band(x)), with |k| ≤ ln 4 such that e(age) = wanted

    A band rises from 0 to 1 over the eight years before its age, and falls as the next one rises.

    Source: ours.
    """
    shares = [np.interp(_AGES, [age - 8, age], [0, 1]) for age in ages]
    for index in reversed(range(len(ages))):
        band = shares[index] - (shares[index + 1] if index + 1 < len(ages) else 0)
        change = np.zeros((len(rates), 1))
        for _ in range(6):
            trials = rates * np.exp(np.stack([change, change + 1e-5]) * band)
            at, near = life_table.from_rates(trials, male=male).ex[..., ages[index]]
            step = 1e-5 * (at - wanted[:, index]) / np.maximum(at - near, 1e-12)
            change = np.clip(change + step[:, None], -_MOST_CORRECTION, _MOST_CORRECTION)
        rates = rates * np.exp(change * band)
    return rates


def _implied_exposure(rates: Array, lived: Array, starts: np.ndarray) -> Array:
    """The person-years with which chance would make adult rates as rough as these are.

        E(x) = B·L(x),   B = 0.455 / median((Δ³ ln m)² / 20·d), within [100, 1e6]

    d is the mean of the table's deaths in the four groups of each difference, at ages 25 to 84.
    With fewer than six such groups, B = 1e6.

    Source: ours.
    """
    adult = (starts >= 25) & (starts < min(85, starts[-1]))
    if adult.sum() < 6:
        return lived * 1e6
    # The log of a count has a variance of one over it, and its third difference twenty times that.
    rough = np.diff(np.log(np.maximum(rates[:, adult], 1e-6)), 3) ** 2 / 20
    deaths = (rates * lived)[:, adult]
    around = np.lib.stride_tricks.sliding_window_view(deaths, 4, axis=-1).mean(axis=-1)
    births = 0.455 / np.maximum(np.median(rough * around, axis=-1), 1e-12)  # The median of χ²(1).
    return lived * np.clip(births, 100, 1e6)[:, None]
