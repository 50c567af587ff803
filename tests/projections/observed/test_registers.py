"""Every analysis takes the same births and deaths: joined, completed and corrected once."""

from itertools import count

import numpy as np
import pandas as pd
import pytest

from portal.intake.folder import read_folder
from projections.ages import age_labels
from projections.analysis import Context
from projections.corrections import explaining
from projections.observed.registers import counts
from projections.observed.registers.fitting import fit_to_register
from projections.plan import compute
from projections.territory import URUGUAY
from projections.text import ProjectionError
from tests.paths import ROOT
from tests.projections import invented
from tests.projections.invented import DEATH_RATES, PLACES, SEXES, frame, people, warnings_of

YEARS = range(1995, 2022)
SCHOOLS = {"death_probabilities": [0], "births_regression": [0, 0]}
BIRTHS = frame(22_000, year=YEARS)
MONTHS = frame(22_000 / 12, year=[2019, 2020, 2021], month=range(1, 13))
NINE_MONTHS = MONTHS[:-3]
DEAD = people() * DEATH_RATES
DEATHS = frame(DEAD[:, None], department=PLACES, year=[2020, 2021], sex=SEXES, age=age_labels(100))


def national(inputs, **settings):
    given = invented.frames(departments=False) | inputs
    return invented.revision(given, school_age=SCHOOLS | settings.pop("school_age", {}), **settings)


def births_in(result, year):
    """As the calendar-year table, the projection's step and the school-age tables have them."""
    tables = result.tables
    return [
        tables["annual-births"].sel(department="UY", year=year).sum().item(),
        tables["births"].sel(department="UY", year=year).sum().item(),
        tables["school-year-births"].sel(year=year)[0].item(),
    ]


def context_of(inputs, **settings):
    revision = invented.revision(invented.frames() | inputs, **settings)
    return Context(revision.settings, revision.inputs.for_scenario("main"))


def test_nine_months_are_completed_in_every_table():
    result = compute(read_folder(ROOT / "tests/cases/two-figures-for-births").revision)["main"]
    whole = 16_500 * 365 / 273
    assert births_in(result, 2021) == pytest.approx([whole] * 3)
    assert result.tables["school-age"].sel(year=2027, age="6") == pytest.approx(whole)


@pytest.mark.parametrize(
    ("inputs", "settings", "expected", "corrected"),
    [
        ({"births": BIRTHS[:-1], "births_by_month": MONTHS}, {}, 22_000, "annual-births"),
        (
            {"births": BIRTHS[:-1], "births_by_month": NINE_MONTHS},
            {"school_age": {"complete_last_year": True}},
            22_000,
            "annual-births",
        ),
        (
            {"births": BIRTHS[:-1], "births_by_month": NINE_MONTHS},
            {"fertility": {"complete_last_year": True}},
            22_000,
            "school-age",
        ),
        (
            {
                "births": BIRTHS[:-1],
                "department_births": frame(1200, department=URUGUAY.codes, year=[2021]),
            },
            {},
            22_800,
            "school-age",
        ),
        (
            {"births": BIRTHS},
            {"registers": {"birth_omission": {2020: 20, 2022: 0}}},
            22_000 / 0.9,
            None,
        ),
        ({"births": BIRTHS, "birth_omission": frame(12, year=[2000])}, {}, 25_000, None),
    ],
)
def test_a_year_has_one_figure_however_it_was_given(inputs, settings, expected, corrected):
    revision = national(inputs, **settings)
    assert births_in(compute(revision)["main"], 2021) == pytest.approx([expected] * 3)
    for table in ("annual-births", "school-age"):
        excused = explaining(revision, made_by="0.2.0", scenario="main", table=table)
        assert bool(excused) == (corrected in (table, "annual-births"))


