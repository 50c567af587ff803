"""What a workbook's cells show beyond their values, which is all that calamine gives.

`workbook_process` loads this by its file name, so it too imports nothing of Cohorte's.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element


class Look(NamedTuple):
    is_percentage: bool = False
    digits: int = 0
    """To which a whole number is padded with zeros."""
    flag: str = ""
    """A letter that the format writes after the number: `0" (p)"`."""
    text: str = ""
    """The whole text, where part of it is raised."""


PLAIN = Look()
Found = Iterator[tuple[str, int, int, Look]]
"""A sheet's name, a row and a column from 0, and how the cell looks."""

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_FLAG = re.compile(r"[(\[]?([bepr])[)\]]?", re.I)
_ORDINAL = re.compile(r"st|nd|rd|th|er|[drtv][oa]|[oº°ª]")
_MARK = re.compile(r"\b(?:[0-9]{1,2}|[a-z])\b|\*", re.I)
_BUILT_IN = {"9": "0%", "10": "0.00%"}
_REFERENCE = re.compile(r"([A-Z]+)([0-9]+)")


def looks(data: bytes) -> Found:
    """Of the cells that are not plain."""
    if not data.startswith(b"PK"):
        yield from _of_xls(data)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _of_xlsx(archive)
        elif "content.xml" in archive.namelist():
            yield from _of_ods(archive)


def shown(cell: str | float, look: Look) -> str | float:
    """A percentage keeps its value, since what it is worth depends on the unit that is wanted."""
    if isinstance(cell, str):
        return look.text or cell
    if look.is_percentage or not (look.flag or (look.digits and cell % 1 == 0 and cell >= 0)):
        return cell
    text = repr(cell).removesuffix(".0").zfill(look.digits)
    text += "0" if text[-4:-3] == "." else ""  # 1.805 could be read as thousands.
    return f"{text} ({look.flag})" if look.flag else text


def _of_format(code: str) -> Look:
    first = code.partition(";")[0]
    bare = _LITERAL.sub("", first).strip()
    flag = _FLAG.fullmatch("".join(a + b for a, b in _LITERAL.findall(first)).strip())
    is_number = bool(re.fullmatch(r"[#0?., ]+|General", bare))
    return Look(
        is_percentage="%" in bare,
        digits=len(bare) if re.fullmatch("00+", bare) and not _LITERAL.search(first) else 0,
        flag=flag[1].lower() if flag and is_number and first.startswith(bare[0]) else "",
    )


def _of_runs(runs: Iterable[tuple[str, bool]]) -> Look:
    """450 with a raised 1 becomes `450 (1)`, as it would be typed in plain text."""
    parts: list[tuple[str, bool]] = []
    for text, is_raised in runs:
        if parts and (parts[-1][1] == is_raised or not text.strip()):
            parts[-1] = (parts[-1][0] + text, parts[-1][1])
        elif text.strip():
            parts.append((text, is_raised))
    if len(parts) < 2:
        return PLAIN
    texts = []
    for position, (text, is_raised) in enumerate(parts):
        if not is_raised or _ORDINAL.fullmatch(text.strip()):
            texts.append(text)
        elif not (marks := _MARK.findall(text)):
            texts.append(f" {text} ")
        elif position in (0, len(parts) - 1):
            texts.append(" ({}) ".format("p" if "p" in map(str.lower, marks) else marks[0]))
        else:
            texts.append(" ")
    return Look(text=" ".join("".join(texts).split()))


def _of_xls(data: bytes) -> Found:
    import xlrd  # Only this format pays for loading it.

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    codes = {key: form.format_str or "" for key, form in book.format_map.items()}
    styles = [_of_format(codes.get(xf.format_key, "")) for xf in book.xf_list]
    odd = {index for index, look in enumerate(styles) if look != PLAIN}
    raised = {index for index, font in enumerate(book.font_list) if font.escapement == 1}
    for sheet in book.sheets():
        for (row, column), changes in sheet.rich_text_runlist_map.items():
            text = sheet.cell_value(row, column)
            fonts = [(0, book.xf_list[sheet.cell_xf_index(row, column)].font_index), *changes]
            stops = [*(start for start, _ in changes), len(text)]
            runs = [(text[a:b], font in raised) for (a, font), b in zip(fonts, stops, strict=True)]
            yield sheet.name, row, column, _of_runs(runs)
        for row in range(sheet.nrows) if odd else ():
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_NUMBER and (at := sheet.cell_xf_index(row, column)) in odd:
                    yield sheet.name, row, column, styles[at]


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attribute(element: Element, name: str) -> str:
    """In whichever namespace."""
    return next((v for key, v in element.items() if key.rpartition("}")[2] == name), "")


