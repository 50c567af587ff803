"""Each format tells the basis of every figure, and the figures stay as they are."""

import itertools
import json
import re

import numpy as np
import pandas as pd
import pytest

from portal.tables import joined, marks
from portal.tables.formats import FORMATS
from portal.tables.provenance import Provenance
from portal.tables.selection import SelectionError, select
from portal.tables.writers import workbook
from projections.basis import ADJUSTED, GIVEN, MODELLED, PROJECTED, Basis, projected_after
from tests.tables import samples
from tests.tables.samples import before_basis, read_csv, read_workbook, registered_deaths, sample
from tests.tables.test_formats import all_text, read_px, written

SOURCE = Provenance(**samples.PROVENANCE)
MIXED = {"sex": "total,all", "age": "total,0-9,all"}
MEN = {"department": "UY,UY-SA", "sex": "male", "age": "total", "columns": "year"}
SIGNS = {"given": None, "adjusted": "(a)", "modelled": "(m)", "projected": "(p)"}


def expected(filters=MIXED):
    """Each cell's basis, by its codes."""
    selection = select(registered_deaths(), filters)
    keys = itertools.product(*(map(str, members) for members in selection.members.values()))
    cells = zip(keys, selection.basis.ravel(), selection.exists.ravel(), strict=True)
    found = {key: marks.CODES[level] for key, level, exists in cells if exists}
    assert set(found.values()) == set(marks.CODES)
    return found


def mark_of(cell):
    assert cell.data_type == "n" and not cell.is_date
    return "".join(re.findall(r'" (\w)"', cell.number_format))


@pytest.mark.parametrize(
    ("key", "read"),
    [
        ("csv", read_csv),
        ("json", lambda data: pd.DataFrame(json.loads(data)["data"])),
        ("parquet", lambda data: samples.read_parquet(data).to_pandas()),
        ("zip", lambda data: read_csv(samples.read_zip(data)["data.csv"])),
    ],
)
def test_a_tidy_file_gains_one_column(key, read):
    table = registered_deaths()
    plain = read(written(key, table, MIXED, with_status=True))
    frame = read(written(key, table, MIXED, with_status=True, with_basis=True))
    assert list(frame) == [*plain, "basis"] and frame[list(plain)].equals(plain)
    keys = frame[list(table.dims)].astype(str).itertuples(index=False, name=None)
    assert dict(zip(keys, frame.basis, strict=True)) == expected()
    labelled = read(written(key, table, MEN, naming="labels", with_basis=True))
    assert labelled.basis.tolist()[:4] == ["Dato", "Ajustado", "Modelado", "Proyectado"]


def test_csv_for_excel_has_the_basis_in_words():
    filters = {"department": "UY", "sex": "male", "age": "total"}
    frame = read_csv(written("excel-csv", registered_deaths(), filters, with_basis=True), sep=";")
    assert list(frame)[-2:] == ["Tipo de cifra", "Fundamento"]
    assert frame.Fundamento.tolist() == ["Dato", "Ajustado", "Modelado", "Proyectado"]


def test_a_csv_grid_has_the_basis_after_each_column():
    plain, frame = (
        read_csv(written("excel-csv", registered_deaths(), MEN, with_basis=asked), sep=";", nrows=2)
        for asked in (False, True)
    )
    assert list(frame)[:4] == ["Departamento", "2019", "2019 (Fundamento)", "2020"]
    assert frame[list(plain)].equals(plain)
    assert frame.iloc[:, 2::2].fillna("").values.tolist() == [
        ["Dato", "Ajustado", "Modelado", "Proyectado"],
        ["Modelado", "Modelado", "Modelado", ""],
    ]


@pytest.mark.parametrize("key", ["excel-csv", "zip"])
def test_a_file_with_notes_and_no_marks_names_its_modelled_years(key):
    filters = MEN | {"department": "UY", "sex": "total"}
    text = all_text(key, written(key, registered_deaths(), filters, language="en"))
    assert "comes from a model. Years with such figures: 2021." in text
    assert "basis=true" in text and "Adjusted" not in text


