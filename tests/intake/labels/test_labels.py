import datetime

import pytest

from portal.intake.labels.ages import age_in, restored_age
from projections.territory import URUGUAY, Department, Territory
from tests.intake.samples import as_xlsx, asked, cells, reading, refused, said

AGES = {
    "0": ["0", "0.0", "0 años", "Menos de 1", "Menores de un año", "<1", "Under 1", "00"],
    "0-4": [
        "0 a 4",
        "0-4 años",
        "De 0 a 4 años",
        "0 – 4",
        "00-04",
        "0 to 4",
        "[0,5)",
        "Menos de 5",
    ],
    "90+": ["90 y más", "90 Y MAS", "90 años y más", "90 o +", "90 and over", "≥ 90", "Más de 89"],
    "0-14": ["14 y menos", "Hasta 14", "<15", "0-14 (1)", "'0-14"],
}


@pytest.mark.parametrize(("label", "text"), [(a, t) for a, texts in AGES.items() for t in texts])
def test_ages(label, text):
    assert str(age_in(text)) == label


@pytest.mark.parametrize("text", ["-1", "4.5", "9-5", "200", "<0", "6 meses", "adultos", "٣"])
def test_what_is_no_age(text):
    assert age_in(text) is None


@pytest.mark.parametrize(
    ("label", "texts"),
    [
        ("1-4", ["1-abr", "4-Jan", "2023-04-01", "2023-01-04"]),
        ("5-9", ["5-sep", "05-set", "9-May", "2023-09-05", "05/09/2023", "45174"]),
        ("10-14", ["oct-14", "14-Oct", "2014-10-01", "2023-10-14", "41913"]),
    ],
)
def test_ages_that_became_dates(label, texts):
    assert {str(restored_age(text)) for text in texts} == {label}


def test_date_cells_are_restored_with_a_note_or_refused_by_name():
    ages = ["0-4", datetime.date(2023, 9, 5), datetime.date(2014, 10, 1), "15+"]
    rows = [["Año", "Edad", "Valor"], *([2011, age, 1] for age in ages)]
    result = reading("deaths", as_xlsx(rows))
    assert result.frame["age"].tolist() == ["0-4", "5-9", "10-14", "15+"]
    assert "2023-09-05 → 5-9" in said(result)
    rows[2][1] = datetime.date(2023, 11, 6)
    assert "“2023-11-06” is a date" in str(refused("deaths", as_xlsx(rows)))


def test_groups_named_by_their_first_age():
    ages = [0, 1, *range(5, 90, 5)]
    result = reading("deaths", [["year", "age", "value"], *([2011, age, 1] for age in ages)])
    assert result.frame["age"].tolist()[:3] + result.frame["age"].tolist()[-1:] == [
        "0",
        "1-4",
        "5-9",
        "85+",
    ]
    assert "start of a group" in said(result)


@pytest.mark.parametrize(
    "pair",
    [
        "Varones Mujeres",
        "MASCULINO femenino",
        "Men Women",
        "H M",
        "M F",
        "V M",
        "1 2",
        "hombre mujer",
    ],
)
def test_sexes(pair):
    male, female = pair.split()
    result = reading("births", f"año;sexo;valor\n2011;{female};2\n2011;{male};1")
    assert cells(result) == {(2011, "male"): 1, (2011, "female"): 2}


def test_a_lone_m_is_asked_about():
    text = "año;sexo;valor\n2011;M;2"
    assert asked("births", text).key == "m"
    assert cells(reading("births", text, m="female")) == {(2011, "female"): 2}


@pytest.mark.parametrize(
    "label",
    ["Río Negro", "RIO NEGRO", " río  negro*", "UY-RN", "uy-rn", "RN", "12", "12 - Río Negro",
     "Depto. de Río Negro", "RÃ\xado Negro", "Ri\u0301o\xa0Negro"],
)  # fmt: skip
def test_departments(label):
    result = reading("tfr", f"Depto;Año;TGF\n{label};2011;2", territory=URUGUAY)
    assert cells(result) == {("UY-RN", 2011): 2}


