"""A workbook whose figures are written in bulk.

XlsxWriter makes the file, its styles and its headings. It takes cells one at a time, which costs
ten seconds for a large table, so rows of figures are built in Arrow and spliced into its sheets.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter
from numpy.typing import NDArray
from xlsxwriter.utility import xl_col_to_name

from portal.printable import printable
from portal.tables.writers.columns import concatenate, in_rows, joined, numbers, spread
from projections.ages import Array

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
INK = "#17365D"
TITLE = {"bold": True, "font_size": 14, "font_color": INK}
WARNING = {"bold": True, "font_color": "#9C1C1C"}
QUIET = {"font_color": "#444444"}
HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "valign": "vcenter"}
FIGURE_HEADING = HEADING | {"align": "right", "text_wrap": True}

_A4 = 9
_CELLS_AT_A_TIME = 100_000
_LONGEST_CELL = 32_767

Words = tuple[Sequence[str | int], NDArray[np.intp]]
"""A column of headings: the distinct ones, and which of them each row has."""


@dataclass(frozen=True)
class Block:
    """Rows of headings, then figures. Styles are as `Sheet.style` numbers them."""

    stub: Sequence[Words]
    stub_style: int
    values: Array
    styles: NDArray[np.intp]
    beside: Words | None = None
    """A word for each figure, in a cell of its own after it."""

    @property
    def width(self) -> int:
        return len(self.stub) + self.values.shape[1] * (2 if self.beside else 1)


@dataclass
class Sheet:
    book: "Book"
    page: Any
    """XlsxWriter's worksheet."""
    height: int = 0
    """Rows written so far above the blocks."""
    blocks: list[Block] = field(default_factory=list)
    styles: list[Any] = field(default_factory=list)

    def add_line(self, cells: Sequence[str | int], *looks: dict[str, Any]) -> None:
        """A row above the figures. The last look goes on to the end of the row."""
        for column, cell in enumerate(cells):
            look = self.book.look(looks[min(column, len(looks) - 1)] if looks else {})
            if isinstance(cell, str):
                text = printable(cell)[: _LONGEST_CELL - 1]
                # XlsxWriter would take this for its own markup, and write it unescaped.
                text += " " if text.startswith("<r>") and text.endswith("</r>") else ""
                self.page.write_string(self.height, column, text, look)
            else:
                self.page.write_number(self.height, column, cell, look)
        self.height += 1

    def add_text(self, text: str, **look: Any) -> None:
        """A row of text among or below the figures."""
        stub = [([text], np.zeros(1, np.intp))]
        nothing = np.empty((1, 0))
        self.blocks.append(Block(stub, self.style(**look), nothing, nothing.astype(np.intp)))

    def style(self, decimals: int | None = None, suffix: str = "", **look: Any) -> int:
        """`suffix` ends the number format."""
        if decimals is not None:
            look["num_format"] = "#,##0" + ("." + "0" * decimals if decimals else "") + suffix
        found = self.book.look(look)
        if found not in self.styles:
            self.styles.append(found)
        return self.styles.index(found)


