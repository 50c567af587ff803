from dataclasses import replace

import pytest

from projections.territory import URUGUAY, Department
from tests.intake.layout.test_layout import long
from tests.intake.samples import THREE, as_xlsx, asked, cells, reading, refused, said


def table(header, *rows):
    return "\n".join([header, *rows])


def test_all_problems_come_at_once_each_in_its_place():
    rows = long()
    rows[2][4] = -3
    rows[11][0] = "Montevido"
    rows[20][4] = "mucho"
    rows.append(rows[40])
    del rows[30]
    error = refused("population", as_xlsx({"Datos": rows}))
    assert [(p.sheet, p.row, p.column, p.text.en) for p in error.problems] == [
        ("Datos", 3, "E", "-3 is negative. Expected 0 or more (persons)."),
        (
            "Datos",
            12,
            "A",
            "“Montevido” is not understood under “Department”. Expected: a department's name, "
            "code or number. Did you mean “Montevideo”?",
        ),
        ("Datos", 21, "E", "Expected a number (persons), but found “mucho”."),
        ("Datos", 31, "E", "Age 5-9 is missing for Artigas, 2010, Women."),
        (
            "Datos",
            73,
            "E",
            "Duplicate: Artigas, 2011, Women, 15+ is already given at sheet “Datos”, row 40, "
            "column E.",
        ),
    ]
    assert error.text.es.startswith("hoja «Datos», fila 3, columna E: -3 es negativo.")


def test_problems_past_the_limit_are_counted():
    error = refused("births", table("year,value", *(f"{y},-1" for y in range(1750, 2000))))
    assert (len(error.problems), error.problems[-1].text.en) == (201, "There are 50 more problems.")


def test_a_missing_column_is_named_with_its_likely_misspelling():
    message = str(refused("population", "año,sexo,eadd,valor\n2011,male,0,5"))
    assert "“Age” (age) is missing" in message
    assert "“eadd”" in message


def test_a_blank_label_in_a_long_table_is_not_filled_in():
    rows = long()
    rows[6][1] = ""
    (problem,) = refused("population", rows).problems
    assert (problem.row, problem.column, problem.text.en) == (7, "B", "“Year” is blank.")


def test_an_unknown_kind_gets_the_nearest():
    assert "Did you mean “births”?" in str(refused("nacimiento", "x"))


BY_SEX = "year,sex,value"


def test_a_wrong_total_is_a_problem():
    (problem,) = refused(
        "births", table(BY_SEX, "2011,H,50", "2011,M,40", "2011,Total,95")
    ).problems
    assert (problem.row, "is 95, but its 2 parts add up to 90" in problem.text.en) == (4, True)


def test_a_total_off_by_rounding_gets_a_warning():
    result = reading("births", table(BY_SEX, "2011,H,50", "2011,M,40", "2011,Total,91"))
    assert sum(cells(result).values()) == 90
    assert "rounding" in said(result, "warning")
    refused("births", table(BY_SEX, "2011,H,50.1", "2011,M,40", "2011,Total,91"))


def test_a_total_over_years_is_checked_too():
    assert cells(reading("births", "year,value\n2010,5\n2011,6\nTotal,11")) == {2010: 5, 2011: 6}
    refused("births", "year,value\n2010,5\n2011,6\nTotal,21")


def test_a_sex_that_is_only_total_is_no_column():
    assert cells(reading("births", table(BY_SEX, "2011,Ambos sexos,90"))) == {2011: 90}
    assert "only totals" in str(refused("life_expectancy", table(BY_SEX, "2011,total,77")))


def test_detail_that_only_some_years_have_is_kept_unless_answered():
    text = table(BY_SEX, "2010,total,80", "2011,H,50", "2011,M,40", "2011,total,90")
    assert cells(reading("births", text)) == {
        (2010, "total"): 80,
        (2011, "male"): 50,
        (2011, "female"): 40,
    }
    assert asked("immigration", text).key == "totals"
    assert cells(reading("births", text, totals="keep")) == {2010: 80, 2011: 90}
    assert list(cells(reading("births", text, totals="drop"))) == [(2011, "male"), (2011, "female")]


def test_a_kind_that_declares_a_total_keeps_it():
    text = table("department,year,sex,value", "UY-AR,2004,male,1", "UY-AR,2011,Ambos sexos,3")
    assert list(reading("department_totals", text).frame["sex"]) == ["male", "total"]


def test_the_total_of_rates_is_left_out():
    result = reading("life_expectancy", "Año,Total,Hombres,Mujeres\n2011,77,73,80")
    assert cells(result) == {(2011, "male"): 73, (2011, "female"): 80}
    assert "left out unchecked" in said(result)


def births(*rows):
    own = ("Montevideo,2011,60", "Artigas,2011,10", "Canelones,2011,30")
    return table("department,year,value", *own, *rows)


@pytest.mark.parametrize("label", ["UY", "Total", "Total país", "Uruguay"])
def test_the_country_is_kept_under_its_code(label):
    result = reading("births", births(f"{label},2011,100"))
    assert (cells(result)["UY", 2011], said(result, "warning")) == (100, "")


def test_a_country_that_is_not_the_sum():
    assert "label them “UY”" in str(refused("births", births("Total,2011,110")))
    assert "110 against 100" in said(reading("births", births("UY,2011,110")), "warning")


