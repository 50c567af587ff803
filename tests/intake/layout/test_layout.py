"""One simulated population, laid out in every way, always gives the same input."""

from itertools import product

import pytest

from tests.intake.samples import (
    AGES,
    NAMES,
    POPULATION,
    SEXES,
    YEARS,
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    asked,
    cells,
    people,
    reading,
    refused,
    said,
)

HEADER = ["Departamento", "Año", "Sexo", "Edad", "Población"]
BOTH = {None: "Ambos sexos"} | SEXES


def long():
    rows = [[NAMES[d], y, SEXES[s], AGES[a], v] for (d, y, s, a), v in POPULATION.items()]
    return [HEADER, *rows]


def by_year(*labels, **members):
    return [*labels, *(people(year=year, **members) for year in YEARS)]


def titled():
    titles = [["Cuadro 1. Población por departamento", " sexo y edad"], ["Uruguay", 1996, 2011], []]
    return [*titles, *long(), [], ["Fuente: INE", 2013], ["(1) Cifras al 30 de junio"]]


def shuffled():
    return [row[::-1] for row in [long()[0], *long()[:0:-1]]]


def indexed():
    return [[n - 1 if n else "id", *row, "INE" if n else "Origen"] for n, row in enumerate(long())]


def indented():
    return [[], [], *(["", "", *row] for row in long())]


def paged():
    return [row for n, line in enumerate(long()) for row in ([HEADER] * (n % 20 == 19) + [line])]


def merged():
    rows = long()
    for row, above in zip(rows[:1:-1], rows[-2:0:-1], strict=True):
        same = next(n for n in range(4) if row[n] != above[n])
        row[:same] = [""] * same
    return rows


def years_across():
    rows = [
        by_year(NAMES[d], SEXES[s], AGES[a], department=d, sex=s, age=a)
        for d, s, a in product(NAMES, SEXES, AGES)
    ]
    return [["Departamento", "Sexo", "Edad", *YEARS], *rows]


def years_across_unnamed():
    return [["", "", "", *YEARS], *years_across()[1:]]


def years_across_reversed():
    return [row[::-1] for row in years_across()]


def sexes_across():
    rows = [
        [NAMES[d], y, AGES[a], *(people(d, y, s, a) for s in BOTH)]
        for d, y, a in product(NAMES, YEARS, AGES)
    ]
    return [["Departamento", "Año", "Grupo de edad", "Total", "Varones", "Mujeres"], *rows]


def ages_across():
    rows = [
        [NAMES[d], y, SEXES[s], *(people(d, y, s, a) for a in [*AGES, None])]
        for d, y, s in product(NAMES, YEARS, SEXES)
    ]
    return [["", "", "", "Edad"], ["Departamento", "Año", "Sexo", *AGES.values(), "Total"], *rows]


def departments_across():
    rows = [
        [y, SEXES[s], AGES[a], *(people(d, y, s, a) for d in NAMES)]
        for y, s, a in product(YEARS, SEXES, AGES)
    ]
    return [["Año", "Sexo", "Edad", *NAMES.values()], *rows]


def _by_department_and_age(columns):
    return [
        [NAMES[d], AGES[a], *(people(d, y, s, a) for y, s in columns)]
        for d, a in product(NAMES, AGES)
    ]


def years_over_sexes():
    return [
        ["Departamento", "Edad", *(cell for year in YEARS for cell in (year, "", ""))],
        ["", "", *["Total", "Hombres", "Mujeres"] * len(YEARS)],
        *_by_department_and_age(list(product(YEARS, BOTH))),
    ]


def sexes_over_years():
    return [
        ["", "", *(cell for sex in ("Total", *SEXES.values()) for cell in (sex, "", ""))],
        ["Departamento", "Edad", *YEARS * 3],
        *_by_department_and_age([(y, s) for s in BOTH for y in YEARS]),
    ]


