"""Check a finished projection's books, and say what had to give."""

from collections.abc import Sequence

import numpy as np

from projections.ages import Array
from projections.analyses.projection.model import Model, Outcome, stacked
from projections.analysis import Tables
from projections.labelled import reindexed
from projections.methods.cohort_component import age_on
from projections.observed.baseline import Baseline
from projections.text import ProjectionError, Text

_ROUNDING = 1e-6
_LARGE_ADJUSTMENT = 0.005


def check_books(baseline: Baseline, tables: Tables) -> None:
    """On the tables as they will be published."""
    timeline, report = baseline.timeline, baseline.report
    regions = {"department": baseline.regions}
    population = reindexed(tables["population"], **regions, year=timeline.stocks).values
    births, deaths, migration, internal, adjustment = (
        reindexed(tables[name], **regions, year=timeline.starts).values
        for name in ("births", "deaths", "net-migration", "internal-migration", "adjustment")
    )
    expected = age_on(population[:, :-1]) - deaths + migration + adjustment
    expected[..., 0] += births
    steps = timeline.department_steps
    gap = np.abs(population[:, 1:] - expected)
    if np.isnan(gap[0]).any() or np.isnan(gap[:, :steps]).any():
        raise ProjectionError(
            Text(
                "The projection came out with undefined figures, so nothing was kept. Look for a "
                "place with no population or no events."
            )
        )
    limit = _ROUNDING * max(1, np.nanmax(population) / 1e6)
    report.check(
        Text("Largest gap in any cell's balancing equation, in persons"),
        value=np.nanmax(gap),
        limit=limit,
    )
    if baseline.departments:
        report.check(
            Text("Largest gap between the departments' sum and the country, in persons"),
            value=max(
                np.abs(a[1:, :end].sum(axis=0) - a[0, :end]).max()
                for a, end in (
                    (population, steps + 1),
                    (births, steps),
                    (deaths, steps),
                    (migration, steps),
                )
            ),
            limit=limit,
        )
        report.check(
            Text("Largest sum of internal migration over the departments, in persons"),
            value=np.abs(internal[1:, :steps].sum(axis=0)).max(),
            limit=limit,
        )


def say_what_gave(baseline: Baseline, model: Model, outcomes: Sequence[Outcome]) -> None:
    _say_what_was_capped(
        baseline, model, np.nan_to_num(stacked(model, outcomes, "unmet_emigration"))
    )
    if baseline.departments and model.consistency != "sum":
        _say_the_adjustment(baseline, outcomes)


def _say_what_was_capped(baseline: Baseline, model: Model, unmet: Array) -> None:
    by_region = unmet.sum(axis=(1, 2, 3))
    if by_region.max() < 1e-9:
        return
    region = 1 + int(by_region[1:].argmax()) if by_region[1:].any() else 0
    step, _, age = np.unravel_index(unmet[region].argmax(), unmet[region].shape)
    baseline.report.warn(
        Text(
            "Some cells had more emigrants than people, so emigration was capped: by "
            "{persons:,.1f} persons in all, and most in {name} in {year} at age {age}."
        ),
        persons=float(max(by_region[0], by_region[1:].sum())),
        name=baseline.names([model.regions[region]]),
        year=model.timeline.starts[step],
        age=model.ages[age],
    )
    if region and model.consistency != "sum":
        baseline.report.warn(
            Text(
                "The country keeps its total of emigrants, so those that a department lacked left "
                "from the others."
            )
        )


def _say_the_adjustment(baseline: Baseline, outcomes: Sequence[Outcome]) -> None:
    gaps = {
        field: max(
            abs(getattr(o.unadjusted, field).sum() - getattr(o.country, field).sum())
            / max(getattr(o.country, field).sum(), 1)
            for o in outcomes
            if o.unadjusted is not None
        )
        for field in ("population", "births", "deaths")
    }
    large = gaps["population"] > _LARGE_ADJUSTMENT or max(gaps.values()) > 10 * _LARGE_ADJUSTMENT
    (baseline.report.warn if large else baseline.report.note)(
        Text(
            "Before they were made consistent, the departments' sum differed from the country in "
            "a step by up to {population:.3%} in people, {births:.1%} in births and {deaths:.1%} "
            "in deaths."
        ),
        **gaps,
    )
