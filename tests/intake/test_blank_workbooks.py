import io
from itertools import product

import openpyxl
import pytest

from portal.intake.blank_workbooks import blank
from projections.catalogue.registry import INPUT_KINDS
from projections.territory import Department, Territory
from tests.intake.samples import THREE, reading, refused, said, saved

TYPED = {
    "year": [2011],
    "month": range(1, 13),
    "date": ["2011-10-04"],
    "age": ["0-4", "5-9", "10+"],
    "text": ["abc"],
}


def opened(kind, language, territory=THREE):
    return openpyxl.load_workbook(io.BytesIO(blank(kind, territory=territory, language=language)))


def choices(dimension, position, book):
    """What the column's drop-down list offers, or else something to type."""
    for rule in book.worksheets[0].data_validations.dataValidation:
        if rule.type == "list" and next(iter(rule.sqref)).min_col == position + 1:
            sheet, cells = rule.formula1.split("!")
            names = [row[0].value for row in book[sheet][cells.replace("$", "")]]
            return [name for name in names if name != THREE.name]
    return TYPED[dimension.scale]


@pytest.mark.parametrize("language", ["es", "en"])
@pytest.mark.parametrize("kind", INPUT_KINDS.values(), ids=INPUT_KINDS)
def test_a_filled_template_reads_back(kind, language):
    book = opened(kind.name, language)
    figures = ["Nombre" if c.is_text else c.maximum or 7 for c in kind.columns]
    rows = list(product(*(choices(d, n, book) for n, d in enumerate(kind.dimensions))))
    rows = [row for row in rows if not (row[1:] and row[0] == row[1] in THREE.names.values())]
    for row in rows:
        book.worksheets[0].append([*row, *figures])
    result = reading(kind.name, saved(book))
    assert list(result.frame) == [part.name for part in (*kind.dimensions, *kind.columns)]
    assert len(result.frame) == len(rows)
    assert result.frame[[c.name for c in kind.columns]].drop_duplicates().values.tolist() == [
        figures
    ]
    assert said(result, "warning") == ""


def test_optional_columns_may_be_left_empty():
    book = opened("births", "es")
    book.worksheets[0].append([None, 2011, None, None, None, 46712])
    assert reading("births", saved(book)).frame.to_dict("records") == [
        {"year": 2011, "value": 46712}
    ]


@pytest.mark.parametrize("kind", ["population", "departments", "migration_flows"])
def test_a_template_left_blank_says_so(kind):
    assert "no rows" in str(refused(kind, blank(kind, territory=THREE, language="es")))


def test_ages_are_text_and_names_are_never_formulas():
    book = opened("population", "es", Territory("XX", "País", (Department("A", "=HOY()"),)))
    assert book.worksheets[0].column_dimensions["D"].number_format == "@"
    assert (book["Listas"]["A2"].value, book["Listas"]["A2"].data_type) == ("=HOY()", "s")
