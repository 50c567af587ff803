"""Seventeen files of other offices, against the totals that their publishers give."""

from typing import NamedTuple

import pytest

from portal.intake import reading as intake
from portal.intake.problems import IntakeError
from projections.inputs import territory_of
from tests.needs import needs_data
from tests.paths import DATA

pytestmark = needs_data
FOLDER = DATA / "as-published"


class Case(NamedTuple):
    kind: str
    departments: str | None
    where: str
    figure: float
    answers: dict = {}
    """Each must be asked for, and listed among its question's answers."""
    years: str = "all"
    """Of the largest files, only the year that is checked is read."""
    within: float = 0


CASES = {
    "statsnz_rc13_pop*": Case("population", "NZ", "year == 2006", 4_184_660),
    "statsnz_rc13_dths*": Case("deaths", "NZ", "year == 2006", 27_267, {"missing": "zero"}),
    "indec_c2_*": Case("population", "AR", "year == 2010", 40_788_453, years="2010,2040"),
    "indec_redatam_*": Case(
        "population",
        "AR",
        "department == 'AR-02' and sex == 'female' and age == '15-19'",
        91_801,
        {"year": "2022", "youngest": "absent"},
    ),
    "chile_*": Case("population", "CL", "year == 2020", 19_458_310, years="2020"),
    "conapo_*": Case("population", "Colima", "year == 2010", 658_909.8, within=0.05),
    "inegi_*": Case(
        "population", "MX", "department == 'MX-GUA' and sex == 'male'", 2_996_454, {"year": "2020"}
    ),
    # Each of 10,504 cells is rounded to a person: two standard deviations of their sum are 59.
    "ine_es_9687*": Case(
        "population", "ES", "year == 2017", 46_549_045, {"day": "07-01"}, "2017", 59
    ),
    "ine_es_soria*": Case("population", "Soria", "year == 2005", 95_258, {"year": "2005"}),
    "ons_*": Case(
        "population",
        "UK",
        "year == 2019",
        66_796_807,
        {"year": "2019", "others.department": "leave-out"},
    ),
    # It has this census by department alone. Its rows by age are a count of 2,884,797.
    "uy_umad_*": Case(
        "department_totals",
        None,
        "year == 2023",
        3_499_451,
        {"rows.nomindicador": "poblacion-departamental"},
    ),
    "dane_*": Case("births", None, "year == 2018", 649_115),
    "nisra_*": Case("deaths", None, "year == 2020", 17_614),
    "hmd_*": Case(
        "mortality_rates",
        None,
        "year == 1835 and sex == 'female' and age == '0'",
        0.186348,
        {"oldest": "close"},
        "-1850,2020-",
    ),
    "celade_*": Case("death_probabilities", None, "sex == 'female' and age == '0'", 0.00872886),
    "eurostat_*": Case(
        "life_expectancy", None, "year == 2017 and sex == 'female'", 84.0, {"rows.geo": "AT"}
    ),
    "wpp2019_*": Case(
        "tfr_panel", None, "country_code == '4' and period == '1950-1955'", 7.45, years="-2019"
    ),
}


@pytest.mark.parametrize(("pattern", "case"), CASES.items(), ids=CASES)
def test_a_file_gives_its_published_figure_with_listed_answers(pattern, case):
    (path,) = FOLDER.glob(pattern)
    frames = {}
    if case.departments:
        data = (FOLDER / "departments" / f"{case.departments}.csv").read_bytes()
        frames["departments"] = intake.read("departments", data, filename="list.csv").frame
    territory, given, result = territory_of(frames), {}, None
    while result is None:
        choices = given | {"years": case.years}
        try:
            result = intake.read(
                case.kind,
                path.read_bytes(),
                filename=path.name,
                territory=territory,
                choices=choices,
            )
        except IntakeError as error:
            assert error.questions and not given.keys() & {q.key for q in error.questions}
            for question in error.questions:
                assert case.answers[question.key] in question.options
                given[question.key] = case.answers[question.key]
    assert given == case.answers
    rows = result.frame.query(case.where)
    if "department" in rows:
        rows = rows[rows["department"] != territory.code]
    assert rows["tfr" if "tfr" in rows else "value"].sum() == pytest.approx(
        case.figure, abs=case.within, rel=1e-12
    )


def test_the_ministrys_partial_year_is_offered_and_left_out():
    (path,) = FOLDER.glob("msp_*")
    (offer,) = intake.read("deaths", path.read_bytes(), filename=path.name).offers
    assert (offer.key, list(offer.options)) == ("years", ["1997-", "all"])
    result = intake.read(
        "deaths", path.read_bytes(), filename=path.name, choices={"years": "1997-"}
    )
    assert result.frame["value"].sum() == pytest.approx(779_344 - 515)
    assert not [note for note in result.notes if note.level == "warning"]
