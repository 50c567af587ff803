"""On the simulated country, and on Uruguay where its data is at hand."""

import numpy as np
import pandas as pd
import pytest

from projections.text import ProjectionError
from tests.paths import needs_data
from tests.projections.invented import assert_sound, notes_of, warnings_of
from validation import estimates, simulated_sources
from validation.estimates import run, worst
from validation.measured import missed
from validation.simulated import CENSUSES, PLACES, tidy, truth

HYPOTHESES = {
    "fertility": {"method": "constant"},
    "mortality": {"method": "constant", "smoothing": "none"},
}


def summed(frame, *dims):
    kept = [column for column in frame if column not in (*dims, "value")]
    return frame.groupby(kept, as_index=False, sort=False)["value"].sum()


def in_fives(frame):
    first = frame["age"].str.rstrip("+").astype(int).clip(upper=85) // 5 * 5
    return summed(frame.assign(age=[f"{a}-{a + 4}" if a < 85 else "85+" for a in first]))


def given(*kinds, dates=CENSUSES[1:], national=False):
    """Flawless censuses, the registers and the other inputs named."""
    frames = simulated_sources.frames()
    frames["censuses"] = simulated_sources.censuses(flawless=True).query("date in @dates")
    frames = {
        kind: frames[kind] for kind in ("departments", "censuses", "births", "deaths", *kinds)
    }
    if national:
        frames |= {
            kind: summed(frames[kind], "department") for kind in ("censuses", "births", "deaths")
        }
    return frames


def estimate(frames, top=None, **changes):
    chosen = {"birth_omission": {2000: 2.5}} | changes
    return run({"country_code": "SIM", "estimates": chosen} | (top or {}), frames)


def off_truth(result, years=range(2004, 2012), *, departments=False):
    totals = result.tables["population"].sel(year=list(years)).values.sum((2, 3)).T
    true = np.stack([truth(year).sum((1, 2)) for year in years])
    return worst(totals[:, 1:], true) if departments else worst(totals[:, 0], true.sum(axis=1))


def test_each_method_recovers_the_simulated_truth():
    assert not missed(estimates.simulated_figures())


@pytest.mark.parametrize("method", ["cohorts", "residual"])
def test_the_books_close_and_the_report_has_charts(method):
    result = estimates.simulated(method)
    assert_sound(result)
    assert len(result.report.charts) == 6
    assert result.tables["population"].sel(department="INT").sum() == pytest.approx(
        result.tables["population"].sel(department=["B", "C"]).sum()
    )


def test_the_adjustments_add_up_to_the_closing_errors():
    tables = estimates.simulated("cohorts").tables
    spread = tables["adjustment"].sel(year=slice(2004, 2010)).sum(["year", "age"])
    np.testing.assert_allclose(
        spread, tables["closing-errors"].sel(year=2011).sum("age"), atol=1e-6
    )


def test_raking_meets_every_omission_total():
    stages = estimates.simulated("cohorts").tables["census-population"].sum(["sex", "age"])
    omitted = 100 * (1 - stages.sel(stage="counted") / stages.sel(stage="corrected"))
    for row in simulated_sources.frames()["omission_totals"].itertuples():
        assert omitted.sel(department=row.department, year=int(row.date[:4])) == pytest.approx(
            row.value
        )


@pytest.mark.parametrize(("base", "factor"), [("true", 1.25), ("counted", 1.2)])
def test_a_department_takes_its_own_rate_before_the_countrys(base, factor):
    rates = pd.DataFrame({"date": CENSUSES[2], "department": ["B", "SIM"], "value": [20.0, 0.0]})
    result = estimate(given(dates=CENSUSES[2:]) | {"census_omission": rates}, omission_base=base)
    stages = result.tables["census-population"].sel(department=PLACES).sum(["year", "sex", "age"])
    np.testing.assert_allclose(stages[:, 1] / stages[:, 0], [1, factor, 1])


def test_omission_totals_that_contradict_each_other_fail_a_check():
    totals = pd.DataFrame(
        {"date": CENSUSES[2], "department": [*PLACES, "SIM"], "value": [1.0, 1, 1, 3]}
    )
    result = estimate(given(dates=CENSUSES[2:]) | {"omission_totals": totals})
    assert [check.label.en for check in result.report.checks if not check.passed] == [
        "Census of 2011-10-04: largest miss of an omission total, in percentage points"
    ]


