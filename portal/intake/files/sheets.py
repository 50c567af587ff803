"""Turn a file's bytes into sheets of cells, going by its content and not by its name."""

from typing import NamedTuple

from portal.intake.files import limits
from portal.intake.files.delimited import decoded, delimited_rows
from portal.intake.files.jsonstat import is_json, jsonstat_table
from portal.intake.files.pcaxis import in_declared_code_page, is_pcaxis, pcaxis_table
from portal.intake.files.workbooks import workbook_sheets
from portal.intake.findings import Findings
from portal.intake.problems import refusal
from portal.intake.words import Cell, as_text
from projections.text import Text

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    b"%PDF": "PDF",
    b"\x1f\x8b": "gzip",
    b"PAR1": "Parquet",
    b"$FL2": "SPSS",
    b"<stata_dta>": "Stata",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"<?xml": "XML",
    b"<html": "HTML",
    b"<!DOCTYPE": "HTML",
    b"<table": "HTML",
}


class Line(NamedTuple):
    """A row that is not blank, with its number as a spreadsheet shows it."""

    number: int
    cells: list[Cell]

    def filled(self) -> dict[int, str]:
        """The text of each cell that has any, by column."""
        texts = ((column, as_text(cell)) for column, cell in enumerate(self.cells) if cell != "")
        return {column: text for column, text in texts if text}


class Sheet(NamedTuple):
    name: str | None
    """None for a text file."""
    lines: list[Line]
    """All of one width."""
    delimiter: str | None = None
    header: range | None = None
    """The numbers of the header's rows, where the format or the user says which they are."""

    @property
    def is_cube(self) -> bool:
        """Whether it was unfolded from PC-Axis or JSON-stat, and so is one table and no more."""
        return self.name is None and self.delimiter is None


def sheets_of(data: bytes, findings: Findings) -> list[Sheet]:
    """The visible sheets that hold anything."""
    check_size(len(data))
    if not data.startswith(_WORKBOOKS):
        _refuse_other_formats(data)
        sheets = [_text_sheet(in_declared_code_page(data) or decoded(data, findings))]
    else:
        sheets = []
        for name, is_visible, rows in workbook_sheets(data, findings):
            if is_visible:
                sheets.append(Sheet(name, _lines(rows)))
            elif rows:
                findings.warn(
                    Text("The sheet “{name}” is hidden and was not read."),
                    name=name,
                )
    if not any(sheet.lines for sheet in sheets):
        raise refusal(Text("The file is empty."))
    return [sheet for sheet in sheets if sheet.lines]


def _text_sheet(text: str) -> Sheet:
    if is_pcaxis(text) or is_json(text):
        rows, header = jsonstat_table(text) if is_json(text) else pcaxis_table(text)
        return Sheet(None, _lines(rows), header=range(header, header + 1))
    rows, delimiter = delimited_rows(text)
    return Sheet(None, _lines(rows), delimiter)


def check_size(size: int) -> None:
    if size > limits.MAX_UPLOAD_BYTES:
        raise refusal(
            Text("The file is larger than the limit of {limit} MB."),
            limit=limits.MAX_UPLOAD_BYTES // 2**20,
        )


def _refuse_other_formats(data: bytes) -> None:
    start = data[:200].removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    for mark, name in _OTHER_FORMATS.items():
        if start.startswith(mark.lower()):
            raise refusal(
                Text("The file is in {name} format. Save its table as XLSX, XLS, ODS, CSV or TSV."),
                name=name,
            )


def _lines(rows: list[list[Cell]]) -> list[Line]:
    width = max(map(len, rows), default=0)
    lines = []
    for number, row in enumerate(rows, 1):
        for cell in row:
            if cell != "" and as_text(cell):
                row += [""] * (width - len(row))
                lines.append(Line(number, row))
                break
    return lines
