import numpy as np
import pytest

from projections.methods.raking import fit_margins, rake


def test_fitting_meets_both_margins_and_keeps_the_odds_ratio():
    fitted = fit_margins(np.array([[1.0, 2], [3, 4]]), np.array([10.0, 90]), np.array([55.0, 45]))
    np.testing.assert_allclose([fitted.sum(1), fitted.sum(0)], [[10, 90], [55, 45]])
    assert fitted[0, 0] * fitted[1, 1] / (fitted[0, 1] * fitted[1, 0]) == pytest.approx(4 / 6)


def test_raking_gives_the_cells_without_a_total_what_is_left():
    totals = [(np.ix_([0]), 5.0), (np.ix_([0, 1, 2]), 11.0)]
    np.testing.assert_allclose(rake(np.array([1.0, 1, 2]), np.ones(3), totals), [5, 2, 4])


def test_raking_from_nothing_follows_the_sizes():
    raked = rake(np.zeros(2), np.array([1.0, 3]), [(np.ix_([0, 1]), -8.0)])
    np.testing.assert_allclose(raked, [-2, -6])
