import numpy as np
import pandas as pd
import pytest

from projections.plan import compute
from projections.text import ProjectionError
from tests.projections.invented import (
    PLACES,
    SEXES,
    assert_sound,
    frame,
    frames,
    indicator,
    people,
    revision,
    run,
    warnings_of,
)

YEARS = list(range(2020, 2031))
NATIONAL = frames(departments=False)
RATES = "international_emigration_rates"


def short(inputs, **changes):
    return run(inputs, **{"horizon": 2023} | changes)


def flows(result, **where):
    """Totals by flow, once the books are known to close."""
    assert_sound(result)
    table = result.tables["migration"]
    balance = (table * [1, -1, 1, -1]).sum("flow", skipna=False)
    net = result.tables["net-migration"]
    np.testing.assert_allclose(balance.fillna(net), net, atol=1e-7)
    assert not (table < 0).any()
    chosen = table.sel(where)
    return chosen.sum([dim for dim in chosen.dims if dim != "flow"], skipna=False).values


@pytest.mark.parametrize("timing", ["even", "end"])
def test_counts_move_the_population_as_their_balance_does(timing):
    cells = {"year": YEARS, "sex": SEXES, "age": ["0-19", "20-39", "40+"]}
    arrive, leave = np.array([300, 900, 100]), np.array([350, 400, 80])
    gross = {"immigration": frame(arrive, **cells), "emigration": frame(leave, **cells)}
    ours = short(frames() | gross, migration={"timing": timing})
    net = short(
        frames() | {"net_migration": frame(arrive - leave, **cells)}, migration={"timing": timing}
    )
    np.testing.assert_allclose(ours.tables["population"], net.tables["population"], atol=1e-7)
    assert flows(ours, department="UY", year=2021)[:2] == pytest.approx([2600, 1660])
    assert np.isnan(flows(net, department="A", year=2021)).tolist() == [True, True, False, False]
    stocks = ours.tables["population"].sel(department="UY", year=[2021, 2022]).sum() / 2
    assert indicator(ours, "immigration_rate")[2021] == pytest.approx(float(2600e3 / stocks))
    assert indicator(ours, "emigration_rate")[2021] == pytest.approx(float(1660e3 / stocks))


def test_a_department_loses_people_abroad_while_the_country_gains():
    given = {
        "immigration": frame([[5000], [200], [0]], department=PLACES, year=YEARS),
        "emigration": frame([[1000], [900], [10]], department=PLACES, year=YEARS),
    }
    result = short(frames() | given)
    assert flows(result, department="B", year=2020)[:2] == pytest.approx([200, 900])
    assert flows(result, department="UY", year=2020)[:2] == pytest.approx([5200, 1910])


@pytest.mark.parametrize("timing", ["even", "end"])
def test_a_rate_takes_its_share_of_the_cohort_at_the_start(timing):
    rates = frame([0.01, 0, 0.05, 0], age=["0", "1-29", "30", "31+"])
    settings = {
        "timing": timing,
        "immigration_total": 0,
        "emigration_rates_path": {2020: 1, 2022: 3},
    }
    result = short(NATIONAL | {RATES: rates}, migration=settings)
    tables = result.tables
    for year, level in ((2020, 1), (2021, 2)):
        cohort = float(tables["population"].sel(year=year, age="29").sum())
        assert flows(result, year=year, age="30")[1] == pytest.approx(level * 0.05 * cohort)
        born = float(tables["births"].sel(year=year).sum())
        assert flows(result, year=year, age="0")[1] == pytest.approx(level * 0.01 * born)
    assert not warnings_of(result)


@pytest.mark.parametrize("consistency", ["scale", "sum", "remainder"])
def test_the_country_loses_those_whom_its_departments_rates_take(consistency):
    rates = frame([[0.01], [0.03], [0.1]], department=PLACES, age=["0-59"])
    result = short(
        frames() | {RATES: rates},
        migration={"immigration_total": 900},
        consistency=consistency,
        department_horizon=2022,
    )
    cohorts = result.tables["population"].sel(year=2021, age="29").sum("sex").values[1:]
    expected = cohorts * [0.01, 0.03, 0.1]
    for place, emigrants in zip(["UY", *PLACES], [expected.sum(), *expected], strict=True):
        assert flows(result, department=place, year=2021, age="30")[1] == pytest.approx(emigrants)
    later = flows(result, department="UY", year=2022, age="30")[1]
    assert later == pytest.approx(expected.sum(), rel=0.05)


def test_five_year_steps_let_immigrants_leave_again():
    given = NATIONAL | {RATES: frame(0.04, age=["0+"])}
    totals = [
        run(given, step=step, migration={"immigration_total": 70_000})
        .tables["population"]
        .sel(year=2030)
        .sum()
        for step in (1, 5)
    ]
    assert float(totals[1]) == pytest.approx(float(totals[0]), rel=0.01)


def test_counts_come_before_rates_and_inputs_before_typed_paths():
    given = {
        "net_migration": frame(-50, year=[2020]),
        "immigration": frame(700, year=[2021]),
        "emigration": frame(300, year=[2021]),
        RATES: frame(0.01, age=["30"]),
    }
    result = short(NATIONAL | given, migration={"immigration_path": {2020: 0, 2030: 1000}})
    assert float(result.tables["net-migration"].sel(year=2020).sum()) == pytest.approx(-50)
    assert np.isnan(flows(result, year=2020)[:2]).all()
    assert flows(result, year=2021)[:2] == pytest.approx([700, 300])
    cohort = float(result.tables["population"].sel(year=2022, age="29").sum())
    assert flows(result, year=2022)[:2] == pytest.approx([200, 0.01 * cohort])


