import numpy as np
import pytest

from portal.tables.provenance import Provenance
from portal.tables.writers import workbook
from projections.ages import age_labels
from projections.catalogue.registry import TABLES
from projections.territory import Department, Territory
from tests.tables.samples import PROVENANCE, every_table, read_workbook, sample


def written(tables, language="es", **source):
    """With every decimal. `test_persons` has the workbook in whole persons."""
    provenance = Provenance(**PROVENANCE | source)
    return read_workbook(workbook.write(tables, provenance, language, in_persons=False))


def rows_of(sheet):
    return [row for row in sheet.iter_rows(min_row=7, values_only=True) if row[1] is not None]


@pytest.fixture(scope="module")
def book():
    return written(every_table(), is_example=True)


def test_each_department_has_a_sheet_and_so_has_every_other_table(book):
    places = ["Uruguay", "Montevideo", "Salto", "San José", "Interior"]
    first = ["Notas", "Sexo y departamento", *places, "Uruguay, edades simples"]
    assert book.sheetnames[: len(first)] == first
    assert len(book.sheetnames) == len(first) + len(TABLES) - 1
    for sheet in book:
        assert "no son cifras oficiales" in str(list(sheet.iter_rows(max_row=4, values_only=True)))


def test_a_department_has_its_own_years_and_a_block_for_each_sex(book):
    sheet, rows = book["Salto"], rows_of(book["Salto"])
    assert [cell.value for cell in sheet[5]][1:] == [2020, 2021, 2022, 2023]
    assert sheet.freeze_panes == "B7"
    ages = [*age_labels(100, 5)[:-1], "100 y más"]
    assert [row[0] for row in rows] == ["Ambos sexos", *ages, "Hombres", *ages, "Mujeres", *ages]
    cells = every_table()["population"].sel(department="UY-SA").values[:4]
    np.testing.assert_allclose(rows[0][1:], cells.sum(axis=(1, 2)))
    np.testing.assert_allclose(rows[24][1:], cells[:, 0, 5:10].sum(axis=1))
    np.testing.assert_array_equal(rows[-1][1:], cells[:, 1, 100])


def test_the_summary_by_department_has_the_country_as_its_total(book):
    rows = rows_of(book["Sexo y departamento"])
    totals = every_table()["population"].sum(["sex", "age"]).values
    assert [row[0] for row in rows[:3]] == ["Ambos sexos", "Montevideo", "Salto"]
    np.testing.assert_allclose(rows[0][1:], totals[0])
    assert rows[2][1:] == (*map(pytest.approx, totals[2, :4]), None)


def test_ages_that_do_not_make_five_year_groups_stay_as_they_are():
    table = sample(department=["UY"], age=["0-14", "15-64", "65+"])
    book = written({"population": table}, "en")
    assert book.sheetnames == ["Notes", "Uruguay"]
    names = [row[0] for row in rows_of(book["Uruguay"])[:4]]
    assert names == ["Both sexes", "0-14", "15-64", "65 and over"]


def test_any_name_makes_a_sheet():
    names = ["a/b:[c]?", "Notas", "x" * 40, "X" * 41, "'", "=1+1"]
    territory = Territory("C", "C", tuple(Department(f"D{n}", v) for n, v in enumerate(names)))
    book = written({"population": sample(territory=territory, age=["0-4", "5+"])})
    assert len({name.lower() for name in book.sheetnames}) == len(names) + 3
    assert book["=1+1"]["A1"].data_type == "s"


def test_a_table_too_large_for_its_sheet_is_summarised_and_says_so(monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_CELLS_A_SHEET", 60)
    book = written({name: every_table()[name] for name in ("deaths", "life-table")}, "en")
    assert book.sheetnames == ["Notes", "Deaths"]
    assert "Age: Total" in book["Deaths"]["A2"].value
    notes = str(list(book["Notes"].values))
    assert "is a summary" in notes and "Too large" in notes
