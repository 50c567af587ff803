"""The batched kernel against `Model.outcomes`, on simulated rates."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from projections.ages import age_labels
from projections.analyses.projection.model import Model
from projections.analyses.uncertainty.batch import Batch
from projections.methods.routes import Links, Routes
from projections.text import ProjectionError
from projections.timeline import Timeline

STEPS, FIRST = 17, 2


def simulated_model(timing, consistency, *, step=5, regions=4, emigration=0):
    """With five-year steps, the young cohorts reach the open group."""
    rng, ages = np.random.default_rng(1), age_labels(60, step)
    shape = (STEPS, regions, 2, len(ages))
    sizes = np.array([20, 17, 2, 1])[:regions, None, None]
    base = rng.uniform(800, 1200, shape[1:]) * sizes
    migration = rng.uniform(-20, 20, shape) - emigration * (rng.random(shape) < 0.15)
    if regions > 1:
        base[0], migration[:, 0] = base[1:].sum(axis=0), migration[:, 1:].sum(axis=1)
    fertility = np.zeros((STEPS, regions, len(ages)))
    fertility[..., 10 // step : 50 // step] = rng.uniform(0.04, 0.06, (STEPS, regions, 1)) * step
    destinations = rng.uniform(1, 2, (regions - 1, *shape[2:])) * sizes[1:]
    return Model(
        timeline=Timeline(datetime.date(2000, 1, 1), 2000 + STEPS * step, 2000 + 16 * step, step),
        regions=list("UABC"[:regions]),
        ages=ages,
        base=base,
        survival=rng.uniform(0.95, 1, shape),
        fertility=fertility,
        sex_ratio_at_birth=rng.uniform(1, 1.1, shape[:2]),
        net_migration=migration,
        leaving=rng.uniform(0, 0.05, destinations.shape) if regions > 1 else None,
        destinations=destinations / destinations.sum(axis=0) if regions > 1 else None,
        timing=timing,
        consistency=consistency,
        remainder_name="Alfa",
    )


def scales(model, count=6):
    scale = np.random.default_rng(2).uniform(0.7, 1.3, (STEPS, 1, count))
    scale = scale * np.linspace(1, 1.02, len(model.regions))[:, None]
    scale[:FIRST] = 1
    return scale


def assert_as_the_reference(model):
    batch, scale = Batch(model, FIRST), scales(model)
    reference = list(model.outcomes(scale.swapaxes(1, 2)))
    steps = zip(batch.outcomes(scale), reference[FIRST:], batch.central[FIRST:], strict=True)
    for outcomes in steps:
        for ours, theirs, central in list(zip(*outcomes, strict=True))[:2]:
            assert (ours is None) == (theirs is None)
            if ours is None:
                continue
            np.testing.assert_allclose(ours.births, theirs.births, rtol=1e-12)
            for field in ("population", "deaths", "international", "internal"):
                young, expected = getattr(ours, field), getattr(theirs, field)
                whole = np.broadcast_to(getattr(central, field), theirs.population.shape).copy()
                whole[..., : young.shape[-1]] = young
                np.testing.assert_allclose(whole - expected, 0, atol=1e-8, err_msg=field)
    return reference


@pytest.mark.parametrize("step", [1, 5])
@pytest.mark.parametrize("consistency", ["scale", "sum", "remainder"])
@pytest.mark.parametrize("timing", ["even", "end"])
def test_the_batch_is_the_reference(timing, consistency, step):
    assert_as_the_reference(simulated_model(timing, consistency, step=step))


@pytest.mark.parametrize(("step", "consistency"), [(1, "scale"), (5, "sum")])
@pytest.mark.parametrize("timing", ["even", "end"])
@pytest.mark.parametrize("routed", [True, False])
def test_the_batch_is_the_reference_with_rates_routes_and_change(routed, timing, step, consistency):
    model, rng = simulated_model(timing, consistency, step=step), np.random.default_rng(3)
    weights, bands = rng.uniform(1, 9, (2, 3, 4)), np.array([0, 2, 7])
    links = Links(np.array([0, 0, 1, 2]), np.array([1, 2, 0, 1]), weights, bands, 3)
    rates = rng.uniform(0, 0.1, model.survival.shape)
    rates[FIRST + 3, :, :, :2] = 1  # More than survive.
    changing = replace(
        model,
        emigration=rates,
        routes=Routes(links, model.destinations) if routed else None,
        internal_level=np.linspace(1.5, 0, STEPS),
        pull=rng.uniform(0.5, 2, (STEPS, 3)),
    )
    reference = assert_as_the_reference(changing)
    assert reference[FIRST + 3].country.unmet_emigration.max() > 1


@pytest.mark.parametrize(("consistency", "regions"), [("scale", 4), ("sum", 4), ("scale", 1)])
@pytest.mark.parametrize("timing", ["even", "end"])
def test_emigration_is_capped_in_each_trajectory(timing, consistency, regions):
    model = simulated_model(timing, consistency, regions=regions, emigration=12_000)
    reference = assert_as_the_reference(model)
    unmet = [(outcome.unadjusted or outcome.country).unmet_emigration for outcome in reference]
    assert any(np.ptp(cells, axis=0).max() > 1 for cells in unmet[FIRST + 1 :])


def test_a_remainder_below_zero_in_one_trajectory_is_refused():
    model = simulated_model("even", "remainder")
    scale = scales(model)
    scale[FIRST, 0, 3] = 0.01
    with pytest.raises(ProjectionError, match=r"In 2015, at age 0-4.*Alfa below zero"):
        list(Batch(model, FIRST).outcomes(scale))