class Book:
    def __init__(self, *, title: str, author: str, date: datetime.date) -> None:
        self._shell = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._shell, {"in_memory": True})
        created = datetime.datetime.combine(date, datetime.time())
        about = {"title": printable(title), "author": printable(author)}
        self._workbook.set_properties(about | {"created": created})
        # In a footer, & starts a command. The end of the title is what marks an example.
        self._footer = (
            "&L&8 " + " ".join(about["title"].split())[-120:].replace("&", "&&") + "&R&8&P"
        )
        self._looks: dict[str, Any] = {}
        self.sheets: list[Sheet] = []

    def look(self, properties: dict[str, Any]) -> Any:
        key = repr(sorted(properties.items()))
        if key not in self._looks:
            self._looks[key] = self._workbook.add_format({"font_name": "Calibri"} | properties)
        return self._looks[key]

    def add_sheet(self, name: str) -> Sheet:
        page = self._workbook.add_worksheet(self._free_name(name))
        page.hide_gridlines(2)
        page.set_landscape()
        page.set_paper(_A4)
        page.set_footer(self._footer)
        self.sheets.append(Sheet(self, page))
        return self.sheets[-1]

    def _free_name(self, wanted: str) -> str:
        """Excel wants 31 characters at most, none of a few, and no name twice."""
        name = stem = re.sub(r"[\[\]:*?/\\\s]", " ", printable(wanted))[:31].strip("' ")
        taken = {"", "history", *(sheet.page.name.lower() for sheet in self.sheets)}
        number = 1
        while name.lower() in taken:
            number += 1
            name = f"{stem[:25]} ({number})".strip()
        return name

    def close(self) -> bytes:
        for sheet in self.sheets:
            # A last row with a cell in each style tells the number that XlsxWriter gives to it.
            for column, look in enumerate(sheet.styles):
                sheet.page.write_number(sheet.height, column, 0, look)
        self._workbook.close()
        sheets = {
            f"xl/worksheets/sheet{n}.xml": s for n, s in enumerate(self.sheets, start=1) if s.blocks
        }
        sink = io.BytesIO()
        with (
            zipfile.ZipFile(self._shell) as shell,
            zipfile.ZipFile(sink, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            for name in shell.namelist():
                xml = shell.read(name)
                with archive.open(name, "w") as entry:
                    entry.writelines(_spliced(xml, sheets[name]) if name in sheets else [xml])
        return sink.getvalue()


def _spliced(xml: bytes, sheet: Sheet) -> Iterator[bytes]:
    start, end = xml.rindex(b"<row "), xml.rindex(b"</sheetData>")
    numbered = re.findall(r'<c r="\w+"(?: s="(\d+)")?', xml[start:end].decode())
    styles = [f'" s="{number or 0}"' for number in numbered]
    last_row = sheet.height + sum(len(block.values) for block in sheet.blocks)
    width = max(block.width for block in sheet.blocks)
    extent = f'<dimension ref="A1:{xl_col_to_name(max(width, 1) - 1)}{last_row}"/>'
    yield re.sub(rb"<dimension [^>]*>", extent.encode(), xml[:start], count=1)
    top = sheet.height + 1
    for block in sheet.blocks:
        step = max(1, _CELLS_AT_A_TIME // max(1, block.values.shape[1]))
        for first in range(0, len(block.values), step):
            yield _rows(block, slice(first, first + step), top + first, styles)
        top += len(block.values)
    yield xml[end:]


def _rows(block: Block, part: slice, top: int, styles: Sequence[str]) -> bytes:
    values = block.values[part]
    height = len(values)
    row = numbers(np.arange(top, top + height, dtype=float))
    pieces: list[pa.Array | str] = ['<row r="', row, '">']
    for column, (words, at) in enumerate(block.stub):
        cells = [styles[block.stub_style] + _content(word) for word in words]
        pieces += [f'<c r="{xl_col_to_name(column)}', row, spread(cells, at[part])]
    cells = [f'<c r="{xl_col_to_name(column)}' for column in range(len(block.stub), block.width)]
    starts = cells[::2] if block.beside else cells
    down, across = np.indices(values.shape).reshape(2, -1)
    style = spread(styles, block.styles[part].ravel())
    figures = joined(
        spread(starts, across), row.take(down), style, "><v>", numbers(values), "</v></c>"
    )
    if block.beside:
        words, at = block.beside
        said = spread([styles[block.stub_style] + _content(w) for w in words], at[part].ravel())
        figures = joined(figures, spread(cells[1::2], across), row.take(down), said)
    figures = pc.if_else(np.isnan(values).ravel(), "", figures)
    return concatenate(*pieces, in_rows(figures, height, ""), "</row>")


def _content(word: str | int) -> str:
    """Text goes in as a string, which a spreadsheet never runs or takes for a date."""
    if not isinstance(word, str):
        return f"><v>{word}</v></c>"
    text = escape(printable(word)[:_LONGEST_CELL])
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>' if text else "/>"