@pytest.mark.parametrize("national", [True, False])
def test_censuses_and_vitals_alone_lead_to_a_projection(national):
    frames = given(national=national)
    frames |= {kind: frames[kind].query("year <= 2011") for kind in ("births", "deaths")}
    result = estimate(frames, {"base_date": "2011-06-30", "horizon": 2015, **HYPOTHESES})
    assert_sound(result)
    assert result.tables["population"].attrs["last_estimate"] == 2011
    for name in ("births", "deaths", "net-migration", "adjustment", "components"):
        assert result.tables[name]["year"].values.tolist() == list(range(2004, 2015))
    assert "No international migration was given" in warnings_of(result)
    assert "Under-registration is corrected in the estimates only" in warnings_of(result)


@pytest.mark.parametrize("registers", ["older", "none"])
def test_one_census_is_enough_for_a_projection(registers):
    frames = given(dates=CENSUSES[2:])
    frames |= {kind: frames[kind].query("year <= 2009") for kind in ("births", "deaths")}
    deaths = summed(frames["deaths"].query("year == 2009"), "department")
    frames["mortality_rates"] = deaths.assign(value=deaths["value"] / truth(2009).sum(0).ravel())
    frames["tfr"] = tidy(np.array([1.9]), year=[2011])
    if registers == "none":
        del frames["births"], frames["deaths"]
    result = estimate(
        frames, {"base_date": "2011-06-30", "horizon": 2013, **HYPOTHESES}, birth_omission={}
    )
    assert_sound(result)
    assert off_truth(result, [2011]) < 0.15
    assert {"older": "nearest years stand in", "none": "equal its infants"}[
        registers
    ] in warnings_of(result)


def test_a_census_on_the_reference_day_needs_nothing_else():
    frames = given(dates=CENSUSES[2:])
    result = estimate(
        {kind: frames[kind] for kind in ("departments", "censuses")}, reference_day="10-04"
    )
    np.testing.assert_allclose(
        result.tables["population"][1:].values.ravel(), frames["censuses"]["value"], atol=1e-9
    )


def test_the_estimates_go_on_after_the_last_census():
    result = estimate(given("net_migration", "migration_flows", dates=CENSUSES[2:]), last_year=2020)
    assert_sound(result)
    assert off_truth(result, range(2011, 2021)) < 0.1
    assert off_truth(result, range(2011, 2021), departments=True) < 2


def test_each_census_goes_to_the_nearest_new_year():
    result = estimate(given("net_migration", dates=CENSUSES, national=True), reference_day="01-01")
    totals = result.tables["population"][0].sum(["sex", "age"]).to_series()
    assert (totals.index[0], totals.index[-1]) == (1996, 2012)
    true = [estimates.country().people(year).sum() for year in totals.index]
    assert worst(totals.to_numpy(), np.array(true)) < 0.1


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
    np.testing.assert_allclose(scaled / plain, [0, 0, 0.25, 0.75, 1, 1, 1], atol=0.03)


def test_a_missing_year_is_named_or_interpolated():
    frames = given("net_migration", national=True)
    frames["deaths"] = frames["deaths"].query("year not in (2006, 2009)")
    with pytest.raises(ProjectionError, match=r"Deaths.* 2006, 2009.*missing_vitals"):
        estimate(frames)
    result = estimate(frames, missing_vitals="interpolate")
    assert off_truth(result) < 0.1
    assert "“Deaths” lacks 2006, 2009" in warnings_of(result)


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
        (_without("censuses", "department != 'B'"), {}, {}, "lacks one sex or both in: Beta"),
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


@needs_data
def test_the_years_between_ines_stocks_are_near_its_own():
    assert not missed(estimates.intercensal())


@needs_data
def test_the_real_censuses_run_through_to_a_projection():
    result = estimates.real_censuses_result()
    assert_sound(result)
    assert result.tables["population"]["year"].values.tolist() == list(range(1996, 2051))
    omission = result.tables["census-quality"].sel(department="UY", sex="total", measure="omission")
    assert omission.sel(year=2004) == pytest.approx(1.82)
    assert np.isfinite([figure.measured for figure in estimates.real_censuses()]).all()
