import numpy as np
import pandas as pd
import pytest

from projections.ages import age_group, age_labels
from projections.methods import life_table
from tests.projections.invented import (
    DEATH_RATES,
    PLACES,
    SEXES,
    assert_sound,
    frame,
    frames,
    grouped,
    indicator,
    notes_of,
    people,
    run,
    warnings_of,
)

YEARS = [2020, 2021, 2022]
BIRTHS = frame([20000, 19000, 16000], year=YEARS)


def totals(result, name, department="UY"):
    table = result.tables[name].sel(department=department)
    return table.sum([dim for dim in table.dims if dim != "year"]).to_series()


@pytest.mark.parametrize("consistency", ["scale", "sum", "remainder"])
def test_registered_totals_are_met_and_rates_go_on_from_them(consistency):
    deaths = frame([24000, 30000, 25000], year=YEARS)
    result = run(frames() | {"births": BIRTHS, "deaths": deaths}, consistency=consistency)
    assert_sound(result)
    assert totals(result, "births")[YEARS].tolist() == pytest.approx(
        [20000, 19000, 16000], rel=1e-6
    )
    assert totals(result, "deaths")[YEARS].tolist() == pytest.approx(
        [24000, 30000, 25000], rel=1e-6
    )
    assert totals(result, "births")[2023] == pytest.approx(16000, rel=0.02)
    assert totals(result, "deaths")[2023] == pytest.approx(25000, rel=0.03)
    assert indicator(result, "tfr")[2022] < 1.4
    assert "From 2020 to 2023, births are those registered" in notes_of(result)


def test_a_mid_year_step_takes_half_of_each_years_births():
    result = run(frames() | {"births": BIRTHS}, base_date="2020-06-30")
    assert totals(result, "births")[[2020, 2021]].tolist() == pytest.approx([19500, 17500])
    assert totals(result, "births")[2022] == pytest.approx(16000, rel=0.02)


def test_births_below_the_logistics_floor_move_the_path_but_not_the_fit():
    inputs = frames() | {"tfr": frame(1.8 + 0.03 * np.arange(10, -1, -1), year=range(2010, 2021))}
    settings = {"fertility": {"method": "logistic", "tfr_floor": 1.7}, "horizon": 2050}
    before, after = (
        indicator(run(given, **settings), "tfr")
        for given in (inputs, inputs | {"births": BIRTHS[1:]})
    )
    assert after[2022] < after[2023] < 1.4
    assert after[2050] == pytest.approx(before[2050])


def test_departments_own_births_are_met_by_sex():
    births = frame(
        np.array([[7000, 6900], [3000, 2700], [300, 330]])[:, None],
        department=PLACES,
        year=YEARS,
        sex=SEXES,
    )
    result = run(frames() | {"births": births})
    assert_sound(result)
    published = result.tables["births"].sel(department=PLACES, year=YEARS).values.ravel()
    assert published == pytest.approx(births["value"].to_numpy(), rel=1e-6)


@pytest.mark.parametrize("ages", [age_labels(100), ["0", "1-4", *age_labels(85, 5)[1:]]])
def test_deaths_by_age_give_the_years_life_expectancy(ages):
    """Simulated: a year with a fifth more mortality at every age."""
    rates = np.stack([DEATH_RATES, 1.2 * DEATH_RATES])
    national = frames(departments=False)
    truth = run(
        national
        | {"mortality_rates": frame(rates, year=[2020, 2021], sex=SEXES, age=age_labels(100))}
    ).tables
    lived = truth["population"].values[0]
    exposure = (lived[:2] + lived[1:3]) / 2
    deaths = grouped(rates * exposure, ages)
    result = run(national | {"deaths": frame(deaths, year=[2020, 2021], sex=SEXES, age=ages)})
    assert_sound(result)
    assert totals(result, "deaths")[2021] == pytest.approx(deaths[1].sum())
    e0 = result.tables["life-expectancy"].sel(department="UY", year=2021).values
    starts = [age_group(age).first for age in ages]
    true_table = life_table.from_deaths(deaths[1], grouped(exposure[1], ages), starts)
    assert e0 == pytest.approx(true_table.e0, abs=0.05)
    assert (
        np.abs(result.tables["population"].values[0, 2] - lived[2]).sum() < 0.001 * lived[2].sum()
    )


def test_more_deaths_than_people_fail_a_check():
    deaths = people().sum(axis=0) * DEATH_RATES
    deaths[:, 50] = 1e5
    result = run(
        frames(departments=False)
        | {"deaths": frame(deaths, year=[2020], sex=SEXES, age=age_labels(100))}
    )
    assert [check.label.en for check in result.report.checks if not check.passed] == [
        "Largest share of a period's registered deaths that the projection misses"
    ]


def test_a_year_that_lacks_months_is_not_taken_for_a_whole_one():
    monthly = pd.concat(
        [frame(1600, year=[2020], month=range(1, 13)), frame(1600, year=[2021], month=range(1, 7))]
    )
    result = run(frames() | {"births": monthly})
    assert totals(result, "births")[2020] == pytest.approx(19200)
    assert totals(result, "births")[2021] > 19000
    assert "lacks some months of 2021" in warnings_of(result)


def test_registered_events_far_from_the_given_rates_get_a_warning():
    inputs = frames() | {"tfr": frame(1.8, year=range(2020, 2031)), "births": BIRTHS}
    assert "The registered births of 2022" in warnings_of(run(inputs))