def test_json_stat_has_the_basis_as_its_status():
    document = json.loads(written("jsonstat", registered_deaths(), MIXED))
    status = [document["status"].get(str(at)) for at in range(len(document["value"]))]
    assert samples.jsonstat_cells(document | {"value": status}) == expected()
    assert document["extension"]["cohorte"]["basis"]["modelled"]["label"] == "Modelado"


@pytest.mark.parametrize("asked", [False, True])
@pytest.mark.parametrize("layout", [{}, {"rows": "age,year"}])
def test_px_marks_each_cell_once(asked, layout, tmp_path):
    table, filters = registered_deaths(), MIXED | layout
    data = written("px", table, filters, with_basis=asked)
    sides = select(table, filters).layout
    order = [table.dims.index(dim) for dim in sides.fixed + sides.rows + sides.columns]
    notes = re.findall(r'^DATANOTECELL\((.*)\)="(.*)";', data.decode(), re.MULTILINE)
    blocks = [(json.loads(f"[{key}]"), sign) for key, sign in notes]
    for cell, basis in expected().items():
        found = [
            sign
            for key, sign in blocks
            if all(code in ("*", cell[at]) for code, at in zip(key, order, strict=True))
        ]
        is_marked = basis != "given" and (asked or basis != "projected")
        assert found == [SIGNS[basis]] * is_marked, cell
    assert any("*" in key for key, _ in blocks)
    read = read_px(data, tmp_path)
    assert "(m) Modelado." in " ".join(read["METADATA"]["NOTE"])
    plain = read_px(written("px", before_basis(table), filters), tmp_path)
    assert read["DATA"].equals(plain["DATA"])


def test_a_sheet_marks_figures_and_leaves_them_numbers():
    book = read_workbook(written("xlsx", registered_deaths(), MEN))
    sheet = book.active
    assert [mark_of(cell) for cell in sheet[8][1:]] == ["", "ᵃ", "ᵐ", ""]
    assert [mark_of(cell) for cell in sheet[9][1:4]] == ["ᵐ"] * 3
    assert sheet["A5"].value == "ᵃ Ajustado · ᵐ Modelado"
    assert "ᵐ Modelado. Una cifra del pasado" in str(list(book["Notas"].values))
    plain = read_workbook(written("xlsx", before_basis(registered_deaths()), MEN)).active
    assert list(sheet.values)[5:] == list(plain.values)[5:]


def test_a_sheet_has_the_basis_after_each_column_when_asked(monkeypatch):
    monkeypatch.setattr("portal.tables.writers.bulk_xlsx._CELLS_AT_A_TIME", 4)
    plain, rows = (
        list(read_workbook(written("xlsx", registered_deaths(), MEN, with_basis=b)).active.values)
        for b in (False, True)
    )
    assert [row[1::2] for row in rows[5:]] == [row[1:] for row in plain[5:]]
    assert [row[2::2] for row in rows[6:]] == [
        ("Fundamento",) * 4,
        ("Dato", "Ajustado", "Modelado", "Proyectado"),
        ("Modelado", "Modelado", "Modelado", None),
    ]


