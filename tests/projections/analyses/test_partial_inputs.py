"""Inputs that hold only a part of what they might, or hold it in an unusual shape."""

import re

import numpy as np
import pandas as pd
import pytest

from projections.ages import age_labels
from projections.plan import compute
from projections.settings import read_settings
from projections.text import ProjectionError
from tests.projections.invented import (
    DEATH_RATES,
    PLACES,
    SEXES,
    assert_sound,
    frame,
    frames,
    grouped,
    indicator,
    people,
    revision,
    run,
    warnings_of,
)

NATIONAL = frames(departments=False)
YEARS = [2020, 2021]
DEATHS = 1.2 * people() * DEATH_RATES
MIDDLE = ["20-24", "25-29", "30-34", "35-39"]


def deaths_of(values, ages, **place):
    return frame(values, **place, year=YEARS, sex=SEXES, age=ages)


def total(result, name, year=2021):
    return float(result.tables[name].sel(department="UY", year=year).sum())


@pytest.fixture(scope="module")
def plain():
    return run(NATIONAL)


@pytest.mark.parametrize(
    "ages",
    [
        ["0-19", *MIDDLE, "40+"],
        ["0-14", "15-19", *MIDDLE, "40-44", "45+"],
        ["15-19", *MIDDLE, "40-44", "45-49", "50+"],
    ],
)
def test_the_rate_of_an_open_ended_group_stands_for_five_years(ages):
    result = run(NATIONAL | {"fertility_rates": frame(0.04, year=[2020], age=ages)})
    assert indicator(result, "tfr")[2025] == pytest.approx(0.2 * len(ages))
    assert f"ages {ages[-1]} was taken to be that of women" in warnings_of(result)


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        ("births", frame(10000, year=YEARS, sex=["female"])),
        ("births", frame(2000, year=YEARS, age=["10-14", "15-19"])),
        ("deaths", deaths_of(DEATHS.sum(axis=0)[:, 60:], age_labels(100)[60:])),
        ("deaths", deaths_of(DEATHS.sum(axis=0)[:, :18], age_labels(100)[:18])),
        ("deaths", frame(15000, year=YEARS, sex=["male"])),
    ],
)
def test_a_part_of_a_years_events_is_not_taken_for_all(plain, kind, rows):
    result = run(NATIONAL | {kind: rows})
    assert total(result, kind) == pytest.approx(total(plain, kind))
    assert "not taken for all of the year's events" in warnings_of(result)


def test_deaths_that_end_at_120_need_no_open_group():
    counts = DEATHS.sum(axis=0)
    closed, opened = (
        run(NATIONAL | {"deaths": deaths})
        for deaths in (
            deaths_of(np.pad(counts, [(0, 0), (0, 20)]), np.arange(121).astype(str)),
            deaths_of(counts, age_labels(100)),
        )
    )
    assert total(closed, "deaths") == pytest.approx(counts.sum())
    np.testing.assert_allclose(closed.tables["life-expectancy"], opened.tables["life-expectancy"])


def test_departments_may_group_their_deaths_differently():
    groupings = [age_labels(100, 5), age_labels(85, 5), age_labels(100)]
    deaths = pd.concat(
        deaths_of(grouped(own, ages), ages, department=[code])
        for code, own, ages in zip(PLACES, DEATHS, groupings, strict=True)
    )
    result = run(frames() | {"deaths": deaths})
    assert_sound(result)
    assert total(result, "deaths") == pytest.approx(DEATHS.sum())


def test_a_departments_levels_are_joined_between_the_years_given():
    place = {"department": ["B"], "year": [2025, 2030]}
    result = run(
        frames()
        | {"tfr": frame(3, **place), "life_expectancy": frame([68, 74], **place, sex=SEXES)}
    )
    assert indicator(result, "tfr", "B")[[2022, 2027]].tolist() == pytest.approx(
        [2.43, 3], abs=0.01
    )
    e0 = result.tables["life-expectancy"].sel(department="B", year=2027)
    assert e0.values == pytest.approx([68, 74], abs=0.01)


def test_a_shift_moves_departments_whose_tfr_is_given_to_the_horizon():
    tfr = frame(1.8, department=PLACES, year=range(2020, 2031))
    result = run(frames() | {"tfr": tfr}, consistency="sum", fertility={"tfr_shift": 0.5})
    assert indicator(result, "tfr", "B")[2030] == pytest.approx(2.3)


