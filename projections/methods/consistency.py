"""Three ways of making departments add up to their country, in stocks and in every event.

The country's step has one region. Each function takes the departments' population at the start
of the step, so that it can put into `adjustment` exactly what the events leave unexplained.
"""

from dataclasses import fields, replace

import numpy as np

from projections.ages import Array
from projections.methods.cohort_component import Step, age_on


def scale_to_country(start: Array, departments: Step, country: Step) -> Step:
    """Scale births, deaths and people to the country's, by sex and age.

        X'(i) = X(i)·X(country) / Σj X(j), for X in births, deaths and people
        M'(i) = M(i) + (M(country) − Σj M(j))·N(i) / Σj N(j)

    M is net international migration, and N the people at the end of the step.

    Source: ours.
    """
    scaled = replace(
        departments,
        population=share_out(country.population, departments.population, axis=-3),
        births=share_out(country.births, departments.births, axis=-2),
        deaths=share_out(country.deaths, departments.deaths, axis=-3),
    )
    # Emigrants that one department lacked have still left the country, from the others.
    elsewhere = country.international - departments.international.sum(axis=-3, keepdims=True)
    moved = departments.international + share_out(elsewhere, departments.population, axis=-3)
    return _balanced(start, replace(scaled, international=moved))


def add_up(departments: Step) -> Step:
    """The country as the sum of its departments.

        X(country) = Σi X(i), for people and every event; net internal migration = 0

    Source: INE (2014), section 1, note 3.
    """
    sums = {
        field.name: getattr(departments, field.name).sum(
            axis=-2 if field.name == "births" else -3, keepdims=True
        )
        for field in fields(Step)
        if getattr(departments, field.name) is not None
    }
    return Step(**sums | {"internal": np.zeros_like(sums["internal"])})


def take_remainder(start: Array, departments: Step, country: Step, index: int) -> Step:
    """Give one department what the others leave of the country. It can come out negative.

        X(k) = X(country) − Σ X(i) over i ≠ k

    X is people, births, deaths or international migrants. Deaths alone are kept from going
    negative: k then has none, and the others' are scaled to the country's. That rule is ours.

    Source: INE (2014), section 1, note 3.
    """

    def rest(name: str, axis: int = -3) -> Array:
        parts = getattr(departments, name).copy()
        own = np.moveaxis(parts, axis, 0)
        own[index] += getattr(country, name).squeeze(axis) - own.sum(axis=0)
        return parts

    taken = replace(
        departments,
        population=rest("population"),
        births=rest("births", -2),
        deaths=np.maximum(rest("deaths"), 0),
        international=rest("international"),
    )
    # Where the others have more deaths than the country, theirs give way.
    deaths = share_out(country.deaths, taken.deaths, axis=-3)
    return _balanced(start, replace(taken, deaths=deaths))


def share_out(total: Array, weights: Array, *, axis: int) -> Array:
    """Share a total in proportion to weights, or equally where they are all zero.

        part(i) = total·w(i) / Σj w(j)

    Source: standard arithmetic.
    """
    whole = weights.sum(axis=axis, keepdims=True)
    shares = np.divide(
        weights, whole, out=np.full(weights.shape, 1 / weights.shape[axis]), where=whole > 0
    )
    return total * shares


def explained_by_events(start: Array, step: Step) -> Array:
    """The balancing equation, without the adjustment.

        N(x, t + 1) = N(x − 1, t) − D(x) + international(x) + internal(x)

    At age 0 the births stand in for N(x − 1, t), and the open group keeps its own people too.

    Source: INE (2014), section 1.
    """
    expected = age_on(start) - step.deaths + step.international + step.internal
    expected[..., 0] += step.births
    return expected


def _balanced(start: Array, step: Step) -> Step:
    return replace(step, adjustment=step.population - explained_by_events(start, step))