def test_a_scenario_replaces_the_net_figure_with_gross_ones_and_has_rows_of_its_own():
    rows = frame(800, year=[2020]).assign(scenario="rows")
    scenarios = {
        "typed": {"migration": {"immigration_total": 90, "emigration_total": 40}},
        "rows": {},
    }
    results = compute(
        revision(
            NATIONAL | {"immigration": rows},
            horizon=2022,
            migration={"net_total": 7},
            scenario=scenarios,
        )
    )
    net = {n: r.tables["net-migration"].sum(["sex", "age"]).values[0] for n, r in results.items()}
    np.testing.assert_allclose(
        [net[n] for n in ("main", "typed", "rows")], [[7, 7], [50, 50], [800, 7]]
    )
    assert "(emigration) is not given for 2020" in warnings_of(results["rows"])


GROSS = {"immigration": frame(900, year=YEARS), "emigration": frame(400, year=YEARS)}
BY_SEX = {"year": YEARS, "sex": SEXES}


def test_a_net_figure_that_agrees_is_accepted_and_lends_its_detail():
    net = frame([-100, 600], **BY_SEX)
    result = short(frames() | GROSS | {"net_migration": net})
    assert flows(result, department="UY", year=2020)[:2] == pytest.approx([900, 400])
    by_sex = result.tables["net-migration"].sel(department="UY", year=2020).sum("age")
    assert by_sex.values == pytest.approx([-100, 600])
    plain = short(frames() | GROSS | {"net_migration": frame(500, year=YEARS)})
    assert np.isfinite(flows(plain, department="C")).all()


def test_departments_may_be_net_under_a_gross_country():
    net = frame(-80, department=["C"], year=YEARS)
    result = short(frames() | GROSS | {"net_migration": net})
    assert flows(result, department="UY", year=2020)[:2] == pytest.approx([900, 400])
    abroad = result.tables["components"].sel(year=2020, component="international_migration")
    assert abroad.sel(department=["UY", "C"]).sum("sex").values == pytest.approx([500, -80])


def test_a_net_figure_beside_rates_must_be_what_they_give():
    given = NATIONAL | {
        RATES: frame(0.01, year=[2020], age=["30"]),
        "immigration": GROSS["immigration"],
    }
    net = 900 - 0.01 * people()[..., 29].sum()
    assert_sound(short(given | {"net_migration": frame(round(net), year=[2020])}))
    with pytest.raises(ProjectionError, match="2020"):
        short(given | {"net_migration": frame(net + 20, year=[2020])})


@pytest.mark.parametrize(
    ("given", "settings", "words"),
    [
        (GROSS | {"net_migration": frame(450, year=[2021])}, {}, "Total in 2021.*450.*500"),
        (
            GROSS | {"net_migration": frame(100, department=PLACES, year=[2021])},
            {},
            "Total in 2021.*300.*500",
        ),
        (
            {
                "immigration": frame([500, 400], **BY_SEX),
                "emigration": frame(200, **BY_SEX),
                "net_migration": frame(250, **BY_SEX),
            },
            {},
            "in one sex or age group",
        ),
        ({}, {"net_total": 5, "immigration_total": 50}, "Type the net figure or the gross ones"),
        ({RATES: frame(0.01, age=["30"]), "net_migration": frame(1, year=YEARS)}, {}, "Keep one"),
        ({RATES: frame(0.01, department=["A"], age=["30"])}, {}, "missing.*Beta"),
    ],
)
def test_contradictions_are_refused(given, settings, words):
    with pytest.raises(ProjectionError) as refusal:
        short(frames() | given, migration=settings)
    assert pd.Series([refusal.value.text.en]).str.contains(words).all()


@pytest.mark.parametrize(
    ("given", "settings", "words"),
    [
        (GROSS, {"net_total": 5}, "(migration.net_total) was not used"),
        (GROSS, {"emigration_total": 5}, "(migration.emigration_total) was not used"),
        (GROSS | {RATES: frame(0.01, age=["30"])}, {}, f"({RATES}) was not used"),
        ({}, {"emigration_rates_path": {2020: 2}}, "(migration.emigration_rates_path) was not"),
        ({k: v.query("year < 2022") for k, v in GROSS.items()}, {}, "is given for 2022, so"),
    ],
)
def test_what_does_not_count_or_runs_out_is_warned_of(given, settings, words):
    assert words in warnings_of(short(NATIONAL | given, migration=settings))


def test_registered_births_are_met_beside_rates_and_targets():
    given = {
        RATES: frame([[0.01], [0.03], [0.1]], department=PLACES, age=["0+"]),
        "net_internal_migration_rate": frame([[-3], [9], [0]], department=PLACES, year=[2020]),
        "births": frame([15_000, 14_000], year=[2020, 2021]),
    }
    result = short(frames() | given, migration={"immigration_total": 9000})
    assert_sound(result)
    assert float(result.tables["births"].sel(department="UY", year=2021).sum()) == pytest.approx(
        14e3
    )
    assert indicator(result, "net_internal_migration_rate", "B")[2021] == pytest.approx(9, abs=0.1)
