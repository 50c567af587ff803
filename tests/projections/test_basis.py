"""Every figure says whether it was given, adjusted, modelled or projected, and so does any sum."""

import json

import numpy as np
import pandas as pd
import pytest

from projections.ages import age_labels
from projections.basis import Basis
from projections.catalogue.dimensions import BASIS
from projections.catalogue.registry import TABLES
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from tests.projections import invented, whole_catalogue
from tests.projections.invented import DEATH_RATES, PLACES, SEXES, frame, grouped, people

FIVES = age_labels(90, 5)
YEARS = range(2015, 2021)
STOCKS = grouped(people(), FIVES).round()
DEATHS = grouped(people().sum(axis=0) * DEATH_RATES, FIVES).round()
GIVEN = invented.frames() | {
    "territory_groups": pd.DataFrame({"group": "G", "department": ["B", "C"], "name": "G"}),
    "population": frame(STOCKS[:, None], department=PLACES, year=YEARS, sex=SEXES, age=FIVES),
    "mortality_rates": None,
    "life_expectancy": frame([74, 79.8], year=YEARS, sex=SEXES),
    "tfr": frame(1.8, year=YEARS),
    "births": frame(21_000, year=YEARS[:-1]),
    "deaths": frame(DEATHS, year=[2015, 2016, 2017], sex=SEXES, age=FIVES),
}
TOTALS = frame([20_000, 19_000], year=[2018, 2019]).assign(sex="total", age="0+")


def basis(table, **chosen):
    """Of one figure: the members chosen, and the sum of every other dimension."""
    parts = {dim: [table[dim].values.tolist()] for dim in table.dims}
    parts |= {dim: [own if isinstance(own, list) else [own]] for dim, own in chosen.items()}
    return list(BASIS.members)[Basis.of(table).of_sums(parts).item()]


@pytest.fixture(scope="module")
def result():
    return invented.run(GIVEN)


@pytest.fixture(scope="module")
def with_totals():
    return invented.run(GIVEN | {"deaths": pd.concat([GIVEN["deaths"], TOTALS])})


@pytest.mark.parametrize(
    ("name", "chosen", "expected"),
    [
        ("population", {"department": "A", "year": 2020}, "given"),
        ("population", {"department": "UY", "year": 2020, "age": [*"56789"]}, "given"),
        (
            "population",
            {"department": "G", "year": 2020, "sex": "male", "age": [*"01234"]},
            "given",
        ),
        ("population", {"department": ["A", "C"], "year": 2020}, "given"),
        ("population", {"department": "A", "year": 2020, "age": "3"}, "adjusted"),
        ("population", {"department": "A", "year": 2020, "age": [*"34567"]}, "adjusted"),
        ("population", {"department": "A", "year": 2021}, "projected"),
        ("annual-births", {"department": "UY", "year": 2019}, "given"),
        ("annual-births", {"department": "UY", "year": 2019, "sex": "male"}, "adjusted"),
        ("annual-births", {"department": "A", "year": 2019}, "modelled"),
        ("annual-deaths", {"department": "UY", "year": 2017, "age": [*"01234"]}, "given"),
        ("annual-deaths", {"department": "UY", "year": 2018}, "modelled"),
        ("annual-deaths", {"department": "UY", "year": 2025}, "projected"),
        ("life-expectancy", {"department": "UY", "year": 2018}, "given"),
        ("life-table", {"department": "UY", "year": 2017}, "adjusted"),
        ("life-table", {"department": "UY", "year": 2018}, "modelled"),
    ],
)
def test_a_sum_takes_the_weakest_of_its_parts_unless_it_was_given(result, name, chosen, expected):
    assert basis(result.tables[name], **chosen) == expected


