"""Small revisions of every sort, with a sample of every input and a change of every setting."""

from functools import cache

import numpy as np
import pandas as pd

from projections.ages import age_labels
from projections.methods import life_table
from tests.projections import invented
from tests.projections.invented import DEATH_RATES, PLACES, SEXES, frame, grouped, people

BASE, HORIZON = 2020, 2024
PAST, AHEAD = list(range(2016, BASE + 1)), list(range(BASE, HORIZON + 1))
AGES, FIVES = age_labels(100), age_labels(90, 5)
MOTHERS = FIVES[3:10]
DATES = ["2015-01-01", "2020-01-01"]
_PEOPLE = people()
_SHARES = np.array([0.03, 0.08, 0.1, 0.09, 0.05, 0.009, 0.001])
_MOVERS = np.exp(-(((np.arange(len(FIVES)) - 5) / 3) ** 2))
_BIRTHS = np.array([15_500, 5400, 720])


def _yearly(values, years, trend=0.0):
    return np.multiply.outer(1 + trend * (np.array(years) - BASE), values)


def _later_and_fewer(years):
    return _SHARES * (1 + np.outer(np.array(years) - BASE, np.linspace(-0.03, 0.02, len(_SHARES))))


def _panel(**columns):
    """Twelve countries that wander around a level, each column at its own."""
    rng, years = np.random.default_rng(1), range(1970, BASE + 1)
    cells = frame(0, country_code=[str(n) for n in range(1, 13)], year=years).drop(columns="value")
    wander = rng.normal(size=(12, len(years))).cumsum(axis=1).ravel()
    time = (cells["year"] - 1970).to_numpy()
    return cells.assign(**{name: of(time, wander) for name, of in columns.items()})


