"""Blank workbooks to fill in."""

import io

import xlsxwriter

from projections.catalogue.registry import INPUT_KINDS
from projections.territory import URUGUAY, Territory


def blank(kind: str, *, territory: Territory = URUGUAY, language: str = "es") -> bytes:
    spec, out = INPUT_KINDS[kind], io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        labels = [part.label.get(language) for part in (*spec.dimensions, *spec.columns)]
        book.add_worksheet().write_row(0, 0, labels)
    return out.getvalue()
