"""Censuses that have only totals, gross migrants, and the years that do not count."""

import numpy as np
import pandas as pd
import pytest

from projections.corrections import explaining
from projections.revision import Revision
from projections.settings import read_settings
from projections.text import ProjectionError
from tests.needs import needs_data
from tests.projections.estimating import estimate, given, off_truth, summed
from tests.projections.invented import assert_sound, warnings_of
from validation import estimates
from validation.measured import missed
from validation.simulated import AGES, CENSUSES, PLACES, SEXES, tidy, truth


def totals_of(*years, by_sex=False):
    people = np.stack([truth(year).sum(axis=-1) for year in years])
    totals = tidy(people, year=years, department=PLACES, sex=SEXES)
    return {"department_totals": totals if by_sex else summed(totals, "sex")}


def totals_in(result, year):
    return result.tables["population"].sel(year=year).sum("age").values


def about(result, kind):
    return " ".join(note.text.en for note in result.report.notes if kind in note.about)


@needs_data
def test_the_2023_census_is_met_and_each_warning_is_said_once():
    assert not missed(estimates.census_2023())
    result = estimates.census_2023_result()
    assert_sound(result)
    said = warnings_of(result)
    for words in ("No international migration", "Only the departments' totals", "error passes"):
        assert said.count(words) == 1
    assert "in 2023 is +111," in said
    assert "totals of 1985 were not used" in about(result, "department_totals")


@pytest.mark.parametrize("method", ["cohorts", "residual"])
def test_totals_before_between_and_after_are_all_met(method):
    frames = given("migration_timing") | totals_of(2000, 2007, 2015, by_sex=True)
    result = estimate(frames, method=method)
    assert_sound(result)
    for year in (2000, 2007, 2015):
        np.testing.assert_allclose(totals_in(result, year)[1:], truth(year).sum(axis=-1))
    closings = result.tables["closing-errors" if method == "cohorts" else "residual-migration"]
    assert closings["year"].values.tolist() == [2004, 2007, 2011, 2015]
    assert result.tables["census-population"]["year"].values.tolist() == [2004, 2011]
    assert "no ages in 2000, 2007, 2015" in about(result, "department_totals")


def test_a_splice_meets_totals_within_and_beyond_the_earlier_projection():
    years = list(range(2004, 2014))
    earlier = np.stack([truth(year) * 1.002 ** (year - 2004) for year in years])
    frames = given() | totals_of(2000, 2007, 2013, 2015)
    frames["previous_projection"] = tidy(
        earlier, year=years, department=PLACES, sex=SEXES, age=AGES
    )
    result = estimate(frames, method="splice")
    assert off_truth(result, [2007, 2013, 2015], departments=True) < 1e-9
    assert off_truth(result, range(2004, 2016)) < 0.1
    assert "2000 were not used" in about(result, "department_totals")


def test_a_national_total_is_corrected_for_omission_and_moved_as_a_full_census_is():
    date, people = ["2015-10-01"], estimates.country().people(2015.75).sum(axis=0)
    frames = given("net_migration", dates=CENSUSES[2:], national=True)
    full = pd.concat([frames["censuses"], tidy(people, date=date, sex=SEXES, age=AGES)])
    expected = totals_in(estimate(frames | {"censuses": full}), 2015).sum()
    frames["department_totals"] = tidy(0.9 * people.sum(), department=["SIM"], year=[2015])
    frames["census_omission"] = tidy(np.array([10.0]), date=date)
    assert totals_in(estimate(frames), 2015).sum() == pytest.approx(expected, abs=5)
    assert abs(expected - people.sum()) > 100


@pytest.mark.parametrize(
    ("year", "rows", "chosen", "reason"),
    [
        (2015, "department != 'C'", {}, "lacks: Gama"),
        (2015, "value > 0", {"last_year": 2011}, "end in 2011"),
        (2020, "value > 0", {}, "births and deaths of 2017-2020"),
        (2011, "value > 0", {}, "censuses by age already have them"),
    ],
)
def test_totals_that_cannot_count_are_named(year, rows, chosen, reason):
    frames = given(dates=CENSUSES[2:])
    frames["deaths"] = frames["deaths"].query("year <= 2016")
    frames["department_totals"] = totals_of(year)["department_totals"].query(rows)
    result = estimate(frames, **chosen)
    assert result.tables["population"]["year"].values.tolist() == [2011]
    assert f"{year} were not used" in about(result, "department_totals")
    assert reason in about(result, "department_totals")


def test_a_date_for_totals_that_do_not_exist_is_refused():
    with pytest.raises(ProjectionError, match=r"totals_dates.*2015.*2016-05-31"):
        estimate(given() | totals_of(2015), totals_dates=["2016-05-31"])


def test_the_correction_is_only_for_totals_without_a_census():
    def names(year):
        revision = Revision(read_settings({"estimates": {}}), given() | totals_of(year))
        found = explaining(revision, made_by="0.1.0", scenario="main", table="population")
        return {correction.name for correction in found}

    assert names(2015) - names(2011) == {"census-with-only-totals"}


def test_arrivals_and_departures_count_as_their_balance_does():
    frames = given("net_migration", national=True)
    expected = estimate(frames).tables["population"]
    net = frames.pop("net_migration")
    frames["immigration"] = net.assign(value=3.0)
    frames["emigration"] = net.assign(value=3 - net["value"])
    result = estimate(frames)
    np.testing.assert_allclose(result.tables["population"], expected, atol=1e-6)
    assert "No international migration" not in warnings_of(result)
    assert "1985-2003, 2012-2021 were not used" in about(result, "emigration")
    frames["immigration"] = frames["immigration"].query("year != 2006")
    assert "not given for 2006" in about(estimate(frames), "immigration")


def test_years_outside_the_estimates_are_named():
    frames = given("migration_timing", national=True)
    assert "1985-2003, 2012-2021" in about(estimate(frames, method="residual"), "migration_timing")


def test_the_even_spread_is_still_there_for_stored_versions():
    frames = given("migration_timing", "net_migration")
    even, exposure = (
        estimate(frames, method="residual", residual_spread=spread).tables["residual-migration"]
        for spread in ("even", "exposure")
    )
    np.testing.assert_allclose(even.sum("flow"), exposure.sum("flow"), atol=1e-6)
    true = -estimates.country().emigrants(2004.5, 2011.5)
    misses = [
        np.abs(table[1:].sel(flow="international").sum(["year", "sex", "age"]) - true).sum()
        for table in (even, exposure)
    ]
    assert misses[1] < misses[0] / 2
