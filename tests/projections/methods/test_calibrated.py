import numpy as np
import pandas as pd
import pytest

from projections.methods import calibrated, forecast_errors
from projections.methods.calibrated import LIFE_EXPECTANCY, NET_MIGRATION, Trend
from projections.methods.forecast_errors import Memory
from projections.methods.regional_errors import Straying, past_errors

Z = np.array([0.6745, 1.2816, 1.96])
NO_EXCESS = Trend(np.array([0.0, 100.0]), 1000, 3, 0.0)


@pytest.fixture(scope="module")
def walk():
    steps = np.random.default_rng(1).normal(0.2, 0.5, (300, 50))
    return calibrated.calibrate(NO_EXCESS, steps.cumsum(axis=1))[0]


def test_a_random_walk_gets_its_drift_and_its_widths_even_past_the_record(walk):
    median, widths = calibrated.forecast(NO_EXCESS, walk, np.array([3.0]), 60)
    years = np.arange(1, 61)
    assert median == pytest.approx(3 + 0.2 * years, rel=0.05)
    assert walk.widths.shape[1] == calibrated.LONGEST_HORIZON
    assert widths == pytest.approx(0.5 * np.sqrt(years)[:, None] * Z, rel=0.1)


def test_drawn_errors_meet_the_widths_and_stay_correlated(walk):
    shocks = calibrated.shocks(1, (0,), 16, 20_000)
    errors = calibrated.simulate(NO_EXCESS, walk, np.array([3.0]), shocks)[1]
    held = np.quantile(np.abs(errors), forecast_errors.HELD, axis=1).T
    assert held == pytest.approx(walk.widths[0, :16], rel=0.04)
    assert np.corrcoef(errors[3], errors[15])[0, 1] == pytest.approx(0.5, abs=0.05)


def test_paths_have_the_correlation_that_was_fitted():
    memory = Memory(0.4, 0.95, 0.3)
    scores = memory.scores(calibrated.shocks(2, (0,), 20, 20_000))
    assert np.cov(scores) == pytest.approx(memory.correlation(20), abs=0.04)
    fitted = forecast_errors.fit_memory(scores.T)
    assert fitted.correlation(20) == pytest.approx(memory.correlation(20), abs=0.02)


def test_a_calm_country_gets_the_errors_of_calm_ones():
    sizes = np.repeat([1.0, 10.0], 100)[:, None]
    panel = sizes * np.random.default_rng(3).standard_normal((200, 50))
    fit = calibrated.calibrate(NET_MIGRATION, panel)[0]
    calm, wild = (calibrated.forecast(NET_MIGRATION, fit, panel[row], 60)[1] for row in (0, -1))
    assert (calm[-1, 1], wild[-1, 1]) == pytest.approx((1.28, 12.8), rel=0.3)
    assert (calm[-1] == calm[30]).all()


def test_an_excess_over_the_usual_gain_dies_away():
    drift = np.full(len(LIFE_EXPECTANCY.knots), 0.2)
    path = LIFE_EXPECTANCY.forecast(70 + 0.5 * np.arange(21), drift, 40)
    assert path[0] == pytest.approx(80 + 0.2 + 0.3 * 0.6)
    assert path[-1] == pytest.approx(80 + 40 * 0.2 + 0.3 * 0.6 / 0.4)


def test_more_trajectories_or_years_leave_the_earlier_ones():
    assert (calibrated.shocks(1, (4,), 9, 50)[:5, :20] == calibrated.shocks(1, (4,), 5, 20)).all()


def test_regions_stray_as_they_were_made_to():
    paths = Straying(0.01, 0.8).paths(calibrated.shocks(1, (0,), 15, 4000))
    fitted = Straying.fitted(past_errors(pd.DataFrame(paths, range(2001, 2016))))
    assert fitted == pytest.approx((0.01, 0.8), rel=0.04)
    straight = pd.DataFrame(np.outer([0, 6, 13], [0.01, -0.02]), [1990, 1996, 2003])
    [(horizon, errors)] = past_errors(straight, trend_years=5)
    assert (horizon, *errors) == pytest.approx((7, 0, 0))
