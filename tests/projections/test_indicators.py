import numpy as np
import pytest

from projections.ages import age_group, age_labels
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
        immigration=10,
        emigration=20,
        internal_in=30,
        internal_out=25,
        fertility=fertility,
        female_years_lived=np.full(40, 0.9),
        infant_qx=np.array([0.012, 0.008]),
        sex_ratio_at_birth=1.0,
        e0=77,
        # A constant death rate of 0.02.
        dx=np.append(0.02 * 0.98 ** np.arange(100), 0.98**100),
        Lx=np.append(0.98 ** np.arange(100), 0.98**100 / 0.02),
        annual_births=24,
        annual_deaths=11,
        women_15_49=200,
        births_15_19=3,
        women_15_19=50,
        mid_year=1000,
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
            "median_age": np.nan,
            "mean_age": np.nan,
            "share_80_plus": np.nan,
            "growth_rate": 80,
            "crude_birth_rate": 20,
            "crude_death_rate": 8,
            "net_migration_rate": -4,
            "immigration_rate": 8,
            "emigration_rate": 16,
            "internal_in_rate": 24,
            "internal_out_rate": 20,
            "net_internal_migration_rate": 4,
            "infant_mortality_rate": 10,
            "life_expectancy_at_birth": 77,
            "life_expectancy_at_65": 50,
            "under_five_mortality_rate": 1000 * (1 - 0.98**5),
            "standardised_death_rate": 20,
            "general_fertility_rate": 120,
            "adolescent_fertility_rate": 60,
            "natural_increase": 13,
            "natural_increase_rate": 12,
            "annual_birth_rate": 24,
            "annual_death_rate": 11,
            "annual_natural_increase_rate": 13,
            "child_dependency_ratio": 100 * 200 / 600,
            "old_age_dependency_ratio": 100 * 200 / 600,
        },
        nan_ok=True,
    )


def test_what_is_undefined_does_not_exist():
    values = indicator_values(Facts(np.zeros((2, 3)), AGES))
    assert np.isnan([values[code] for code in INDICATORS]).all()
    across_65 = [age_group(label) for label in ("0-14", "15-59", "60+")]
    assert np.isnan(indicator_values(Facts(np.ones((2, 3)), across_65))["share_65_plus"])


def test_narrow_groups_support_the_median_the_mean_and_the_oldest():
    people = np.tile([*[10.0] * 9, 0], (2, 1))
    values = indicator_values(Facts(people, [age_group(age) for age in age_labels(90, 10)]))
    found = [float(values[code]) for code in ("median_age", "mean_age", "share_80_plus")]
    assert found == pytest.approx([45, 45, 100 / 9])


def test_a_large_open_group_leaves_a_median_and_no_mean():
    people = np.tile([*[10.0] * 13, 30], (2, 1))
    values = indicator_values(Facts(people, [age_group(age) for age in age_labels(65, 5)]))
    assert values["median_age"] == pytest.approx(40)
    assert np.isnan(values["mean_age"])
