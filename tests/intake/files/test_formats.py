import gzip
import io
import zipfile

import openpyxl
import pytest
import xlwt

from portal.intake.files import limits
from projections.territory import URUGUAY
from tests.intake.samples import as_csv, as_ods, as_xlsx, cells, reading, refused, said, saved

ROWS = [
    ["Fecundidad, por departamento; 2011"],
    ["Departamento", "Año", "TGF"],
    ["Paysandú", 2011, "2,25"],
    ["Río Negro", 2011, "2,5"],
    ["Nota: cifras simuladas, sin valor oficial; no citar"],
]
EXPECTED = {("UY-PA", 2011): 2.25, ("UY-RN", 2011): 2.5}


def figures(data):
    return cells(reading("tfr", data, territory=URUGUAY))


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman", "cp850"],
)
def test_encodings_and_delimiters(encoding, delimiter):
    assert figures(as_csv(ROWS, delimiter, encoding)) == EXPECTED


@pytest.mark.parametrize("newline", ["\r\n", "\r", "\r\r\n", ";;\n"])
def test_line_ends(newline):
    assert figures(as_csv(ROWS, ";").replace(b"\n", newline.encode()) + b"\x1a") == EXPECTED


def test_rows_pasted_from_a_file_in_another_encoding():
    data = as_csv(ROWS[:3]) + as_csv(ROWS[3:], encoding="cp1252")
    assert figures(data) == EXPECTED
    assert "Windows-1252" in said(reading("tfr", data, territory=URUGUAY))


def test_a_declared_delimiter_does_not_shift_the_rows():
    (problem,) = refused("tfr", "sep=;\nyear;value\n2011;x").problems
    assert problem.row == 3


def test_an_open_quote_does_not_swallow_rows():
    (problem,) = refused("tfr", 'year,value,source\n2010,2,"INE\n2011,2,INE\n').problems
    assert (problem.row, "quotation mark" in problem.text.en) == (2, True)


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" ,\n,\n", "empty"),
        (b"year,value\n", "no rows"),
        (b"2011,2\n", "No table"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "HTML"),
        (gzip.compress(b"year,value", mtime=0), "gzip"),
        (bytes(range(256)), "neither text nor a workbook"),
        ("year,value".encode("utf-16")[:-1], "cut short"),
        (zipped(notes="hello"), "not an XLSX"),
        (as_xlsx(ROWS)[:2000], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused_by_name(data, cause):
    assert cause in str(refused("tfr", data))


def test_the_limit_on_size():
    assert "limit of 50 MB" in str(refused("tfr", bytes(limits.MAX_UPLOAD_BYTES + 1)))


def test_the_limit_on_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    assert "Unpacked" in str(refused("tfr", zipped(sheet=bytes(2**20 + 1))))


def test_the_limit_on_sheets(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEETS", 2)
    assert "2 sheets" in str(refused("tfr", as_xlsx(dict.fromkeys("ABC", ROWS))))


def test_the_limit_on_words_outside_tables(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LOOSE_CELLS", 100)
    assert "Reading stopped" in str(refused("tfr", "year,value\n2011,2\n" + "bla,bla\n" * 50))


def test_the_limit_on_time(monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_SECONDS", 0)
    assert "could not be opened in" in str(refused("tfr", as_xlsx(ROWS)))


def far_xlsx(corner):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[corner] = 1
    return saved(book)


def far_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Hoja1")
    sheet.write(65534, 255, 1)
    return saved(book)


def repeated_ods():
    with zipfile.ZipFile(io.BytesIO(as_ods([[1]]))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["content.xml"] = (
        members["content.xml"]
        .replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="1000000"')
        .replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="16000"')
    )
    return zipped(**members)


@pytest.mark.parametrize(
    "make",
    [
        lambda: far_xlsx("XFD1048576"),
        lambda: far_xlsx("K1000000"),
        far_xls,
        repeated_ods,
        lambda: b"," * (limits.MAX_CELLS + 1),
        lambda: b"," * 5000 + b"\n1" * 5000,
    ],
)
def test_a_small_file_that_spans_too_many_cells(make):
    assert "10,000,000 cells" in str(refused("tfr", make()))
