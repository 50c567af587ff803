"""Age patterns of migration. Age is the last axis, in single years from birth."""

import numpy as np

from projections.ages import Array
from projections.methods.consistency import share_out

INDEX_AGES = 91
"""An emigration index adds the rates of the ages 0 to 90."""


def rogers_castro(ages: int) -> Array:
    """Rogers and Castro's (1981) standard schedule: children, young adults and a constant."""
    x = np.arange(ages) + 0.5
    labour = 0.06 * np.exp(-0.1 * (x - 20) - np.exp(-0.4 * (x - 20)))
    return 0.02 * np.exp(-0.1 * x) + labour + 0.003


def spread_by_mean_age(population: Array, mean_age: Array) -> Array:
    """Shares by age of those who leave a population, for each of several mean ages.

    The standard schedule is tilted by the least change (an exponential in age) that meets the
    mean. A mean beyond what any tilt gives gets the nearest pattern.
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
    """Raise one flow and lower the other by one factor, so that they differ by `net`."""
    gross = np.sqrt(net**2 + 4 * arrivals * departures)
    return (gross + net) / 2, (gross - net) / 2


def by_cohort(by_age: Array) -> Array:
    """A year's amounts by age at the event, regrouped by age at the end of the year."""
    cohorts = by_age / 2
    cohorts[..., 1:] += by_age[..., :-1] / 2
    return cohorts


def at_the_move(at_census: Array, span: float) -> Array:
    """Movers by age at the move, from their ages at a census up to `span` years later.

    A census does not ask those born since. If it has none, the moves of the youngest ages are
    raised by the part that such children would have made.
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
    """By age on arrival, the share of a step's immigrants whom yearly `rates` take away in it."""
    ages = np.arange(rates.shape[-1])
    staying, gone = np.ones_like(rates), np.zeros_like(rates)
    for years in range(1, step):
        staying = staying * (1 - rates[..., np.minimum(ages + years, ages[-1])])
        gone += (1 - staying) / step
    return gone