@pytest.mark.parametrize(
    ("indicator", "year", "expected"),
    [
        ("tfr", 2018, "given"),
        ("adolescent_fertility_rate", 2018, "modelled"),
        ("mean_age_childbearing", 2018, "modelled"),
        ("share_65_plus", 2020, "given"),
        ("growth_rate", 2019, "given"),
        ("growth_rate", 2020, "projected"),
        ("infant_mortality_rate", 2017, "adjusted"),
        ("infant_mortality_rate", 2018, "modelled"),
        ("natural_increase", 2017, "given"),
        ("natural_increase", 2018, "modelled"),
        ("annual_birth_rate", 2018, "given"),
        ("annual_death_rate", 2030, "projected"),
    ],
)
def test_an_indicator_is_as_weak_as_what_it_rests_on(result, indicator, year, expected):
    table = result.tables["indicators"]
    assert np.isfinite(table.sel(department="UY", year=year, indicator=indicator))
    assert basis(table, department="UY", year=year, indicator=indicator) == expected


def test_past_years_with_no_register_are_a_warning_until_their_totals_are_given(
    result, with_totals
):
    assert "No deaths are registered for 2018-2019," in invented.warnings_of(result)
    assert "No deaths are registered" not in invented.warnings_of(with_totals)
    deaths = with_totals.tables["annual-deaths"]
    totals = deaths.sel(department="UY", year=[2017, 2018, 2019]).sum(["sex", "age"])
    np.testing.assert_allclose(totals, [DEATHS.sum(), 20_000, 19_000])
    assert basis(deaths, department="UY", year=2018) == "given"
    assert basis(deaths, department="UY", year=2018, sex="male") == "adjusted"
    assert basis(deaths, department="UY", year=2017, sex="male") == "given"
    infants = [
        invented.indicator(one, "infant_mortality_rate")[2017] for one in (result, with_totals)
    ]
    assert infants[1] == pytest.approx(infants[0])


def test_a_projection_with_no_past_is_not_warned_of_registers():
    assert "registered" not in invented.warnings_of(invented.run())


@pytest.mark.parametrize(
    "settings",
    [{"registers": {"birth_omission": {2019: 3}}}, {"fertility": {"last_year_months": 11}}],
)
def test_a_corrected_or_completed_year_is_adjusted(settings):
    births = invented.run(GIVEN, **settings).tables["annual-births"]
    assert basis(births, department="UY", year=2019) == "adjusted"


def test_ages_among_which_the_unknown_were_shared_are_adjusted():
    shared = DEATHS * (1 + 7 / DEATHS.sum(axis=1, keepdims=True))
    given = GIVEN | {"deaths": frame(shared, year=[2017], sex=SEXES, age=FIVES)}
    deaths = invented.run(given).tables["annual-deaths"]
    assert basis(deaths, department="UY", year=2017, sex="male") == "given"
    assert basis(deaths, department="UY", year=2017, age=[*"01234"]) == "adjusted"


def test_the_calendar_years_rates_are_those_of_its_counts(result):
    rates = {
        code: invented.indicator(result, f"annual_{code}_rate")
        for code in ("birth", "death", "natural_increase")
    }
    assert rates["birth"][2018] == pytest.approx(1000 * 21_000 / STOCKS.sum())
    increase = invented.indicator(result, "natural_increase")
    assert (np.sign(rates["natural_increase"]) == np.sign(increase)).all()
    assert rates["death"].loc[2015:2030].notna().all()


@pytest.mark.parametrize("name", whole_catalogue.revisions())
def test_every_table_carries_its_basis_as_plain_data(name):
    settings, frames = whole_catalogue.revisions()[name]
    for table in compute(Revision(read_settings(settings), frames))["main"].tables.values():
        stored = table.assign_attrs(json.loads(json.dumps(table.attrs)))
        cells = {dim: [[m] for m in table[dim].values.tolist()] for dim in TABLES[table.name].dims}
        levels = Basis.of(stored).of_sums(cells)
        assert levels.shape == table.shape
        future = table["year"].values > max(table.attrs["last_estimate"] or 0, 2020)
        assert (levels.compress(future, table.dims.index("year")) == 3).all(), table.name
