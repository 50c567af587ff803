from dataclasses import replace

import numpy as np
import pytest

from projections.methods import consistency
from projections.methods.cohort_component import Rates, project_step
from projections.methods.routes import Links, Routes
from projections.methods.whole_cohorts import Change, Moved, reconciled, take_step

SHAPE = (3, 2, 12)
PAIRS = np.array([0, 0, 1, 2]), np.array([1, 2, 0, 1])


def made_up(features):
    rng = np.random.default_rng(1)
    fertility = rng.uniform(0, 0.3, (3, 12)) * (np.arange(12) > 2)
    rates = Rates(rng.uniform(0.8, 1, SHAPE), fertility, np.full(3, 1.04), rng.normal(0, 60, SHAPE))
    if "pool" in features:
        rates = replace(
            rates, leaving=rng.uniform(0, 0.2, SHAPE), destinations=np.full(SHAPE, 1 / 3)
        )
    if "routes" in features:
        links = Links(*PAIRS, rng.uniform(1, 2, (2, 2, 4)), np.array([0, 5]), 3)
        rates = replace(rates, routes=Routes(links, rng.uniform(1, 2, SHAPE)))
    if "gross" in features:
        rates = replace(rates, emigration=rng.uniform(0, 0.1, SHAPE))
    change = Change(
        rng.uniform(0.5, 2, (4, 3)), rng.uniform(0.5, 2, (4, 3, 2)), rng.normal(0, 60, (4, *SHAPE))
    )
    return rng.uniform(0, 300, (4, *SHAPE)), rates, change


@pytest.mark.parametrize("timing", ["even", "end"])
@pytest.mark.parametrize("features", ["", "pool", "pool routes gross"])
def test_each_trajectory_is_the_reference_step_with_its_own_rates(features, timing):
    people, rates, change = made_up(features)
    moved = take_step(people, rates, timing, change)
    for i, start in enumerate(people):
        own = replace(
            rates,
            fertility=rates.fertility * change.fertility[i, :, None],
            survival=rates.survival ** change.hazard[i, ..., None],
            net_migration=rates.net_migration + change.migrants[i],
        )
        step = project_step(start, own, timing)
        assert step.unmet_emigration.max() > 0, "some cell must run out of people"
        migrants = (step.international + step.internal).sum(axis=(1, 2))
        for got, wanted in zip(
            moved, (step.population, step.births, step.deaths, migrants), strict=True
        ):
            np.testing.assert_allclose(got[i], wanted, atol=1e-9)


@pytest.mark.parametrize("rule", ["scale", "sum", "remainder"])
def test_departments_add_up_in_each_trajectory(rule):
    people, rates, change = made_up("pool")
    parts = take_step(people, rates, "even", change)
    country = Moved(*(0.6 * cells.sum(axis=1, keepdims=True) for cells in parts))
    scaled = consistency.share_out(country.population, parts.population, axis=1)
    country, parts = reconciled(country, parts, rule, 1)
    for whole, own in zip(country, parts, strict=True):
        np.testing.assert_allclose(own.sum(axis=1, keepdims=True), whole, atol=1e-9)
    assert parts.population.min() >= 0
    assert np.allclose(parts.population, scaled) == (rule == "scale")
