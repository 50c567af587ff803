import numpy as np

from projections.methods.area_shares import logistic_shares

DATES = np.array([2000.0, 2010.0])


def test_the_odds_change_by_the_same_factor_each_decade():
    shares = logistic_shares(
        np.array([[0.5, 0.5], [0.75, 0.25]]), DATES, np.array([1990, 2010, 2020])
    )
    np.testing.assert_allclose(shares[:, 0], [0.25, 0.75, 0.9])


def test_shares_approach_their_limits():
    given = np.array([[0.5, 0.5], [0.75, 0.25]])
    shares = logistic_shares(given, DATES, np.array([2300]), floor=0.1, ceiling=0.9)
    np.testing.assert_allclose(shares, [[0.9, 0.1]])


def test_an_area_that_appears_is_held_level_after_the_census():
    shares = logistic_shares(np.array([[1, 0], [0.7, 0.3]]), DATES, np.array([1990, 2005, 2050]))
    np.testing.assert_allclose(shares[:, 1], [0, 0.15, 0.3])
