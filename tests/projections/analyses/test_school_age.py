import numpy as np
import pandas as pd
import pytest

from projections.ages import age_labels
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from projections.text import ProjectionError
from tests.projections import invented
from tests.projections.invented import SEXES, frame, notes_of, warnings_of

YEARS, MONTHS, AGES = range(1990, 2021), range(1, 13), [str(age) for age in range(18)]
GLOVER = np.array([0.35, 0.41, 0.47, 0.48, 0.48] + [0.5] * 13)
DEATHS = np.array([100, 20, 10, 8, 6] + [4] * 13)
EXACT = {"births_regression": [0, 0], "deaths_regression": [0, 0], "death_probabilities": [0]}
MONTHLY = np.random.default_rng(1).uniform(900, 1100, (len(YEARS), 12))


def run(inputs=None, *, horizon=2020, **settings):
    """10,000 births and the same deaths every year. None drops an input or a setting."""
    frames = {"births": frame(10_000, year=YEARS), "deaths": frame(DEATHS, year=YEARS, age=AGES)}
    frames = {kind: f for kind, f in (frames | (inputs or {})).items() if f is not None}
    section = {name: v for name, v in (EXACT | settings).items() if v is not None}
    return compute(Revision(read_settings({"horizon": horizon, "school_age": section}), frames))[
        "main"
    ]


def children(result):
    return result.tables["school-age"].to_pandas()


def school_year_births(result):
    return result.tables["school-year-births"].sel(measure="school_year").to_series().dropna()


def test_a_cohort_has_lost_every_younger_ages_deaths_and_a_part_of_its_own():
    result = run(death_probabilities=None)
    expected = (10_000 - DEATHS.cumsum() + GLOVER * DEATHS)[3:]
    assert list(children(result).index) == list(range(2008, 2021))
    assert children(result).to_numpy() == pytest.approx(np.tile(expected, (13, 1)))
    assert result.tables["school-age"].attrs["last_estimate"] == 2020
    assert "migration is taken to be nil" in notes_of(result)
    assert not warnings_of(result)


def test_a_years_deaths_are_parted_between_two_cohorts():
    deaths = frame(0, year=YEARS, age=AGES)
    deaths.loc[(deaths["year"] == 2012) & (deaths["age"] == "0"), "value"] = 1000
    lost = 10_000 - children(run({"deaths": deaths}))["3"]
    assert lost[lost > 0].to_dict() == pytest.approx({2014: 350, 2015: 650})


def test_future_deaths_come_from_each_cohorts_survivors():
    result = run({"deaths": None}, death_probabilities=[0.1, 0.01])
    expected = 10_000 * 0.9 * 0.99 ** np.arange(2, 17) * (1 - (1 - GLOVER[3:]) * 0.01)
    assert children(result).loc[2020].to_numpy() == pytest.approx(expected)
    assert "No deaths by age were given" in warnings_of(result)


def test_without_probabilities_recent_mortality_goes_on():
    births = frame(10_000, year=range(1990, 2041))
    table = children(run({"births": births}, horizon=2040, death_probabilities=None))
    assert table.loc[2040].to_numpy() == pytest.approx(table.loc[2020].to_numpy())


def test_grouped_deaths_are_split_evenly_from_age_5():
    groups = ["0", "1", "2", "3", "4", "5-9", "10-14", "15-19", "20+"]
    grouped = frame(
        np.array([*DEATHS[:5], 20, 20, 20, 9000]) / 2, year=YEARS, sex=SEXES, age=groups
    )
    pd.testing.assert_frame_equal(children(run({"deaths": grouped})), children(run()))


def test_deaths_under_5_in_one_group_fall_mostly_on_infants():
    grouped = frame([144, 20, 20, 20], year=YEARS, age=["0-4", "5-9", "10-14", "15-19"])
    assert abs(children(run({"deaths": grouped})) - children(run())).max(axis=None) < 6


def test_births_by_month_form_cohorts_from_may_to_april():
    births = {"births": frame(MONTHLY, year=YEARS, month=MONTHS)}
    expected = MONTHLY[:-1, 4:].sum(axis=1) + MONTHLY[1:, :4].sum(axis=1)
    assert school_year_births(run(births)).to_numpy() == pytest.approx(expected)
    halves = expected + (MONTHLY[:-1, 3] - MONTHLY[1:, 3]) / 2
    assert school_year_births(run(births, cutoff="04-15")).to_numpy() == pytest.approx(halves)


def test_months_from_another_source_only_share_out_a_years_total():
    months = frame([[3] * 4 + [1] * 8, [1] * 4 + [2] * 8], year=[2000, 2001], month=MONTHS)
    births = school_year_births(run({"births_by_month": months}))
    assert births.loc[2000:2002].to_list() == pytest.approx([10_000, 4000 + 2000, 10_000])