def _elements(xml: bytes, *names: str) -> Iterator[Element]:
    """One at a time, so that a large part is never in memory as a tree."""
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if _name(element) in names:
            yield element
            element.clear()


def _of_rich_text(item: Element) -> Look:
    return _of_runs(
        (run.findtext("{*}t", ""), run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None)
        for run in item.iterfind("{*}r")
    )


def _of_xlsx(archive: zipfile.ZipFile) -> Found:
    names = {name.lower(): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        name = names.get(posixpath.normpath(posixpath.join("/xl", path))[1:].lower())
        return archive.read(name) if name else b"<absent/>"

    sheet = ElementTree.fromstring(part("styles.xml"))
    formats = sheet.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {f.get("numFmtId", ""): f.get("formatCode", "") for f in formats}
    styles = _not_plain(
        _of_format(codes.get(xf.get("numFmtId", ""), "")) for xf in sheet.iterfind("{*}cellXfs/*")
    )
    shared = part("sharedStrings.xml")
    items = _elements(shared, "si") if b"superscript" in shared else ()
    strings = _not_plain(map(_of_rich_text, items))
    links = ElementTree.fromstring(part("_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    for about in _elements(part("workbook.xml"), "sheet"):
        xml = part(paths.get(_attribute(about, "id"), ""))
        is_styled = "0" in styles or any(f' s="{style}"'.encode() in xml for style in styles)
        if is_styled or strings or b"superscript" in xml:
            for row, column, look in _xlsx_cells(xml, styles, strings):
                yield about.get("name", ""), row, column, look


def _not_plain(found: Iterable[Look]) -> dict[str, Look]:
    return {str(index): look for index, look in enumerate(found) if look != PLAIN}


def _xlsx_cells(
    xml: bytes, styles: dict[str, Look], strings: dict[str, Look]
) -> Iterator[tuple[int, int, Look]]:
    row = 0
    for line in _elements(xml, "row"):
        row, last, since = int(line.get("r", row + 1)), "", 0
        for cell in line:
            # A cell may leave out its reference, and then follows the one before.
            last, since = (cell.attrib["r"], 0) if "r" in cell.attrib else (last, since + 1)
            if (kind := cell.get("t")) == "s":
                look = strings.get(cell[-1].text or "") if strings and len(cell) else None
            elif kind == "inlineStr":
                look = _of_rich_text(cell[-1]) if len(cell) else None
            else:
                look = styles.get(cell.get("s", "0"))
            if look and look != PLAIN:
                yield row - 1, _column_number(last) + since - 1, look


def _column_number(reference: str) -> int:
    number, match = 0, _REFERENCE.fullmatch(reference)
    for letter in match[1] if match else "":
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _of_ods(archive: zipfile.ZipFile) -> Found:
    """Here each cell holds the text that it shows."""
    raised: set[str] = set()
    sheet, row = "", 0
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        if (name := _name(element)) == "table" and event == "start":
            sheet, row = _attribute(element, "name"), 0
        elif name == "style" and event == "end":
            if any(re.match("super|[1-9]", _attribute(e, "text-position")) for e in element):
                raised.add(_attribute(element, "name"))
        elif name == "table-row" and event == "end":
            rows, column = int(_attribute(element, "number-rows-repeated") or 1), 0
            for cell in element:
                columns = int(_attribute(cell, "number-columns-repeated") or 1)
                if len(cell) and (look := _of_ods_cell(cell, raised)) != PLAIN:
                    for r in range(row, row + rows):
                        yield from ((sheet, r, c, look) for c in range(column, column + columns))
                column += columns
            row += rows
            element.clear()


def _of_ods_cell(cell: Element, raised: set[str]) -> Look:
    kind, paragraphs = _attribute(cell, "value-type"), cell.findall("{*}p")
    if kind == "percentage":
        return Look(is_percentage=True)
    if kind == "float":
        text = "".join(text for paragraph in paragraphs for text in paragraph.itertext())
        flag = _FLAG.fullmatch(text.lstrip("-0123456789., \xa0"))
        digits = len(text) if re.fullmatch("0[0-9]+", text) else 0
        return Look(digits=digits, flag=flag[1].lower() if flag else "")
    runs = []
    for paragraph in paragraphs if raised else ():
        runs.append((" " + (paragraph.text or ""), False))
        for span in paragraph:
            is_raised = _attribute(span, "style-name") in raised
            runs += [("".join(span.itertext()) or " ", is_raised), (span.tail or "", False)]
    return _of_runs(runs)