def test_a_tfr_of_zero():
    result = run(frames() | {"tfr": frame(0, department=["UY", "A"], year=[2020, 2025])})
    assert_sound(result)
    assert total(result, "births") == 0
    assert "1.80 children more or less than the given TFR (2020)" in warnings_of(result)


def test_the_base_years_rates_are_estimates_only_if_they_were_known(plain):
    earlier = {kind: NATIONAL[kind].assign(year=2019) for kind in NATIONAL if kind != "population"}
    projected = run(NATIONAL | earlier)
    for name in ("fertility-rates", "life-table", "life-expectancy"):
        assert plain.tables[name].attrs["last_estimate"] == 2020
        assert projected.tables[name].attrs["last_estimate"] == 2019
    assert "in 2020, growth and crude rates are projected" in plain.tables["indicators"].period[0]


def test_rows_for_a_group_are_not_added_to_its_departments():
    given = {
        "departments": frames()["departments"],
        "territory_groups": pd.DataFrame({"group": "G", "department": ["B", "C"], "name": "Ge"}),
        "net_migration": frame([100, 20, 3, 23], year=[2021], department=[*PLACES, "G"]),
    }
    result = run(NATIONAL | given)
    assert total(result, "net-migration") == pytest.approx(123)
    assert "(net_migration) for groups of territories were not used" in warnings_of(result)


def test_gaps_in_migration_get_warnings():
    given = frames() | {"net_migration": frame(500, department=["A"], year=[2021])}
    given["migration_flows"] = given["migration_flows"].query("origin != 'C'")
    warnings = warnings_of(run(given))
    assert "The difference (-500 in 2021) went to the departments with no figure" in warnings
    assert "nobody leaves or nobody arrives in: Gama" in warnings


def test_a_scenario_with_fewer_ages_than_the_shared_rows_gets_a_warning():
    rows = pd.concat(
        frame(100, scenario=[name], year=[2021], age=ages)
        for name, ages in (("", MIDDLE), ("few", MIDDLE[:1]), ("wide", ["20-39"]))
    )
    results = compute(
        revision(NATIONAL | {"net_migration": rows}, scenario={"few": {}, "wide": {}})
    )
    assert [name for name in results if "fewer ages" in warnings_of(results[name])] == ["few"]


def test_a_scenarios_floor_calls_for_the_logistic():
    settings = read_settings(
        {"fertility": {"method": "constant"}, "scenario": {"low": {"fertility": {"tfr_floor": 1}}}}
    )
    assert settings.for_scenario("low").fertility.method == "logistic"


def test_survival_ratios_for_some_steps_get_a_warning():
    ratios = frame(0.9, year=[2020], sex=SEXES, age=age_labels(100))
    assert "do not follow them" in warnings_of(run(NATIONAL | {"survival_ratios": ratios}))


def test_a_finished_country_in_single_ages_takes_its_departments_groups():
    given = frames(ages=age_labels(90, 5))
    country = frames(departments=False)["population"].assign(department="UY")
    given["population"] = pd.concat([country, given["population"]])
    population = run(given, imported=True).tables["population"]
    assert population["age"].values.tolist() == list(age_labels(90, 5))
    np.testing.assert_allclose(population[0], population.sel(department=PLACES).sum("department"))


def test_finished_figures_that_do_not_add_up_get_a_warning():
    country = NATIONAL["population"].assign(department="UY", value=lambda rows: 1.1 * rows["value"])
    given = frames() | {"population": pd.concat([country, frames()["population"]])}
    assert "differs from the country" in warnings_of(run(given, imported=True))


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ({"fertility_rates": frame(0.1, year=[2020], age=MIDDLE[:2])}, {}, "20-24 a 25-29"),
        (
            {"international_shares": frame(1, department=PLACES, sex=["male"])},
            {"migration": {"net_total": 9}},
            "un solo sexo",
        ),
        ({"net_migration": frame(1, year=[2021], sex=["male"])}, {}, "un solo sexo"),
        ({}, {"imported": True, "estimates": {}}, "reemplazaría .* «Cifras ya elaboradas»"),
        (
            {"population": frames()["population"].query("department != 'C'")},
            {"imported": True},
            "ni todos los departamentos",
        ),
        ({}, {"fertility": {"method": "logistic"}}, "«Límite inferior de la TGF»"),
    ],
)
def test_what_would_mislead_is_refused(inputs, settings, message):
    with pytest.raises(ProjectionError) as raised:
        run(frames() | inputs, **settings)
    assert re.search(message, raised.value.text.es)
