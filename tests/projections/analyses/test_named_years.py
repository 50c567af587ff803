"""Years left out of a hypothesis, the year of recovery, and target years."""

from functools import cache

import numpy as np
import pytest
import xarray as xr

from portal.intake.folder import read_folder
from projections.ages import age_labels
from projections.methods import life_table
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from projections.text import ProjectionError
from tests.paths import ROOT
from tests.projections import invented
from tests.projections.invented import (
    DEATH_RATES,
    FERTILE,
    PATTERN,
    SEXES,
    frame,
    indicator,
    notes_of,
    run,
    warnings_of,
)

COUNTRY = invented.frames(departments=False)


@cache
def folder(name):
    return read_folder(ROOT / "tests" / "cases" / name).revision


def case(name, section, **changes):
    settings = folder(name).settings.as_data()
    settings[section] |= changes
    return compute(Revision(read_settings(settings), folder(name).frames))["main"]


def men(result):
    return result.tables["life-expectancy"].sel(department="UY", sex="male").to_series()


def test_a_pandemic_left_out_is_published_and_not_carried_on():
    result = case("pandemic-jump-off", "mortality", exclude_years=[2021])
    at_once = men(result)
    assert at_once[[2021, 2030]].tolist() == pytest.approx([68.35, 72.76], abs=0.01)
    assert "the trend is regained in 2022" in notes_of(result)
    slowly = men(case("pandemic-jump-off", "mortality", exclude_years=[2021], recovery_year=2025))
    gap = (at_once - slowly).loc[2022:2026]
    np.testing.assert_allclose(gap / gap[2022], [1, 2 / 3, 1 / 3, 0, 0], atol=1e-6)
    assert gap[2022] == pytest.approx(2.25, abs=0.05)


def test_a_year_that_is_kept_can_return_to_the_fitted_trend_early():
    e0 = men(case("pandemic-jump-off", "mortality", recovery_year=2024))
    assert e0[2022] < 70
    assert e0[2024] == pytest.approx(71.85, abs=0.1)  # The series gains 0.15 a year.


def test_a_recovery_after_the_target_year_is_warned_of():
    target = {"e0_floor": None, "e0_target": {"male": 73.0, "female": 81.0}, "target_year": 2030}
    result = case("pandemic-jump-off", "mortality", recovery_year=2040, **target)
    assert men(result)[2030] < 72
    assert "the target of 2030 is not met" in warnings_of(result)


def test_a_partial_year_of_registered_births_can_be_left_out():
    tfr = indicator(case("partial-last-year", "fertility", exclude_years=[2022]), "tfr")
    assert tfr[2022] == pytest.approx(1.8 * 13_200 / 17_682, abs=0.01)
    np.testing.assert_allclose(tfr.loc[2023:], 1.8, atol=0.01)


def test_a_year_left_out_shapes_no_later_age_pattern():
    shock = np.stack([DEATH_RATES, DEATH_RATES * np.linspace(1, 2, 101)])
    births = np.stack([1.8 * PATTERN, 1.2 * np.roll(PATTERN, 4)])
    inputs = COUNTRY | {
        "mortality_rates": frame(shock, year=[2019, 2020], sex=SEXES, age=age_labels(100)),
        "fertility_rates": frame(births, year=[2019, 2020], age=FERTILE.astype(str)),
    }
    out = {"exclude_years": [2020]}
    tables = run(inputs, fertility=out, mortality=out).tables
    mx = tables["life-table"].sel(department="UY", column="mx", sex=SEXES, year=[2021, 2020])
    np.testing.assert_allclose(mx, shock, rtol=1e-6)
    rates = tables["fertility-rates"].sel(
        department="UY", age=FERTILE.astype(str), year=[2021, 2020]
    )
    np.testing.assert_allclose(rates, births, atol=1e-9)


def test_registered_deaths_of_a_year_left_out_do_not_move_later_years():
    dying = invented.people().sum(axis=0) * DEATH_RATES
    deaths = frame([dying, 1.4 * dying], year=[2020, 2021], sex=SEXES, age=age_labels(100))
    e0 = men(run(COUNTRY | {"deaths": deaths}, mortality={"exclude_years": [2021]}))
    assert e0[2021] < e0[2020] - 2
    assert e0[2022] == pytest.approx(e0[2020])


def test_years_that_do_nothing_are_named():
    warned = warnings_of(run(COUNTRY, fertility={"exclude_years": [2002], "recovery_year": 2025}))
    assert "(fertility.exclude_years) has years for which the level is not known" in warned
    assert "(fertility.recovery_year) was not used" in warned
    with pytest.raises(ProjectionError, match="known only for years that are left out"):
        run(COUNTRY, fertility={"exclude_years": [2020]})
    with pytest.raises(ProjectionError, match="must come after the base year"):
        run(COUNTRY, mortality={"target_year": 2020})


@pytest.mark.parametrize("convergence", [{}, {"convergence_year": 2028}])
def test_with_target_years_the_horizon_moves_no_earlier_year(convergence):
    past = np.arange(2010, 2020)
    e0 = life_table.from_rates(DEATH_RATES).e0
    inputs = invented.frames() | {
        "tfr": frame(1.85 + 0.03 * (2019 - past), year=past),
        "life_expectancy": frame(e0 - 0.2 * (2020 - past)[:, None] - 0.1, year=past, sex=SEXES),
    }
    own = {"method": "logistic", "target_year": 2035} | convergence
    target = e0 + 3
    short, long = (
        run(
            inputs,
            horizon=horizon,
            fertility=own | {"tfr_floor": 1.4, "gompertz_alpha": 0.4},
            mortality=own | {"e0_target": dict(zip(SEXES, target, strict=True))},
        )
        for horizon in (2030, 2045)
    )
    for name in ("population", "fertility-rates", "life-table"):
        table = short.tables[name]
        xr.testing.assert_allclose(table, long.tables[name].sel(year=table["year"]), rtol=1e-8)
    reached = long.tables["life-expectancy"].sel(department="UY", sex=SEXES, year=2035)
    np.testing.assert_allclose(reached, target, atol=1e-6)
    if convergence:
        rates = long.tables["fertility-rates"].sel(year=[2027, 2028])
        gap = abs(rates.sel(department="C") - rates.sel(department="UY")).max("age").values
        assert gap[0] > 1e-4 > 1e-9 > gap[1]
