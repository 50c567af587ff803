"""On the simulated country, and on Uruguay where its data is at hand."""

import numpy as np
import pandas as pd
import pytest

from tests.needs import needs_data
from tests.projections.estimating import HYPOTHESES, estimate, given, off_truth, summed
from tests.projections.invented import assert_sound, warnings_of
from validation import estimates
from validation.estimates import worst
from validation.measured import missed
from validation.simulated import CENSUSES, PLACES, tidy, truth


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
    totals = {"SIM": 3.0, "INT": 4.0, "C": 5.5}
    frames = given("territory_groups", "census_omission", dates=CENSUSES)
    frames["omission_totals"] = tidy(
        np.array([*totals.values()]), date=CENSUSES[2:], department=[*totals]
    )
    stages = estimate(frames).tables["census-population"].sel(year=2011)
    counted, corrected = stages.sel(stage="counted"), stages.sel(stage="corrected")
    omitted = 100 * (1 - counted.sum(["sex", "age"]) / corrected.sum(["sex", "age"]))
    np.testing.assert_allclose(omitted.sel(department=[*totals]), [*totals.values()])
    men = (corrected / counted).sel(department="C", sex="male")
    assert men.sel(age="25") > men.sel(age="45") > 1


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


def test_the_projection_corrects_the_registers_as_the_estimates_do():
    def tfr(omission):
        frames = given(national=True)
        settings = {"base_date": "2011-06-30", "horizon": 2015, **HYPOTHESES}
        result = estimate(frames, settings, birth_omission={2011: omission})
        return float(result.tables["indicators"].sel(year=2011, indicator="tfr")[0])

    assert tfr(5) == pytest.approx(tfr(0) / 0.95, rel=1e-3)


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
