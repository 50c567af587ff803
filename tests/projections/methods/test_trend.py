import numpy as np
import pandas as pd
import pytest

from projections.methods import trend
from projections.text import ProjectionError, same

YEARS = np.arange(2000, 2051)
CURVE = pd.Series(1.5 + 3.5 / (1 + np.exp(1 + 0.05 * (YEARS - 2000))), YEARS)
NAME = same("TFR")


def test_a_logistic_is_recovered_from_its_first_years():
    fitted = trend.fit_logistic(CURVE.loc[:2015], YEARS, floor=1.5, ceiling=5, name=NAME)
    assert fitted.to_numpy() == pytest.approx(CURVE.to_numpy(), abs=1e-3)


def test_the_floor_is_solved_for_a_target():
    rising = 60 + 50 / (1 + np.exp(1 - 0.01 * (CURVE.index.to_series() - 2000)))
    arguments = {"year": 2050, "ceiling": 110, "name": NAME}
    assert trend.floor_for_target(
        rising.loc[:2015], target=rising[2050], **arguments
    ) == pytest.approx(60, abs=0.1)
    with pytest.raises(ProjectionError, match=r"cannot reach 70 in 2050.*between"):
        trend.floor_for_target(rising.loc[:2015], target=70, **arguments)


def test_a_curve_meets_the_last_observation_and_returns_to_itself():
    met = trend.meet(CURVE, CURVE.loc[:2010] * 1.1) / CURVE
    assert met[[2010, 2030, 2050]].tolist() == pytest.approx([1.1, 1.05, 1])


def test_an_observation_outside_the_asymptotes_is_named_in_both_languages():
    with pytest.raises(ProjectionError, match=r"1\.180 in 2024, outside") as raised:
        trend.fit_logistic(
            pd.Series({2022: 1.9, 2023: 1.8, 2024: 1.18}), YEARS, floor=1.7, ceiling=5, name=NAME
        )
    assert "1,180 en 2024" in raised.value.text.es


def test_one_year_is_no_trend():
    with pytest.raises(ProjectionError, match="too few for a trend"):
        trend.fit_logistic(CURVE.loc[:2000], YEARS, floor=1.5, ceiling=5, name=NAME)
