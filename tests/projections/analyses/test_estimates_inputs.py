"""The estimates from simulated inputs that are coarse, incomplete or wrong."""

import numpy as np
import pandas as pd
import pytest

from projections.text import ProjectionError
from tests.projections.estimating import HYPOTHESES, estimate, given, in_fives, off_truth, summed
from tests.projections.invented import assert_sound, notes_of, warnings_of
from validation import estimates
from validation.simulated import CENSUSES, PLACES, tidy, truth


def test_grouped_censuses_and_deaths_give_nearly_the_same():
    frames = given("net_migration", "migration_flows")
    frames |= {kind: in_fives(frames[kind]) for kind in ("censuses", "deaths")}
    result = estimate(frames, smooth_ages=[30, 80])
    assert_sound(result)
    assert off_truth(result) < 0.1
    found = result.tables["population"][1:].transpose("year", ...).values
    assert estimates.misplaced(found, np.stack([truth(year) for year in range(2004, 2012)])) < 1.5
    assert result.tables["census-quality"].sel(measure="whipple_before").isnull().all()
    assert "no single ages to smooth" in notes_of(result)


@pytest.mark.parametrize(
    "lacking", [("department",), ("age",), ("sex",), ("department", "sex", "age")]
)
def test_registers_with_less_detail_are_shared_out(lacking):
    frames = given("net_migration", "migration_flows")
    deaths = summed(frames["deaths"].query("year in (2003, 2004, 2005)"), "department", "year")
    rates = deaths.assign(year=2004, value=deaths["value"] / 3 / truth(2004).sum(0).ravel())
    frames |= {kind: summed(frames[kind], *lacking) for kind in ("births", "deaths")}
    result = estimate(frames | {"mortality_rates": rates})
    assert_sound(result)
    assert off_truth(result) < 0.1
    assert off_truth(result, departments=True) < 0.5


def test_months_place_the_events_within_their_year():
    frames = given(national=True)
    yearly = summed(frames["births"], "sex")
    months = [yearly.assign(month=m, value=yearly["value"] / 6 * (m > 6)) for m in range(1, 13)]
    births = estimate(frames | {"births": pd.concat(months)}, birth_omission={}).tables["births"]
    assert births.sel(year=2006).sum() == pytest.approx(yearly.set_index("year")["value"][2006])


def test_department_totals_share_out_a_national_census():
    frames = given("net_migration", "migration_flows")
    earlier, later = (census for _, census in frames["censuses"].groupby("date"))
    frames["department_totals"] = summed(earlier, "date", "age").assign(year=2004)
    frames["censuses"] = pd.concat([summed(earlier, "department").assign(department="SIM"), later])
    result = estimate(frames)
    assert off_truth(result, departments=True) < 0.5
    assert "their pattern in 2011" in warnings_of(result)
    del frames["department_totals"]
    result = estimate(frames)
    assert off_truth(result) < 0.1
    assert result.tables["population"][1:].dropna("year")["year"].values.tolist() == [2011]


def test_rates_of_net_migration_stand_in_for_years_without_counts():
    frames = given("net_migration", national=True)
    frames["net_migration"] = frames["net_migration"].query("year < 2008")
    frames["net_migration_per_thousand"] = tidy(np.full(8, -10), year=list(range(2004, 2012)))
    tables = estimate(frames).tables
    net = tables["net-migration"][0].sum(["sex", "age"])
    assert net.sel(year=2009) == pytest.approx(-0.01 * truth(2010).sum(), rel=0.01)
    assert net.sel(year=2005) == pytest.approx(
        -estimates.country().emigrants(2005.5, 2006.5).sum(), rel=0.1
    )


def test_the_past_level_scales_internal_migration():
    level = tidy(np.tile([0, 0, 1], 3), department=PLACES, year=[2004, 2006, 2008])
    frames = given("migration_flows")
    plain, scaled = (
        estimate(inputs).tables["internal-migration"].sel(department="C").sum(["sex", "age"])
        for inputs in (frames, frames | {"internal_migration_level": level})
    )
    # Those who did not leave in the first years are there to leave later, hence the margin.
    np.testing.assert_allclose(scaled / plain, [0, 0, 0.25, 0.75, 1, 1, 1], rtol=0.1)


