"""Each year and place of a register keeps the detail that it has. All figures are invented."""

from itertools import product

import pytest

from portal.intake import tidy
from portal.intake.folder import read_folder
from projections.plan import compute
from tests.intake.samples import as_xlsx, asked, cells, reading, refused, said
from tests.revisions import invented

AGED = {
    (2020, "male", "0-64"): 30,
    (2020, "male", "65+"): 70,
    (2020, "female", "0-64"): 20,
    (2020, "female", "65+"): 90,
}
ROWS = [[*key, value] for key, value in AGED.items()]
HEADER = ["year", "sex", "age", "value"]
MIXED = AGED | {(2021, "total", "0+"): 250}
PLACES = ("UY-MO", "UY-AR", "UY-CA")


def kept(content, kind="deaths"):
    """The figures, which raise no warning and read back from `export` as they are."""
    result = reading(kind, content)
    assert said(result, "warning") == ""
    again = reading(kind, tidy.to_csv(tidy.unpack(tidy.pack(result.frame))))
    assert again.frame.equals(result.frame)
    return cells(result)


@pytest.mark.parametrize("saved", [list, as_xlsx])
@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize(
    "labels", [("total", "total"), ("", ""), ("Ambos sexos", ""), ("", "Total"), ("total", "0+")]
)
def test_a_year_has_only_its_total(labels, first, saved):
    total = [[2021, *labels, 250]]
    assert kept(saved([HEADER, *(total + ROWS if first else ROWS + total)])) == MIXED


@pytest.mark.parametrize("empty", ["", "..", "-"])
def test_crosstabs(empty):
    sexes_across = [
        ["Año", "Edad", "Total", "Hombres", "Mujeres"],
        [2020, "Total", 210, 100, 110],
        [2020, "0-64", 50, 30, 20],
        [2020, "65+", 160, 70, 90],
        [2021, "Total", 250, empty, empty],
    ]
    years_across = [["Sexo", "Edad", 2020, 2021], ["Ambos sexos", "Total", 210, 250]]
    years_across += [[*row[1:], empty] for row in ROWS]
    assert kept(sexes_across) == kept(years_across) == MIXED


def test_every_mix_of_detail_in_one_file():
    months, sexes, ages = (
        (range(1, 13), [0]),
        (["male", "female"], ["total"]),
        (["0-64", "65+"], ["0+"]),
    )
    shapes = product((PLACES, ["UY"]), months, sexes, ages)
    expected = {}
    for year, (places, *detail) in enumerate(shapes, 2000):
        keys = list(product(places, [year], *detail))
        expected |= dict.fromkeys(keys, 1440 / len(keys))
    header = ["department", "year", "month", "sex", "age", "value"]
    for blank in ("total", ""):
        rows = [
            [blank if m in (0, "total", "0+") else m for m in key] + [v]
            for key, v in expected.items()
        ]
        assert kept([header, *rows]) == expected


@pytest.mark.parametrize("kind", ["births", "deaths", "department_births", "department_deaths"])
@pytest.mark.parametrize("country", ["UY", "Total"])
def test_the_places_of_one_year_differ(kind, country):
    given = {("UY-MO", 2020, "male"): 30, ("UY-MO", 2020, "female"): 20}
    given |= {("UY-AR", 2020, "total"): 10, ("UY-CA", 2020, "total"): 40}
    rows = [["department", "year", "sex", "value"], *([*k, v] for k, v in given.items())]
    assert kept([*rows, [country, 2020, "total", 100]], kind) == given | {
        ("UY", 2020, "total"): 100
    }
    wrong = [*rows, [country, 2020, "total", 120]]
    told = said(reading(kind, wrong), "warning") if country == "UY" else str(refused(kind, wrong))
    assert "adds up to 120, and its departments to 100" in told


