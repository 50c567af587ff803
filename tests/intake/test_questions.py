"""Files that need a little help: each refusal lists an answer that leads to the right figures."""

import math
import re
from itertools import product

import pytest

from portal.intake.choices import names_in
from portal.intake.folder import read_folder, write_folder
from portal.intake.problems import IntakeError
from portal.intake.reading import read
from projections.territory import URUGUAY, Department, Territory
from tests.intake.layout.test_layout import long
from tests.intake.samples import (
    AGES,
    NAMES,
    POPULATION,
    SEXES,
    THREE,
    YEARS,
    as_csv,
    as_xlsx,
    asked,
    cells,
    people,
    reading,
    refused,
    said,
)


def answering(kind, content, *answers, **options):
    """Give each answer in turn, as the refusal before it prints it."""
    choices = {}
    for answer in answers:
        assert f"--choose {answer}  (" in str(refused(kind, content, **options, **choices))
        choices |= [answer.split("=")]
    return reading(kind, content, **options, **choices)


def table(*rows):
    return "\n".join(rows)


INDICATORS = table(
    "Código,Indicador,País,Año,Valor",
    *(
        f"{code},{name},{country},{year},{base + n + year % 10}"
        for code, name, base in (("b", "Nacidos vivos", 100), ("d", "Defunciones", 200))
        for n, country in ((10, "Perú"), (20, "Costa Rica"))
        for year in (2010, 2011)
    ),
)


def test_rows_are_chosen_by_one_column_after_another():
    result = answering("births", INDICATORS, "rows.indicador=nacidos-vivos", "rows.pais=costa-rica")
    assert cells(result) == {2010: 120, 2011: 121}
    assert "and not: Perú" in said(result)


def test_rows_of_another_input_get_a_warning():
    result = reading("births", INDICATORS, **{"rows.B": "Defunciones", "rows.pais": "peru"})
    assert "speaks of something else" in said(result, "warning")


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"rows.pais": "chile"}, "--choose rows.pais=peru"),
        ({"rows.nation": "peru"}, "a column that the file does not have"),
        ({"role.Z": "year"}, "a column that the file does not have"),
        ({"role.A": "colour"}, "is no answer"),
        ({"label.sex.x": "other"}, "is not understood"),
        ({"others.planet": "leave-out"}, "There is no question"),
        ({"years": "recent"}, "is no answer"),
        ({"header": "0"}, "is no answer"),
        ({"rows.A": "b", "rows.C": "peru", "years": "1990"}, "runs from 2010 to 2011"),
    ],
)
def test_an_answer_that_does_not_fit_is_an_error(choices, words):
    assert words in str(refused("births", INDICATORS, **choices))


def test_parts_are_added_up_only_where_there_is_no_total():
    parts = table(
        "Año,Zona,Valor", "2010,Urbana,5", "2010,Rural,2", "2011,Urbana,6", "2011,Rural,1"
    )
    assert cells(answering("births", parts, "rows.zona=add-up")) == {2010: 7, 2011: 7}
    assert "Duplicate" in str(refused("births", parts + "\n2011,Rural,1", **{"rows.B": "add-up"}))
    result = reading("births", parts + "\n2010,Total,7\n2011,Total,8")
    assert cells(result) == {2010: 7, 2011: 8}
    assert "add-up" not in result.offers[0].options


def test_groups_of_columns_are_chosen_or_added_up():
    rows = [["", "Urbana", "", "Rural"], ["Año", *["Hombres", "Mujeres"] * 2], [2010, 5, 4, 2, 1]]
    assert list(cells(answering("births", rows, "columns=Rural")).values()) == [2, 1]
    assert list(cells(answering("births", rows, "columns=add-up")).values()) == [7, 5]


def test_life_expectancy_is_that_at_birth_or_nothing():
    rows = [["year", "sex", "age", "ex"], *product([2020], "MF", [65], [19])]
    assert "must be that at birth" in str(refused("life_expectancy", rows))
    rows += product([2020], "MF", [0], [79])
    assert set(cells(reading("life_expectancy", rows)).values()) == {79}


