import numpy as np
import pytest

from projections.ages import age_group
from projections.indicators import INDICATORS, Facts, indicator_values

AGES = [age_group(label) for label in ("0-14", "15-64", "65+")]


def test_every_indicator_worked_by_hand():
    fertility = np.zeros(40)
    fertility[[20, 30]] = 0.5, 1.5
    facts = Facts(
        np.array([[100.0, 300, 50], [100, 300, 150]]),
        AGES,
        next_total=1500,
        step=5,
        births=25,
        deaths=10,
        net_migration=-5,
        fertility=fertility,
        female_years_lived=np.full(40, 0.9),
        infant_qx=np.array([0.012, 0.008]),
        sex_ratio_at_birth=1.0,
    )
    assert {code: float(value) for code, value in indicator_values(facts).items()} == pytest.approx(
        {
            "tfr": 2,
            "mean_age_childbearing": 28,
            "net_reproduction_rate": 0.9,
            "sex_ratio": 100 * 450 / 550,
            "share_0_14": 20,
            "share_15_64": 60,
            "share_65_plus": 20,
            "dependency_ratio": 100 * 400 / 600,
            "ageing_index": 100,
            "median_age": 40,
            "growth_rate": 80,
            "crude_birth_rate": 20,
            "crude_death_rate": 8,
            "net_migration_rate": -4,
            "infant_mortality_rate": 10,
        }
    )


def test_what_is_undefined_does_not_exist():
    values = indicator_values(Facts(np.zeros((2, 3)), AGES))
    assert np.isnan([values[code] for code in INDICATORS]).all()
    across_65 = [age_group(label) for label in ("0-14", "15-59", "60+")]
    assert np.isnan(indicator_values(Facts(np.ones((2, 3)), across_65))["share_65_plus"])
