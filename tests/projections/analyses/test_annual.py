"""Calendar-year tables, past years, and rates that follow the registers. Simulated, but for one."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from portal.intake.folder import read_folder
from portal.intake.reading import read
from portal.tables.selection import select
from projections.ages import age_labels
from projections.corrections import explaining
from projections.inputs import territory_of
from projections.methods import lexis, life_table
from projections.plan import compute
from projections.settings import read_settings
from projections.text import ProjectionError
from tests.needs import needs_data
from tests.paths import ROOT
from tests.projections.invented import (
    DEATH_RATES,
    FERTILE,
    PATTERN,
    PLACES,
    SEXES,
    assert_sound,
    frame,
    frames,
    grouped,
    indicator,
    notes_of,
    people,
    revision,
    run,
    warnings_of,
)
from validation import registers
from validation.measured import missed

AGES, YEARS = age_labels(100), [2020, 2021]
CASES = ROOT / "tests" / "cases"
# Half the infant deaths of the given table, and twice its deaths at 20-39.
DEATHS = people().sum(axis=0) * DEATH_RATES * np.repeat([0.5, 1, 2, 1], [1, 19, 20, 61])
SHARES = np.array([0.66, 0.3, 0.04])
LOCAL = frame((SHARES * DEATHS.sum())[:, None], department=PLACES, year=YEARS)
MOTHERS = {"15-19": 400, "20-24": 2000, "25-29": 5000, "30-34": 7000, "35-39": 4000, "40-44": 600}


def totals(result, name, department="UY"):
    table = result.tables[name].sel(department=department)
    return table.sum([dim for dim in table.dims if dim != "year"], skipna=False).to_series()


def with_past(**more):
    """Populations of 2017-2020, and the base table a year before the registers."""
    given = frames()
    years = [given["population"].assign(year=year) for year in range(2017, 2021)]
    return given | {
        "population": pd.concat(years),
        "mortality_rates": given["mortality_rates"].assign(year=2019),
        "fertility_rates": given["fertility_rates"].assign(year=2019),
        **more,
    }


@pytest.fixture(scope="module")
def registered():
    births = frame(list(MOTHERS.values()), year=[2016, 2018, *YEARS], age=list(MOTHERS))
    deaths = frame(DEATHS, year=[2017, *YEARS], sex=SEXES, age=AGES)
    return run(with_past(births=births, deaths=deaths, department_deaths=LOCAL), horizon=2025)


def test_registered_years_equal_the_registers_at_their_own_detail(registered):
    assert_sound(registered)
    deaths, births = (registered.tables[name] for name in ("annual-deaths", "annual-births"))
    for year in (2017, *YEARS):
        assert deaths.sel(department="UY", year=year).values == pytest.approx(DEATHS)
    by_age = births.sel(department="UY", year=2021).sum("sex").values
    assert by_age.reshape(-1, 5).sum(axis=1) == pytest.approx([0, *MOTHERS.values(), 0, 0])
    for place, share in zip(PLACES, SHARES, strict=True):
        own = share * DEATHS.sum()
        assert totals(registered, "annual-deaths", place)[2021] == pytest.approx(own)
        # A step meets the oldest as one band, and is then scaled to the country by single age.
        assert totals(registered, "deaths", place)[2021] == pytest.approx(own, rel=1e-3)
    for table in (births.sel(year=slice(2017, None)), deaths):
        assert table.sel(department=PLACES).values.sum(axis=0) == pytest.approx(table.values[0])
    assert "registered" not in re.sub(r"No \w+ are registered for", "", warnings_of(registered))


def test_one_series_runs_from_the_first_year_with_registered_years_as_estimates(registered):
    for name in ("annual-births", "annual-deaths", "life-table", "fertility-rates"):
        table = registered.tables[name].sel(department="UY", year=range(2017, 2026))
        assert table.notnull().all() and table.attrs["last_estimate"] == 2021, name
    assert totals(registered, "annual-births")[2016] == pytest.approx(19000)
    assert registered.tables["births"].attrs["last_estimate"] == 2021
    for asked, status in (("tfr", "estimate"), ("tfr,median_age", "projection")):
        assert select(registered.tables["indicators"], {"indicator": asked}).status(2021) == status
    assert registered.tables["population"].attrs["last_estimate"] == 2020
    assert indicator(registered, "crude_birth_rate")[2018] == pytest.approx(19e6 / people().sum())


def test_rates_have_the_registered_ages_and_go_on_from_them(registered):
    infants = indicator(registered, "infant_mortality_rate")
    assert infants[2021] == pytest.approx(1000 * DEATHS[:, 0].sum() / 19000)
    assert infants[2022] == pytest.approx(infants[2021], rel=0.15)
    mx = registered.tables["life-table"].sel(department="UY", column="mx")
    for year in (2017, 2020):
        assert mx.sel(year=year, age="30").values == pytest.approx(2 * DEATH_RATES[:, 30], rel=0.04)
    teens = indicator(registered, "adolescent_fertility_rate")
    assert teens[2018] == pytest.approx(400e3 / people()[:, 1, 15:20].sum())
    assert teens[2022] == pytest.approx(teens[2021], rel=0.2)
    e0 = registered.tables["life-table"].sel(column="ex", age="0", drop=True)
    assert e0.values == pytest.approx(registered.tables["life-expectancy"].values, nan_ok=True)


def test_a_departments_total_sets_its_own_life_expectancy(registered):
    """Gama has 3.2% of the people and 4% of the deaths."""
    e0 = registered.tables["life-expectancy"].sel(year=2021, sex="male").to_series()
    assert e0["C"] < e0["UY"] - 2 < e0["A"] - 2


def test_both_sexes_together_come_only_when_asked_for(registered):
    table = registered.tables["life-expectancy"]
    assert select(table, {}).members["sex"] == select(table, {"sex": "all"}).members["sex"] == SEXES
    asked = {"department": "UY", "year": "2022", "sex": "total,male,female"}
    both, men, women = select(table, asked).values.ravel()
    assert both == pytest.approx((1.05 * men + women) / 2.05)
    assert indicator(registered, "life_expectancy_at_birth")[2022] == pytest.approx(both)


@pytest.mark.parametrize(("step", "day"), [(1, "06-30"), (5, "01-01")])
def test_with_no_registers_events_are_the_years_rates_times_its_people(step, day):
    result = run(frames(), step=step, base_date=f"2020-{day}", department_horizon=2025)
    births, deaths = totals(result, "annual-births"), totals(result, "annual-deaths")
    assert list(births.dropna().index) == list(deaths.dropna().index) == list(range(2020, 2031))
    assert np.isnan(totals(result, "annual-deaths", "A")[2026])
    if step == 1:
        women = people().sum(axis=0)[1, FERTILE]
        assert births[2020] == pytest.approx(1.8 * PATTERN @ women)
        assert deaths[2020] == pytest.approx((people().sum(axis=0) * DEATH_RATES).sum(), rel=2e-3)
    else:
        assert births[:5].sum() == pytest.approx(totals(result, "births")[2020], rel=0.01)
        assert deaths[:5].sum() == pytest.approx(totals(result, "deaths")[2020], rel=0.02)


def test_survival_ratios_of_five_years_give_yearly_deaths():
    lived = grouped(life_table.from_rates(DEATH_RATES).Lx, age_labels(100, 5))
    ratios = frame(
        life_table.survival_ratios(lived, 5), year=[2020], sex=SEXES, age=age_labels(100, 5)
    )
    given = frames(departments=False) | {"mortality_rates": None, "survival_ratios": ratios}
    result = run(given, step=5)
    assert totals(result, "annual-deaths")[:10].sum() == pytest.approx(
        totals(result, "deaths").sum(), rel=0.01
    )


def test_deaths_by_year_of_birth_leave_their_own_cohorts():
    cohorts = lexis.deaths_by_cohort(DEATHS).round()
    cohorts[:, 50] += 300
    lines = [
        f"2020;{sex};{2020 - age};{count:.0f}"
        for sex, row in zip(("Hombres", "Mujeres"), cohorts, strict=True)
        for age, count in enumerate(row)
    ]
    data = "\n".join(["Año;Sexo;Año de nacimiento;Defunciones", *lines]).encode()
    given = read("deaths_by_birth_year", data, filename="deaths.csv").frame
    result = run(frames(departments=False) | {"deaths_by_birth_year": given}, horizon=2022)
    assert_sound(result)
    assert result.tables["deaths"].values[0, 0, :, :85] == pytest.approx(cohorts[:, :85], abs=1e-3)
    assert totals(result, "annual-deaths")[2020] == pytest.approx(cohorts.sum())
    swapped = given.rename(columns={"year": "birth_year", "birth_year": "year"})
    with pytest.raises(ProjectionError, match="born later"):
        run(frames(departments=False) | {"deaths_by_birth_year": swapped})


@pytest.mark.parametrize("sexes", [["total"], [*SEXES, "total"]])
def test_one_file_holds_the_countrys_ages_and_the_departments_totals(sexes):
    national = frame(DEATHS, department=["UY"], year=[2020], sex=SEXES, age=AGES)
    by_sex = [*DEATHS.sum(axis=1), DEATHS.sum()][-len(sexes) :]
    local = frame(np.outer(SHARES, by_sex), department=PLACES, sex=sexes).assign(
        year=2020, age="total"
    )
    data = pd.concat([national, local]).to_csv(index=False).encode()
    reading = read("deaths", data, filename="deaths.csv", territory=territory_of(frames()))
    kept = reading.frame.query("age == '0+'")["value"].to_numpy()
    assert kept == pytest.approx(np.outer(SHARES, DEATHS.sum(axis=1)).ravel())
    assert not [note for note in reading.notes if note.level == "warning"]


def test_a_scenarios_own_births_are_not_marked_as_estimates():
    births = frame(19000, year=[2020, 2021]).assign(scenario=["", "main"])
    result = run(frames(departments=False) | {"births": births}, horizon=2022)
    assert result.tables["annual-births"].attrs["last_estimate"] == 2020


def case(name, **fertility):
    given = read_folder(CASES / name).revision
    settings = given.settings.as_data()
    settings["fertility"] = settings.get("fertility", {}) | fertility
    return compute(replace(given, settings=read_settings(settings)))["main"]


def test_nine_months_of_births_are_completed_by_their_days():
    result = case("partial-last-year", last_year_months=9)
    births = totals(result, "annual-births")
    assert births[2022] == pytest.approx(13200 * 365 / 273)
    assert births[2030] == pytest.approx(17650, rel=0.01)
    assert result.tables["annual-births"].attrs["last_estimate"] == 2021
    with pytest.raises(ProjectionError, match="last_year_months"):
        case("partial-last-year", complete_last_year=True)


@pytest.mark.parametrize("kind", ["births", "births_by_month"])
def test_a_year_is_completed_by_the_seasons_of_earlier_ones(kind):
    seasons = np.linspace(1300, 1900, 12)
    monthly = frame([seasons, 0.9 * seasons], year=YEARS, month=range(1, 13))[:-6]
    given = {"births": frame(seasons.sum(), year=[2020])} | {kind: monthly}
    result = run(
        frames(departments=False) | given, horizon=2023, fertility={"complete_last_year": True}
    )
    assert totals(result, "annual-births")[2021] == pytest.approx(0.9 * seasons.sum())
    assert "births of 2021 were completed" in notes_of(result)


def test_broad_groups_give_shares_and_no_median_or_mean():
    published = set(case("median-broad-groups").tables["indicators"]["indicator"].values)
    assert "old_age_dependency_ratio" in published
    assert not published & {"median_age", "mean_age", "share_80_plus"}


def test_a_base_that_ends_at_65_has_no_share_of_the_oldest():
    result = run(frames(departments=False, ages=age_labels(65, 5)), horizon=2021)
    assert np.isnan(indicator(result, "share_80_plus")[2020])
    assert indicator(result, "median_age").notna().all()


def test_the_correction_is_named_only_where_registers_with_ages_pass_the_base():
    def named(year):
        given = frames() | {"deaths": frame(DEATHS, year=[year], sex=SEXES, age=AGES)}
        own = revision(given, base_date="2020-06-30")
        found = explaining(own, made_by="0.1.0", scenario="main", table="population")
        return [correction.name for correction in found]

    assert named(2021) == ["registered-ages"]
    assert named(2020) == []


@needs_data
def test_uruguays_tables_follow_its_registers():
    assert not missed(registers.uruguay())