def test_a_released_setting_overrides_and_the_two_figures_are_named():
    revision = national(
        {"births": BIRTHS},
        registers={"birth_omission": {2020: 12}},
        school_age={"birth_omission": {2020: 20}},
    )
    result = compute(revision)["main"]
    assert births_in(result, 2021) == pytest.approx([25_000, 25_000, 27_500])
    assert "the tables disagree on the births of 1995-2021" in warnings_of(result)


def test_the_estimates_omission_overrides_for_every_analysis():
    context = context_of(
        {"births": BIRTHS, "birth_omission": frame(50, year=[2000])},
        registers={"birth_omission": {2020: 20}},
        estimates={"birth_omission": {2020: 12}},
    )
    np.testing.assert_allclose(counts.occurred(context, "births"), 25_000)


def test_a_scenarios_own_births_are_not_corrected():
    own = frame(20_000, year=[2022]).assign(scenario="main")
    given = pd.concat([BIRTHS.assign(scenario=""), own], ignore_index=True)
    context = context_of({"births": given}, registers={"birth_omission": {2020: 12}})
    np.testing.assert_allclose(counts.occurred(context, "births")[0, -2:], [25_000, 20_000])


def test_omission_by_department_sex_and_age_beside_a_plain_population():
    rows = [("UY", "total", "0", 20), ("UY", "male", "0+", 10), ("C", "total", "0+", 50)]
    omission = pd.DataFrame(rows, columns=["department", "sex", "age", "value"])
    shares = np.full(DEAD.shape, 0.96)
    shares[:, 0], shares[..., 0], shares[2] = 0.9, 0.8, 0.5
    registered = DEATHS.assign(value=np.repeat((DEAD * shares)[:, None], 2, axis=1).ravel())
    given = invented.frames() | {"deaths": registered, "death_omission": omission}
    found = invented.run(given, registers={"death_omission": {2020: 4}})
    complete = invented.run(invented.frames() | {"deaths": DEATHS})
    for name in ("annual-deaths", "population", "life-expectancy"):
        np.testing.assert_allclose(found.tables[name], complete.tables[name], rtol=1e-6)
    assert "were corrected for omission" in invented.notes_of(found)


def test_totals_are_weighted_by_the_ages_of_the_register_and_still_add_up():
    country = frame(DEAD.sum(axis=0), year=[2020], sex=SEXES, age=age_labels(100))
    totals = frame(DEAD.sum(axis=(1, 2))[:, None], department=PLACES, year=[2020, 2021])
    rows = [("UY", "0", 50), ("B", "0+", 20)]
    omission = pd.DataFrame(rows, columns=["department", "age", "value"])
    context = context_of(
        {"deaths": country, "department_deaths": totals, "death_omission": omission}
    )
    found = counts.totals(context, "deaths").sum("sex")
    infants = DEAD[..., 0].sum() / DEAD.sum()
    expected = DEAD.sum(axis=(1, 2)) * [1 + infants, 1.25, 1 + infants]
    for year in (2020, 2021):
        np.testing.assert_allclose(found.sel(year=year), [expected.sum(), *expected], rtol=1e-6)


def test_omission_finer_than_the_register_is_refused():
    context = context_of({"births": BIRTHS, "birth_omission": frame(5, department=PLACES)})
    with pytest.raises(ProjectionError, match="is by “Department”, but no year of “Births”"):
        counts.occurred(context, "births")


def test_a_register_is_read_once_and_cannot_be_changed():
    context = context_of({"births": BIRTHS})
    births = counts.occurred(context, "births")
    assert counts.occurred(aside := context.aside(), "births") is births
    assert "births" not in aside.inputs.unread
    with pytest.raises(ValueError, match="read-only"):
        births.values[0] = 0


@pytest.mark.parametrize(("rounds", "warned"), [(10, True), (30, False)])
def test_a_fit_that_does_not_settle_says_so(rounds, warned):
    context, moves = context_of({}), (0.5**n for n in count())
    fit_to_register(context, ["deaths"], lambda: next(moves), rounds=rounds)
    assert ("“Deaths” (deaths) had not settled after 10 rounds" in warnings_of(context)) == warned
