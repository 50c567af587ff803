"""Period life tables, complete or abridged.

Age is the last axis and ends in an open group; `starts` is where each group begins, single ages
by default. `male` says which rows are men's, and by default the axis before age is sex.

In the formulas a group starts at x and is n years wide, a(x) is the years lived in it by those who
die in it, and l(0) = 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from projections.ages import Array
from projections.text import ProjectionError, Text

BY_SEX = np.array([True, False])
RADIX = 100_000


@dataclass(frozen=True)
class LifeTable:
    """Survivors and years lived, for one newborn. The other columns follow from them."""

    starts: np.ndarray
    lx: Array
    Lx: Array
    exposure: Array | None = None
    """The person-years behind each rate, where the table was made from deaths."""

    @cached_property
    def dx(self) -> Array:
        """Deaths in each group.

            d(x) = l(x) − l(x + n),   d(ω) = l(ω)

        Source: Preston and others (2001), chapter 3.
        """
        return self.lx - np.concatenate([self.lx[..., 1:], np.zeros_like(self.lx[..., :1])], -1)

    @cached_property
    def Tx(self) -> Array:
        """Years lived from each age on.

            T(x) = Σ L(y) over y ≥ x

        Source: Preston and others (2001), chapter 3.
        """
        return self.Lx[..., ::-1].cumsum(axis=-1)[..., ::-1]

    @property
    def qx(self) -> Array:
        """Probabilities of dying.

            q(x) = d(x) / l(x)

        Source: Preston and others (2001), chapter 3.
        """
        return self.dx / self.lx

    @property
    def mx(self) -> Array:
        """Central death rates.

            m(x) = d(x) / L(x)

        Source: Preston and others (2001), chapter 3.
        """
        return self.dx / self.Lx

    @property
    def ex(self) -> Array:
        """Life expectancy at each age.

            e(x) = T(x) / l(x)

        Source: Preston and others (2001), chapter 3.
        """
        return self.Tx / self.lx

    @property
    def e0(self) -> Array:
        """Life expectancy at birth.

            e(0) = Σ L(x)

        Source: Preston and others (2001), chapter 3.
        """
        return self.Lx.sum(axis=-1)

    def abridged(self, starts: ArrayLike) -> "LifeTable":
        """The same table in wider groups, or with an earlier open group.

            l'(x) = l(x),   L'(x) = Σ L(y) over the new group's ages

        Source: standard arithmetic.
        """
        at = np.searchsorted(self.starts, starts)
        return LifeTable(self.starts[at], self.lx[..., at], np.add.reduceat(self.Lx, at, axis=-1))


def from_rates(
    mx: Array, starts: Sequence[int] | None = None, *, male: ArrayLike = BY_SEX
) -> LifeTable:
    """The table with these central death rates.

        q(x) = n·m(x) / (1 + (n − a(x))·m(x)),   l(x + n) = l(x)·(1 − q(x))
        L(x) = n·l(x + n) + a(x)·d(x),   L(ω) = l(ω) / m(ω)

    `_years_lived_by_the_dying` gives a(x).

    Source: Preston and others (2001), chapter 3.
    """
    ages = _starts(mx, starts)
    if (mx[..., -1] <= 0).any():
        raise ProjectionError(
            Text(
                "The open age group ({age}+) has no deaths, so its life expectancy has no end. "
                "Pool more years, or open the group at a younger age."
            ),
            age=ages[-1],
        )
    widths, closed = np.diff(ages), mx[..., :-1]
    ax = _years_lived_by_the_dying(closed, ages, male)
    return _assemble(ages, widths * closed / (1 + (widths - ax) * closed), ax, mx[..., -1])


def from_deaths(
    deaths: Array, exposure: Array, starts: Sequence[int] | None = None, *, male: ArrayLike = BY_SEX
) -> LifeTable:
    """The table for these deaths and person-years.

        m(x) = deaths(x) / exposure(x), and then as `from_rates`

    Source: Preston and others (2001), chapter 3.
    """
    if (exposure <= 0).any():
        ages = _starts(deaths, starts)
        raise ProjectionError(
            Text("Nobody lives at age {age}, so it has no death rate. Use wider age groups."),
            age=ages[np.nonzero(exposure <= 0)[-1][0]],
        )
    return replace(from_rates(deaths / exposure, starts, male=male), exposure=exposure)


def from_probabilities(
    qx: Array,
    starts: Sequence[int] | None = None,
    *,
    open_rate: Array | None = None,
    male: ArrayLike = BY_SEX,
) -> LifeTable:
    """The table with these probabilities of dying.

    The open group's is 1 and says nothing, so without its `open_rate` the rates go on rising from
    the last closed group.

        m(x) = q(x) / (n − (n − a(x))·q(x)), and l and L as in `from_rates`

    a(x) depends on m(x), so the two are iterated from m = −ln(1 − q) / n. The open rate that stands
    in for a missing one is ours: 1 / `years_left` of `old_age_rates`.

    Source: Preston and others (2001), chapter 3; ours.
    """
    ages = _starts(qx, starts)
    widths, closed = np.diff(ages), qx[..., :-1]
    if (closed >= 1).any():
        raise ProjectionError(
            Text(
                "The probability of dying at age {age} is 1, which leaves nobody for the later "
                "ages."
            ),
            age=ages[np.nonzero(closed >= 1)[-1][0]],
        )
    mx = -np.log1p(-closed) / widths
    for _ in range(3 if widths.max() == 1 else 12):
        ax = _years_lived_by_the_dying(mx, ages, male)
        mx = closed / (widths - (widths - ax) * closed)
    if open_rate is None:
        ahead = old_age_rates(
            np.log(np.maximum(mx[..., -1], 1e-3)), np.arange(70) + (widths[-1] + 1) / 2
        )
        open_rate = 1 / years_left(ahead)
    return _assemble(ages, closed, ax, open_rate)


def from_years_lived(Lx: Array, *, male: ArrayLike = BY_SEX) -> LifeTable:
    """A complete table with exactly these Lx. Its survivors are interpolated between them.

        l(1) = max((L(0) − a(0)) / (1 − a(0)), L(1)), iterated with a(0) at m(0) = −ln l(1)
        l(x) = (L(x − 1) + L(x)) / 2,   l(ω) = L(ω − 1)·√(L(ω − 1) / L(ω − 2))

    Source: ours.
    """
    l1 = Lx[..., 0]
    for _ in range(4):
        a0 = _infant_years(-np.log(l1), male)
        l1 = (Lx[..., 0] - a0) / (1 - a0)
    lx = np.ones_like(Lx)
    lx[..., 2:-1] = (Lx[..., 1:-2] + Lx[..., 2:-1]) / 2
    lx[..., 1] = np.maximum(l1, Lx[..., 1])
    lx[..., -1] = Lx[..., -2] * np.sqrt(Lx[..., -2] / Lx[..., -3])
    return LifeTable(np.arange(Lx.shape[-1]), lx, Lx)


def survival_ratios(Lx: Array, step: int) -> Array:
    """Survival into each age over a step: newborns first, and the last two ages together last.

        S(0) = L(0) / n,   S(x) = L(x) / L(x − n),   S(ω) = T(ω) / T(ω − n),   n = step

    Source: Ciganda (2024).
    """
    newborn = Lx[..., :1] / step
    last_two = Lx[..., -1:] / Lx[..., -2:].sum(axis=-1, keepdims=True)
    return np.concatenate([newborn, Lx[..., 1:-1] / Lx[..., :-2], last_two], axis=-1)


def years_lived(ratios: Array, step: int) -> Array:
    """The Lx that give these survival ratios.

        L(x) = n·S(0)·S(n)·...·S(x),   L(ω) = L(ω − n)·S(ω) / (1 − S(ω)),   n = step

    Source: standard arithmetic.
    """
    closed = step * ratios[..., :-1].cumprod(axis=-1)
    return np.concatenate(
        [closed, closed[..., -1:] * ratios[..., -1:] / (1 - ratios[..., -1:])], -1
    )


def old_age_rates(level: Array, years_on: Array, slope: float = 0.11) -> Array:
    """Kannisto's logistic, from a death rate of exp(level), with a slope usual at old ages.

        m(k) = m0·exp(slope·k) / (1 + m0·(exp(slope·k) − 1)),   m0 = exp(level),   k = years_on

    The source fits the slope; 0.11 is our constant. A rate that starts at 1 or more stays level.

    Source: Thatcher and others (1998).
    """
    start = np.exp(level)[..., None]
    rise = np.exp(slope * years_on)
    return start * rise / (1 + np.minimum(start, 1) * (rise - 1))


def years_left(mx: Array) -> Array:
    """Life expectancy at the first of these old single ages, of which the last is open.

        e = Σ L(x), with L as in `from_rates` and a(x) = ½, `_kept_in_bounds`

    Source: Preston and others (2001), chapter 3.
    """
    closed = mx[..., :-1]
    ax = _kept_in_bounds(np.full(closed.shape, 0.5), closed, 1)
    return _assemble(np.arange(mx.shape[-1]), closed / (1 + (1 - ax) * closed), ax, mx[..., -1]).e0


def _starts(values: Array, starts: Sequence[int] | None) -> np.ndarray:
    return np.arange(values.shape[-1]) if starts is None else np.asarray(starts)


def _assemble(ages: np.ndarray, qx: Array, ax: Array, open_rate: Array) -> LifeTable:
    # A floor keeps absurd rates from leaving nobody at all to divide by.
    surviving = np.maximum((1 - qx).cumprod(axis=-1), 1e-300)
    lx = np.concatenate([np.ones((*qx.shape[:-1], 1)), surviving], axis=-1)
    closed = np.diff(ages) * lx[..., 1:] + ax * (lx[..., :-1] - lx[..., 1:])
    return LifeTable(ages, lx, np.concatenate([closed, (lx[..., -1] / open_rate)[..., None]], -1))


def _years_lived_by_the_dying(mx: Array, ages: np.ndarray, male: ArrayLike) -> Array:
    """ax for the closed groups: half a single year, and Greville's formula for wider ones.

        a(x) = n / 2 − n² / 12·(m(x) − k(x)),   k = the slope of ln m, within [−0.1, 0.15]
        a(1 to 4) = 1.651 − 2.816·m(0) for men,   1.522 − 1.518·m(0) for women

    Age 0 takes `_infant_years`. From m(0) = 0.107 on, a(1 to 4) stays at the line's end, 1.350 or
    1.360, where the source has 1.352 and 1.361. The bounds on k, and 0.6 for a group 0-4, are ours.

    Source: Preston and others (2001), chapter 3.
    """
    widths = np.diff(ages)
    ax = np.broadcast_to(widths / 2, mx.shape).copy()
    if widths.max() > 1:
        log_rates = np.log(np.maximum(mx, 1e-6))
        slope = np.clip(np.gradient(log_rates, ages[:-1] + widths / 2, axis=-1), -0.1, 0.15)
        ax = np.where(widths > 1, ax - widths**2 / 12 * (mx - slope), ax)
    if widths[0] == 1:
        ax[..., 0] = _infant_years(mx[..., 0], male)
        if widths[1] == 4:  # Coale and Demeny's West, as in Preston and others (2001), Table 3.3.
            m0 = np.minimum(mx[..., 0], 0.107)
            ax[..., 1] = np.where(male, 1.651 - 2.816 * m0, 1.522 - 1.518 * m0)
    elif widths[0] == 5:  # Most who die under five are infants.
        ax[..., 0] = 0.6
    return _kept_in_bounds(ax, mx, widths)


def _kept_in_bounds(ax: Array, mx: Array, widths: np.ndarray | int) -> Array:
    """Under a rate so high that qx could pass 1, take the force of mortality as constant.

        a(x) = 1 / m − n / (exp(n·m) − 1), where n·m > 1.5

    Source: standard arithmetic.
    """
    total = widths * mx
    high = total > 1.5
    if not high.any():
        return ax
    bounded = np.clip(total, 1.5, 30)
    return np.where(high, (1 - bounded / np.expm1(bounded)) / np.maximum(mx, 1e-9), ax)


def _infant_years(m0: Array, male: ArrayLike) -> Array:
    """The years lived by those who die in infancy.

        boys:  a(0) = 0.14929 − 1.99545·m if m < 0.0230, else min(0.02832 + 3.26021·m, 0.29915)
        girls: a(0) = 0.14903 − 2.05527·m if m < 0.01724, else min(0.04667 + 3.88089·m, 0.31411)

    Source: Andreev and Kingkade (2015).
    """
    boys = np.where(
        m0 < 0.0230, 0.14929 - 1.99545 * m0, np.minimum(0.02832 + 3.26021 * m0, 0.29915)
    )
    girls = np.where(
        m0 < 0.01724, 0.14903 - 2.05527 * m0, np.minimum(0.04667 + 3.88089 * m0, 0.31411)
    )
    return np.where(male, boys, girls)