def compound_headings():
    columns = list(product(YEARS, SEXES))
    headings = [f"{SEXES[sex]} {year}" for year, sex in columns]
    return [["Departamento", "Edad", *headings], *_by_department_and_age(columns)]


def counts_beside_shares():
    rows = [
        [NAMES[d], y, AGES[a], *(c for s in SEXES for c in (people(d, y, s, a), 50))]
        for d, y, a in product(NAMES, YEARS, AGES)
    ]
    top = ["", "", "", "Hombres", "", "Mujeres", ""]
    return [top, ["Departamento", "Año", "Edad", "Personas", "%", "Personas", "%"], *rows]


def block(department, sex):
    return [by_year(AGES[a], department=department, sex=sex, age=a) for a in AGES]


def nested_sections():
    rows = [["Departamento, sexo y edad", *YEARS]]
    for d in NAMES:
        rows.append(by_year(NAMES[d], department=d))
        for s in SEXES:
            rows += [by_year(SEXES[s], department=d, sex=s), *block(d, s)]
    return rows


def pivot_table():
    rows = [["Departamento", "Sexo", "Edad", *YEARS]]
    for d in NAMES:
        for s in SEXES:
            for n, row in enumerate(block(d, s)):
                rows.append([NAMES[d] * (s == "male" and not n), SEXES[s] * (not n), *row])
            rows.append(by_year("", f"Total {SEXES[s]}", "", department=d, sex=s))
        rows.append(by_year(f"Total {NAMES[d]}", "", "", department=d))
    return [*rows, by_year("Total general", "", "")]


def stacked_tables():
    return [
        row
        for d, s in product(NAMES, SEXES)
        for row in ([f"{NAMES[d]} - {SEXES[s]}"], ["Edad", *YEARS], *block(d, s), [])
    ]


def tables_told_apart_by_prose():
    return [
        row
        for d, s in product(NAMES, SEXES)
        for row in (
            [f"Población de {SEXES[s].lower()} del departamento de {NAMES[d]}"],
            ["Edad", *YEARS],
            *block(d, s),
        )
    ]


LAYOUTS = [
    long,
    titled,
    shuffled,
    indexed,
    indented,
    paged,
    merged,
    years_across,
    years_across_unnamed,
    years_across_reversed,
    sexes_across,
    ages_across,
    departments_across,
    years_over_sexes,
    sexes_over_years,
    compound_headings,
    counts_beside_shares,
    nested_sections,
    pivot_table,
    stacked_tables,
    tables_told_apart_by_prose,
]


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_rows_in_the_same_order(layout, save):
    result = reading("population", save(layout()))
    assert list(cells(result).items()) == list(POPULATION.items())
    assert said(result, "warning") == ""


def total_first(d):
    rows = [["", *YEARS]]
    for s, name in BOTH.items():
        rows += [by_year(name, department=d, sex=s), [], *block(d, s)]
    return rows


def total_last(d):
    rows = [["Sexo y edad", *YEARS]]
    for s, name in (SEXES | {None: "Total"}).items():
        rows += [by_year(name, department=d, sex=s), *block(d, s)]
    return rows


def bare_titles(d):
    rows = [["Edad", *YEARS]]
    for s, name in (SEXES | {None: "Total"}).items():
        rows += [[name], *block(d, s), by_year("Total", department=d, sex=s)]
    return rows


def centred_titles(d):
    return [["Edad", *YEARS], *(r for s in BOTH for r in (["", "", BOTH[s]], *block(d, s)))]


def corner_titles(d):
    return [r for s, n in (SEXES | {None: "Total"}).items() for r in ([n, *YEARS], *block(d, s))]


@pytest.mark.parametrize(
    "sheet", [total_first, total_last, bare_titles, centred_titles, corner_titles]
)
def test_a_sheet_for_each_department_with_a_block_for_each_sex(sheet):
    result = reading("population", as_xlsx({name: sheet(d) for d, name in NAMES.items()}))
    assert cells(result) == POPULATION
    assert "Totals that agree" in said(result)
    assert said(result, "warning") == ""


