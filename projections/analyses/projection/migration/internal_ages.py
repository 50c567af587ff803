"""Learn the ages of internal migrants from how the departments' cohorts grew.

A model schedule misses what matters most, such as students leaving for the capital at 18. Past
estimates show it: a cohort that outgrew the country's, beyond its own mortality, gained migrants.

The rule is Cohorte's own, and docs/methods/migration.md describes it. Arrays are by (department,
sex, age at the end of the year). A is arrivals, D departures and P the people `at_risk`.
"""

import numpy as np

from projections.ages import Array
from projections.methods.cohort_component import age_on
from projections.methods.consistency import share_out
from projections.methods.migration import INDEX_AGES, meet_net
from projections.observed.baseline import Baseline
from projections.text import Text

_FEWEST_YEARS = 4


def learn_ages(
    baseline: Baseline, survival: Array, arrivals: Array, departures: Array, at_risk: Array
) -> tuple[Array, Array]:
    """Arrivals and departures whose balance follows the past by age, and the flows in total.

        E(i, x, t) ∝ N(i, x − 1, t)·S(i, x), scaled so that Σi E = Σi N(i, x, t + 1)
        r(i, x, t) = N(i, x, t + 1) / E(i, x, t) − 1
        net = (1 − z)·(A − D) + z·P·(the mean of r over t)

    N is the past estimates, S the `survival` ratios, and z the weight from `_credibility`. Two
    corrections then alternate 100 times, each spread in proportion to A + D: a department's net
    over all ages returns to the model's, by sex, and each age's net over all departments to zero.
    With fewer than four pairs of consecutive years, the flows are returned as they came.

    Source: ours.
    """
    if len(baseline.history["year"]) <= _FEWEST_YEARS:
        return arrivals, departures
    # Departments mostly borrow the country's births, and the misfit would pass for migration.
    history = baseline.without_birth_waves().sel(department=baseline.departments).dropna("year")
    yearly = np.flatnonzero(np.diff(history["year"].values) == 1)
    if len(yearly) < _FEWEST_YEARS:
        return arrivals, departures
    stocks = history.transpose("year", ...).values
    expected = share_out(
        stocks[yearly + 1].sum(axis=1, keepdims=True), age_on(stocks[yearly]) * survival[1:], axis=1
    )
    rates = np.divide(
        stocks[yearly + 1] - expected, expected, out=np.zeros_like(expected), where=expected > 0
    )
    modelled, gross = arrivals - departures, arrivals + departures
    net = modelled + _credibility(rates, gross, at_risk) * (rates.mean(axis=0) * at_risk - modelled)
    # Past growth also holds migration from abroad and census errors, so only its shape is taken.
    for _ in range(100):
        net += share_out((modelled - net).sum(axis=-1, keepdims=True), gross, axis=-1)
        net -= share_out(net.sum(axis=0), gross, axis=0)
    baseline.report.note(
        Text(
            "The ages of internal migrants were fitted to how each department's cohorts grew in "
            "{first}-{last}. Each department keeps its net total."
        ),
        first=int(history["year"][yearly[0]]),
        last=int(history["year"][yearly[-1] + 1]),
    )
    return _with_the_same_index(arrivals, departures, net, at_risk)


def _with_the_same_index(
    arrivals: Array, departures: Array, net: Array, at_risk: Array
) -> tuple[Array, Array]:
    """Flows that differ by `net`, with each department's emigration index as it was.

        A' = (G + net) / 2,   D' = (G − net) / 2,   G = √(net² + 4·k²·A·D)
        Σ D' / P = Σ D / P over the ages 0 to 90, which sets k by department and sex

    k takes 30 rounds of scaling. If the net losses alone pass the index, k tends to 0 and the index
    comes out higher.

    Source: ours.
    """

    def index(leavers: Array) -> Array:
        rates = np.divide(leavers, at_risk, out=np.zeros_like(leavers), where=at_risk > 0)
        return rates[..., :INDEX_AGES].sum(axis=-1, keepdims=True) + 1e-12

    scale = np.ones((*net.shape[:-1], 1))
    for _ in range(30):
        scale *= index(departures) / index(meet_net(scale * arrivals, scale * departures, net)[1])
    return meet_net(scale * arrivals, scale * departures, net)


def _credibility(rates: Array, gross: Array, at_risk: Array) -> Array:
    """The weight of the past against the model: low where it is unsteady and few people move.

        z = τ² / (τ² + s²),   τ = (A + D) / (2·P),   s² = the variance of r over the years

    z is 0 at age 0, from age 85 on, and where the model has no movers.

    Source: ours.
    """
    doubt = (np.divide(gross, at_risk, out=np.zeros_like(gross), where=at_risk > 0) / 2) ** 2
    noise = rates.var(axis=0)
    weight = np.divide(doubt, doubt + noise, out=np.zeros_like(doubt), where=doubt > 0)
    weight[..., 0] = 0  # Newborns have no earlier stock to have grown from.
    weight[..., 85:] = 0  # Nor has a split open group any real detail.
    return weight
