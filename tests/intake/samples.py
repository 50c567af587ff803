"""Simulated tables, and ways to save them as people do."""

import csv
import io
from itertools import product

import odf.opendocument
import odf.table
import openpyxl
import pytest
import xlwt
from odf.text import P

from portal.intake.problems import IntakeError
from portal.intake.reading import read
from projections.territory import URUGUAY, Territory

THREE = Territory("UY", "Uruguay", URUGUAY.departments[:3])
NAMES = {department.code: department.name for department in THREE.departments}
YEARS = (2010, 2011, 2012)
SEXES = {"male": "Hombres", "female": "Mujeres"}
AGES = {"0-4": "0 a 4", "5-9": "5 a 9", "10-14": "10 a 14", "15+": "15 y más"}
POPULATION = {
    key: 9000.0 - 97 * n + n % 7 for n, key in enumerate(product(NAMES, YEARS, SEXES, AGES))
}


def people(department=None, year=None, sex=None, age=None):
    """The simulated population, added up over whatever is not given."""
    wanted = (department, year, sex, age)
    return sum(
        value
        for key, value in POPULATION.items()
        if all(w in (None, own) for w, own in zip(wanted, key, strict=True))
    )


def as_csv(rows, delimiter=",", encoding="utf-8", newline="\n"):
    out = io.StringIO()
    whole = [[int(c) if isinstance(c, float) and c % 1 == 0 else c for c in row] for row in rows]
    csv.writer(out, delimiter=delimiter, lineterminator=newline).writerows(whole)
    return out.getvalue().encode(encoding)


def _sheets(rows):
    return rows if isinstance(rows, dict) else {"Hoja1": rows}


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def as_xlsx(rows, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in _sheets(rows).items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for line in lines:
            sheet.append([None if cell == "" else cell for cell in line])
    return saved(book)


def as_xls(rows):
    book = xlwt.Workbook()
    for name, lines in _sheets(rows).items():
        sheet = book.add_sheet(name)
        for r, line in enumerate(lines):
            for c, cell in enumerate(line):
                sheet.write(r, c, cell)
    return saved(book)


def as_ods(rows):
    book = odf.opendocument.OpenDocumentSpreadsheet()
    for name, lines in _sheets(rows).items():
        table = odf.table.Table(name=name)
        for line in lines:
            row = odf.table.TableRow()
            for cell in line or [""]:
                if isinstance(cell, str):
                    element = odf.table.TableCell(valuetype="string")
                    element.addElement(P(text=cell))
                else:
                    element = odf.table.TableCell(valuetype="float", value=cell)
                row.addElement(element)
            table.addElement(row)
        book.spreadsheet.addElement(table)
    return saved(book)


def reading(kind, content, territory=THREE, filename="datos", **choices):
    """Read bytes, CSV text, or rows."""
    if not isinstance(content, bytes):
        content = content.encode() if isinstance(content, str) else as_csv(content)
    return read(kind, content, filename=filename, territory=territory, choices=choices)


def cells(result, column="value"):
    """A reading's figures by their members."""
    frame = result.frame
    keys = frame.iloc[:, : list(frame).index(column)].itertuples(index=False, name=None)
    return {k[0] if len(k) == 1 else k: v for k, v in zip(keys, frame[column], strict=True)}


def said(result, level=None):
    return "\n".join(note.text.en for note in result.notes if level in (None, note.level))


def refused(kind, content, **options):
    with pytest.raises(IntakeError) as caught:
        reading(kind, content, **options)
    return caught.value


def asked(kind, content, **options):
    """The only question that a file without problems raises."""
    error = refused(kind, content, **options)
    assert error.problems == []
    (question,) = error.questions
    return question