def test_a_year_registered_up_to_the_cutoff_completes_its_cohort():
    births = frame(MONTHLY, year=YEARS, month=MONTHS)
    result = run({"births": births[:-7]}, horizon=2023)
    assert school_year_births(result)[2020] == pytest.approx(MONTHLY.ravel()[-20:-8].sum())
    with pytest.raises(ProjectionError, match=r"births of 2020 \(2020 lacks months 4, 5,"):
        run({"births": births[:-9]}, horizon=2023)


def test_a_last_year_is_completed_from_its_first_months():
    seasons = np.linspace(700, 1000, 12)
    months = frame([seasons, 0.8 * seasons], year=[2020, 2021], month=MONTHS)[:-6]
    result = run({"births_by_month": months}, horizon=2024, complete_last_year=True, cutoff="09-30")
    births = result.tables["school-year-births"].sel(year=2021).to_series()
    assert births.iloc[0] == pytest.approx(0.8 * seasons.sum())
    late = 10_000 * seasons[9:].sum() / seasons.sum()
    assert births["school_year"] == pytest.approx(late + 0.8 * seasons[:9].sum())
    whole = run({"births_by_month": months[:12]}, complete_last_year=True)
    assert "those of a whole year" in warnings_of(whole)
    with pytest.raises(ProjectionError, match="births_by_month"):
        run(complete_last_year=True)


def test_unregistered_births_are_added_to_their_own_cohorts():
    births = school_year_births(run(birth_omission={2000: 10, 2010: 0}))
    assert births[[1995, 2005, 2015]].tolist() == pytest.approx([1e4 / 0.9, 1e4 / 0.95, 1e4])


def test_deaths_by_month_count_in_their_school_year_even_with_empty_cells_left_out():
    deaths = frame(0, year=YEARS, month=MONTHS, age=AGES)
    deaths = deaths[(deaths["month"] == 1) | (deaths["age"] == "0")].copy()
    deaths.loc[deaths.eval("year == 2012 and month == 5"), "value"] = 1000
    lost = 10_000 - children(run({"deaths": deaths}))["3"]
    assert lost[lost > 0].to_dict() == pytest.approx({2015: 350, 2016: 650})


def test_the_regression_is_fitted_to_the_years_with_months():
    totals = MONTHLY.sum(axis=1)
    inputs = {
        "births": frame([*totals, 9000], year=range(1990, 2022)),
        "births_by_month": frame(MONTHLY, year=YEARS, month=MONTHS),
    }
    result = run(inputs, horizon=2021, births_regression=None)
    births = school_year_births(result)
    x, y = 100 * (totals[1:] / totals[:-1] - 1), 100 * (1 - births.loc[:2020] / totals[1:])
    shortfall = np.polyval(np.polyfit(x, y, 1), 100 * (9000 / totals[-1] - 1))
    assert births[2021] == pytest.approx(9000 * (1 - shortfall / 100))
    assert "fitted to 30 years with months" in notes_of(result)
    assert "Regression for births" in [chart.title.en for chart in result.report.charts]


def test_with_neither_months_nor_a_regression_events_fall_evenly():
    births = frame(np.append(np.full(30, 9000), 12_000), year=YEARS)
    result = run({"births": births}, births_regression=None)
    assert school_year_births(result)[2020] == pytest.approx(10_000)
    assert "taken to fall evenly" in warnings_of(result)


def test_levels_and_their_changes():
    result = run({"births": frame(np.arange(31) * 100 + 9000, year=YEARS)}, base_year=2010)
    levels, ages = result.tables["school-age-levels"], children(result)
    for level, first, last in (("initial", 3, 5), ("primary", 6, 11), ("total", 3, 17)):
        people = ages.loc[:, str(first) : str(last)].sum(axis=1)
        change = 100 * (last - first + 1)
        expected = [people[2015], change, 100 * change / people[2014]]
        expected += [5 * change, 500 * change / people[2010]]
        assert levels.sel(year=2015, level=level).values == pytest.approx(expected)
    assert levels.sel(year=2008, measure="change").isnull().all()
    four = levels.sel(measure="population").drop_sel(level="total")
    assert four.sum("level").values == pytest.approx(ages.sum(axis=1).to_numpy())


def test_the_check_against_a_census_with_its_omission():
    dates = ["1985-10-23", "2000-05-22", "2011-10-04"]
    census = frame(4500, date=dates, sex=SEXES, age=age_labels(90))
    result = run({"censuses": census}, census_omission={2011: 10})
    check, estimate = result.tables["school-age-census"], children(result).loc[2011].sum()
    short, over = 135_000 - estimate, 150_000 - estimate
    assert check.sel(year=2011, level="total").values == pytest.approx(
        [estimate, 135_000, short, 100 * short / estimate, 150_000, over, 100 * over / estimate]
    )
    early = check.sel(year=2000, measure="difference").to_series().dropna()
    assert list(early.index) == ["initial"]
    assert "could not be compared" in notes_of(result)
    assert "1985-10-23" in notes_of(result)