@cache
def samples():
    """A frame of each kind, all of one country."""
    by_place = {"department": PLACES, "sex": SEXES}
    deaths = grouped(_PEOPLE * DEATH_RATES, FIVES)
    table = life_table.from_rates(DEATH_RATES)
    stock = grouped(_PEOPLE, FIVES)
    levels = [0.2, 0.5, 1, 2]
    return invented.frames() | {
        "territory_groups": pd.DataFrame({"group": "G", "department": ["B", "C"], "name": "G"}),
        "population": frame(
            _yearly(stock, [2016, BASE], 0.002), year=[2016, BASE], **by_place, age=FIVES
        ),
        "births": frame(
            np.einsum("ya,p->ypa", _later_and_fewer(PAST) / _SHARES.sum(), _BIRTHS),
            year=PAST,
            department=PLACES,
            age=MOTHERS,
        ),
        "deaths": frame(_yearly(deaths, PAST, -0.005), year=PAST, **by_place, age=FIVES),
        "department_births": frame(_yearly(_BIRTHS, PAST, -0.01), year=PAST, department=PLACES),
        "department_deaths": frame(
            _yearly(deaths.sum(axis=(1, 2)), PAST, -0.005), year=PAST, department=PLACES
        ),
        "deaths_by_birth_year": frame(
            (_PEOPLE * DEATH_RATES).sum(axis=0),
            year=[2021],
            sex=SEXES,
            birth_year=2021 - np.arange(101),
        ),
        "tfr": frame(_yearly(1.8, PAST, -0.01), year=PAST),
        "fertility_rates": frame(_later_and_fewer(PAST[2:]), year=PAST[2:], age=MOTHERS),
        "sex_ratio_at_birth": frame(1.04, year=AHEAD),
        "life_expectancy": frame(_yearly(table.e0, PAST, 0.002), year=PAST, sex=SEXES),
        "death_probabilities": frame(table.qx, year=[BASE], sex=SEXES, age=AGES),
        "survival_ratios": frame(
            life_table.survival_ratios(table.Lx, 1), year=AHEAD[:-1], sex=SEXES, age=AGES
        ),
        "model_life_table": frame(DEATH_RATES * np.linspace(0.1, 0.5, 101), sex=SEXES, age=AGES),
        "model_life_tables": frame(
            [
                np.multiply.outer(levels, DEATH_RATES * tilt)
                for tilt in (1, np.linspace(0.5, 1.2, 101))
            ],
            family=["Flat", "Steep"],
            e0=["95", "85", "77", "70"],
            sex=SEXES,
            age=AGES,
        ),
        "emigration_index": frame(0.6, **by_place),
        "emigration_rates": frame(0.02 * _MOVERS, department=PLACES, age=FIVES),
        "destination_shares": frame([5, 3, 1], department=PLACES),
        "net_internal_migration_rate": frame(
            [[1], [-2.7], [-2]], department=PLACES, year=[BASE, HORIZON]
        ),
        "net_migration": frame(-900, year=PAST + AHEAD[1:-1]),
        "immigration": frame([2000, 2100, 2200, 2300], year=AHEAD[:-1]),
        "emigration": frame(2900, year=AHEAD[:-1]),
        "international_emigration_rates": frame(0.004 * _MOVERS, year=[BASE, HORIZON], age=FIVES),
        "migration_age_pattern": frame(_MOVERS, age=FIVES),
        "international_shares": frame([6, 3, 1], department=PLACES),
        "censuses": frame(np.multiply.outer([0.99, 1], _PEOPLE), date=DATES, **by_place, age=AGES),
        "department_totals": frame(_PEOPLE.sum(axis=(1, 2)), year=[BASE], department=PLACES),
        "census_omission": frame(2, date=DATES),
        "omission_totals": frame(2.5, date=DATES),
        "net_migration_per_thousand": frame(-1, year=range(2015, BASE + 1)),
        "internal_migration_level": frame(
            _yearly(np.ones(3), PAST, 0.05), year=PAST, department=PLACES
        ),
        "migration_timing": frame([1, 2, 3, 2, 1], year=range(2015, BASE)),
        "previous_projection": frame(
            _yearly(stock, range(2015, BASE + 1), 0.003),
            year=range(2015, BASE + 1),
            **by_place,
            age=FIVES,
        ),
        "area_censuses": frame(
            [[[80, 20], [50, 50], [30, 70]], [[84, 16], [55, 45], [33, 67]]],
            date=DATES,
            department=PLACES,
            area=["urban", "rural"],
        ),
        "births_by_month": frame(
            np.random.default_rng(1).uniform(1750, 1850, (5, 12)), year=PAST, month=range(1, 13)
        ),
        "deaths_by_month": frame(
            np.random.default_rng(2).uniform(9, 15, (5, 12)), year=PAST, month=range(1, 13)
        ),
        "school_age_population": frame(
            21_000, year=[2018, 2019], age=[str(a) for a in range(3, 18)]
        ),
        "birth_omission": frame([4, 2], year=[2017, 2019]),
        "death_omission": frame([[6, 3]], year=[2018], sex=SEXES),
        "births_abroad": frame(100, year=PAST),
        "tfr_panel": _panel(
            tfr=lambda t, w: 1.75 - 0.4 * np.exp(-(((t - 12) / 9) ** 2)) + 0.02 * w
        ),
        "e0_migration_panel": _panel(
            e0_male=lambda t, w: 66 + 0.2 * t + 0.2 * w,
            e0_female=lambda t, w: 72 + 0.18 * t + 0.15 * w,
            net_migration_per_thousand=lambda t, w: w / 2,
        ),
        "net_migration_history": frame(np.sin(np.arange(21)), year=range(2000, BASE + 1)),
        "tfr_panel_countries": pd.DataFrame(
            {"country_code": [str(n) for n in range(1, 13)], "bayestfr_include_code": 2.0}
        ),
    }


def _of(*kinds, **others):
    return {kind: samples()[kind] for kind in ("departments", *kinds)} | others


def national(whole):
    kept = [column for column in whole if column not in ("department", "value")]
    return whole.groupby(kept, as_index=False, sort=False)["value"].sum()