@pytest.mark.parametrize(
    ("years", "kept"), [("2011-", [2011, 2012]), ("-2010,2012", [2010, 2012]), ("2011", [2011])]
)
def test_years_are_chosen_and_their_total_is_not_held_against_them(years, kept):
    text = "Año,2010,2011,2012,Total\nNacimientos,5,6,7,18"
    assert list(cells(reading("births", text, years=years))) == kept


def test_years_that_have_no_problems_are_offered():
    rows = [[*row[:4], "x"] if row[1] == 2010 else row for row in long()]
    result = answering("population", rows, "years=2011-")
    assert cells(result) == {key: value for key, value in POPULATION.items() if key[1] > 2010}


BIRTHS = table("Departamento,Año,Valor", "Mdeo.,2011,60", "Artigas,2011,10", "Canelones,2011,30")


def test_a_label_is_mapped_and_the_offices_names_spare_the_question():
    result = answering("births", BIRTHS, "label.department.mdeo=UY-MO")
    assert cells(result)["UY-MO", 2011] == 60
    names = names_in(result.choices)
    names["department"] |= {"Artigas": "UY-CA", "Elsewhere": "AR-02"}
    again = read("births", BIRTHS.encode(), filename="x", territory=THREE, names=names)
    assert (cells(again), "Mdeo. → Montevideo" in said(again)) == (cells(result), True)


def test_a_total_that_takes_in_what_was_left_out_is_not_the_country():
    text = BIRTHS.replace("Mdeo.", "Montevideo") + "\nIslas,2011,5\nTotal,2011,105"
    left_out = answering("births", text, "label.department.islas=leave-out")
    assert sum(cells(left_out).values()) == 100
    assert cells(answering("births", text, "label.department.islas=unknown"))["UY-MO", 2011] == 63


def test_a_file_in_a_language_that_is_not_known():
    ages = ["0-4 lat", "5-9 lat", "10-14 lat", "15-19 lat", "20+ lat"]
    rows = [["Rok", "Płeć", "Wiek", "Ludność"]]
    rows += [[2020, *key, 900 + n] for n, key in enumerate(product(["mężczyźni", "kobiety"], ages))]
    answers = ["rows.wiek=as-age", "rows.płec=as-sex", "others.age=by-numbers"]
    answers += ["label.sex.mezczyzni=male", "label.sex.kobiety=female"]
    found = cells(answering("population", rows, *answers))
    assert (len(found), found[2020, "male", "0-4"], found[2020, "female", "20+"]) == (10, 900, 909)


def test_headings_that_are_labels_of_a_dimension():
    text = "Año;Mies;Nainen\n2020;79;84"
    answers = ["sex=across", "label.sex.mies=male", "label.sex.nainen=female"]
    assert list(cells(answering("life_expectancy", text, *answers)).values()) == [79, 84]


def test_the_header_and_the_columns_are_corrected():
    rows = [["Nacimientos"], ["x", "Año", "y", "Total"], [1, 2030, 2010, 9], [2, 2031, 2011, 8]]
    told = {"header": "2", "role.y": "year", "role.A": "value", "role.total": "ignore"}
    result = reading("births", rows, **told)
    assert cells(result) == {2010: 1, 2011: 2}
    (grid,) = result.grids
    assert grid.column_roles == ["value", "ignore", "year", "ignore"]
    assert grid.row_roles == {1: "title", 2: "header", 3: "figures", 4: "figures"}
    assert [one.key for one in grid.corrections][:3] == ["header", "role.x", "role.ano"]


def test_a_refusal_has_the_grid_too():
    (grid,) = refused("births", BIRTHS).grids
    assert (grid.rows[2][0], grid.column_roles) == ("Mdeo.", ["department", "year", "value"])


REGIONS = [("North", 30), ("Ayr", 10), ("Bute", 20), ("Cork", 7), ("Dee", 9), ("Total", 46)]
NESTED = table(
    "Code,Region,2010,2011", *(f"R{n},{name},{v},{2 * v}" for n, (name, v) in enumerate(REGIONS))
)


def test_the_list_of_territories_is_made_from_the_file_without_its_subtotals():
    text = NESTED.rpartition("\n")[0]
    result = answering("births", text, "others.department=from-file", "nested=leave-out")
    assert result.departments.values.tolist() == [[f"R{n}", REGIONS[n][0]] for n in range(1, 5)]
    assert result.frame.query("year == 2010")["value"].tolist() == [10, 20, 7, 9]


