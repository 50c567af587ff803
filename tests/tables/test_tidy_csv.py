import pytest

from portal.tables.selection import select
from portal.tables.writers.tidy_csv import in_pieces, tidy_csv
from tests.tables.samples import sample


@pytest.mark.parametrize("cells", [1, 70, 10**9])
def test_a_table_written_in_pieces_has_the_same_bytes(cells):
    selection = select(sample("population"), {})
    pieces = list(in_pieces(selection, cells))
    assert b"".join(pieces) == tidy_csv(selection)
    assert (len(pieces) == 1) == (cells > selection.values.size)
