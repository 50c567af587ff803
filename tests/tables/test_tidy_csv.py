import pytest

from portal.tables.marks import CODES
from portal.tables.selection import select
from portal.tables.writers.tidy_csv import in_pieces, tidy_csv
from tests.tables.samples import registered_deaths, sample


@pytest.mark.parametrize("cells", [1, 70, 10**9])
def test_a_table_written_in_pieces_has_the_same_bytes(cells):
    selection = select(sample("population"), {})
    pieces = list(in_pieces(selection, cells))
    assert b"".join(pieces) == tidy_csv(selection)
    assert (len(pieces) == 1) == (cells > selection.values.size)


def test_each_piece_has_the_basis_of_its_own_figures():
    selection = select(registered_deaths(), {})
    pieces = in_pieces(selection, 1, with_basis=True)
    assert b"".join(pieces) == tidy_csv(selection, bases=CODES)
