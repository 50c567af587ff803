import pytest
import xarray as xr

from portal.tables import storage
from tests.tables.samples import sample


@pytest.mark.parametrize("level", [0, 1])
def test_a_table_comes_back_identical_and_read_only(level):
    table = sample("births")
    found = storage.decode(storage.encode(table, level=level))
    xr.testing.assert_identical(found, table)
    assert not found.values.flags.writeable


def test_another_format_is_refused():
    with pytest.raises(ValueError, match="not a table"):
        storage.decode(b"cohorte-array 2\n")
