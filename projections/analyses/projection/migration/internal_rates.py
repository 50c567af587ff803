"""Migration between departments: who leaves each, and where they go (INE 2014, section 6)."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from projections.ages import Array
from projections.analyses.projection.migration.internal_ages import learn_ages
from projections.methods import migration
from projections.methods.consistency import share_out
from projections.methods.migration import INDEX_AGES
from projections.methods.routes import Links, Routes, fit_routes
from projections.naming import input_name, setting_name
from projections.observed.baseline import Baseline, once_per_baseline
from projections.observed.migration import internal
from projections.observed.migration.flows import people_at_risk, read_flows
from projections.text import ProjectionError, Text

_ASSUMED_MOVERS = 0.01
"""The share who move each year, where only net targets are given. Uruguay had 0.9% in 2006-2011."""


class Moves(NamedTuple):
    """By (department, sex, age at the end of the step)."""

    leaving: Array
    destinations: Array
    routes: Routes | None = None


@once_per_baseline
def internal_moves(
    baseline: Baseline, survival: Array, targets: Array | None = None
) -> Moves | None:
    """`survival` is the one-year ratios near the base date, by (region, sex, single age).

    `targets` are the first step's net rates, which stand in for what the inputs lack.
    """
    inputs = baseline.context.inputs
    kinds = ("migration_flows", "emigration_rates", "emigration_index")
    if targets is None and not any(kind in inputs for kind in kinds):
        baseline.report.warn(
            Text(
                "Neither flows nor rates of internal migration were given, so nobody moves "
                "between departments."
            )
        )
        return None
    people, routed = people_at_risk(baseline), _is_routed(baseline)
    rates, arrivals = internal.given_rates(baseline), internal.given_destinations(baseline)
    links = None
    has_flows = "migration_flows" in inputs
    modelled = rates is None and arrivals is None
    if has_flows:
        modelled = modelled and not inputs.members("migration_flows", "age")
    if has_flows and (rates is None or arrivals is None or routed):
        flow_rates, flow_arrivals, links = read_flows(baseline, routed=routed)
        rates = flow_rates if rates is None else rates
        arrivals = flow_arrivals if arrivals is None else arrivals
    if rates is None:
        rates = _model_rates(baseline, people)
    if arrivals is None:
        rates, arrivals = _toward_targets(baseline, rates, people, targets)
    _warn_of_one_way(baseline, rates, arrivals)
    departures = migration.by_cohort(rates * people)
    arrivals = share_out(departures.sum(axis=0), migration.by_cohort(arrivals), axis=0)
    at_risk = migration.by_cohort(people)
    at_risk[..., 0] *= 2  # A year's newborns are a whole cohort, exposed for half the year.
    if modelled and baseline.settings.migration.learn_ages:
        arrivals, departures = learn_ages(baseline, survival, arrivals, departures, at_risk)
    return _over_a_step(baseline, arrivals, departures, at_risk, links)


def _is_routed(baseline: Baseline) -> bool:
    if baseline.settings.migration.internal_model == "pool":
        return False
    if "migration_flows" not in baseline.context.inputs:
        baseline.report.note(
            Text("With no flows between departments, their migrants go through one pool."),
        )
        return False
    return True


def _toward_targets(
    baseline: Baseline, rates: Array, people: Array, targets: Array | None
) -> tuple[Array, Array]:
    """Rates and arrivals where nothing but the net `targets` says where movers go."""
    if targets is None:
        raise ProjectionError(
            Text("Internal emigration needs destinations too: give {shares} or {flows}."),
            shares=input_name("destination_shares"),
            flows=input_name("migration_flows"),
        )
    baseline.report.note(
        Text(
            "Nothing says where internal migrants go, so each department receives as many as "
            "leave it, plus its net target."
        )
    )
    left, size = (rates * people).sum(axis=(1, 2)) + 1e-9, people.sum(axis=(1, 2))
    net = np.nan_to_num(targets) * size
    if {"emigration_rates", "emigration_index"} & set(baseline.context.inputs):
        arriving = np.maximum(left + net, left / 10)
    else:
        arriving, leaving = migration.meet_net(left, left, net)
        rates = rates * (leaving / left)[:, None, None]
    return rates, arriving[:, None, None] * (rates * people).sum(axis=0)


def _warn_of_one_way(baseline: Baseline, rates: Array, arrivals: Array) -> None:
    closed = ~(rates.any(axis=(1, 2)) & arrivals.any(axis=(1, 2)))
    if closed.any() and len(rates) > 1:
        baseline.report.warn(
            Text(
                "By the inputs on internal migration, nobody leaves or nobody arrives in: {names}."
            ),
            names=baseline.names(np.array(baseline.departments)[closed]),
        )


def chance_over_a_step(baseline: Baseline, yearly: Array, at_risk: Array) -> Array:
    """From a year's chances of leaving by single age at its end, the step's by its own ages."""
    exposed = baseline.in_groups(at_risk)
    staying = np.exp(_on_the_way(baseline, np.log1p(-np.minimum(yearly, 1 - 1e-12))))
    stayers = baseline.in_groups(staying * at_risk)
    stay = np.divide(stayers, exposed, out=np.ones_like(stayers), where=exposed > 0)
    return np.clip(1 - stay, 0, 1)


def _on_the_way(baseline: Baseline, single: Array) -> Array:
    """Add up, for each age at the end of the step, the ages that its cohort passed through."""
    step = baseline.timeline.step
    padded = np.concatenate([np.zeros((*single.shape[:-1], step - 1)), single], axis=-1)
    return sliding_window_view(padded, step, axis=-1).sum(axis=-1)


def _over_a_step(
    baseline: Baseline, arrivals: Array, departures: Array, at_risk: Array, links: Links | None
) -> Moves:
    yearly = np.divide(departures, at_risk, out=np.zeros_like(departures), where=at_risk > 0)
    leaving = chance_over_a_step(baseline, yearly, at_risk)
    shares = share_out(np.ones(1), baseline.in_groups(_on_the_way(baseline, arrivals)), axis=0)
    if links is None:
        return Moves(leaving, shares)
    stranded = leaving.max(axis=(1, 2)) > 1e-9
    stranded[links.origins] = False
    if stranded.any():
        raise ProjectionError(
            Text("People leave {names}, but {flows} does not say where they go. See {setting}."),
            names=baseline.names(np.array(baseline.departments)[stranded]),
            flows=input_name("migration_flows"),
            setting=setting_name("migration.internal_model"),
        )
    leaving[np.setdiff1d(np.arange(len(leaving)), links.origins)] = 0
    left = baseline.in_groups(_on_the_way(baseline, departures))
    return Moves(leaving, shares, fit_routes(links, left, shares * left.sum(axis=0)))


def _model_rates(baseline: Baseline, people: Array) -> Array:
    """The model schedule, at each department's emigration index or else at one assumed level."""
    mean_age = baseline.settings.migration.mean_age
    everyone = people.sum(axis=(0, 1))
    schedule = migration.spread_by_mean_age(everyone, np.array(mean_age)) / (everyone + 1e-9)
    if "emigration_index" not in baseline.context.inputs:
        baseline.report.note(
            Text(
                "Only net targets are given for internal migration. About {share:.0%} of people "
                "are assumed to move each year, by a Rogers-Castro schedule with a mean age of "
                "{age:g}."
            ),
            share=_ASSUMED_MOVERS,
            age=mean_age,
        )
        return np.broadcast_to(_ASSUMED_MOVERS * everyone.sum() * schedule, people.shape)
    baseline.report.note(
        Text(
            "Internal migrants follow a Rogers-Castro schedule with a mean age of {age:g}, at "
            "each department's emigration index."
        ),
        age=mean_age,
    )
    index = internal.emigration_index(baseline)
    return index[..., None] * schedule / schedule[:INDEX_AGES].sum()