def test_subtotals_are_found_before_a_total_is_held_against_them():
    result = answering("births", NESTED, "others.department=from-file", "nested=leave-out")
    assert cells(result)["UY", 2010] == 46


def test_one_of_many_places_is_read_as_the_country():
    text = NESTED.rpartition("\n")[0]
    result = answering("births", text, "others.department=choose-one", "rows.region=Cork")
    assert cells(result) == {2010: 7, 2011: 14}


def test_a_number_stands_for_an_unknown_name_only_where_the_others_agree():
    def births(*labels):
        return table("Departamento,Año,Valor", *(f"{label},2011,5" for label in labels))

    assert ("UY-MO", 2011) in cells(
        reading("births", births("01-Capital", "02 Artigas", "3. Canelones"))
    )
    for labels in (["01-Capital", "02-Córdoba"], ["01-Capital", "03 Artigas", "02 Canelones"]):
        assert "“01-Capital” is not understood" in str(refused("births", births(*labels)))


def test_a_region_that_is_called_as_one_of_its_parts_is_not_that_part():
    spain = Territory(
        "ES", "España", (Department("ES300", "Madrid"), Department("ES511", "Barcelona"))
    )
    text = table("Código,Provincia,2020", "ES3,Madrid,9", "ES300,Madrid,8", "ES511,Barcelona,7")
    result = answering("births", text, "label.department.madrid-es3=leave-out", territory=spain)
    assert cells(result) == {("ES300", 2020): 8, ("ES511", 2020): 7}


def test_numbered_regions_are_not_taken_for_uruguays_departments():
    result = answering("births", "Region,2020\n1,5\n2,6", "numbering=from-file", territory=URUGUAY)
    assert cells(result) == {("1", 2020): 5, ("2", 2020): 6}


def test_a_sheet_with_an_unknown_name_is_not_taken_for_the_country():
    book = {name: [["Año", "TGF"], [2011, 2]] for name in ("Artigas", "Canelones", "Capital")}
    result = answering("tfr", as_xlsx(book), "label.department.capital=UY-MO")
    assert [department for department, _ in cells(result)] == list(NAMES)


def test_sheets_of_other_territories_make_the_list():
    book = as_xlsx({name: [["Año", "TGF"], [2011, n / 10]] for name, n in REGIONS[:4]})
    result = answering("tfr", book, "sheet=one-per-territory", "others.department=from-file")
    assert cells(result)["BUTE", 2011] == 2


def test_a_block_with_an_unknown_title_is_not_more_of_the_one_above():
    rows = [r for n in ("Artigas", "Capital") for r in ([n], ["Año", "TGF"], [2011, len(n) / 5])]
    assert len(cells(answering("tfr", rows, "label.department.capital=UY-MO"))) == 2


def test_indented_labels():
    rows = [["", *YEARS]]
    for age, words in AGES.items():
        rows.append([words])
        for code, name in NAMES.items():
            rows.append([f"    {name}"])
            rows += [[" " * 8 + SEXES[s], *(people(code, y, s, age) for y in YEARS)] for s in SEXES]
    assert cells(reading("population", as_csv(rows, "\t"))) == POPULATION


@pytest.mark.parametrize(
    ("kind", "answer", "expected"),
    [
        ("tfr", "middle", {1953: 5, 1958: 10}),
        ("tfr", "each", {year: 5 if year < 1955 else 10 for year in range(1950, 1960)}),
        ("births", "divide", {year: 1 if year < 1955 else 2 for year in range(1950, 1960)}),
    ],
)
def test_periods(kind, answer, expected):
    for ends in ((1955, 1960), (1954, 1959)) if answer != "middle" else [(1955, 1960)]:
        text = "Period,Value\n1950-{},5\n1955-{},10".format(*ends)
        assert cells(answering(kind, text, f"periods={answer}")) == expected


def test_split_years_are_not_months():
    text = "Year,Births\n2009-10,5\n2010-11,6"
    assert cells(answering("births", text, "periods=last")) == {2010: 5, 2011: 6}