@pytest.mark.parametrize("save", [as_xls, as_ods])
def test_other_workbook_formats(save):
    book = {name: total_first(d) for d, name in NAMES.items()}
    assert cells(reading("population", save(book))) == POPULATION


def test_a_sheet_for_each_year():
    rows = sexes_across()
    book = {str(y): [r[:1] + r[2:] for r in rows if r[1] in (y, "Año")] for y in YEARS}
    assert cells(reading("population", as_xlsx(book))) == POPULATION


def test_a_sheet_for_the_country_is_checked_and_kept():
    book = {"Total país": total_first(None)} | {n: total_first(d) for d, n in NAMES.items()}
    assert cells(reading("population", as_xlsx(book)))["UY", 2011, "male", "5-9"] == people(
        None, 2011, "male", "5-9"
    )
    book["Total país"] = total_first("UY-MO")
    assert "parts add up to" in str(refused("population", as_xlsx(book)))


def test_whatever_is_not_read_is_said():
    book = {name: total_first(d) for d, name in NAMES.items()}
    book["Artigas"].insert(2, ["", 1, 2, 3])
    book["Canelones"][4] += ["", 77]
    book |= {"Léame": [["Notas"]], "Resumen": [["", *YEARS], by_year("Artigas")], "Vieja": [[1]]}
    result = reading("population", as_xlsx(book, hidden=["Vieja"]))
    assert cells(result) == POPULATION
    for words in ("“Artigas”, row 3", "“Canelones”, row 5, column F", "“Resumen”", "“Vieja”"):
        assert words in said(result, "warning")
    assert "Léame" in said(result)


def test_figures_under_an_unknown_heading_beside_the_years_get_a_warning():
    result = reading("births", "Departamento,2OO9,2010,2011\nUY,4,5,6")
    assert "B (2OO9)" in said(result, "warning")


def test_a_spreadsheet_error_in_a_label_is_not_a_comment():
    (problem,) = refused("births", "# INE\nAño,Valor\n#¡REF!,5\n2011,6").problems
    assert problem.row == 3


def test_a_misspelt_sheet_is_not_taken_for_the_country():
    book = {name.replace("gas", "gaz"): total_first(d) for d, name in NAMES.items()}
    (problem,) = refused("population", as_xlsx(book)).problems
    assert (problem.sheet, "“Artigas”?" in problem.text.en) == ("Artigaz", True)


def test_a_sheet_copied_without_changing_its_title():
    book = {n: [["Montevideo: población"], *total_first(d)] for d, n in NAMES.items()}
    assert "disagrees with its title" in str(refused("population", as_xlsx(book)))


def test_a_misspelt_heading_across_is_a_problem_at_either_end():
    for column, letter in ((3, "D"), (5, "F")):
        rows = departments_across()
        rows[0][column] += "x"
        (problem,) = refused("population", rows).problems
        assert (problem.row, problem.column) == (1, letter)


@pytest.mark.parametrize(
    "text",
    [
        "Año,2010,2011\nNacimientos,5,6",
        "2010,2011\n5,6",
        "Nacimientos por año\n\n,2010,2011\nTotal,5,6",
        "Años,Nacidos vivos\n2010 (1),5\n2011*,6",
        "AÑO,Total,Varones,Niñas\n2010,5,,\n2011,6,,",
    ],
)
def test_a_single_series(text):
    assert cells(reading("births", text)) == {2010: 5, 2011: 6}


def test_counts_that_look_like_years_are_not_a_header():
    rows = [["Departamento", 2010, 2011], ["Artigas", 2001, 2002], ["Canelones", 2010, 1999]]
    assert len(cells(reading("births", rows))) == 4
    assert cells(reading("births", "year,value\n2010,2011\n2011,2012")) == {2010: 2011, 2011: 2012}


