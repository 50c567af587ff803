import numpy as np
import pandas as pd
import pytest

from projections.text import ProjectionError
from tests.projections.invented import (
    PLACES,
    SEXES,
    assert_sound,
    frame,
    frames,
    indicator,
    notes_of,
    run,
    warnings_of,
)

ROUTED = {"internal_model": "origin_destination"}
TARGETS = "net_internal_migration_rate"
PAIRS = {"origin": PLACES, "destination": PLACES}


def moved(result, flow, **where):
    """By department."""
    table = result.tables["migration"].sel(department=PLACES, flow=flow, **where)
    return table.sum([dim for dim in table.dims if dim != "department"]).values


def test_arrivals_follow_their_own_origin_as_it_grows_and_a_pool_does_not():
    # Only B sends people to C, and B doubles by immigration.
    given = frames() | {
        "migration_flows": frame([[0, 9000, 0], [0, 0, 3000], [500, 0, 0]], **PAIRS),
        "immigration": frame([[0], [400_000], [0]], department=PLACES, year=[2020]),
    }
    routed, pool = (run(given, horizon=2023, migration=model) for model in (ROUTED, {}))
    assert_sound(routed)
    leaving = moved(routed, "internal_out", year=2022)
    assert moved(routed, "internal_in", year=2022) == pytest.approx(np.roll(leaving, 1))
    assert moved(pool, "internal_in", year=2022)[2] < 0.6 * leaving[1]