def test_the_total_of_some_departments_is_not_the_country():
    result = reading("births", births("Total,2011,100"), territory=URUGUAY)
    assert "UY" not in set(result.frame["department"])
    assert "Cerro Largo" in said(result, "warning")


def test_abroad_is_left_out_and_not_stated_is_spread():
    result = reading("births", births("Extranjero,2011,2", "No indicado,2011,5", "Total,2011,107"))
    assert list(cells(result).values()) == [107, 63, 10.5, 31.5]
    assert "abroad" in said(result)


def test_a_group_of_departments_is_checked_and_left_out():
    territory = replace(THREE, groups={Department("INT", "Interior"): ("UY-AR", "UY-CA")})
    result = reading("births", births("Interior,2011,40", "Total,2011,100"), territory=territory)
    assert list(result.frame["department"]) == ["UY", "UY-MO", "UY-AR", "UY-CA"]
    refused("births", births("Interior,2011,50"), territory=territory)


def deaths(*rows):
    return table("year,sex,age,value", *(f"2011,{row}" for row in rows))


def test_unknown_age_and_sex_are_spread_in_proportion():
    known = ("H,0,30", "H,1+,10", "M,0,10", "M,1+,50")
    result = reading("deaths", deaths(*known, "H,Ignorada,4", "s/d,0,8", "Indeterminado,s/d,10"))
    assert list(cells(result).values()) == [30 + 3 + 6 + 3, 10 + 1 + 1, 10 + 2 + 1, 50 + 5]
    assert "unknown “Sex” (Indeterminado, s/d)" in said(result)


def test_an_unknown_with_no_known_cell_beside_it_follows_the_wider_group():
    result = reading("deaths", deaths("H,0,30", "H,1,0", "M,0,10", "M,1,0", "unknown,1,4"))
    assert list(cells(result).values()) == [30, 3, 10, 1]


def test_an_unknown_with_nothing_known_is_not_lost():
    text = table("year,age,value", "2010,0,5", "2011,unknown,3")
    assert "cannot be spread" in str(refused("deaths", text))


def population(*ages, year=2011):
    return [f"{year},{sex},{age},10" for sex in ("male", "female") for age in ages]


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        (("0-4", "3-9", "10+"), "0-4 and 3-9 overlap"),
        (("0", "1-4", "0-4", "5+"), "overlap"),
        (("0-4", "5+", "10+"), "overlap"),
        (("0-4", "10+"), "Age 5-9 is missing"),
        (("1-4", "5+"), "Age 0 is missing"),
        (("0-4", "5-9"), "open age group is missing"),
    ],
)
def test_ages_must_follow_one_another(ages, message):
    assert message in str(refused("population", table("year,sex,age,value", *population(*ages))))


def test_years_may_group_their_ages_differently():
    rows = population("0", "1-4", "5+", year=1996) + population("0-9", "10+")
    assert len(reading("population", table("year,sex,age,value", *rows)).frame) == 10


def test_a_subtotal_of_ages_is_not_counted_twice():
    text = table(
        "year,age,value", "2011,0-4,10", "2011,0,3", "2011,1-4,7", "2011,5+,5", "2011,Total,15"
    )
    assert cells(reading("deaths", text)) == {(2011, "0"): 3, (2011, "1-4"): 7, (2011, "5+"): 5}


def test_ages_left_out_are_zeros_if_a_total_or_the_user_says_so():
    rows = ("H,0,5", "H,2,1", "M,0,4", "M,1,1")
    expected = [5, 0, 1, 4, 1, 0]
    error = refused("deaths", deaths(*rows))
    assert (len(error.problems), error.questions[0].key) == (2, "missing")
    assert refused("deaths", deaths(*rows), missing="error").questions == []
    assert list(cells(reading("deaths", deaths(*rows), missing="zero")).values()) == expected
    assert (
        list(cells(reading("deaths", deaths(*rows, "H,Total,6", "M,Total,5"))).values()) == expected
    )


@pytest.mark.parametrize(
    ("ages", "ends"),
    [
        (["<15", "15-19", "20-39", "40-44", "45+"], ["10-14", "45-49"]),
        (range(10, 51), ["10", "50"]),
        (["14 y menos", *range(15, 50), "50 y más"], ["14", "50"]),
        (range(15, 50, 5), ["15-19", "45-49"]),
    ],
)
def test_the_ends_of_the_mothers_ages(ages, ends):
    result = reading("fertility_rates", table("year,age,value", *(f"2011,{a},0.01" for a in ages)))
    assert result.frame["age"].iloc[[0, -1]].tolist() == ends


def test_a_missing_sex_is_a_problem():
    text = table(BY_SEX, "2010,H,70", "2010,M,78", "2011,H,71")
    assert "“Women” is missing for 2011" in str(refused("life_expectancy", text))


@pytest.mark.parametrize(
    ("counts", "warning"),
    [
        ({2001: 5, 2002: 100, 2003: 99, 2004: 98}, "2001 adds up to only 5"),
        ({2001: 100, 2002: 30, 2003: 99, 2004: 98}, "2002 adds up to only 30"),
        ({2001: 100, 2002: 99, 2003: 990, 2004: 98}, "2003 adds up to 990"),
        ({2001: 100, 2002: 99, 2004: 98, 2005: 97}, "years are missing: 2003"),
    ],
)
def test_an_odd_year_gets_one_warning(counts, warning):
    (note,) = reading("births", [["year", "value"], *counts.items()]).notes
    assert (note.level, warning in note.text.en) == ("warning", True)
