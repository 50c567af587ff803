"""The difference between two projections goes to what was changed, and the parts add up."""

import pytest

from projections.decomposition import CAUSES, split_difference
from tests.projections import invented

NATIONAL = invented.frames(departments=False)
LARGER = NATIONAL | {"population": NATIONAL["population"].eval("value = value * 1.1")}
CHANGES = {
    "base": {"inputs": LARGER},
    "fertility": {"fertility": {"tfr_shift": 0.5}},
    "mortality": {"mortality": {"e0_shift": 3}},
    "migration": {"migration": {"net_total": 5000}},
}


def tables(**changes):
    return invented.run(**{"inputs": NATIONAL} | changes).tables


def total(tables, year=2030):
    return tables["population"].sel(department="UY", year=year).sum().item()


@pytest.fixture(scope="module")
def plain():
    return tables()


@pytest.mark.parametrize("cause", CAUSES)
def test_one_change_takes_the_whole_difference(plain, cause):
    other = tables(**CHANGES[cause])
    parts = split_difference(plain, other, "UY").loc[2030]
    assert parts.sum() == pytest.approx(total(other) - total(plain), abs=1e-5)
    assert parts[cause] == pytest.approx(parts.sum(), rel=0.005)


def test_several_changes_add_up_whichever_comes_first(plain):
    other = tables(**{k: v for change in CHANGES.values() for k, v in change.items()}, open_age=90)
    parts = split_difference(plain, other, "UY")
    assert parts.loc[2025].sum() == pytest.approx(total(other, 2025) - total(plain, 2025))
    assert (parts.loc[2030] > 0).all()
    assert (parts + split_difference(other, plain, "UY")).abs().max(axis=None) < 1e-6
    assert split_difference(plain, tables(step=5), "UY") is None
