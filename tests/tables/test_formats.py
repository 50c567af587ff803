"""Every table of the catalogue in every format, read back cell by cell."""

import json

import numpy as np
import pandas as pd
import pytest
from pyaxis import pyaxis

from portal.tables.formats import FORMATS
from portal.tables.selection import SelectionError
from portal.tables.writers.tidy_csv import tidy_csv
from projections.catalogue.registry import TABLES
from projections.territory import Department, Territory
from projections.text import same
from tests.tables import samples
from tests.tables.samples import cells_in, cells_of, download, every_table, read_csv, sample

HOSTILE = '=HYPERLINK("x");\n@1, <b>&\x07 DATA=1'


def written(key, table, filters=None, **options):
    naming = "codes" if FORMATS[key].tidy else "labels"
    return FORMATS[key].write(download(table, filters, **{"naming": naming} | options))


def read_px(data, folder):
    (folder / "table.px").write_bytes(data)
    return pyaxis.parse(str(folder / "table.px"), encoding="utf-8")


def all_text(key, data):
    if key == "xlsx":
        return " ".join(str(row) for sheet in samples.read_workbook(data) for row in sheet.values)
    if key == "parquet":
        return samples.read_parquet(data).schema.metadata[b"cohorte"].decode()
    return (samples.read_zip(data)["README.md"] if key == "zip" else data).decode()


@pytest.mark.parametrize("name", TABLES)
def test_every_format_holds_every_cell(name, tmp_path):
    table = sample(name, age=["0-14", "15+"], year=[2020, 2025, 2030])
    dims, expected = table.dims, cells_of(table)
    files = {key: written(key, table) for key in FORMATS}
    frames = {
        "csv": read_csv(files.pop("csv")),
        "json": pd.DataFrame(json.loads(files.pop("json"))["data"]),
        "parquet": samples.read_parquet(files.pop("parquet")).to_pandas(),
        "zip": read_csv(samples.read_zip(files.pop("zip"))["data.csv"]),
    }
    for frame in frames.values():
        assert list(frame) == [*dims, "value"]
        assert cells_in(frame, dims) == expected
    assert samples.jsonstat_cells(files.pop("jsonstat")) == expected

    selection = download(table).selection
    headings = [selection.heading(dim).es for dim in dims]
    labelled = {
        tuple(selection.label(*pair).es for pair in zip(dims, key, strict=True)): value
        for key, value in expected.items()
    }
    excel = read_csv(files.pop("excel-csv"), sep=";", decimal=",", encoding="utf-8-sig")
    assert cells_in(excel, headings, "Valor") == labelled
    px = cells_in(read_px(files.pop("px"), tmp_path)["DATA"], headings, "DATA")
    assert px == {tuple(w.replace(";", ",") for w in key): v for key, v in labelled.items()}
    grid = samples.grid_cells(samples.read_workbook(files.pop("xlsx")).active)
    members = {value: key for key, value in labelled.items()}
    assert len(grid) == len(labelled)
    assert all(set(members[value]) <= words for words, value in grid)
    assert not files, "a format is not read back"


@pytest.mark.parametrize("key", FORMATS)
@pytest.mark.parametrize(
    "filters",
    [
        {"department": "Salto", "year": "2024"},
        {"department": "Salto", "year": "2024", "columns": "sex"},
        {"department": "UY", "year": "2020", "sex": "total", "rows": ""},
        {"rows": ""},
    ],
)
def test_empty_and_odd_selections_are_written_the_same_every_time(key, filters):
    first = written(key, every_table()["births"], filters)
    assert all_text(key, first)
    if key.startswith("json"):
        assert json.loads(first)
    assert first == written(key, every_table()["births"], filters)


@pytest.mark.parametrize("key", [key for key in FORMATS if key != "csv"])
@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("es", ["no son cifras oficiales", "30 de junio", "Estimaci"]),
        ("en", ["not official figures", "30 June", "Estimate"]),
    ],
)
def test_a_file_tells_its_period_its_estimates_and_that_it_is_an_example(key, language, words):
    table = every_table()["births"]
    text = all_text(key, written(key, table, language=language, is_example=True))
    assert all(word in text for word in words)
    assert words[0] not in all_text(key, written(key, table, language=language))