@pytest.mark.parametrize("row", [["0-4", 5, 6, 7, 8], ["0+", 0, 1, 0, 1], ["Artigas", 0, 0, 1, 1]])
def test_small_counts_under_the_header_are_not_more_of_it(row):
    result = reading("deaths", [["", 2010, 2011, 2012, 2013], row])
    assert result.frame["value"].tolist() == row[1:]


def test_months_and_single_ages_across():
    months = ["Ene", "Feb", "Mar", "Abr", "May", "Jun", "Jul", "Ago", "Set", "Oct", "Nov", "Dic"]
    for headings in (months, range(1, 13)):
        result = reading("births_by_month", [["Año", *headings], [2011, *range(101, 113)]])
        assert cells(result) == {(2011, month): 100 + month for month in range(1, 13)}
    rows = [["Año", *range(15)], [2011, *range(15)]]
    assert cells(reading("deaths", rows)) == {(2011, str(age)): age for age in range(15)}


def test_numbers_across_that_could_be_months_or_ages_are_asked_about():
    rows = [["Año", *range(1, 13)], [2011, *range(101, 113)]]
    assert set(asked("deaths", rows).options) == {"month", "age"}
    assert "month" in reading("deaths", rows, across="month").frame


MATRIX = [["Montevideo", 900, 1, 2], ["Artigas", 3, 800, 4], ["Canelones", 5, 6, "-"]]
FLOWS = dict(
    zip([pair for pair in product(NAMES, NAMES) if len(set(pair)) == 2], range(1, 7), strict=True)
)


@pytest.mark.parametrize(
    "header",
    [
        [["Origen \\ Destino", *NAMES.values()]],
        [["Departamento de origen", *NAMES]],
        [["", "Departamento de residencia actual"], ["", *NAMES.values()]],
        [["depto_destino", 1, 2, 3], ["depto_origen"]],
    ],
)
def test_a_matrix_of_flows_loses_its_diagonal(header):
    result = reading("migration_flows", header + MATRIX)
    assert cells(result) == FLOWS
    assert "rows were read as “Origin”" in said(result)
    assert "adding up to 1,700" in said(result)


def test_a_matrix_that_does_not_say_which_side_is_the_origin():
    rows = [["", *NAMES.values()], *MATRIX]
    assert asked("migration_flows", rows).key == "across"
    assert cells(reading("migration_flows", rows, across="destination")) == FLOWS
    assert cells(reading("migration_flows", rows, across="origin"))["UY-AR", "UY-MO"] == 1


def test_a_year_or_a_department_in_prose_is_asked_about():
    rows = [["Población de Artigas, revisión 2013"], ["Edad", "Hombres", "Mujeres"], ["0+", 1, 2]]
    error = refused("population", rows)
    assert {q.key: list(q.options) for q in error.questions} == {
        "department": ["UY-AR", "UY"],
        "year": ["2013"],
    }
    result = reading("population", rows, year="2011", department="UY-AR")
    assert cells(result) == {("UY-AR", 2011, "male", "0+"): 1, ("UY-AR", 2011, "female", "0+"): 2}


def test_the_mothers_in_a_title_are_not_the_sex_of_the_births():
    assert list(reading("births", "Nacimientos de mujeres residentes\nAño,N\n2011,5").frame) == [
        "year",
        "value",
    ]


def test_the_column_of_figures_is_asked_about_when_in_doubt():
    text = "Año,Registrados,Corregidos\n2011,5,6"
    assert list(asked("births", text).options) == ["Registrados", "Corregidos"]
    assert cells(reading("births", text, column="Corregidos")) == {2011: 6}
    assert asked("deaths", "Año,Nacimientos\n2011,5").key == "column"


def test_sheets_that_are_alternatives_are_asked_about():
    book = as_xlsx({name: [["Año", "Valor"], [2011, n]] for n, name in enumerate(["A", "B"])})
    assert list(asked("births", book).options) == ["A", "B"]
    assert cells(reading("births", book, sheet="B")) == {2011: 1}