@pytest.mark.parametrize("labels", [("2020M01", "2020M02"), ("2020-01-01", "2020-02-01")])
def test_a_time_that_names_a_month_gives_both(labels):
    down = table("TIME_PERIOD,OBS_VALUE", f"{labels[0]},5", f"{labels[1]},6")
    for text in (down, table("Indicator,{},{}".format(*labels), "Births,5,6")):
        assert cells(reading("births", text)) == {(2020, 1): 5, (2020, 2): 6}


def single_ages(last, figure):
    rows = [[2020, sex, age, figure(age)] for sex in "MF" for age in range(last + 1)]
    return [["year", "sex", "age", "value"], *rows]


def test_a_last_age_is_open_where_it_holds_several_cohorts_and_is_asked_about_otherwise():
    heaped = single_ages(85, lambda age: 500 if age == 85 else 100)
    assert cells(reading("population", heaped))[2020, "male", "85+"] == 500
    result = answering("population", single_ages(85, lambda age: 100), "last_age=open")
    assert (2020, "male", "85+") in cells(result)


def test_the_oldest_rates_are_closed_at_the_life_expectancy_that_they_imply():
    def rate(age):
        return 0.4 if age < 102 else 0.8 if age < 105 else 6 if age == 105 else "."

    found = cells(answering("mortality_rates", single_ages(110, rate), "oldest=close"))
    expectancy = (1 - math.exp(-0.8)) / 0.4 + math.exp(-0.8) / 0.8
    assert (len(found), found[2020, "male", "100+"]) == (202, pytest.approx(1 / expectancy))


def test_a_table_of_adults_is_not_given_children_by_its_totals():
    rows = [["Año", "Edad", "Hombres", "Mujeres"], [2020, "15-64", 5, 6], [2020, "65+", 1, 2]]
    result = answering("population", [*rows, [2020, "Total", 6, 8]], "youngest=absent")
    assert (len(cells(result)), "no ages under 15" in said(result, "warning")) == (4, True)


def test_totals_are_overruled_with_a_warning():
    result = answering("births", "Año,Total,Hombres,Mujeres\n2011,99,50,40", "sums=parts")
    assert (sum(cells(result).values()), "by up to 9" in said(result, "warning")) == (90, True)


def test_a_refusal_leads_with_its_cause_and_folds_the_symptoms():
    rows = [
        ["Departamento", "Año", "Valor"],
        *([f"Lugar {chr(65 + n)}x", 2011, 1] for n in range(26)),
    ]
    lines = str(refused("births", rows)).splitlines()
    assert lines[0].startswith("The file names territories that are not in the list.")
    assert lines[2].startswith("  --choose others.department=from-file")
    assert lines[-1] == "  And 6 more like these."


def test_the_answers_for_the_file_before_serve_where_they_would_hold():
    earlier = {"rows.indicador": "nacidos-vivos", "rows.pais": "peru", "years": "2010"}
    result = read("births", INDICATORS.encode(), filename="x", earlier=earlier)
    assert (list(cells(result)), len(result.choices)) == ([2010, 2011], 2)
    assert "Answered as for the file before: " in said(result, "note")
    assert "(rows.pais=peru)" in said(result, "note")
    with pytest.raises(IntakeError):
        read("births", b"Sexo,Valor\nH,5\nM,4", filename="x", earlier={"year": "2010"})


def test_an_answer_that_scales_the_figures_is_recalled_and_asked_for_again():
    text = "Nacimientos en miles\nAño,Valor\n2010,47\n2011,46"
    with pytest.raises(IntakeError, match="the file before, the answer was “In thousands”"):
        read("births", text.encode(), filename="x", earlier={"unit": "thousands"})


SETTINGS = 'title = "x"\nbase_date = 2011-06-30\nhorizon = 2020\n'