def test_tidy_csv_is_exact_and_plain():
    table = sample("net-migration", department=["UY"], year=[2021, 2022], sex=["male"], age=["0+"])
    table.values[:] = np.reshape([0.1 + 0.2, -0.0], table.shape)
    assert tidy_csv(download(table).selection) == (
        b"department,year,sex,age,value\nUY,2021,male,0+,0.30000000000000004\nUY,2022,male,0+,0\n"
    )
    lines = written("csv", table, naming="labels", with_status=True).decode().splitlines()
    assert lines[0].endswith("value,status")
    assert lines[2] == "Uruguay,2022,Hombres,0 y más años,0,Proyección"
    marked = read_csv(written("csv", table, with_status=True, is_example=True))
    assert marked.status.tolist() == ["example_estimate", "example_projection"]


def test_csv_for_excel_has_a_bom_and_no_age_that_looks_like_a_date():
    filters = {"department": "UY", "year": "2020-2021", "sex": "total", "age": "5-9,10-14"}
    data = written("excel-csv", sample(), filters | {"columns": "year"})
    assert data.startswith("\ufeffEdad;2020;2021\r\n5 a 9 años;".encode())
    frame = read_csv(data, sep=";", decimal=",", nrows=2, index_col=0)
    np.testing.assert_array_equal(frame, download(sample(), filters).selection.grid.values)


def test_px_has_no_exponent_and_no_long_line(tmp_path):
    table = sample("adjustment", department=["UY"], year=[2020], sex=["male"])
    table.values[:] = [1.5e-7, -2e-13, 1e-20, 0, 12.5]
    data = written("px", table, correction_note="word " * 200)
    assert max(map(len, data.decode().splitlines())) <= 256
    figures = read_px(data, tmp_path)["DATA"]["DATA"]
    assert "e" not in "".join(figures)
    assert figures.astype(float).tolist() == [1.5e-7, -2e-13, 0, 0, 12.5]


def test_users_text_stays_text(tmp_path):
    territory = Territory("UY", "Uruguay", (Department("-1+1", HOSTILE),))
    table = sample("births", territory=territory)
    source = {"title": same(HOSTILE), "correction_note": HOSTILE, "office": HOSTILE}
    files = {key: written(key, table, naming="labels", **source) for key in FORMATS}
    assert set(read_csv(files["csv"]).department) == {"Uruguay", "'" + HOSTILE}
    assert set(read_csv(written("csv", table)).department) == {"UY", "'-1+1"}
    assert set(read_csv(files["excel-csv"], sep=";").Departamento) == {"Uruguay", "'" + HOSTILE}
    assert json.loads(files["json"])["data"][-1]["department"] == HOSTILE
    assert len(read_px(files["px"], tmp_path)["DATA"]) == table.size
    assert b"<b>" not in samples.read_zip(files["zip"])["README.md"]
    cells = [c for sheet in samples.read_workbook(files["xlsx"]) for row in sheet for c in row]
    assert HOSTILE.replace("\x07", "") in {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


def test_a_sheet_has_frozen_headings_and_each_measure_its_decimals():
    filters = {"department": "UY", "indicator": "tfr,sex_ratio"}
    book = samples.read_workbook(written("xlsx", every_table()["indicators"], filters))
    sheet = book["Indicadores"]
    assert sheet.freeze_panes == "C8"
    assert [cell.value for cell in sheet[7]][2:5] == ["Estimación", "Estimación", "Proyección"]
    assert (sheet["B8"].value, sheet["C8"].number_format) == ("hijos por mujer", '#,##0.00" ᵐ"')
    assert (sheet["A9"].value, sheet["C9"].number_format) == ("Razón de sexos", '#,##0.0" ᵐ"')
    assert sheet["A4"].value == "Fuente: Oficina. Revisión simulada, versión 2."
    assert any("CC BY 4.0" in str(row) for row in book["Notas"].values)


def test_a_sheet_written_in_several_pieces_is_whole(monkeypatch):
    table = every_table()["births"]
    whole = samples.read_zip(written("xlsx", table))
    monkeypatch.setattr("portal.tables.writers.bulk_xlsx._CELLS_AT_A_TIME", 12)
    assert samples.read_zip(written("xlsx", table)) == whole


def test_a_grid_wider_than_a_sheet_is_refused():
    with pytest.raises(SelectionError, match="cannot hold"):
        written("xlsx", sample(year=range(2000, 2030)), {"rows": ""})
