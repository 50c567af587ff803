import numpy as np
import pytest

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


def test_rows_and_columns_with_no_figure_are_left_out():
    grid = select(BIRTHS, {"department": "Salto", "year": "2023-2024"}).grid
    assert grid.columns.keys() == [(2023,)]
    assert grid.rows.keys(1) == [("male",)]