def numbered(largest):
    return [
        ["depto", "año", "valor"],
        *([n, 2011, 900 if n == largest else 9] for n in range(1, 20)),
    ]


def test_numbers_are_the_offices_and_a_note_says_so():
    result = reading("births", numbered(1), territory=URUGUAY)
    assert cells(result)["UY-MO", 2011] == 900
    assert "1 = Montevideo" in said(result)


def test_counts_that_suggest_alphabetical_numbers_are_asked_about():
    assert asked("births", numbered(10), territory=URUGUAY).key == "numbering"
    for numbering, largest in (("alphabetical", "UY-MO"), ("official", "UY-MA")):
        result = reading("births", numbered(10), territory=URUGUAY, numbering=numbering)
        assert cells(result)[largest, 2011] == 900


def test_a_name_is_preferred_to_a_number_beside_it():
    result = reading("tfr", "Departamento,Nombre del departamento,Año,TGF\n1,Artigas,2011,2")
    assert cells(result) == {("UY-AR", 2011): 2}


def test_another_territorys_codes_come_before_any_other_meaning():
    parts = (Department("2", "Norte", 1), Department("NA", "Sur"), Department("Total", "Este"))
    text = "department,year,value\n2,2011,1\nNA,2011,2\nTotal,2011,4"
    result = reading("births", text, territory=Territory("XX", "Otro", parts))
    assert cells(result) == {("2", 2011): 1, ("NA", 2011): 2, ("Total", 2011): 4}


def test_a_number_that_two_departments_share_is_not_guessed():
    territory = Territory("XX", "Otro", (Department("N", "Norte", 7), Department("S", "Sur", 7)))
    assert "“7”" in str(refused("births", "department,year,value\n7,2011,1", territory=territory))


def census(*dates):
    rows = [[date, sex, "0+", 1] for date in dates for sex in ("male", "female")]
    return [["Fecha", "Sexo", "Edad", "Personas"], *rows]


@pytest.mark.parametrize(
    "date",
    ["2011-10-24", "24/10/2011", "10/24/2011", "24.10.2011", "24 de octubre de 2011", "20111024",
     "Oct 24, 2011", "24-Oct-2011", "2011-10-24T00:00:00", "40840"],
)  # fmt: skip
def test_dates(date):
    assert set(reading("censuses", census(date)).frame["date"]) == {"2011-10-24"}


def test_day_and_month_are_told_by_other_dates_or_asked_about():
    assert (
        reading("censuses", census("01/06/2004", "22/05/1996")).frame["date"].max() == "2004-06-01"
    )
    assert asked("censuses", census("01/06/2004")).key == "dates"
    result = reading("censuses", census("01/06/2004"), dates="month-first")
    assert set(result.frame["date"]) == {"2004-01-06"}


@pytest.mark.parametrize("year", ["1950-1975", "95", "2011.5", "20111", "-2011"])
def test_what_is_no_year(year):
    assert "one calendar year" in str(refused("tfr", f"year,value\n2010,2\n{year},2"))


def test_text_dimensions_stay_as_written():
    text = "Panel\ncountry_code,period,tfr\n004,1950-1955,7.45\nNA,1950-1955,6\nFuente: ONU,,"
    assert cells(reading("tfr_panel", text), "tfr") == {
        ("NA", "1950-1955"): 6,
        ("004", "1950-1955"): 7.45,
    }


def test_scenarios_are_lower_case_and_may_be_blank():
    result = reading("births", "Escenario,Año,Valor\n,2011,1\nAlta,2012,2\n,2012,3")
    assert cells(result) == {("", 2011): 1, ("", 2012): 3, ("alta", 2012): 2}


def test_a_list_of_departments_keeps_its_order():
    frame = reading("departments", "Código;Departamento\nZ;Zona sur\nA;Año Nuevo").frame
    assert frame.to_numpy().tolist() == [["Z", "Zona sur"], ["A", "Año Nuevo"]]
