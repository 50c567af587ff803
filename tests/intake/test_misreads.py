"""Files that could pass every check with other figures than their author meant."""

import pytest

from tests.intake.samples import as_csv, as_xlsx, asked, cells, reading, refused, said

YEARS_APART = {2010: 470, 2012: 480}
SIDE_BY_SIDE = {
    "more years": (
        [["Año", "Nacimientos", "", "Año", "Total"], [2010, 470, "", 2012, 480]],
        YEARS_APART,
    ),
    "no gap": ([["Año", "Nacimientos", "Año", "Nacimientos"], [2010, 470, 2012, 480]], YEARS_APART),
    "three": (
        [["Año", "Valor", ""] * 3, [2010, 1, "", 2012, 3, "", 2014, 5], [2011, 2, "", 2013, 4]],
        {2010: 1, 2011: 2, 2012: 3, 2013: 4, 2014: 5},
    ),
    "a title over each": (
        [["Artigas", "", "", "Canelones"], ["Año", "Valor", ""] * 2, [2010, 1, "", 2010, 2]],
        {("UY-AR", 2010): 1, ("UY-CA", 2010): 2},
    ),
    "a title over both": (
        [["Artigas"], ["Año", "Valor", ""] * 2, [2010, 1, "", 2011, 2]],
        {("UY-AR", 2010): 1, ("UY-AR", 2011): 2},
    ),
    "unheaded rows in another order": (
        [
            ["", 2010, 2011, "", "", 2012, 2013],
            ["Montevideo", 200, 201, "", "Artigas", 12, 13],
            ["Artigas", 10, 11, "", "Montevideo", 202, 203],
        ],
        {(d, 2010 + n): v + n for d, v in (("UY-MO", 200), ("UY-AR", 10)) for n in range(4)},
    ),
}


@pytest.mark.parametrize(("rows", "expected"), SIDE_BY_SIDE.values(), ids=SIDE_BY_SIDE)
def test_tables_side_by_side_keep_their_own_labels(rows, expected):
    assert cells(reading("births", as_csv(rows, ";"))) == expected


def test_another_sort_of_table_at_the_side_is_left_out_with_a_warning():
    rows = [["Año", "Nacimientos", "", "Departamento", "Código"], [2010, 470, "", "Artigas", 2]]
    result = reading("births", rows)
    assert cells(result) == {2010: 470}
    assert "was not read" in said(result, "warning")


def test_labels_repeated_among_the_figures_are_no_second_table():
    rows = [["", 2010, 2011, "", 2012], ["Artigas", 12, 13, "Artigas", 14]]
    assert cells(reading("births", as_csv(rows, ";")))["UY-AR", 2012] == 14


def test_a_note_under_the_table_may_say_that_it_is_in_thousands():
    rows = [["Año", "Nacimientos"], [2010, 47.4], ["Nota: cifras en miles."]]
    assert asked("births", rows).key == "unit"
    assert cells(reading("births", rows, unit="thousands")) == {2010: 47400}


@pytest.mark.parametrize(
    ("title", "warning"),
    [
        ("Nacimientos por año", "speaks of something else"),
        ("Defunciones de mujeres", "read as those of both sexes"),
        ("Defunciones (distribución porcentual)", "look like percentages"),
        ("Nacimientos y defunciones de hombres y mujeres", ""),
    ],
)
def test_a_title_that_belies_the_counts_is_a_warning(title, warning):
    warnings = said(reading("deaths", [[title], ["Año", "Total"], [2010, 60]]), "warning")
    assert warning in warnings if warning else not warnings


def test_thousands_taken_for_decimals_are_doubted_beside_a_million_left_as_text():
    rows = [["Montevideo", "1.319.108"], ["Artigas", 73.378], ["Canelones", 520.187]]
    result = reading("births", as_xlsx([["Departamento", 2011], *rows]))
    assert "took the thousands separator" in said(result, "warning")


def test_a_title_with_two_years_asks_which():
    rows = [["Revisión 2025. Nacimientos de 2023"], ["Sexo", "Valor"], ["H", 20], ["M", 19]]
    assert list(asked("births", rows).options) == ["2025", "2023"]


def test_sheets_of_groups_and_of_single_ages_may_share_figures_only_if_they_agree():
    def book(open_group):
        head = ["Edad", 2010, 2011]
        groups = [head, ["0-1", 3, 7], ["2+", 50, 60]]
        singles = [head, ["0", 1, 3], ["1", 2, 4], ["2+", 50, open_group]]
        return as_xlsx({"Grupos": groups, "Simples": singles})

    assert sum(cells(reading("deaths", book(60))).values()) == 120
    assert "Duplicate" in str(refused("deaths", book(61)))
