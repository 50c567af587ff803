import numpy as np
import pytest

from portal.tables.layout import read_layout
from portal.tables.selection import select
from tests.tables.samples import sample

BIRTHS = sample("births")


@pytest.mark.parametrize(
    ("filters", "rows", "columns"),
    [
        ({}, ("department", "sex"), ("year",)),
        ({"year": "2020"}, ("department",), ("sex",)),
        ({"department": "UY", "sex": "total"}, ("year",), ()),
        ({"rows": "year"}, ("year",), ("department", "sex")),
        ({"columns": "sex,department"}, ("year",), ("sex", "department")),
        ({"columns": ""}, ("department", "year", "sex"), ()),
    ],
)
def test_every_cell_is_under_its_own_headings(filters, rows, columns):
    selection = select(BIRTHS, filters)
    grid = selection.grid
    assert (grid.rows.dims, grid.columns.dims) == (rows, columns)
    assert np.isfinite(grid.values).sum() == np.isfinite(selection.values).sum()
    for row, figures in zip(grid.rows.keys(), grid.values, strict=True):
        for column, figure in zip(grid.columns.keys(), figures, strict=True):
            place = grid.fixed | dict(zip(rows + columns, row + column, strict=True))
            alone = select(BIRTHS, {dim: str(member) for dim, member in place.items()})
            np.testing.assert_equal(figure, alone.values.item())


def test_a_few_long_series_go_down_the_page():
    members = {"year": range(1996, 2026), "sex": ["male", "female"], "age": ["0-14", "15+"]}
    layout = read_layout(members, {})
    assert (layout.rows, layout.columns) == (("year",), ("sex", "age"))
    assert read_layout(members | {"age": list("abcd")}, {}).columns == ("year",)


def test_rows_and_columns_with_no_figure_are_left_out():
    grid = select(BIRTHS, {"department": "Salto", "year": "2023-2024"}).grid
    assert grid.columns.keys() == [(2023,)]
    assert grid.rows.keys(1) == [("male",)]
