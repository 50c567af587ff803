from dataclasses import fields

import numpy as np
import pytest

from projections.methods import consistency
from projections.methods.cohort_component import Rates, Step, project_step


def random_rates(rng, regions, ages):
    shape = (regions, 2, ages)
    return Rates(
        survival=rng.uniform(0.2, 1, shape),
        fertility=rng.uniform(0, 0.3, (regions, ages)) * (np.arange(ages) > 0),
        sex_ratio_at_birth=rng.uniform(1, 1.1, regions),
        net_migration=rng.normal(0, 80, shape),
        leaving=rng.uniform(0, 1, shape),
        destinations=rng.dirichlet(np.ones(regions), (2, ages)).transpose(2, 0, 1),
    )


def test_a_step_worked_by_hand():
    rates = Rates(np.array([0.9, 0.8, 0.5]), np.array([[0, 0.5, 0]]), 1.0)
    step = project_step(np.array([[[100.0, 60, 40]] * 2]), rates)
    assert step.births[0] == pytest.approx([17.5, 17.5])  # 0.5 of the mean of 60 and 80 women.
    assert step.population[0, 1] == pytest.approx([15.75, 80, 50])
    assert step.deaths[0, 1] == pytest.approx([1.75, 20, 50])


@pytest.mark.parametrize("timing", ["even", "end"])
@pytest.mark.parametrize("seed", range(25))
def test_the_books_balance_whatever_the_rates(seed, timing):
    rng = np.random.default_rng(seed)
    regions, ages = rng.integers(1, 8), rng.integers(3, 30)
    start = rng.exponential(100, (regions, 2, ages)) * rng.integers(0, 2, (regions, 2, ages))
    rates = random_rates(rng, regions, ages)
    step = project_step(start, rates, timing)
    assert min(step.population.min(), step.births.min(), step.deaths.min()) >= 0
    np.testing.assert_allclose(
        consistency.explained_by_events(start, step), step.population, atol=1e-9
    )
    np.testing.assert_allclose(step.internal.sum(axis=0), 0, atol=1e-9)
    assert (step.international.sum() - step.unmet_emigration.sum()) == pytest.approx(
        rates.net_migration.sum()
    )


def test_trajectories_ride_on_a_leading_axis():
    rng = np.random.default_rng(1)
    start, rates = rng.uniform(0, 500, (4, 3, 2, 10)), random_rates(rng, 3, 10)
    together = project_step(start, rates)
    for index, alone in enumerate(start):
        for field in fields(Step):
            np.testing.assert_allclose(
                getattr(together, field.name)[index],
                getattr(project_step(alone, rates), field.name),
            )
