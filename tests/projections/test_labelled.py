"""The quick ways of labelling and reindexing give what xarray's own do."""

import numpy as np
import pytest
import xarray as xr

from projections.labelled import labelled, reindexed

MEMBERS = {"department": ["A", "B"], "year": np.array([2020, 2021, 2022])}
VALUES = np.arange(6.0).reshape(2, 3)


def test_labels_are_xarrays():
    expected = xr.DataArray(VALUES, MEMBERS, name="births", attrs={"period": "x"})
    found = labelled(VALUES, MEMBERS, "births", {"period": "x"})
    xr.testing.assert_identical(found, expected)
    xr.testing.assert_identical(found.sel(year=2021) + found, expected.sel(year=2021) + expected)
    with pytest.raises(ValueError, match="do not fit"):
        labelled(VALUES.T, MEMBERS)


@pytest.mark.parametrize(
    "members",
    [
        {"year": range(2019, 2022)},
        {"department": ["B", "C", "A"], "year": [2022]},
        {"department": ["A", "B"]},
    ],
)
def test_reindexing_is_xarrays_and_copies(members):
    array = xr.DataArray(VALUES, MEMBERS, name="births").assign_coords(sex="male")
    found = reindexed(array, **members)
    xr.testing.assert_identical(found, array.reindex(members))
    assert not np.shares_memory(found.values, VALUES)
