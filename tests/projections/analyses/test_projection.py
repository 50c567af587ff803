import numpy as np
import pandas as pd
import pytest

from projections.ages import age_labels
from projections.indicators import INDICATORS
from projections.methods import life_table
from projections.plan import compute
from projections.text import ProjectionError
from tests.projections.invented import (
    DEATH_RATES,
    FERTILE,
    PATTERN,
    PLACES,
    SEXES,
    assert_sound,
    frame,
    frames,
    grouped,
    indicator,
    notes_of,
    people,
    revision,
    run,
    warnings_of,
)


@pytest.mark.parametrize("seed", range(24))
def test_the_books_balance_for_any_shape_of_revision(seed):
    rng = np.random.default_rng(seed)
    step, consistency = [1, 5][seed % 2], ["scale", "sum", "remainder"][seed % 3]
    inputs = frames(ages=age_labels(int(rng.choice([85, 90, 100])), int(rng.choice([1, 5]))))
    inputs["population"]["value"] *= rng.uniform(0.7, 1.3, len(inputs["population"]))
    result = run(
        inputs,
        step=step,
        consistency=consistency,
        open_age=int(rng.choice([80, 100, 110])),
        horizon=2035,
        department_horizon=int(rng.choice([2025, 2035])),
        base_date=str(rng.choice(["2020-01-01", "2020-06-30", "2020-10-04"])),
        migration={"timing": str(rng.choice(["even", "end"])), "net_total": rng.normal(0, 5000)},
        fertility={"tfr_shift": rng.uniform(-0.5, 0.5)},
    )
    assert_sound(result)
    assert result.tables["internal-migration"].sel(department="C").sum() < 0


def test_every_table_and_indicator_is_published_and_says_its_period():
    earlier = frames()["population"].assign(year=2019)
    inputs = frames() | {"population": pd.concat([earlier, frames()["population"]])}
    tables = run(inputs, base_date="2020-06-30", department_horizon=2025).tables
    assert tables["indicators"].sel(year=2022).notnull().all()
    assert list(tables["indicators"]["indicator"].values) == list(INDICATORS)
    assert tables["population"].attrs["last_estimate"] == 2020
    assert tables["population"].sel(year=2019, department=PLACES).values == pytest.approx(people())
    assert tables["births"].attrs["period"][0] == "From 30 June of the year to 30 June of the next"
    assert tables["life-table"].attrs["period"][0] == "Calendar years"
    # Past the departments' horizon, nothing says how many move between them.
    assert tables["migration"].sel(department="UY", year=2026, flow="internal_in").isnull().all()
    tables["migration"] = tables["migration"].sel(flow=["immigration", "emigration"])
    tables["indicators"] = tables["indicators"].drop_sel(
        indicator=["internal_in_rate", "internal_out_rate", "net_internal_migration_rate"]
    )
    for table in tables.values():
        assert table.sel(department="A", year=2026).isnull().all()
        assert table.sel(department="UY", year=2026).notnull().all()


def test_given_rates_are_used_as_given():
    tables = run(frames(departments=False)).tables
    assert tables["life-table"].sel(
        department="UY", year=2027, column="mx"
    ).values == pytest.approx(DEATH_RATES)
    rates = tables["fertility-rates"].sel(department="UY", year=2027, age=FERTILE.astype(str))
    assert rates.values == pytest.approx(1.8 * PATTERN)


def test_a_mid_year_step_takes_the_mean_of_its_two_years():
    def first_births(path):
        result = run(
            frames(departments=False), base_date="2020-06-30", fertility={"tfr_path": path}
        )
        return float(result.tables["births"].sel(year=2020).sum())

    assert first_births({2021: 0.9}) / first_births({2021: 1.8}) == pytest.approx(0.75)


def test_five_year_steps_come_close_to_single_years():
    totals = [
        run(step=step, horizon=2050).tables["population"].sel(year=2050).sum(["sex", "age"]).values
        for step in (1, 5)
    ]
    assert totals[1] == pytest.approx(totals[0], rel=0.015)


