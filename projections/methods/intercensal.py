"""Cohorts between two censuses, a whole number of years apart.

Stocks are by (year, ..., single age), both censuses included. Events are by (step, ..., age at the
end of the step), and a step's births count among its changes at age 0.

In the formulas the censuses are K steps apart, and N(k) is one cohort after k steps. The closing
census's open group counts as the cohort of its first age, and older cohorts end with nobody.
"""

import numpy as np

from projections.ages import Array
from projections.methods.cohort_component import age_on
from projections.methods.consistency import share_out
from projections.methods.graduation import close_at


def close(start: Array, changes: Array, births: Array, end: Array) -> tuple[Array, Array]:
    """The stocks that meet both censuses, and each cohort's closing error.

    The error is spread evenly over the time that the cohort lived between the censuses.

        S(k) = N(0) + the changes of the first k steps,   R = N(K) − S(K)
        N(k) = S(k) + w(k)·R
        w(k) = k / K, or (2j − 1) / (2J − 1) for a cohort born between the censuses

    Such a cohort has been through j of its J steps, counting that of its birth. INE prints this
    share with one letter for both, and leaves its oldest cohorts unclosed. Where a cohort would go
    negative, a rule of ours applies instead: N(k) = max(S(k) + R, 0)·(ρ + w(k)·(1 − ρ)), with
    ρ = E / (E + R) and E its first size or its births.

    Source: INE (2014), section 2.1d.
    """
    steps, top = len(changes), start.shape[-1] - 1
    opening = _shifted(start, steps, steps)
    carried = opening + _running(_by_cohort(changes))
    error = _shifted(end, 0, steps) - carried[-1]
    elapsed = _running(_weights(np.ones(steps), start))
    closed = carried + elapsed * error
    # An even share can overdraw a cohort that is dying out, so there the error is a proportion.
    entered = opening.copy()
    entered[..., :steps] = np.moveaxis(births[::-1], 0, -1)
    ratio = np.divide(entered, entered + error, out=np.ones_like(error), where=entered + error > 0)
    proportional = np.maximum(carried + error, 0) * (ratio + elapsed * (1 - ratio))
    closed = np.where((closed[1:-1] < 0).any(axis=0), proportional, closed)
    return _stocks(closed, start, end), close_at(error, top)


def residual_migration(
    start: Array, changes: Array, births: Array, end: Array, timing: Array
) -> tuple[Array, Array]:
    """Internal and international net migrants in each step.

    The second axis of `changes` is the region. The total is what births and deaths leave
    unexplained; the internal part is what the country's intercensal survival ratios leave. It is
    spread evenly over the steps, and the international part by `timing`.

        total(i) = N(i, K) − N(i, 0) − Σ changes(i)
        internal(i) = N(i, K) − E(i)·Σj N(j, K) / Σj E(j)
        international(i) = total(i) − internal(i)

    E is the cohort at the first census, or its births. Each region keeps its own residual by
    cohort, where INE gives them all the country's ages.

    Source: INE (2005), section I.2.
    """
    steps = len(changes)
    entered, closing = _shifted(start, steps, steps), _shifted(end, 0, steps)
    total = closing - entered - _by_cohort(changes).sum(axis=0)
    entered[..., :steps] = np.moveaxis(births[::-1], 0, -1)
    internal = closing - share_out(closing.sum(axis=0), entered, axis=0)
    return (
        _by_age(internal * _weights(np.ones(steps), start)),
        _by_age((total - internal) * _weights(timing, start)),
    )


def residual_by_exposure(
    stocks: Array, changes: Array, timing: Array, mobility: Array
) -> tuple[Array, Array]:
    """The same net migrants, placed where and when people were there to move.

    A cohort moves most in the steps in which it is large and of a mobile age. The country's
    residual is international: it follows `timing` too, and each region has its share of the people
    of each step. What that leaves of a region's residual is internal.

        X(i, k) = (N(i, k − 1) + N(i, k))·mobility(age),   X(k) = Σi X(i, k)
        international(i, k) = Σj total(j)·timing(k)·X(i, k) / Σk timing(k)·X(k)
        internal(i, k) = (total(i) − Σk international(i, k))·X(k) / Σk X(k)

    total is as in `residual_migration`. A cohort that `timing` gives no weight follows X alone.

    Source: ours.
    """
    steps, start = len(changes), stocks[0]
    total = _shifted(stocks[-1], 0, steps) - _shifted(start, steps, steps)
    total -= _by_cohort(changes).sum(axis=0)
    exposed = np.maximum(age_on(stocks[:-1]) + stocks[1:], 0) * mobility
    exposed = _by_cohort(exposed) + 1e-9 * _weights(np.ones(steps), start)
    in_country = exposed.sum(axis=1, keepdims=True)
    timed = in_country * timing.reshape(-1, *[1] * start.ndim)
    timed = np.where(timed.any(axis=0), timed, in_country)
    international = share_out(share_out(total.sum(axis=0), timed, axis=0), exposed, axis=1)
    internal = share_out(total - international.sum(axis=0), in_country, axis=0)
    return _by_age(internal), _by_age(international)