def test_a_folder_takes_the_answers_as_they_are_printed_and_makes_its_list(tmp_path):
    (tmp_path / "revision.toml").write_text(SETTINGS)
    (tmp_path / "deaths.csv").write_text("Region,2010,2011\nAyr,1,2\nBute,2,2\nCork,7,3\nDee,5,9")
    with pytest.raises(IntakeError) as caught:
        read_folder(tmp_path)
    answer = re.search(r'others.department = "from-file"', str(caught.value))[0]
    (tmp_path / "revision.toml").write_text(f"{SETTINGS}[files.deaths]\n{answer}")
    (tmp_path / "births.csv").write_text("Region,Year,Value\nCork,2010,4")
    frames = read_folder(tmp_path).revision.frames
    assert frames["departments"]["name"].tolist() == ["Ayr", "Bute", "Cork", "Dee"]
    assert frames["births"]["department"].tolist() == ["CORK"]


def test_exported_answers_wait_for_the_next_original_and_are_never_applied_twice(tmp_path):
    source, exported = tmp_path / "source", tmp_path / "exported"
    source.mkdir()
    answers = (
        '[files.births]\nrows.indicador = "nacidos-vivos"\nrows.pais = "peru"\nunit = "thousands"'
    )
    (source / "revision.toml").write_text(SETTINGS + answers)
    (source / "births.csv").write_text(INDICATORS)
    for _ in range(2):
        folder = read_folder(source)
        choices = {"births": folder.files["births"].choices}
        write_folder(exported, folder.revision.settings, folder.revision.frames, choices)
        source = exported

    def births():
        return read_folder(exported).revision.frames["births"]["value"].tolist()

    assert births() == [110_000, 111_000]
    (exported / "births.csv").write_text("year,value\n2010,110001")
    with pytest.raises(IntakeError, match="changed since it was exported"):
        births()
    (exported / "births.csv").write_text(INDICATORS + "\nb,Nacidos vivos,Perú,2012,112")
    assert births() == [110_000, 111_000, 112_000]


@pytest.mark.parametrize(
    ("label", "age"),
    [
        ("In 1st year", "0"),
        ("Y0T4", "0-4"),
        ("Y_GE85", "85+"),
        ("90 ans et plus", "90+"),
        ("5 år", "5"),
    ],
)
def test_other_offices_ages(label, age):
    assert list(cells(reading("deaths", f"year,age,value\n2020,{label},1"))) == [(2020, age)]


def test_a_question_alone_is_the_whole_refusal():
    assert asked("births", INDICATORS).key == "rows.indicador"


@pytest.mark.parametrize(
    "headings",
    [
        "Hombres_0,Hombres_1 y más,Mujeres_0,Mujeres_1 y más",
        "M0,M1+,F0,F1+",
        "0 Males,1+ Males,0 Females,1+ Females",
    ],
)
def test_headings_of_a_sex_and_an_age(headings):
    found = cells(reading("population", f"year,{headings}\n2020,500,600,700,800"))
    assert list(found.items())[1:3] == [((2020, "male", "1+"), 600), ((2020, "female", "0"), 700)]


def test_a_place_that_is_called_as_a_department_does_not_head_the_rows_below():
    text = table("State,2020,2021", "Alaska,5,6", "Florida,7,8", "Georgia,9,10", "Idaho,1,2")
    assert cells(answering("births", text, "rows.state=Georgia", territory=URUGUAY)) == {
        2020: 9,
        2021: 10,
    }


def test_a_table_with_no_header_keeps_its_first_row():
    assert cells(answering("births", "2010,5\n2011,6", "header=none")) == {2010: 5, 2011: 6}


def test_a_year_of_new_borders_is_that_of_the_new_territory():
    assert cells(reading("births", "Year,Total\n1921-,5\n1921+,6")) == {1921: 6}


def test_eurostats_workbook():
    rows = [
        ["Data extracted on 01/02/2024"],
        ["Time frequency", "", "Annual"],
        ["Sex", "", "Males"],
    ]
    rows += [[], ["TIME", "2020", "", "2021", ""], ["AGE (Labels)"]]
    rows += [["Less than 5 years", 500, "", 600, "p"], ["5 years or over", 700, "", 800, "p"]]
    result = reading(
        "deaths", as_xlsx({"Sheet 1": [*rows, [], ["Available flags:"], ["p", "provisional"]]})
    )
    assert cells(result)[2021, "male", "5+"] == 800
    assert "as provisional: 2021." in said(result, "warning")