def test_the_three_kinds_of_consistency_differ_in_who_gives_way():
    scale, added, remainder = (run(consistency=way).tables for way in ("scale", "sum", "remainder"))
    alone = run(frames(departments=False)).tables["population"].values[0]
    assert scale["population"].values[0] == pytest.approx(alone)
    assert remainder["population"].values[0] == pytest.approx(alone)
    assert added["population"].values[0] != pytest.approx(alone)
    assert not added["adjustment"].any()
    assert abs(scale["adjustment"].sel(department="B")).max() > 0.01
    assert remainder["births"].sel(department="B", year=2020).values == pytest.approx(
        added["births"].sel(department="B", year=2020).values
    )


def test_a_remainder_below_zero_is_refused_by_name():
    inputs = frames() | {
        "department_fertility": pd.DataFrame({"department": PLACES, "tfr": [2.5, 2.5, 2.5]})
    }
    with pytest.raises(ProjectionError, match=r"at age 0.*leaves Gama below zero"):
        run(inputs, consistency="remainder", remainder_department="C")


def test_departments_that_contradict_the_country_get_a_warning():
    inputs = frames() | {
        "department_fertility": pd.DataFrame({"department": PLACES, "tfr": [2.5, 2.5, 2.5]})
    }
    assert "differed from the country" in warnings_of(run(inputs))


def test_groups_of_territories_have_counts_and_rates():
    groups = pd.DataFrame({"group": "BC", "department": ["B", "C"], "name": "Interior"})
    result = run(frames() | {"territory_groups": groups})
    population = result.tables["population"]
    assert population.sel(department="BC").values == pytest.approx(
        population.sel(department=["B", "C"]).sum("department").values
    )
    assert population.attrs["names"]["BC"] == "Interior"
    assert (
        indicator(result, "tfr", "B")[2022]
        < indicator(result, "tfr", "BC")[2022]
        < indicator(result, "tfr", "C")[2022]
    )
    assert result.tables["indicators"].sel(department="BC", year=2022).notnull().all()


def test_more_emigrants_than_people_are_capped_with_a_warning():
    leaving = frame(-5000, department=["C"], year=[2021], sex=SEXES, age=["20"])
    for consistency in ("scale", "sum"):
        result = run(frames() | {"net_migration": leaving}, consistency=consistency)
        assert_sound(result)
        assert "emigration was capped" in warnings_of(result)
        assert "Gama in 2021 at age 20" in warnings_of(result)


def test_international_migration_is_shared_by_weight_and_by_given_ages():
    inputs = frames() | {
        "international_shares": frame([49.9, 30, 20], department=PLACES),
        "migration_age_pattern": frame([1, 3], age=["20-24", "25-29"]),
    }
    tables = run(inputs, migration={"net_total": 999, "timing": "end"}).tables
    abroad = (tables["net-migration"] - tables["internal-migration"]).sel(year=2022)
    assert abroad.sum(["sex", "age"]).values == pytest.approx([999, 499, 300, 200])
    assert abroad[0, :, 25:30].sum() == pytest.approx(999 * 0.75)


def test_rates_and_destinations_by_age_are_used_as_they_are():
    inputs = frames() | {
        "migration_flows": None,
        "emigration_rates": frame(
            [[0, 0], [0, 0.1], [0, 0]], department=PLACES, age=["0-29", "30+"]
        ),
        "destination_shares": frame([0, 0, 1], department=PLACES),
    }
    tables = run(inputs, consistency="sum").tables
    moved = tables["internal-migration"].sel(year=2020, sex="female", age="40")
    stayed = tables["population"].sel(department="B", year=2021, sex="female", age="40")
    assert moved.values == pytest.approx(np.array([0, 0, -1, 1]) * float(stayed) / 9, rel=1e-6)