def cohort_totals(events: Array) -> Array:
    """Add events over the steps, by age at the end of the last.

        total(x) = Σk events(k, x − (K − k)),   k = 1, ..., K

    Source: standard arithmetic.
    """
    return close_at(_by_cohort(events).sum(axis=0), events.shape[-1] - 1)


def splice(
    projected: Array, start: Array, end: Array, oldest: int, timing: Array | None = None
) -> Array:
    """Bend projected stocks onto both ends: each cohort's ratio to them changes evenly with time.

    The ages from `oldest` on share one ratio. With `timing`, the ratio of the regions' sum (the
    second axis) changes by those weights instead, and only their shares of it change evenly.

        N(k) = P(k)·(r(0) + w(k)·(r(K) − r(0))),   r = census / P

    P is the projected cohort and w is as in `close`. r(0) is 1 for a cohort born between the
    censuses. INE describes a relative, progressive adjustment by cohort and prints no formula, so
    this one is our reading.

    Source: INE (2005), section I.2; ours.
    """
    evenly = _bent(projected, start, end, oldest, np.ones(len(projected) - 1))
    if timing is None:
        return evenly
    whole = _bent(projected.sum(axis=1), start.sum(axis=0), end.sum(axis=0), oldest, timing)
    return share_out(whole[:, None], evenly, axis=1)


def at_the_same_ratios(projected: Array, counted: Array, oldest: int) -> Array:
    """The last projected stock, with each cohort's ratio to a census at the first.

        N(x, K) = P(x, K)·counted(x − K) / P(x − K, 0)

    The ages from `oldest` on share one ratio. Cohorts born since stay as projected.

    Source: ours.
    """
    steps = len(projected) - 1
    excess = _shifted(_ratio(counted, projected[0], oldest) - 1, steps, steps)
    return projected[-1] * (1 + excess[..., :-steps])


def _bent(projected: Array, start: Array, end: Array, oldest: int, timing: Array) -> Array:
    steps = len(timing)
    cohorts = np.stack([_shifted(stock, steps - k, steps) for k, stock in enumerate(projected)])
    first = 1 + _shifted(_ratio(start, projected[0], oldest) - 1, steps, steps)
    ratios = _ratio(end, projected[-1], oldest)
    last = np.concatenate([ratios, np.repeat(ratios[..., -1:], steps, axis=-1)], axis=-1)
    elapsed = _running(_weights(timing, start))
    return _stocks(cohorts * (first + elapsed * (last - first)), start, end)


def _ratio(counted: Array, projected: Array, oldest: int) -> Array:
    over, under = close_at(counted, oldest), close_at(projected, oldest)
    ratios = np.divide(over, under, out=np.ones_like(over), where=under > 0)
    return ratios[..., np.minimum(np.arange(counted.shape[-1]), oldest)]


def _weights(timing: Array, like: Array) -> Array:
    """Each step's share of a cohort's total. A cohort lives half of the step of its birth.

        share(k) = timing(k)·a(k) / Σ timing·a,   a = 0 before birth, ½ in its step, then 1

    Source: INE (2014), section 2.1d; INE (2005), section I.2.
    """
    steps = len(timing)
    age_at_end = np.arange(like.shape[-1] + steps) - np.arange(steps)[::-1, None]
    lived = np.clip(age_at_end + 0.5, 0, 1)
    timed = timing[:, None] * lived
    shares = share_out(np.ones(1), np.where(timed.any(axis=0), timed, lived), axis=0)
    return shares.reshape(steps, *[1] * (like.ndim - 1), -1)


def _shifted(by_age: Array, years_left: int, steps: int) -> Array:
    """By cohort, which is known by its age at the closing census."""
    return np.pad(by_age, [*[(0, 0)] * (by_age.ndim - 1), (years_left, steps - years_left)])


def _by_cohort(events: Array) -> Array:
    steps = len(events)
    return np.stack([_shifted(step, steps - 1 - k, steps) for k, step in enumerate(events)])


def _by_age(cohorts: Array) -> Array:
    steps = len(cohorts)
    top = cohorts.shape[-1] - steps - 1
    return np.stack([close_at(step[..., steps - 1 - k :], top) for k, step in enumerate(cohorts)])


def _running(events: Array) -> Array:
    return np.concatenate([np.zeros_like(events[:1]), events.cumsum(axis=0)])


def _stocks(cohorts: Array, start: Array, end: Array) -> Array:
    return np.concatenate([start[None], _by_age(cohorts[1:])[:-1], end[None]])
