"""How internal migration changes over time: a typed level, and targets for the net rates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from projections.ages import Array
from projections.analyses.projection.migration.international_net import typed_path
from projections.analyses.projection.model import Model, Outcome
from projections.methods.cohort_component import Rates, project_step
from projections.methods.net_targets import balanced, solve_pull
from projections.naming import setting_name
from projections.observed.baseline import Baseline
from projections.text import Text

TARGETS = "net_internal_migration_rate"
_NEAR = 0.2
"""Per 1,000: a larger gap from a target is more than the rounding of published ones leaves."""


def internal_level(baseline: Baseline) -> Array | None:
    """What multiplies internal migration, by step."""
    timeline, path = baseline.timeline, baseline.settings.migration.internal_path
    return timeline.over_steps(typed_path(path, timeline.years)) / timeline.step if path else None


def read_targets(baseline: Baseline) -> Array | None:
    """Net migrants per resident and year, by (step, department); NaN for one with no target."""
    given = baseline.context.inputs.get(TARGETS) if baseline.departments else None
    if given is None:
        return None
    timeline, known = baseline.timeline, given["year"].values
    yearly = np.full((len(timeline.years), len(baseline.departments)), np.nan)
    for index, row in enumerate(given.reindex(department=baseline.departments).values):
        if (has := np.isfinite(row)).any():
            yearly[:, index] = np.interp(timeline.years, known[has], row[has]) / 1000
    if np.isnan(yearly).all():
        baseline.report.warn(
            Text("The targets for net internal migration name no department, and were not used."),
            about=(TARGETS,),
        )
        return None
    if path := baseline.settings.migration.internal_path:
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


def say_how_near(baseline: Baseline, targets: Array, outcomes: Sequence[Outcome]) -> None:
    """Report what the targets left over, and any that the flows could not meet."""
    steps = [outcome.departments for outcome in outcomes if outcome.departments is not None]
    ends = [baseline.base.values[1:], *(step.population for step in steps)]
    stocks = np.array([people.sum(axis=(1, 2)) for people in ends])
    people, targets = (stocks[:-1] + stocks[1:]) / 2 + 1e-9, targets[: len(steps)]
    got = np.array([step.internal.sum(axis=(1, 2)) for step in steps]) / baseline.timeline.step
    wanted = np.array([balanced(t * p, p) for t, p in zip(targets, people, strict=True)])
    if np.isnan(targets).any():
        baseline.report.note(
            Text(
                "These departments have no target for net internal migration, and take up what "
                "the others gain or lose: {names}."
            ),
            names=baseline.names(np.array(baseline.departments)[np.isnan(targets[0])]),
        )
    else:
        _say_what_was_left(baseline, (targets * people).sum(axis=1), people.sum(axis=1))
    gaps = np.nan_to_num(1000 * np.abs(got - wanted) / np.maximum(people, 1))
    if gaps.max() > _NEAR:
        step, worst = np.unravel_index(gaps.argmax(), gaps.shape)
        baseline.report.warn(
            Text(
                "Too few people move for every target of net internal migration to be met. "
                "{name} has {got:.2f} per 1,000 in {year}, against {target:.2f}."
            ),
            about=(TARGETS, "migration_flows"),
            name=baseline.names([baseline.departments[worst]]),
            got=float(1000 * got[step, worst] / people[step, worst]),
            target=float(1000 * targets[step, worst]),
            year=baseline.timeline.starts[step],
        )
    if baseline.settings.migration.internal_path:
        baseline.report.note(
            Text("{setting} multiplies the targets for net internal migration too."),
            setting=setting_name("migration.internal_path"),
        )


def _say_what_was_left(baseline: Baseline, left: Array, people: Array) -> None:
    worst = int(np.abs(left / people).argmax())
    rate = float(1000 * abs(left[worst]) / people[worst])
    words = Text(
        "The targets for net internal migration do not add up to zero: they leave up to "
        "{persons:+,.0f} persons a year ({year}). That was spread over the departments by "
        "population, which moved each rate by up to {rate:.2f} per 1,000."
    ).format(persons=float(left[worst]), year=baseline.timeline.starts[worst], rate=rate)
    if rate > _NEAR:
        baseline.report.warn(words, about=(TARGETS,))
    elif abs(left[worst]) >= 0.5:
        baseline.report.note(words)
