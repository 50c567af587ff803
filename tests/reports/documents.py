"""A written report as its reader finds it."""

import io
import re
import shutil
import subprocess

import docx
import pytest
from docx.table import Table

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
needs_writer = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


class Word:
    def __init__(self, data):
        self.file = docx.Document(io.BytesIO(data))
        self.text = "\n".join(paragraph.text for paragraph in self.file.paragraphs)
        self.tables, caption = {}, ""
        for block in self.file.iter_inner_content():
            if isinstance(block, Table):
                self.tables[caption] = [[cell.text for cell in row.cells] for row in block.rows]
            elif block.style.name == "Caption":
                caption = block.text.partition(". ")[2]

    def styled(self, style):
        return [each.text for each in self.file.paragraphs if each.style.name == style]

    def table(self, title):
        """The last with such a caption, which is the annex's if there are two."""
        return [rows for caption, rows in self.tables.items() if caption.startswith(title)][-1]


def pages_of(pdf):
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    )
    return [re.sub(r"\s+", " ", page) for page in text.stdout.decode().split("\f")[:-1]]


def unmarked(words):
    return words.rstrip("ᵃᵐᵖ")


def number(words):
    """Of the English report."""
    return float(unmarked(words).replace(",", "").replace("−", "-"))


def prose(document):
    """All that a composed document says outside its tables."""
    parts = []
    for block in document.blocks:
        parts += [getattr(block, "text", ""), *getattr(block, "items", ())]
    return " ".join(filter(None, parts))
