"""Migration between departments: who leaves each, and where they go (INE 2014, section 6)."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from projections.ages import Array
from projections.analyses.arrays import to_single_ages
from projections.analyses.projection.cohort_growth import learn_ages
from projections.analyses.projection.ground import Ground
from projections.analyses.projection.international import both_sexes, for_each_sex
from projections.methods import migration
from projections.methods.consistency import share_out
from projections.methods.graduation import repeat_rates, split_counts
from projections.methods.migration import INDEX_AGES
from projections.naming import input_name
from projections.text import ProjectionError, Text


class Moves(NamedTuple):
    """By (department, sex, age at the end of the step)."""

    leaving: Array
    destinations: Array


def internal_moves(ground: Ground, survival: Array) -> Moves | None:
    """`survival` is the one-year ratios near the base date, by (region, sex, single age)."""
    inputs = ground.context.inputs
    if not any(
        kind in inputs for kind in ("migration_flows", "emigration_rates", "emigration_index")
    ):
        ground.report.warn(
            Text(
                "Neither flows nor rates of internal migration were given, so nobody moves "
                "between departments."
            )
        )
        return None
    span = ground.settings.migration.flow_years
    # Flows are set against the population at the middle of the years that they cover.
    middle = round(ground.timeline.base_year + ground.timeline.offset - span / 2 - 0.5 + 1e-9)
    people = ground.observed.exposure([middle], reach=np.inf).values[1:, 0]
    rates, arrivals = _given_rates(ground), _given_destinations(ground)
    from_flows = rates is None and arrivals is None
    if rates is None and "migration_flows" not in inputs:
        rates = _model_rates(ground, people)
    if rates is None or arrivals is None:
        flow_rates, flow_arrivals = _from_flows(ground, people)
        rates = flow_rates if rates is None else rates
        arrivals = flow_arrivals if arrivals is None else arrivals
    _warn_of_one_way(ground, rates, arrivals)
    departures = migration.by_cohort(rates * people)
    arrivals = share_out(departures.sum(axis=0), migration.by_cohort(arrivals), axis=0)
    at_risk = migration.by_cohort(people)
    at_risk[..., 0] *= 2  # A year's newborns are a whole cohort, exposed for half the year.
    if (
        from_flows
        and "age" not in inputs.frame("migration_flows")
        and ground.settings.migration.learn_ages
    ):
        arrivals, departures = learn_ages(ground, survival, arrivals, departures, at_risk)
    return _over_a_step(ground, arrivals, departures, at_risk)


def _warn_of_one_way(ground: Ground, rates: Array, arrivals: Array) -> None:
    closed = ~(rates.any(axis=(1, 2)) & arrivals.any(axis=(1, 2)))
    if closed.any() and len(rates) > 1:
        ground.report.warn(
            Text(
                "By the inputs on internal migration, nobody leaves or nobody arrives in: {names}."
            ),
            names=ground.names(np.array(ground.departments)[closed]),
        )


def _over_a_step(ground: Ground, arrivals: Array, departures: Array, at_risk: Array) -> Moves:
    step = ground.timeline.step

    def on_the_way(single: Array) -> Array:
        """Add up, for each age at the end of the step, the ages that its cohort passed through."""
        padded = np.concatenate([np.zeros((*single.shape[:-1], step - 1)), single], axis=-1)
        return sliding_window_view(padded, step, axis=-1).sum(axis=-1)

    exposed = ground.in_groups(at_risk)
    yearly = np.divide(departures, at_risk, out=np.zeros_like(departures), where=at_risk > 0)
    staying = np.exp(on_the_way(np.log1p(-np.minimum(yearly, 1 - 1e-12))))
    leaving = 1 - np.divide(
        ground.in_groups(staying * at_risk), exposed, out=np.ones_like(exposed), where=exposed > 0
    )
    return Moves(
        np.clip(leaving, 0, 1),
        share_out(np.ones(1), ground.in_groups(on_the_way(arrivals)), axis=0),
    )


def _from_flows(ground: Ground, people: Array) -> tuple[Array, Array]:
    """Yearly rates of leaving, and yearly arrivals, by (department, sex, single age)."""
    if "migration_flows" not in ground.context.inputs:
        raise ProjectionError(
            Text("Internal emigration needs destinations too: give {shares} or {flows}."),
            shares=input_name("destination_shares"),
            flows=input_name("migration_flows"),
        )
    flows, mean_ages = _flows(ground)
    given_index = ground.context.inputs.get("emigration_index")
    index = (
        np.full(people.shape[:2], np.nan)
        if given_index is None
        else ground.by_region(given_index).values[1:]
    )
    rates, arrivals = np.zeros_like(people), np.zeros_like(people)
    for origin, own in enumerate(people):
        yearly = (
            _by_age(flows[origin], mean_ages[origin], own) / ground.settings.migration.flow_years
        )
        np.divide(yearly.sum(axis=0), own, out=rates[origin], where=own > 0)
        total = rates[origin, :, :INDEX_AGES].sum(axis=-1)
        scale = np.divide(
            index[origin], total, out=np.ones(2), where=(total > 0) & np.isfinite(index[origin])
        )[:, None]
        rates[origin] *= scale
        arrivals += yearly * scale
    return rates, arrivals


def _flows(ground: Ground) -> tuple[xr.DataArray, Array]:
    """By (origin, destination, sex), and by age if given; with their mean ages at the move."""
    inputs, settings = ground.context.inputs, ground.settings.migration
    pairs = {"origin": ground.departments, "destination": ground.departments}
    given = both_sexes(ground.context, "migration_flows")
    assert given is not None
    flows = for_each_sex(given).reindex(pairs).fillna(0) / (1 if "sex" in given.dims else 2)
    mean_ages = (
        for_each_sex(inputs.array("migration_flows", "mean_age")).reindex(pairs)
        - settings.flow_years / 2
    )
    if "age" not in flows.dims:
        ground.report.note(
            Text(
                "The flows between departments have no ages. Each was spread over a Rogers-Castro "
                "schedule that meets its mean age, or {age:g} where it has none."
            ),
            age=settings.mean_age,
        )
    return flows.where(flows["origin"] != flows["destination"], 0), mean_ages.fillna(
        settings.mean_age
    ).values


def _by_age(flows: xr.DataArray, mean_ages: Array, people: Array) -> Array:
    """One origin's flows by (destination, sex, single age)."""
    if "age" in flows.dims:
        return to_single_ages(flows, split_counts).values
    shares = [migration.spread_by_mean_age(people[sex], mean_ages[:, sex]) for sex in range(2)]
    return flows.values[..., None] * np.stack(shares, axis=1)


