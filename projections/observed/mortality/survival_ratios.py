"""Survival ratios as given, in place of life tables."""

import numpy as np

from projections.ages import Array
from projections.observed.baseline import Baseline
from projections.text import ProjectionError, Text, listed

_TABLE_KINDS = ("mortality_rates", "death_probabilities", "deaths", "deaths_by_birth_year")


def given_ratios(baseline: Baseline) -> Array:
    """By (step, region, sex, age group), with NaN where not given."""
    starts = baseline.timeline.starts
    given = baseline.context.inputs.get("survival_ratios")
    if given is None:
        return np.full((len(starts), len(baseline.regions), 2, len(baseline.ages)), np.nan)
    if given["age"].values.tolist() != baseline.ages:
        raise ProjectionError(
            Text(
                "Survival ratios must have the projection's own ages ({ages}, … {last}). They "
                "end in {given}: check the step and the open age group."
            ),
            ages=listed(baseline.ages[:2]),
            last=baseline.ages[-1],
            given=listed(given["age"].values[-2:]),
        )
    if not (
        (given > 0) & ((given < 1) | (given["age"] != baseline.ages[-1])) | given.isnull()
    ).all():
        raise ProjectionError(
            Text("A survival ratio is 0, or is 1 in the open age group. No life table has those.")
        )
    given = baseline.by_region(given).reindex(year=starts).transpose("year", ...)
    ratios = given.values.copy()
    if baseline.departments:
        weights = baseline.in_groups(baseline.base.values[1:]) + 1e-9
        mean = (ratios[:, 1:] * weights).sum(axis=1) / weights.sum(axis=0)
        ratios[:, 0] = np.where(np.isnan(ratios[:, 0]), mean, ratios[:, 0])
    if not any(kind in baseline.context.inputs for kind in _TABLE_KINDS):
        _hold_last(baseline, ratios)
    return ratios


def _hold_last(baseline: Baseline, ratios: Array) -> None:
    for step, year in enumerate(baseline.timeline.starts):
        if step and baseline.settings.mortality.method == "constant":
            ratios[step] = np.where(np.isnan(ratios[step]), ratios[step - 1], ratios[step])
        if np.isnan(ratios[step, 0]).any():
            raise ProjectionError(
                Text(
                    "Survival ratios are missing for the step that starts in {year}. Give "
                    "them for both sexes, or hold mortality constant."
                ),
                year=year,
            )
