"""Read CSV and TSV in whichever encoding and with whichever delimiter they were saved."""

import codecs
import csv
import io
import re
from typing import Any

from portal.intake.files.aligned import aligned_rows
from portal.intake.files.eurostat import is_packed, unpacked
from portal.intake.files.limits import check_cells
from portal.intake.findings import Findings
from portal.intake.problems import IntakeError, Problem, refusal
from projections.text import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" write in Spanish.
_CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "MS-DOS 850"}
_SPANISH_LETTERS = "áéíóúñÑ"
# Windows' dashes and apostrophe are ñ, ó and í on a Macintosh: only a letter's place tells them.
_IN_A_WORD = re.compile(
    r"(?<=[A-Za-z])(?:ñ(?=[aeiouáéíóú])|[áéóú](?![A-Z0-9])|í(?![A-Z0-9]|s\b)|Ñ(?=[AEIOU]))"
    r"|(?<=[Pp]a)ís|(?<![\w])[áéíóúÑ](?=[a-z]{2})"
)
_LETTERS_SAMPLE = 2_000_000
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_INDENT = re.compile(" +")
_QUOTED = re.compile(r'"[^"]*"')
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b]")
_SAMPLE = 20_000


def delimited_rows(text: str) -> tuple[list[list[Any]], str]:
    """The rows, and the delimiter that was found."""
    if "\x00" in text or len(_CONTROL.findall(text[:_SAMPLE])) > 20:
        raise refusal(
            Text("The file is neither text nor a workbook. Save it as XLSX, XLS, ODS, CSV or TSV.")
        )
    if rows := aligned_rows(text):
        return rows, " "
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared else "\t" if is_packed(text) else _delimiter(text[:_SAMPLE])
    text = text[declared.end() :] if declared else text
    check_cells(text.count(delimiter) + max(text.count("\n"), text.count("\r")))
    rows = _rows(text, delimiter)
    if is_packed(text):
        rows = unpacked(rows)
    check_cells(len(rows) * max(map(len, rows), default=0))
    return rows, delimiter


def decoded(data: bytes, findings: Findings) -> str:
    """The text, without a byte-order mark or an end-of-file mark."""
    return _decoded(data, findings).lstrip("\ufeff").rstrip("\x00\x1a")


def _decoded(data: bytes, findings: Findings) -> str:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeError:
            raise refusal(
                Text("The file starts as {encoding} text, but is damaged or cut short."),
                encoding=encoding.upper(),
            ) from None
    try:
        return data.decode()
    except UnicodeError:
        texts = {name: _in_code_page(data, page) for page, name in _CODE_PAGES.items()}
    name = max(texts, key=lambda page: len(_IN_A_WORD.findall(texts[page][:_LETTERS_SAMPLE])))
    findings.note(
        Text("The text is not UTF-8; it was read as {name}."),
        name=name,
    )
    return texts[name]


def _in_code_page(data: bytes, page: str) -> str:
    """Any UTF-8 among the bytes survives, as where rows of two files were pasted together."""
    letters = {0xDC00 + byte: bytes([byte]).decode(page, "replace") for byte in range(128, 256)}
    mixed = data.decode("utf-8", "surrogateescape")
    has_utf8 = mixed.startswith("\ufeff") or any(letter in mixed for letter in _SPANISH_LETTERS)
    return mixed.translate(letters) if has_utf8 else data.decode(page, "replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every Latin letter.
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and not odd.count(0):
        return "utf-16-be"
    return None


def _delimiter(sample: str) -> str:
    """The one that gives the most fields that are neither prose nor hold another delimiter."""
    lines = _QUOTED.sub("q", sample).splitlines()

    def clean_fields(delimiter: str) -> int:
        fields = (f.strip() for line in lines if delimiter in line for f in line.split(delimiter))
        return sum(
            field.count(" ") < 4 and field.strip(",") == field and not set(field) & set(";\t|")
            for field in fields
        )

    return max(_DELIMITERS, key=clean_fields)


def _rows(text: str, delimiter: str) -> list[list[str]]:
    def parsed(*, strict: bool) -> list[list[str]]:
        lines = io.StringIO(text, newline="")
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
        if "\n " not in text:
            return list(reader)
        # The reader drops the indentation that tells a label's level.
        rows, start = [], 0
        for row in reader:
            if row and (indent := _INDENT.match(text, start)):
                row[0] = indent[0] + row[0]
            rows.append(row)
            start = lines.tell()
        return rows

    unclosed = Text("A quotation mark is opened and never closed, or a cell is far too long.")
    try:
        return parsed(strict=True)
    except csv.Error:
        try:
            rows = parsed(strict=False)
        except csv.Error:
            raise refusal(unclosed) from None
    # Space after a closing quote is harmless, but a quote left open swallows the rows below.
    for number, row in enumerate(rows, 1):
        if any("\n" in cell or "\r" in cell for cell in row):
            raise IntakeError([Problem(unclosed, row=number)])
    return rows