def _model_rates(ground: Ground, people: Array) -> Array:
    """The model schedule, at each department's emigration index."""
    mean_age = ground.settings.migration.mean_age
    ground.report.note(
        Text(
            "Internal migrants follow a Rogers-Castro schedule with a mean age of {age:g}, at "
            "each department's emigration index."
        ),
        age=mean_age,
    )
    everyone = people.sum(axis=(0, 1))
    schedule = migration.spread_by_mean_age(everyone, np.array(mean_age)) / (everyone + 1e-9)
    index = _for_all_departments(ground, ground.context.inputs.array("emigration_index"))
    return index[..., None] * schedule / schedule[:INDEX_AGES].sum()


def _given_rates(ground: Ground) -> Array | None:
    given = ground.context.inputs.get("emigration_rates")
    if given is None:
        return None
    return _for_all_departments(ground, for_each_sex(to_single_ages(given, repeat_rates)))


def _for_all_departments(ground: Ground, given: xr.DataArray) -> Array:
    values = ground.by_region(given).values[1:]
    lacking = np.isnan(values).reshape(len(values), -1).any(axis=1)
    if lacking.any():
        raise ProjectionError(
            Text("Internal emigration is missing, for one sex or both, in: {names}."),
            names=ground.names(np.array(ground.departments)[lacking]),
        )
    return values


def _given_destinations(ground: Ground) -> Array | None:
    given = both_sexes(ground.context, "destination_shares")
    if given is None:
        return None
    by_age = given if "age" in given.dims else given.expand_dims(age=["0+"], axis=-1)
    weights = (
        ground.by_region(for_each_sex(to_single_ages(by_age, repeat_rates)))[1:].fillna(0).values
    )
    # Ages that the shares do not reach follow those of all ages together.
    weights = np.where(weights.any(axis=0), weights, weights.sum(axis=-1, keepdims=True))
    return share_out(np.ones(1), weights, axis=0)