def test_given_figures_stand_and_their_cohorts_go_on():
    given = frame(5000, year=[2015], age=AGES[3:])
    table = children(run({"school_age_population": given}))
    assert (table.loc[2015] == 5000).all()
    assert table.loc[2016, "10"] == pytest.approx(4996)
    assert table.loc[2016, "3"] == table.loc[2014, "3"]


def test_without_a_projection_future_births_follow_the_tfr():
    result = run({"tfr": frame([2, 1.5, 1], year=[2020, 2021, 2022])}, horizon=2025)
    assert school_year_births(result).loc[2020:].to_list() == pytest.approx([10_000, 7500, 5000])


def with_projection(**changes):
    inputs = invented.frames(departments=False) | {"births": frame(24_000, year=range(1990, 2020))}
    return invented.revision(inputs, school_age=EXACT, **changes)


def test_future_births_are_the_projections():
    result = compute(with_projection())["main"]
    projected = result.tables["births"].sel(department="UY").sum("sex")
    assert school_year_births(result).loc[2020:].to_numpy() == pytest.approx(projected.values)
    assert children(result).loc[2030, "3"] == pytest.approx(float(projected.sel(year=2027)))


@pytest.mark.parametrize("changes", [{"base_date": "2020-06-30"}, {"step": 5}])
def test_steps_that_are_not_calendar_years_give_calendar_years(changes):
    yearly, other = (
        school_year_births(compute(with_projection(**c))["main"]) for c in ({}, changes)
    )
    assert other.loc[:2029].to_numpy() == pytest.approx(yearly.to_numpy(), rel=0.02)


def test_scenarios_follow_percentiles_of_the_tfr():
    scenarios = {f"p{p}": {"school_age": {"tfr_percentile": p}} for p in (10, 90)}
    revision = with_projection(uncertainty={"trajectories": 100}, scenario=scenarios)
    results = compute(revision)
    quantiles = results["main"].tables["births-quantiles"].sel(department="UY", sex="total")
    for name in scenarios:
        births = school_year_births(results[name]).loc[2020:]
        assert births.to_numpy() == pytest.approx(quantiles.sel(quantile=name).values)
    alone = compute(revision, scenario="p90")
    assert list(alone) == ["p90"]
    assert children(alone["p90"]).equals(children(results["p90"]))


def test_percentiles_need_only_births_and_a_tfr():
    settings = {"horizon": 2030, "uncertainty": {"trajectories": 100}}
    settings["school_age"] = EXACT | {"tfr_percentile": 10}
    frames = {"births": frame(10_000, year=YEARS), "tfr": frame(1.6, year=YEARS)}
    result = compute(Revision(read_settings(settings), frames))["main"]
    tfr = result.tables["indicators-quantiles"].sel(year=2027, quantile="p10").item()
    assert children(result).loc[2030, "3"] == pytest.approx(10_000 * tfr / 1.6)


def without(year, table):
    return table[table["year"] != year]


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ({}, {"horizon": 2026}, "of 2024-2026 .* the births of 2021-2023.* suffice for 2008-2023"),
        ({}, {"first_year": 2006}, "the births of 1988-1989, the deaths by age of 1988-1989"),
        ({"births": without(2015, frame(9000, year=YEARS))}, {}, "the births of 2015\\."),
        ({"deaths": without(2015, frame(1, year=YEARS, age=AGES))}, {}, "by age of 2015\\."),
        ({"deaths": frame(1, year=YEARS, age=["0", "1-14", "15+"])}, {}, "ages 0 to 17"),
        ({"deaths": frame(1, year=YEARS, sex=["male"], age=AGES)}, {}, "only one sex"),
        ({"births": frame(9000, department=["UY-MO"], year=YEARS)}, {}, "nor every department"),
        ({"births": frame(50, year=YEARS)}, {}, "more children have died than were born"),
        ({"deaths": frame(1, year=YEARS)}, {"death_probabilities": None}, "probabilities of dying"),
        ({"school_age_population": frame(1, year=[2015], age=["3-5"])}, {}, "not: 3-5"),
        ({"tfr": frame(1.5, year=[2021])}, {}, "must be given for 2020"),
        ({}, {"tfr_percentile": 75}, "needs the probabilistic projection"),
        ({}, {"base_year": 1999}, "1999, must be one of"),
        ({}, {"first_year": 2021}, "comes after its last"),
        ({}, {"cutoff": "30-04"}, "school_age.cutoff: must be a month and a day"),
        ({"births": None}, {}, "Inputs are missing"),
    ],
)
def test_what_cannot_be_computed_names_its_cause(inputs, settings, message):
    with pytest.raises(ProjectionError, match=message):
        run(inputs, **settings)
