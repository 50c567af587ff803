import numpy as np
import pandas as pd
import pytest

from projections.plan import compute, plan
from projections.text import ProjectionError
from tests.projections.invented import (
    assert_sound,
    frame,
    frames,
    indicator,
    revision,
    run,
    warnings_of,
)

FALLING = frame(1.8 + 0.03 * np.arange(10, -1, -1), year=range(2010, 2021))
SCENARIOS = {
    "high": {"fertility": {"tfr_shift": 0.5}},
    "flat": {"fertility": {"method": "constant"}},
    "typed": {
        "fertility": {"tfr_path": {2024: 1.4}},
        "mortality": {"e0_path": {"male": {2030: 80}, "female": {2030: 85}}},
    },
    "leaving": {"migration": {"net_total": -2000}},
    "own": {},
}


@pytest.fixture(scope="module")
def scenarios():
    tfr = pd.concat([FALLING.assign(scenario=""), frame(2.4, scenario=["own"], year=[2035])])
    return revision(
        frames() | {"tfr": tfr},
        horizon=2035,
        fertility={"method": "logistic", "tfr_floor": 1.5},
        scenario=SCENARIOS,
    )


@pytest.fixture(scope="module")
def results(scenarios):
    return compute(scenarios)


def test_each_scenario_is_a_part_that_needs_no_other(scenarios, results):
    assert [(part.key, part.after) for part in plan(scenarios)] == [
        (f"scenario:{name}", ()) for name in results
    ]
    for result in results.values():
        assert_sound(result)


def test_a_shift_is_phased_in_for_the_country_and_its_departments(results):
    shift = indicator(results["high"], "tfr") - indicator(results["main"], "tfr")
    assert shift[[2020, 2025, 2030, 2035]].tolist() == pytest.approx([0, 0.25, 0.5, 0.5])
    assert (
        indicator(results["high"], "tfr", "B")[2030]
        > indicator(results["main"], "tfr", "B")[2030] + 0.5
    )


def test_constant_and_typed_levels(results):
    assert indicator(results["main"], "tfr")[2035] < 1.7
    assert indicator(results["flat"], "tfr").loc[2020:].tolist() == pytest.approx([1.8] * 16)
    assert indicator(results["typed"], "tfr")[[2022, 2024, 2035]].tolist() == pytest.approx(
        [1.6, 1.4, 1.4]
    )
    assert results["typed"].tables["life-expectancy"].sel(
        department="UY", year=2030
    ).values == pytest.approx([80, 85])


def test_a_yearly_total_of_migrants(results):
    assert float(
        results["leaving"].tables["net-migration"].sel(department="UY", year=2025).sum()
    ) == pytest.approx(-2000)


def test_an_input_can_differ_by_scenario(results):
    assert indicator(results["own"], "tfr")[[2020, 2025, 2035]].tolist() == pytest.approx(
        [1.8, 2, 2.4]
    )


def test_one_scenario_can_be_computed_alone(scenarios, results):
    assert (
        compute(scenarios, scenario="high")["high"]
        .tables["population"]
        .equals(results["high"].tables["population"])
    )
    with pytest.raises(ProjectionError, match=r"no scenario hi\. Its scenarios are: main, high"):
        compute(scenarios, scenario="hi")


def test_a_typed_point_that_an_input_overrules_gets_a_warning():
    assert "typed path was not used for 2020" in warnings_of(
        run(fertility={"tfr_path": {2020: 1, 2025: 1.5}})
    )
