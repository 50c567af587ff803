"""What is registered is used: each year's own detail, its months, its sexes and its cohorts."""

import numpy as np
import pandas as pd
import pytest

from portal.intake.folder import read_folder
from projections.ages import age_labels
from projections.corrections import explaining
from projections.methods.local_level import DRIFT
from projections.plan import compute
from tests.needs import needs_data
from tests.paths import ROOT
from tests.projections import invented
from tests.projections.invented import PLACES, SEXES, frame, grouped, people, warnings_of
from validation import department_fertility
from validation.measured import missed

FIVES = age_labels(90, 5)


def case(name):
    revision = read_folder(ROOT / "tests/cases" / name).revision
    assert explaining(revision, made_by="0.2.0", scenario="main", table="population")
    return compute(revision)["main"]


def national(name, result):
    table = result.tables[name].sel(department="UY")
    return table.sum([dim for dim in table.dims if dim != "year"]).to_series()


def test_steps_take_the_months_that_fall_in_them():
    result = case("monthly-wave")
    assert national("deaths", result).loc[2020:2021].tolist() == pytest.approx([10_980, 8_640])
    assert "differ by" not in warnings_of(result)


def test_each_department_has_its_own_months_and_a_year_without_them_is_even():
    waves = np.array([[900] * 3 + [1500] * 9, [450] * 12, [90] * 6 + [30] * 6])
    by_month = frame(waves[:, None], department=PLACES, year=[2020, 2021], month=range(1, 13))
    totals = frame([[16_000], [5000], [700]], department=PLACES, year=[2022]).assign(month=0)
    given = invented.frames() | {"births": pd.concat([by_month, totals])}
    births = invented.run(given, base_date="2020-06-30").tables["births"].sum("sex")
    np.testing.assert_allclose(births.sel(department=PLACES, year=2020), waves.sum(axis=1))
    second = waves[:, 6:].sum(axis=1) + totals["value"] / 2
    np.testing.assert_allclose(births.sel(department=PLACES, year=2021), second)


def test_future_births_have_the_registered_sex_ratio():
    births = case("registered-sex-ratio").tables["births"].sel(department="UY", year=2028)
    assert births[0] / births[1] == pytest.approx(1.15, abs=5e-4)


@pytest.mark.parametrize(
    ("counts", "typed", "expected"),
    [([6000, 5000], {"sex_ratio_at_birth": 1.05}, 1.05), ([60, 40], {}, 1.068)],
)
def test_a_typed_ratio_prevails_and_a_few_births_count_for_little(counts, typed, expected):
    given = invented.frames() | {"births": frame(counts, year=range(2010, 2015), sex=SEXES)}
    births = invented.run(given, fertility=typed).tables["births"].sel(department="UY", year=2028)
    assert births[0] / births[1] == pytest.approx(expected, abs=1e-3)


def falling_births():
    """The truth by (place, sex, age), whose cohorts under 6 were ever smaller, and their births."""
    wave = np.append(np.linspace(0.7, 1, 6), np.ones(95)) / (1 + 0.1 * np.sin(invented.AGES / 5))
    truth = people() * wave
    return truth, frame(
        2 * 12_400 * wave[:16][::-1] * (1 + 0.1 * np.sin(np.arange(16) / 5))[::-1],
        year=range(2004, 2020),
    )


def test_young_ages_follow_the_births_that_made_them():
    truth, births = falling_births()
    given = invented.frames() | {
        "population": frame(
            grouped(truth, FIVES)[:, None], department=PLACES, year=[2020], sex=SEXES, age=FIVES
        )
    }
    errors = []
    for inputs in (given, given | {"births": births}):
        split = invented.run(inputs).tables["population"].sel(department=PLACES, year=2020).values
        np.testing.assert_allclose(split[..., :5].sum(axis=-1), truth[..., :5].sum(axis=-1))
        errors.append(np.abs(split[..., :15] / truth[..., :15] - 1).max())
    assert errors[1] < 0.005 < 0.03 < errors[0]


def test_a_register_that_leaps_splits_nothing():
    given = invented.frames(ages=FIVES)
    births = frame([24_000] * 12 + [12_000, 24_000, 24_000, 24_000], year=range(2004, 2020))
    with_births, without = (invented.run(one) for one in (given | {"births": births}, given))
    np.testing.assert_array_equal(
        *(r.tables["population"].sel(year=2020) for r in (with_births, without))
    )


def test_the_examples_infants_are_its_own_births():
    revision = read_folder(ROOT / "portal/examples/ejemplo-2023").revision
    settings = revision.settings.model_copy(update={"uncertainty": None})
    result = compute(type(revision)(settings, revision.frames), scenario="main")["main"]
    infants = result.tables["population"].sel(department="UY", age="0").sum("sex").to_series()
    births = national("annual-births", result)
    for born in (births, (births + births.shift()) / 2):
        np.testing.assert_allclose(infants.loc[2019:2023], born.loc[2019:2023], rtol=0.04)
    assert "In Canelones, children under 1 go from" in warnings_of(result)


def test_one_year_of_a_departments_births_does_not_set_its_fertility():
    usual = invented.run().tables["annual-births"].sum(["sex", "age"])
    births = usual.sel(department=PLACES, year=range(2020, 2024)).to_series().rename("value")
    births["C", 2023] *= 0.8
    result = invented.run(invented.frames() | {"births": births.reset_index()})
    tfr = invented.indicator(result, "tfr", "C")
    assert tfr[2023] / tfr[2022] == pytest.approx(0.8, abs=0.01)
    assert 0.86 < tfr[2024] / tfr[2022] < 0.95
    assert tfr[2030] == pytest.approx(tfr[2024], rel=0.01)


@needs_data
def test_weighing_the_years_beats_the_latest_alone_with_the_weights_in_use():
    assert missed(department_fertility.back_test()) == []
    assert department_fertility.best_weights(*department_fertility.FILES) == (DRIFT, 0)


@pytest.mark.parametrize(("tfr", "warned"), [(1.8, False), (1.3, True)])
def test_a_seam_in_a_departments_infants_is_a_warning(tfr, warned):
    levels = pd.DataFrame({"department": PLACES, "tfr": [1.8, tfr, 1.8]})
    result = invented.run(invented.frames() | {"department_fertility": levels})
    assert ("In Beta, children under 1 go from" in warnings_of(result)) == warned