@pytest.mark.parametrize("step", [1, 5])
def test_each_age_goes_where_the_flows_send_it(step):
    ages = ["0-19", "20-39", "40-59", "60+"]
    counts = np.zeros((3, 3, 4))
    counts[0, 1], counts[0, 2] = [0, 9000, 0, 0], [0, 0, 0, 4000]
    counts[1, 0] = counts[2, 0] = 1000
    given = frames() | {"migration_flows": frame(counts, **PAIRS, age=ages)}
    result = run(given, horizon=2025, step=step, migration=ROUTED)
    assert_sound(result)
    young, old = ("30", "70") if step == 1 else ("30-34", "70-74")
    for age, destination in ((young, 1), (old, 2)):
        left = moved(result, "internal_out", year=2020, age=age)[0]
        assert moved(result, "internal_in", year=2020, age=age)[destination] == pytest.approx(
            left, rel=0.01
        )
    # Only survivors move, so a long step loses some of the old.
    under_55 = result.tables["migration"]["age"].values[: 55 // step]
    left = moved(result, "internal_out", year=2020, age=under_55)[0]
    assert left / step == pytest.approx(9000 / 5, rel=0.03)


def test_a_thin_flow_takes_the_ages_of_the_others():
    rng, ages = np.random.default_rng(1), [*(f"{a}-{a + 4}" for a in range(0, 60, 5)), "60+"]
    counts = rng.poisson(
        np.array([0, 900, 300, 300, 0, 100, 0, 0, 0]).reshape(3, 3, 1, 1), (3, 3, 2, 13)
    )
    counts[2, 0, 0, 4] = 3  # All who left C were men of 20 to 24.
    given = frames() | {"migration_flows": frame(counts, **PAIRS, sex=SEXES, age=ages)}
    result = run(given, horizon=2021, migration=ROUTED)
    assert moved(result, "internal_out")[2] == pytest.approx(3 / 5, rel=0.05)
    assert moved(result, "internal_out", sex="female")[2] > 0.15


@pytest.mark.parametrize("step", [1, 5])
@pytest.mark.parametrize("model", [{}, ROUTED])
def test_targets_are_met_year_by_year_and_what_they_leave_is_reported(model, step):
    targets = np.array([[-2.0, 1.0], [5.0, -4.0], [6.0, 9.0]])
    given = frames() | {TARGETS: frame(targets, department=PLACES, year=[2020, 2030])}
    result = run(given, step=step, migration=model)
    assert_sound(result)
    for year in (2020, 2025):
        wanted = targets[:, 0] + (year + (step - 1) / 2 - 2020) / 10 * np.diff(targets)[:, 0]
        gaps = np.array([indicator(result, TARGETS, place)[year] for place in PLACES]) - wanted
        assert np.ptp(gaps) < 0.01
        assert abs(gaps[0]) < 0.06
    assert "do not add up to zero" in notes_of(result)
    assert "net internal migration" not in warnings_of(result)


def test_departments_with_no_target_take_up_the_rest():
    result = run(frames() | {TARGETS: frame(25, department=["C"], year=[2020])}, horizon=2022)
    assert_sound(result)
    assert indicator(result, TARGETS, "C")[2021] == pytest.approx(25, abs=0.02)
    assert "no target for net internal migration" in notes_of(result)


def test_targets_alone_move_people_by_a_model_schedule():
    targets = frame([[-4], [12], [0]], department=PLACES, year=[2020])
    result = run(frames() | {TARGETS: targets, "migration_flows": None}, horizon=2022)
    gaining, level = (indicator(result, TARGETS, place)[2021] for place in "BC")
    assert gaining - level == pytest.approx(12, abs=0.01)
    assert moved(result, "internal_in", age="23")[1] > 5 * moved(result, "internal_in", age="60")[1]
    assert "are assumed to move" in notes_of(result)


def test_targets_that_are_far_from_zero_or_out_of_reach_are_warned_of():
    given = frames() | {
        TARGETS: frame([[3], [3], [30]], department=PLACES, year=[2020]),
        "migration_flows": frame([[0, 900, 0], [900, 0, 0], [90, 0, 0]], **PAIRS),
    }
    result = run(given, horizon=2021, migration=ROUTED)
    assert_sound(result)
    assert "do not add up to zero" in warnings_of(result)
    assert "to be met. Gama has" in warnings_of(result)


@pytest.mark.parametrize("targets", [None, frame([[-2], [6], [0]], department=PLACES, year=[2020])])
def test_a_path_fades_the_moves_and_their_targets(targets):
    given = frames() | {TARGETS: targets}
    steady = run(given, horizon=2024)
    fading = run(given, horizon=2024, migration={"internal_path": {2020: 1, 2022: 0}})
    assert_sound(fading)
    for year, level in ((2020, 1), (2021, 0.5), (2023, 0)):
        for flow in ("internal_in", "internal_out"):
            expected = level * moved(steady, flow, year=year)
            assert moved(fading, flow, year=year) == pytest.approx(expected, rel=1e-3)
    assert "to be met" not in warnings_of(fading)


def test_censuses_are_chosen_or_averaged_as_rates_of_their_own_populations():
    flows, population = frames()["migration_flows"], frames()["population"]
    halved = [population.assign(year=year, value=population["value"] / 2) for year in (2000, 2010)]
    given = frames() | {
        "population": pd.concat([*halved, population.assign(year=2015), population]),
        "migration_flows": pd.concat([flows.assign(year=year) for year in (2010, 2020)]),
    }
    results = [
        run(given, horizon=2021, migration=ROUTED | {"flow_censuses": years})
        for years in ((), (2010,), (2010, 2020))
    ]
    last, first, mean = (moved(result, "internal_out") for result in results)
    assert first == pytest.approx(2 * last, rel=1e-3)
    assert mean == pytest.approx(1.5 * last, rel=1e-3)
    assert "flows of 2010 were not used" in warnings_of(results[0])
    assert "were not used" not in warnings_of(results[2])
    with pytest.raises(ProjectionError, match="1996"):
        run(given, migration={"flow_censuses": [1996]})


def test_ages_at_the_census_are_taken_back_to_the_move():
    counts = np.ones((3, 3, 1)) * [0, 0, 5000, 0]
    given = frames() | {
        "migration_flows": frame(counts, **PAIRS, age=["5-19", "20-24", "25-29", "30+"])
    }
    means = []
    for ages in ("move", "census"):
        result = run(given, horizon=2021, migration={"flow_ages": ages})
        by_age = (
            result.tables["migration"]
            .sel(department="UY", flow="internal_out")
            .sum(["year", "sex"])
        )
        means.append(np.average(np.arange(101), weights=by_age))
        assert ("as ages at a census do" in warnings_of(result)) == (ages == "move")
    assert means[0] - means[1] == pytest.approx(2.5, abs=0.05)
