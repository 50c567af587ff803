"""Cells are read as they are displayed."""

import io
import zipfile

import pytest
import xlsxwriter
import xlwt

from portal.intake.files.sheets import sheets_of
from portal.intake.findings import Findings
from portal.intake.words import Percentage
from projections.inputs import territory_of
from projections.territory import URUGUAY
from tests.intake.samples import as_ods, cells, reading, refused, said, saved
from tests.paths import ROOT

CASES = ROOT / "tests" / "cases"
NUMBERS = [(0.052, "0.0%"), (1, "00"), (2022, '0" (p)"'), (5.2, '0.0"%"')]


def xlsx(**options):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, options) as book:
        sheet = book.add_worksheet()
        for column, (value, code) in enumerate(NUMBERS, 1):
            sheet.write(1, column, value, book.add_format({"num_format": code}))
        sheet.write_rich_string(1, 5, "450", book.add_format({"font_script": 1}), "1")
    return out.getvalue()


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Hoja")
    for column, (value, code) in enumerate(NUMBERS, 1):
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=code))
    sheet.write_rich_text(1, 5, ["450", ("1", xlwt.easyfont("escapement superscript"))])
    return saved(book)


def ods():
    shown = [("percentage", 0.052, "5,2%"), ("float", 1, "01"), ("float", 2022, "2022 (p)")]
    row = "".join(
        f'<table:table-cell office:value-type="{kind}" office:value="{value}">'
        f"<text:p>{text}</text:p></table:table-cell>"
        for kind, value, text in [*shown, ("float", 5.2, "5,2%")]
    )
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = (
        f'<office:document-content{spaces}><office:automatic-styles><style:style style:name="T1">'
        '<style:text-properties style:text-position="super 58%"/></style:style>'
        '</office:automatic-styles><office:body><office:spreadsheet><table:table table:name="Hoja">'
        "<table:table-row><table:table-cell/></table:table-row><table:table-row><table:table-cell/>"
        f'{row}<table:table-cell office:value-type="string"><text:p>450'
        '<text:span text:style-name="T1">1</text:span></text:p></table:table-cell>'
        "</table:table-row></table:table>"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(as_ods([[1]]))) as model, zipfile.ZipFile(out, "w") as book:
        for name in model.namelist():
            book.writestr(name, content if name == "content.xml" else model.read(name))
    return out.getvalue()


@pytest.mark.parametrize("make", [xlsx, lambda: xlsx(constant_memory=True), xls, ods])
def test_every_format_shows_the_same(make):
    ((line,),) = (sheet.lines for sheet in sheets_of(make(), Findings({})))
    assert line.cells == ["", 0.052, "01", "2022 (p)", 5.2, "450 (1)"]
    assert [isinstance(cell, Percentage) for cell in line.cells[1:5:3]] == [True, False]


def test_a_raised_mark_is_no_digit_and_its_footnote_is_heeded():
    data = (CASES / "superscript-footnote" / "net_migration.xlsx").read_bytes()
    result = reading("net_migration", data)
    assert cells(result) == {2018: 1200, 2019: -800, 2020: 300, 2021: 450}
    assert said(result, "warning").endswith("provisional: 2021.")


def test_a_raised_mark_in_plain_text():
    assert cells(reading("births", "Año,Valor\n2021,450¹")) == {2021: 450}


def test_a_percentage_is_worth_what_it_shows():
    data = (CASES / "percent-cells" / "census_omission.xlsx").read_bytes()
    result = reading("census_omission", data, territory=URUGUAY)
    assert sorted(cells(result).values()) == [3.1, 4.5, 5.2]
    assert not said(result, "warning")


@pytest.mark.parametrize(
    ("kind", "value"), [("net_migration_per_thousand", 10.5), ("births", None), ("tfr", None)]
)
def test_a_percentage_comes_to_the_unit_of_its_kind_or_is_refused(kind, value):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Hoja")
    for row, column, cell in [(0, 0, "Año"), (0, 1, "Valor"), (1, 0, 2020)]:
        sheet.write(row, column, cell)
    sheet.write(1, 1, 0.0105, xlwt.easyxf(num_format_str="0.00%"))
    for content in (saved(book), "Año,Valor\n2020,1.05%"):
        if value:
            assert cells(reading(kind, content)) == {2020: value}
        else:
            assert "found “1.05%”" in str(refused(kind, content))


def test_a_rate_shown_as_a_percentage_is_its_fraction():
    result = reading("fertility_rates", "Año,Edad,Valor\n2020,20-24,8.5%")
    assert cells(result) == {(2020, "20-24"): 0.085}


def test_a_code_that_lost_its_leading_zero():
    folder = CASES / "leading-zeros"
    frames = {
        "departments": reading("departments", (folder / "departments.csv").read_bytes()).frame
    }
    result = reading("births", (folder / "births.csv").read_bytes(), territory=territory_of(frames))
    assert cells(result) == {("01", 2020): 9000, ("02", 2020): 200, ("03", 2020): 300}
