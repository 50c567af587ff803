"""Rates of leaving each department, and where movers go, as given."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.arrays import to_single_ages
from projections.methods.consistency import share_out
from projections.methods.graduation import repeat_rates
from projections.observed.baseline import Baseline
from projections.observed.migration.by_sex import both_sexes, for_each_sex
from projections.text import ProjectionError, Text


def given_rates(baseline: Baseline) -> Array | None:
    given = baseline.context.inputs.get("emigration_rates")
    if given is None:
        return None
    return _for_all_departments(baseline, for_each_sex(to_single_ages(given, repeat_rates)))


def given_destinations(baseline: Baseline) -> Array | None:
    given = both_sexes(baseline.context, "destination_shares")
    if given is None:
        return None
    by_age = given if "age" in given.dims else given.expand_dims(age=["0+"], axis=-1)
    weights = (
        baseline.by_region(for_each_sex(to_single_ages(by_age, repeat_rates)))[1:].fillna(0).values
    )
    # Ages that the shares do not reach follow those of all ages together.
    weights = np.where(weights.any(axis=0), weights, weights.sum(axis=-1, keepdims=True))
    return share_out(np.ones(1), weights, axis=0)


def _for_all_departments(baseline: Baseline, given: xr.DataArray) -> Array:
    values = baseline.by_region(given).values[1:]
    lacking = np.isnan(values).reshape(len(values), -1).any(axis=1)
    if lacking.any():
        raise ProjectionError(
            Text("Internal emigration is missing, for one sex or both, in: {names}."),
            names=baseline.names(np.array(baseline.departments)[lacking]),
        )
    return values


def emigration_index(baseline: Baseline) -> Array:
    """By (department, sex)."""
    return _for_all_departments(baseline, baseline.context.inputs.array("emigration_index"))
