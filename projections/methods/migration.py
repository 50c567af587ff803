"""Age patterns of migration. Age is the last axis, in single years from birth."""

import numpy as np

from projections.ages import Array
from projections.methods.consistency import share_out

INDEX_AGES = 91
"""An emigration index adds the rates of the ages 0 to 90."""


def rogers_castro(ages: int) -> Array:
    """The standard schedule of migration rates: children, young adults and a constant.

        m(a) = 0.02·exp(−0.1·a) + 0.06·exp(−0.1·(a − 20) − exp(−0.4·(a − 20))) + 0.003

    It is read at the middle of each age, a = x + ½.

    Source: Rogers and Castro (1981).
    """
    x = np.arange(ages) + 0.5
    labour = 0.06 * np.exp(-0.1 * (x - 20) - np.exp(-0.4 * (x - 20)))
    return 0.02 * np.exp(-0.1 * x) + labour + 0.003


def spread_by_mean_age(population: Array, mean_age: Array) -> Array:
    """Shares by age of those who leave a population, for each of several mean ages.

    The standard schedule is tilted by the least change (an exponential in age) that meets the
    mean. A mean beyond what any tilt gives gets the nearest pattern.

        p(x) ∝ m(x)·N(x)·exp(θ·x), with θ such that Σ (x + ½)·p(x) = mean_age

    m is `rogers_castro`. θ lies within ±0.25, and p is interpolated on a grid of 501 values.

    Source: ours.
    """
    ages = np.arange(population.shape[-1]) + 0.5
    tilts = np.linspace(-0.25, 0.25, 501)
    movers = rogers_castro(len(ages)) * (population + 1e-9) * np.exp(np.outer(tilts, ages - 30))
    family = share_out(np.ones(1), movers, axis=-1)
    position = np.interp(mean_age, family @ ages, np.arange(len(tilts)))
    lower = np.minimum(position.astype(int), len(tilts) - 2)
    part = (position - lower)[..., None]
    return (1 - part) * family[lower] + part * family[lower + 1]


def meet_net(arrivals: Array, departures: Array, net: Array) -> tuple[Array, Array]:
    """Raise one flow and lower the other by one factor, so that they differ by `net`.

        A' = k·A,   D' = D / k,   A' − D' = net
        A' = (G + net) / 2,   D' = (G − net) / 2,   G = √(net² + 4·A·D)

    A is arrivals and D departures. The second line is the solution, and holds where A·D = 0 too.

    Source: ours.
    """
    gross = np.sqrt(net**2 + 4 * arrivals * departures)
    return (gross + net) / 2, (gross - net) / 2


def by_cohort(by_age: Array) -> Array:
    """A year's amounts by age at the event, regrouped by age at the end of the year.

        C(x) = (M(x) + M(x − 1)) / 2,   C(0) = M(0) / 2

    The last age is treated like the rest, so half of its amount is dropped.
    `lexis.migrants_by_cohort` keeps it.

    Source: standard arithmetic.
    """
    cohorts = by_age / 2
    cohorts[..., 1:] += by_age[..., :-1] / 2
    return cohorts


def at_the_move(at_census: Array, span: float) -> Array:
    """Movers by age at the move, from their ages at a census up to `span` years later.

    A census does not ask those born since. If it has none, the moves of the youngest ages are
    raised by the part that such children would have made.

        M(x) = Σy C(y)·s(y, x) / min(span, y + ½)

    C(y) is the movers aged y at the census, and s(y, x) the time that someone aged y + ½ spent at
    age x in the last `span` years. To raise an age under `span` is to divide it by Σ s(y, x) / span
    over the ages y that were asked.

    Source: ours.
    """
    ages = np.arange(at_census.shape[-1])
    middle, starts = ages[:, None] + 0.5, ages[None]
    earliest = np.maximum(middle - span, 0)
    spent = np.maximum(np.minimum(middle, starts + 1) - np.maximum(earliest, starts), 0)
    spread = spent / (middle - earliest)
    movers = at_census @ spread
    if not at_census[..., : int(span)].any():
        movers /= np.minimum(spent[int(span) :].sum(axis=0) / span + (ages >= span), 1)
    return movers


def leaving_again(rates: Array, step: int) -> Array:
    """By age on arrival, the share of a step's immigrants whom yearly `rates` take away in it.

        gone(x) = Σk (1 − (1 − e(x + 1))·...·(1 − e(x + k))) / n,   k = 1, ..., n − 1

    e is the `rates` and n the `step`. Arrivals are even over its years, and none leaves in the year
    of arrival.

    Source: ours.
    """
    ages = np.arange(rates.shape[-1])
    staying, gone = np.ones_like(rates), np.zeros_like(rates)
    for years in range(1, step):
        staying = staying * (1 - rates[..., np.minimum(ages + years, ages[-1])])
        gone += (1 - staying) / step
    return gone