def test_flows_by_age_move_only_those_ages():
    flows = frame(
        [0, 500, 0], origin=["A"], destination=["B"], sex=SEXES, age=["0-19", "20-24", "25+"]
    )
    moved = (
        run(frames() | {"migration_flows": flows})
        .tables["internal-migration"]
        .sel(department="B", year=2020)
    )
    assert moved[:, 20:26].sum() == pytest.approx(moved.sum())
    assert moved.sum() == pytest.approx(1000 / 5, rel=0.03)


def test_migrants_ages_are_learnt_from_past_cohorts():
    """Simulated: everyone who leaves Gama does so at 18, which flows without ages cannot tell."""
    at_18 = frame([[0, 0, 0], [0, 0, 0], [0, 0.3, 0]], department=PLACES, age=["0-17", "18", "19+"])
    truth = run(
        frames()
        | {
            "migration_flows": None,
            "emigration_rates": at_18,
            "destination_shares": frame([1, 0, 0], department=PLACES),
        },
        horizon=2035,
    ).tables
    past = (
        truth["population"]
        .sel(department=PLACES, year=slice(2020, 2028))
        .to_series()
        .rename("value")
        .reset_index()
    )
    moved = -float(truth["internal-migration"].sel(department="C", year=slice(2023, 2027)).sum())
    inputs = frames() | {
        "population": past,
        "migration_flows": frame(moved, origin=["C"], destination=["A"]),
    }

    def error(learn):
        result = run(inputs, base_date="2028-01-01", horizon=2035, migration={"learn_ages": learn})
        return float(
            abs(result.tables["population"] - truth["population"])
            .sel(department="C", year=2035)
            .sum()
        )

    assert error(True) < error(False) / 2


def test_a_small_department_with_no_deaths_at_some_ages_gets_a_life_table():
    sizes, years = (9000, 3000, 400), [2018, 2019, 2020]
    expected = people(sizes) * DEATH_RATES * np.array([1, 1, 1.3])[:, None, None]
    deaths = np.random.default_rng(5).poisson(expected[:, None], (3, 3, 2, 101))
    assert (deaths[2].sum(axis=0) == 0).any()
    cells = {"department": PLACES, "year": years, "sex": SEXES, "age": age_labels(100)}
    inputs = frames() | {
        "population": frame(people(sizes)[:, None], **cells),
        "deaths": frame(deaths, **cells).query("year < 2020"),
        "mortality_rates": None,
        "department_life_expectancy": None,
    }
    result = run(inputs, mortality={"smoothing": "heligman_pollard"})
    assert_sound(result)
    truth = life_table.from_rates(1.3 * DEATH_RATES).e0
    assert result.tables["life-expectancy"].sel(department="C", year=2021).values == pytest.approx(
        truth, abs=1.5
    )


@pytest.mark.parametrize("smoothing", ["none", "heligman_pollard"])
def test_rates_that_fall_at_the_oldest_ages_get_a_warning(smoothing):
    falling = DEATH_RATES.copy()
    falling[:, 92:] *= np.linspace(1, 0.2, 9)
    inputs = frames(departments=False) | {
        "mortality_rates": frame(falling, year=[2020], sex=SEXES, age=age_labels(100))
    }
    result = run(
        inputs,
        mortality={"smoothing": smoothing, "e0_path": {"male": {2030: 78}, "female": {2030: 84}}},
    )
    assert_sound(result)
    assert "fall at the oldest ages" in warnings_of(result)
    assert "limit table" in notes_of(result)


@pytest.mark.parametrize("kind", ["mortality_rates", "death_probabilities"])
def test_an_open_group_at_85_comes_close_to_full_detail(kind):
    labels = ["0", "1-4", *age_labels(85, 5)[1:]]
    table = life_table.from_rates(DEATH_RATES).abridged([0, 1, *range(5, 90, 5)])
    inputs = frames(departments=False, ages=labels) | {"mortality_rates": None}
    inputs[kind] = frame(
        table.mx if kind == "mortality_rates" else table.qx, year=[2020], sex=SEXES, age=labels
    )
    ours, truth = (
        run(given).tables["population"].sel(year=2030)
        for given in (inputs, frames(departments=False))
    )
    assert ours["age"][-1] == "100+"
    assert float(ours.sum()) == pytest.approx(float(truth.sum()), rel=2e-3)