def test_a_missing_year_is_named_or_interpolated():
    frames = given("net_migration", national=True)
    frames["deaths"] = frames["deaths"].query("year not in (2006, 2009)")
    with pytest.raises(ProjectionError, match=r"Deaths.* 2006, 2009.*missing_vitals"):
        estimate(frames)
    result = estimate(frames, missing_vitals="interpolate")
    assert off_truth(result) < 0.1
    assert "“Deaths” lacks 2006, 2009" in warnings_of(result)


def test_a_department_that_lacks_a_year_takes_nothing_from_the_others():
    frames = given()
    whole = estimate(frames).tables["births"]
    frames["births"] = frames["births"].query("year != 2007 or department != 'C'")
    patched = estimate(frames, missing_vitals="interpolate").tables["births"]
    np.testing.assert_allclose(patched.sel(department=["A", "B"]), whole.sel(department=["A", "B"]))
    np.testing.assert_allclose(patched.sel(department="C"), whole.sel(department="C"), rtol=0.1)


def test_a_projection_in_five_year_steps_keeps_the_yearly_estimates():
    frames = given(national=True)
    frames |= {kind: frames[kind].query("year <= 2011") for kind in ("births", "deaths")}
    result = estimate(frames, {"base_date": "2011-06-30", "horizon": 2021, "step": 5, **HYPOTHESES})
    assert_sound(result)
    assert off_truth(result) < 0.5


def test_deaths_may_end_at_the_oldest_age_instead_of_an_open_group():
    frames = given(national=True)
    closed = frames["deaths"].replace({"age": {"100+": "100-110"}})
    deaths = [estimate(f).tables["deaths"] for f in (frames, frames | {"deaths": closed})]
    np.testing.assert_allclose(*deaths)


def test_a_year_that_holds_part_of_its_deaths_is_pointed_out():
    frames = given(national=True)
    frames["deaths"].loc[frames["deaths"]["year"] == 2007, "value"] /= 10
    assert "“Deaths” for 2007 is far from" in warnings_of(estimate(frames))


def test_censuses_in_other_units_fail_a_check():
    frames = given(national=True)
    frames["censuses"].loc[frames["censuses"]["date"] == CENSUSES[1], "value"] /= 1000
    assert not all(check.passed for check in estimate(frames).report.checks)


def _without(kind, rows):
    return lambda frames: {kind: frames[kind].query(rows)}


def _row(kind, **cells):
    return lambda _frames: {kind: pd.DataFrame([cells])}


@pytest.mark.parametrize(
    ("change", "top", "chosen", "message"),
    [
        (
            None,
            {"base_date": "2011-01-01", "horizon": 2020},
            {"reference_day": "06-30"},
            "must be the base date's",
        ),
        (
            None,
            {"base_date": "2011-06-30", "horizon": 2020},
            {"last_year": 2012},
            "projection starts in 2011",
        ),
        (None, {}, {"last_year": 1990}, "first population is of 2004"),
        (None, {}, {"reference_day": "02-30"}, "a month and a day"),
        (None, {}, {"rebuild_censuses": [2010]}, "years with no census: 2010"),
        (None, {}, {"method": "splice"}, "previous_projection"),
        (_without("censuses", "date > '2010'"), {}, {"method": "residual"}, "needs two censuses"),
        (_without("censuses", "department != 'B'"), {}, {}, "lacks: Beta.*territory_changes"),
        (_without("births", "year != 2007 or department != 'C'"), {}, {}, "for Gama in 2007"),
        (_without("deaths", "age != '100+'"), {}, {}, "mortality by sex and age"),
        (_row("migration_timing", year=2004, value=1.0), {}, {"method": "residual"}, "lacks 2005"),
        (_row("census_omission", date="2011-10-05", value=1.0), {}, {}, "no census: 2011-10-05"),
    ],
)
def test_what_cannot_be_estimated_says_why(change, top, chosen, message):
    frames = given()
    with pytest.raises(ProjectionError, match=message):
        estimate(frames | (change(frames) if change else {}), top, **chosen)