def test_the_workbook_marks_the_population_and_the_other_tables():
    people = sample(age=["0-4", "5+"])
    levels = projected_after(people, GIVEN).broadcast_like(people["department"]).copy()
    levels.loc[{"department": "UY-SA", "year": 2021}] = MODELLED
    tables = {
        "population": people.assign_attrs(basis=Basis(levels)),
        "annual-deaths": registered_deaths(),
    }
    book = read_workbook(workbook.write(tables, SOURCE, "en"))
    summary = {row[0].value: row[1:4] for row in book["Sex and department"]["A8:D11"]}
    assert {name: [*map(mark_of, row)] for name, row in summary.items()} == {
        "Both sexes": ["", "", ""],
        "Montevideo": ["", "", ""],
        "Salto": ["", "ᵐ", ""],
        "San José": ["", "", ""],
    }
    assert [mark_of(cell) for cell in book["Salto"][8][1:]] == ["", "ᵐ", "", ""]
    assert book["Salto"]["A3"].value.endswith("ᵐ Modelled")
    assert "ᵐ" not in book["Montevideo"]["A3"].value
    assert [mark_of(cell) for cell in book.worksheets[-1][8][3:]] == ["ᵃ", "ᵃ", "ᵐ", ""]
    assert "ᵃ Adjusted. Given, and then" in str(list(book["Notes"].values))


def comparison(other, **options):
    columns = [
        joined.Column("A", [1.0, 2.0, np.nan], basis=[GIVEN, MODELLED, ADJUSTED]),
        joined.Column("B", [3.0, 4.0, 5.0], basis=other),
    ]
    return joined.Joined("Deaths", "", "Year", [2020, 2021, 2022], columns, **options)


def test_a_joined_sheet_is_marked_and_says_which_columns_cannot_be():
    book = read_workbook(joined.write_xlsx(comparison(None), [SOURCE], "en"))
    assert [[*map(mark_of, row)] for row in book.active["B6:C7"]] == [["", ""], ["ᵐ", ""]]
    assert book.active["A4"].value == "ᵐ Modelled"
    assert "their basis is not recorded: B." in str(list(book["Notes"].values))


def test_a_joined_csv_has_the_basis_only_when_asked():
    levels = [GIVEN, GIVEN, PROJECTED]
    assert joined.write_csv(comparison(levels), [SOURCE], "en").startswith(b"Year,A,B\n2020,1,3\n")
    assert joined.write_csv(comparison(levels, with_basis=True), [SOURCE], "en") == (
        b"Year,A,A (basis),B,B (basis)\n"
        b"2020,1,given,3,given\n2021,2,modelled,4,given\n2022,,,5,projected\n"
    )
    with pytest.raises(SelectionError, match="does not record"):
        joined.write_csv(comparison(None, with_basis=True), [SOURCE], "en")


@pytest.mark.parametrize("key", FORMATS)
@pytest.mark.parametrize("layout", [{}, {"rows": ""}, {"columns": ""}])
@pytest.mark.parametrize("years", ["2022", "2021"])
def test_an_empty_selection_and_a_single_figure_can_be_asked_for_their_basis(key, layout, years):
    filters = {"department": "UY-SA", "year": years, "sex": "male", "age": "total"} | layout
    data = written(key, registered_deaths(), filters, with_basis=True, language="en")
    text = all_text(key, data)
    assert text and (years == "2022" or "modelled" in text.lower())
    assert not key.startswith("json") or json.loads(data)


@pytest.mark.parametrize("key", FORMATS)
def test_an_old_version_is_unmarked_and_refuses_to_guess(key):
    old = before_basis(registered_deaths())
    text = all_text(key, written(key, old, MEN, language="en")).lower()
    assert not re.search(r'modelled|"status"|datanotecell|basis', text)
    with pytest.raises(SelectionError, match=r"computed before Cohorte 0\.3\.0"):
        written(key, old, MEN, with_basis=True)


@pytest.mark.parametrize("key", FORMATS)
def test_the_stored_form_of_the_basis_is_in_no_file(key):
    stored = registered_deaths().attrs["basis"]
    text = all_text(key, written(key, registered_deaths(), with_basis=True))
    assert stored["cells"] not in text and "patterns" not in text


@pytest.mark.parametrize("key", ["csv", "json", "parquet", "excel-csv"])
def test_an_ordinary_request_does_not_work_out_the_basis(key):
    download = samples.download(registered_deaths())
    FORMATS[key].write(download)
    assert "basis" not in vars(download.selection)