def test_fertility_comes_from_births_alone():
    women = people().sum(axis=0)[1, FERTILE]
    births = frame(
        grouped(np.pad(1.8 * PATTERN * women, (15, 0)), age_labels(50, 5)[3:-1]),
        year=[2019],
        age=age_labels(50, 5)[3:-1],
    )
    for given, margin in (
        (births, 0.005),
        (births.groupby("year", as_index=False)["value"].sum(), 0.05),
    ):
        result = run(frames(departments=False) | {"fertility_rates": None, "births": given})
        assert indicator(result, "tfr")[2025] == pytest.approx(1.8, abs=margin)


def test_a_country_known_by_single_ages_lends_them_to_its_departments():
    inputs = frames(ages=age_labels(90, 5))
    inputs["population"] = pd.concat(
        [inputs["population"], frames(departments=False)["population"].assign(department="UY")]
    )
    base = run(inputs).tables["population"].sel(year=2020).values
    assert base[1:] == pytest.approx(people(), rel=1e-6)


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ({"population": None}, {}, r"missing: The base population, from “Population”"),
        ({"mortality_rates": None}, {}, "missing: Mortality by sex and age"),
        ({}, {"base_date": "2021-01-01"}, "no population for the base year, 2021"),
        ({}, {"horizon": 2032, "step": 5}, "whole number of 5-year steps"),
        ({}, {"department_horizon": 2040}, "must come in that order"),
        ({}, {"fertility": {"method": "logistic"}}, "fertility.tfr_floor"),
        ({}, {"mortality": {"method": "logistic"}}, "mortality.e0_target"),
        ({}, {"fertility": {"tfr_shift": -2.5}}, "makes the TFR negative in 2028"),
        ({}, {"consistency": "remainder", "remainder_department": "Z"}, "Z is not a department"),
        ({}, {"fertility": {"pattern_years": [1990, 1992]}}, "no fertility rates .* 1990-1992"),
        (
            {},
            {"mortality": {"pattern_years": [1990, 1992]}},
            "no starting life table for 1990-1992",
        ),
        (
            {"population": frames()["population"].query("department != 'B'")},
            {},
            "lacks one sex or both in: Beta",
        ),
        (
            {"population": frames()["population"].query("age != '7'")},
            {},
            "ages 6 and 8 overlap or leave a gap",
        ),
        (
            {"population": frames()["population"].query("age != '100+'")},
            {},
            "must run from 0 to an open group",
        ),
        ({"tfr": frame(1.5, scenario=["hi"], year=[2030])}, {}, "no scenario hi"),
        (
            {"model_life_table": frame(DEATH_RATES / 1.1, sex=SEXES, age=age_labels(100))},
            {"mortality": {"e0_path": {"male": {2030: 76}, "female": {2030: 95}}}},
            "Women's life expectancy .* cannot be reached",
        ),
    ],
)
def test_what_cannot_be_computed_names_its_cause(inputs, settings, message):
    with pytest.raises(ProjectionError, match=message):
        run(frames() | inputs, **settings)


def test_finished_figures_are_published_as_they_are():
    given = frames(ages=age_labels(90, 5))
    tables = compute(
        revision({kind: given[kind] for kind in ("departments", "population")}, imported=True)
    )["main"].tables
    assert set(tables) == {"population", "indicators"}
    assert (
        tables["population"].sel(department=PLACES).values.ravel().tolist()
        == given["population"]["value"].tolist()
    )
    assert float(tables["population"][0].sum()) == pytest.approx(people().sum())
    assert "tfr" not in tables["indicators"]["indicator"]


def test_an_input_that_nothing_uses_gets_a_warning():
    national = frames() | {"population": frames(departments=False)["population"]}
    assert "not used" not in warnings_of(run())
    assert "Flows between departments" in warnings_of(run(national))
