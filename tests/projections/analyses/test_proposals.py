"""A population, births and deaths run with no hypothesis, at any ordinary level of detail."""

import numpy as np
import pandas as pd
import pytest

from projections.ages import age_labels
from projections.methods import life_table, outlook
from projections.obstacles import Obstacles
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from tests.projections import invented
from tests.projections.invented import PATTERN, PLACES, SEXES, frame, grouped

FIVES = [*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+"]
BROAD = ["0-14", "15-64", "65+"]
TRUE_E0 = life_table.from_rates(invented.DEATH_RATES).e0


def three_files(years, *, ages=FIVES, sexes=True, mothers=True, places=False):
    people = invented.people()
    where = {"department": PLACES} if places else {}
    own = people if places else people.sum(axis=0)
    births, deaths = 1.8 * PATTERN * own[..., 1, 15:50], own * invented.DEATH_RATES

    def yearly(values, years, **members):
        return frame(np.expand_dims(values, int(places)), **where, year=years, **members)

    deaths = grouped(deaths, ages or ["0+"])
    detail = {"sex": SEXES} if sexes else {}
    deaths = deaths if sexes else deaths.sum(axis=-2)
    given = {
        "population": yearly(grouped(own, FIVES), [2020], sex=SEXES, age=FIVES),
        "births": yearly(births.reshape(*births.shape[:-1], 7, 5).sum(-1), years, age=FIVES[3:10])
        if mothers
        else yearly(births.sum(axis=-1), years),
        "deaths": yearly(deaths, years, **detail, age=ages)
        if ages
        else yearly(deaths[..., 0], years, **detail),
    }
    return given | ({"departments": invented.frames()["departments"]} if places else {})


def first_result(given, **settings):
    settings = {"title": "Prueba", "base_date": "2020-06-30", "horizon": 2040} | settings
    return compute(Revision(read_settings(settings), given))


@pytest.mark.parametrize(
    ("given", "within", "warning"),
    [
        (three_files([2018, 2019, 2020]), 0.5, ""),
        (three_files([2019], mothers=False), 0.5, "No year of births"),
        (three_files([2016, 2017]), 0.5, "No year of deaths"),
        (three_files([2020], ages=age_labels(90), sexes=False), 1.5, "standard schedule"),
        (three_files([2020], ages=BROAD), 1.5, "standard schedule"),
        (three_files([2020], ages=None, sexes=False, places=True), 2, "standard schedule"),
    ],
)
def test_three_files_are_enough(given, within, warning):
    result = first_result(given)["main"]
    assert all(check.passed for check in result.report.checks)
    assert warning in invented.warnings_of(result)
    tfr, e0 = invented.indicator(result, "tfr"), result.tables["life-expectancy"][0]
    e0 = e0.sel(sex=SEXES)
    assert tfr[2020] == pytest.approx(1.8, abs=0.02)
    np.testing.assert_allclose(e0[0], TRUE_E0, atol=within)
    proposed = result.report.proposed
    assert tfr[2040] == pytest.approx(proposed["fertility.tfr_path"]["2040"])
    assert tfr[2040] == pytest.approx(1.6 + 0.2 * 0.975**20, abs=0.02)
    assert e0.sel(year=2040, sex="male") == pytest.approx(
        proposed["mortality.e0_path"]["male"]["2040"]
    )
    assert (e0.sel(year=2040) > e0.sel(year=2020) + 2).all()
    for component in ("fertility", "mortality"):
        assert f"Proposed for {component}" in invented.notes_of(result)


def test_only_what_is_missing_is_proposed_and_by_scenario():
    scenarios = {
        "held": {"fertility": {"method": "constant"}},
        "high": {"fertility": {"tfr_shift": 0.5}},
    }
    results = first_result(
        three_files([2020]), mortality={"method": "constant"}, scenario=scenarios
    )
    assert [list(result.report.proposed) for result in results.values()] == [
        ["fertility.tfr_path"],
        [],
        ["fertility.tfr_path"],
    ]
    main, high = (invented.indicator(results[name], "tfr")[2040] for name in ("main", "high"))
    assert high == pytest.approx(main + 0.5)


def test_a_logistic_that_was_asked_for_gets_its_limit():
    tfr = frame([2.2, 2.1, 2.0, 1.9], year=[2017, 2018, 2019, 2020])
    given = invented.frames(departments=False) | {"tfr": tfr}
    result = invented.run(given, fertility={"method": "logistic"})
    assert result.report.proposed == {"fertility.tfr_floor": 1.61}
    assert 1.61 < invented.indicator(result, "tfr")[2030] < 1.8


def test_an_epidemic_does_not_set_the_proposed_life_expectancy():
    calm = pd.Series([80.0, 80.2, 80.4, 80.6, 80.8], range(2017, 2022))
    paths = [
        outlook.e0_outlook(one, np.array([2050]), limit=99)
        for one in (calm, calm - [0, 0, 0, 1, 4])
    ]
    assert paths[1][2050] == pytest.approx(paths[0][2050], abs=0.05)


def test_everything_in_the_way_is_told_at_once():
    given = invented.frames() | {"international_shares": frame(1, department=PLACES, sex=["male"])}
    with pytest.raises(Obstacles) as raised:
        invented.run(
            given,
            fertility={"tfr_shift": -3},
            mortality={"pattern_years": [1990, 1991]},
            migration={"net_total": 100},
        )
    assert [note.about for note in raised.value.notes] == [
        ("fertility",),
        ("mortality",),
        ("migration",),
    ]
    with pytest.raises(Obstacles) as raised:
        invented.run(given | {"population": None}, horizon=2010)
    assert [note.about for note in raised.value.notes] == [("horizon",), ("population",)]


@pytest.mark.parametrize("kind", ["births", "deaths"])
def test_a_department_that_keeps_the_country_from_a_total_is_named(kind):
    given = three_files([2019, 2020], places=True)
    given[kind] = given[kind][given[kind]["department"] != "C"]
    with pytest.raises(Obstacles, match=rf"\({kind}\) has no rows for Gama") as refusal:
        first_result(given)
    assert len(refusal.value.notes) == 1
