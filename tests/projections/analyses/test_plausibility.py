import numpy as np
import pytest

from portal.intake.folder import read_folder
from projections.ages import age_labels
from projections.plan import compute
from tests.needs import needs_data
from tests.paths import DATA
from tests.projections import invented
from tests.projections.invented import (
    DEATH_RATES,
    PLACES,
    SEXES,
    UNREGISTERED_IN_2025,
    frame,
    run,
    starts_of,
    warnings_of,
)

AGES = age_labels(100)
PEOPLE = invented.people().sum(axis=0)
YEARS = range(2014, 2020)


def alone(inputs=None, **settings):
    return run(invented.frames(departments=False) | (inputs or {}), horizon=2025, **settings)


def population(people, year=(2020,)):
    return {"population": frame(people, year=list(year), sex=SEXES, age=AGES)}


def times(factor, where):
    people = PEOPLE.copy()
    people[where] *= factor
    return people


def test_an_ordinary_revision_has_no_warning():
    assert warnings_of(alone({"births": frame(22_500, year=YEARS)})) == ""


@pytest.mark.parametrize(
    ("inputs", "settings", "said"),
    [
        ({"births": frame(22.5, year=YEARS)}, {}, "(births) has 22 in Uruguay in 201"),
        ({"births": frame(15_000, year=YEARS)}, {}, "has 15,000 births a year around 2020, but"),
        ({"deaths": frame(15_000, year=YEARS)}, {}, "has 15,000 in Uruguay in 2019, but the rates"),
        ({"births": frame([22_500] * 5 + [11_000], year=YEARS)}, {}, "11,000 in 2019, where the"),
        ({"tfr": frame([1.8, 1.8, 8.1, 1.8, 1.8, 1.8], year=YEARS)}, {}, "8.10 in 2016, where"),
        ({"births": frame([11_000, 11_500], year=[2019], sex=SEXES)}, {}, None),
        ({"births": frame([10_500, 12_000], year=[2019], sex=SEXES)}, {}, "10,500 boys and 12,000"),
        ({"net_migration": frame(200_000, year=[2021])}, {}, "in 2021 is +200,000, among"),
        ({"net_migration": frame(40_000, year=YEARS)}, {}, "jumps from +40,000 in 2019"),
        ({}, {"migration": {"net_total": -90_000}}, "per 1,000 in one year"),
        ({}, {"fertility": {"tfr_path": {2021: 1.2}}}, "from 1.80 in 2020 to 1.20 in 2021"),
        (
            {},
            {"mortality": {"e0_path": {"male": {2025: 84}, "female": {2025: 81}}}},
            "Men's life expectancy (84.0) is above women's (81.0)",
        ),
        (population(times(10, (0, 40))), {}, "at age 40 (Uruguay, 2020, M"),
        (population(times(30, (slice(None), 100))), {}, "centenarians in 2020"),
        (population(PEOPLE[::-1]), {}, "At ages 75+, Uruguay has"),
        (population([PEOPLE / 1000, PEOPLE], (2019, 2020)), {}, "people in 2019 to"),
        (population([PEOPLE * 0.85, PEOPLE], (2015, 2020)), {}, "cannot grow without migrants"),
        (
            {"mortality_rates": frame(DEATH_RATES / 10, year=[2020], sex=SEXES, age=AGES)},
            {},
            "where countries have had from 25 to 92",
        ),
    ],
)
def test_an_implausible_figure_is_warned_of_with_its_cause(inputs, settings, said):
    result = alone(inputs, **settings)
    if said is None:
        assert "boys" not in warnings_of(result)  # Within chance.
    else:
        assert any(note.about for note in result.report.notes if said in note.text.en)


def test_a_department_that_empties_or_has_another_s_births_is_named():
    flows = frame([[0, 0, 0], [0, 0, 0], [30_000, 0, 0]], origin=PLACES, destination=PLACES)
    births = frame([16_000, 700, 5400], year=YEARS, department=PLACES)
    said = warnings_of(run(invented.frames() | {"migration_flows": flows, "births": births}))
    assert "Gama goes from" in said and " births a year around 2020, but " in said


def test_a_year_left_out_is_not_warned_of_again():
    tfr = {"tfr": frame(np.array([1.8] * 5 + [1.3]), year=YEARS), "fertility_rates": None}
    assert "1.30 in 2019" in warnings_of(alone(tfr))
    assert "2019" not in warnings_of(alone(tfr, fertility={"exclude_years": [2019]}))


def test_what_scenarios_share_is_warned_of_only_if_none_uses_it():
    high = {"high": {"fertility": {"tfr_shift": 0.3}}}
    assert warnings_of(alone(fertility={"shift_years": 5}, scenario=high)) == ""
    low = {"low": {"migration": {"net_total": -100}}}
    assert "(fertility.shift_years) was not used" in warnings_of(
        alone(fertility={"shift_years": 5}, scenario=low)
    )


@needs_data
@pytest.mark.parametrize("name", ["revision-2013", "revision-2025", "other-countries/aargau"])
def test_offices_own_revisions_are_warned_only_of_what_they_lack(name):
    said = warnings_of(compute(read_folder(DATA / name).revision)["main"])
    expected = {
        "revision-2013": [
            "No births are registered for 1996-2010",
            "No deaths are registered for 1996",
        ],
        "revision-2025": UNREGISTERED_IN_2025,
    }
    assert starts_of(said) == expected.get(name, [])
