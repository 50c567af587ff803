"""How internal migration changes over time: a typed level, and targets for the net rates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from projections.ages import Array
from projections.analyses.projection.ground import Ground
from projections.analyses.projection.international import typed_path
from projections.analyses.projection.model import Model, Outcome
from projections.methods.cohort_component import Rates, project_step
from projections.methods.net_targets import balanced, solve_pull
from projections.naming import setting_name
from projections.text import Text

TARGETS = "net_internal_migration_rate"
_NEAR = 0.2
"""Per 1,000: a larger gap from a target is more than the rounding of published ones leaves."""


def internal_level(ground: Ground) -> Array | None:
    """What multiplies internal migration, by step."""
    timeline, path = ground.timeline, ground.settings.migration.internal_path
    return timeline.over_steps(typed_path(path, timeline.years)) / timeline.step if path else None


def read_targets(ground: Ground) -> Array | None:
    """Net migrants per resident and year, by (step, department); NaN for one with no target."""
    given = ground.context.inputs.get(TARGETS) if ground.departments else None
    if given is None:
        return None
    timeline, known = ground.timeline, given["year"].values
    yearly = np.full((len(timeline.years), len(ground.departments)), np.nan)
    for index, row in enumerate(given.reindex(department=ground.departments).values):
        if (has := np.isfinite(row)).any():
            yearly[:, index] = np.interp(timeline.years, known[has], row[has]) / 1000
    if np.isnan(yearly).all():
        ground.report.warn(
            Text("The targets for net internal migration name no department, and were not used."),
            about=(TARGETS,),
        )
        return None
    if path := ground.settings.migration.internal_path:
        yearly *= typed_path(path, timeline.years)[:, None]
    return timeline.over_steps(yearly) / timeline.step


def meet_targets(model: Model, step: int, start: Array, targets: Array) -> None:
    """Set the model's pull for a step, which the departments begin with the people of `start`."""
    assert model.pull is not None
    before = start.sum(axis=(1, 2))
    # Births, and the people against whom a rate is taken, depend a little on the moves.
    for _ in range(4):
        rates = model.department_rates(step)
        own = project_step(start, rates, model.timing)
        assert own.internal_out is not None
        net = own.internal.sum(axis=(1, 2))
        lived = model.timeline.step * (before + own.population.sum(axis=(1, 2))) / 2
        wanted = balanced(targets * lived, lived)
        if not (np.abs(wanted - net) > 5e-6 * lived).any() or not own.internal_out.any():
            return
        pull = solve_pull(_flows(rates, own.internal_out), wanted, model.pull[step])
        change, model.pull[step] = np.abs(pull / model.pull[step] - 1).max(), pull
        if change < 0.01:
            return


def _flows(rates: Rates, movers: Array) -> csr_array | LinearOperator:
    """By (origin, destination). The pool's are never laid out as a square."""
    if rates.routes is not None:
        return rates.routes.flows(movers)
    assert rates.destinations is not None
    left, shares = (aslinearoperator(a.reshape(len(a), -1)) for a in (movers, rates.destinations))
    return left @ shares.T


def with_pull(model: Model) -> Model:
    """A copy whose pull may be set, starting from any that it has."""
    shape = (len(model.survival), len(model.regions) - 1)
    return replace(model, pull=np.ones(shape) if model.pull is None else model.pull.copy())


def say_how_near(ground: Ground, targets: Array, outcomes: Sequence[Outcome]) -> None:
    """Report what the targets left over, and any that the flows could not meet."""
    steps = [outcome.departments for outcome in outcomes if outcome.departments is not None]
    ends = [ground.base.values[1:], *(step.population for step in steps)]
    stocks = np.array([people.sum(axis=(1, 2)) for people in ends])
    people, targets = (stocks[:-1] + stocks[1:]) / 2 + 1e-9, targets[: len(steps)]
    got = np.array([step.internal.sum(axis=(1, 2)) for step in steps]) / ground.timeline.step
    wanted = np.array([balanced(t * p, p) for t, p in zip(targets, people, strict=True)])
    if np.isnan(targets).any():
        ground.report.note(
            Text(
                "These departments have no target for net internal migration, and take up what "
                "the others gain or lose: {names}."
            ),
            names=ground.names(np.array(ground.departments)[np.isnan(targets[0])]),
        )
    else:
        _say_what_was_left(ground, (targets * people).sum(axis=1), people.sum(axis=1))
    gaps = np.nan_to_num(1000 * np.abs(got - wanted) / np.maximum(people, 1))
    if gaps.max() > _NEAR:
        step, worst = np.unravel_index(gaps.argmax(), gaps.shape)
        ground.report.warn(
            Text(
                "Too few people move for every target of net internal migration to be met. "
                "{name} has {got:.2f} per 1,000 in {year}, against {target:.2f}."
            ),
            about=(TARGETS, "migration_flows"),
            name=ground.names([ground.departments[worst]]),
            got=float(1000 * got[step, worst] / people[step, worst]),
            target=float(1000 * targets[step, worst]),
            year=ground.timeline.starts[step],
        )
    if ground.settings.migration.internal_path:
        ground.report.note(
            Text("{setting} multiplies the targets for net internal migration too."),
            setting=setting_name("migration.internal_path"),
        )


def _say_what_was_left(ground: Ground, left: Array, people: Array) -> None:
    worst = int(np.abs(left / people).argmax())
    rate = float(1000 * abs(left[worst]) / people[worst])
    words = Text(
        "The targets for net internal migration do not add up to zero: they leave up to "
        "{persons:+,.0f} persons a year ({year}). That was spread over the departments by "
        "population, which moved each rate by up to {rate:.2f} per 1,000."
    ).format(persons=float(left[worst]), year=ground.timeline.starts[worst], rate=rate)
    if rate > _NEAR:
        ground.report.warn(words, about=(TARGETS,))
    elif abs(left[worst]) >= 0.5:
        ground.report.note(words)