def test_departments_totals_are_not_split_in_a_year_that_has_no_sexes():
    rows = [["department", *HEADER], *([place, *row] for place in PLACES for row in ROWS)]
    found = kept(rows + [[place, 2021, "Total", "Total", 250] for place in PLACES])
    assert [key[2:] for key in found if key[1] == 2021] == [("total", "0+")] * 3


def test_the_latest_months_have_less_detail():
    rows = [[2021, month, sex, 5] for month in range(1, 10) for sex in ("male", "female")]
    rows += [[2021, month, "total", 10] for month in (10, 11, 12)]
    found = kept([["year", "month", "sex", "value"], *rows, [2021, "total", "total", 120]])
    assert found == {tuple(row[:3]): row[3] for row in rows}


def test_totals_beside_their_parts_are_still_checked():
    rows = [HEADER, *ROWS, [2021, "total", "total", 250]]
    assert kept([*rows, [2020, "total", "total", 210], ["Total", "total", "total", 460]]) == MIXED
    assert "add up to 210" in str(refused("deaths", [*rows, [2020, "total", "total", 260]]))
    by_sex = [[2021, "male", "total", 100], [2021, "female", "total", 100]]
    assert "add up to 200" in str(refused("deaths", rows + by_sex))


def test_a_year_that_is_yet_to_be_filled_in_is_not_one_of_no_deaths():
    rows = [HEADER, *ROWS, [2021, "total", "total", 250], [2022, "total", "total", 0]]
    assert cells(reading("deaths", rows)) == MIXED


def test_what_is_not_plain_is_asked_about():
    blank = refused("deaths", [HEADER, *ROWS, [2020, "male", "", 3]])
    assert [question.key for question in blank.questions] == ["label.age.blank"]
    margins = [[2021, sex, "total", 100] for sex in ("male", "female")]
    margins += [[2021, "total", age, 100] for age in ("0-64", "65+")]
    assert asked("deaths", [HEADER, *ROWS, *margins]).key == "totals"


@pytest.mark.parametrize("kind", ["birth_omission", "death_omission"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("department,age,value\nUY,0,20\nUY-AR,0+,12", {("UY", "0"): 20, ("UY-AR", "0+"): 12}),
        ("year,value\n1990,4\n2010,0", {1990: 4, 2010: 0}),
        ("sex,value\nmale,4\nfemale,3.5", {"male": 4, "female": 3.5}),
        ("sex,value\nmale,4\ntotal,3", {"male": 4, "total": 3}),
        ("age,value\n0,20", {"0": 20}),
        ("department,value\nTotal,4", {"UY": 4}),
        ("sex,age,value\ntotal,total,4", {"0+": 4}),
    ],
)
def test_omission_is_read_by_any_of_its_dimensions(kind, text, expected):
    assert kept(text, kind) == expected


@pytest.mark.parametrize("kind", ["births", "deaths"])
def test_a_run_publishes_each_places_count_whatever_its_detail(kind, tmp_path):
    ages = invented.AGES if kind == "deaths" else invented.AGES[3:10]
    details = list(
        product((range(1, 13), ["total"]), (invented.SEXES, ["total"]), (ages, ["total"]))
    )
    rows, expected = [], {}
    for n, year in enumerate(range(2013, 2021)):
        for place, detail in (("XX-N", details[n]), ("XX-S", details[(3 * n + 1) % 8])):
            keys = list(product([place], [year], *detail))
            expected[place, year] = count = (300 if place == "XX-N" else 600) + n
            rows += [(*key, count / len(keys)) for key in keys]
    files = {
        kind: invented.csv("department,year,month,sex,age,value", rows),
        "population": invented.population(years=range(2012, 2021)),
    }
    revision = read_folder(invented.write_folder(tmp_path, **files)).revision
    table = compute(revision, scenario="medio")["medio"].tables[f"annual-{kind}"]
    published = {key: table.sel(department=key[0], year=key[1]).sum().item() for key in expected}
    assert published == pytest.approx(expected)