@cache
def revisions():
    """By name, settings and inputs that raise no warning of anything unused."""
    projected = {"base_date": "2020-01-01", "horizon": HORIZON, "country_name": "Test"}
    held = {"fertility": {"method": "constant"}, "mortality": {"method": "constant"}}
    long_births = frame(21_600, year=range(1973, BASE + 1))
    years = range(2014, BASE + 1)
    registers = {
        "births": frame(_BIRTHS, year=years, department=PLACES),
        "deaths": frame(_PEOPLE * DEATH_RATES, year=years, department=PLACES, sex=SEXES, age=AGES),
    }
    rates = _of("fertility_rates", "mortality_rates")
    alone = rates | {"population": national(samples()["population"])}
    return {
        "trends": (
            projected
            | {
                "fertility": {"tfr_floor": 1.4},
                "mortality": {"e0_target": {"male": 75.5, "female": 80.5}},
                "migration": {"net_path": {BASE: -500, HORIZON: 0}},
            },
            _of(**{kind: national(samples()[kind]) for kind in ("population", "births", "deaths")}),
        ),
        "paths": (
            projected
            | {
                "fertility": {"tfr_path": {HORIZON: 1.7}},
                "mortality": {"e0_path": {"male": {HORIZON: 75}, "female": {HORIZON: 80}}},
            },
            _of(
                "population",
                "tfr",
                "mortality_rates",
                "department_fertility",
                "department_life_expectancy",
                "migration_flows",
                "immigration",
                "international_emigration_rates",
            ),
        ),
        "finished": ({"imported": True, "base_date": "2020-01-01"}, _of("population")),
        "estimates": (
            {"estimates": {"reference_day": "01-01"}, "areas": {}, "country_name": "Test"},
            _of("censuses", "area_censuses", **registers),
        ),
        "school age": (
            {"horizon": BASE, "school_age": {}},
            _of(
                "births_by_month",
                "deaths_by_month",
                births=long_births,
                deaths=frame(20, year=range(1990, BASE + 1), age=AGES[:18]),
            ),
        ),
        "lost births": (
            {"lost_births": {}},
            alone
            | {
                "births": long_births,
                "mortality_rates": frame(DEATH_RATES, year=[1973, BASE], sex=SEXES, age=AGES),
            },
        ),
        "calibrated": (
            projected
            | held
            | {
                "uncertainty": {
                    "trajectories": 100,
                    "model": "calibrated",
                    "components": ["fertility", "mortality", "migration"],
                }
            },
            alone,
        ),
        "uncertain": (projected | held | {"uncertainty": {"trajectories": 100}}, alone),
    }


_SPAN = [2017, 2019]
CHANGES = {
    "base_date": "2020-06-30",
    "horizon": 2025,
    "department_horizon": 2022,
    "step": 5,
    "open_age": 80,
    "remainder_department": "B",
    "fertility.tfr_floor": 1.2,
    "fertility.tfr_ceiling": 4,
    "fertility.tfr_path": {2023: 1.65},
    "fertility.tfr_shift": 0.1,
    "fertility.gompertz_alpha": 0.2,
    "fertility.gompertz_beta": 1.1,
    "fertility.sex_ratio_at_birth": 1.07,
    "mortality.e0_ceiling": 100,
    "mortality.e0_floor": {"male": 40, "female": 50},
    "mortality.e0_target": {"male": 75.8, "female": 80.7},
    "mortality.e0_path": {"male": {2023: 75.2}, "female": {2023: 80.2}},
    "mortality.model_family": "Steep",
    "migration.net_path": {2021: 300, 2023: -200},
    "migration.immigration_path": {2021: 300, 2023: 500},
    "migration.emigration_path": {2021: 300, 2023: 500},
    "migration.emigration_rates_path": {2021: 1, 2023: 0.5},
    "migration.internal_path": {2021: 1, 2023: 0.5},
    "migration.flow_censuses": [2020],
    "estimates.reference_day": "06-30",
    "estimates.totals_dates": ["2020-03-01"],
    "estimates.last_year": 2019,
    "estimates.rebuild_censuses": [2020],
    "estimates.rebuild_under": 3,
    "estimates.smooth_ages": [30, 70],
    "estimates.smooth_censuses": [2020],
    "uncertainty.percentiles": [25],
    "uncertainty.components": ["mortality"],
    "uncertainty.thresholds": [{"ages": "65+", "persons": 300_000}],
    "uncertainty.trajectories": 120,
    "uncertainty.first_year": 2022,
    "uncertainty.phase3_start": 2018,
    "uncertainty.panel_until": 2015,
    "uncertainty.iterations": 200,
    "areas.share_floor": 10,
    "areas.share_ceiling": 90,
    "school_age.first_year": 2015,
    "school_age.last_year": 2019,
    "school_age.base_year": 2016,
    "school_age.last_estimate": 2018,
    "school_age.cutoff": "06-30",
    "school_age.death_probabilities": [0.01, 0.001],
    "school_age.separation_factors": [0.3, 0.5],
    "school_age.tfr_percentile": 10,
    "school_age.census_omission": {2020: 3},
    "lost_births.years": [2019, 2020],
    "lost_births.ages": [20, 39],
    # By the last part of the path, where sections share a name.
    "trend_years": _SPAN,
    "pattern_years": [2018, 2019],
    "department_years": [2017, 2018],
    "exclude_years": [2019],
    "last_year_months": 9,
    "held_from": 2021,
    "recovery_year": 2022,
    "target_year": 2023,
    "convergence_year": 2022,
    "net_total": 400,
    "immigration_total": 400,
    "emigration_total": 400,
    "birth_omission": {2018: 3},
    "death_omission": {2018: 3},
    "births_regression": [0.1, 0.4],
    "deaths_regression": [0.1, 0.4],
}
"""Another value for each setting. Choices, switches and numbers with a default need none."""
