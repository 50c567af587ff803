import numpy as np
import pytest

from projections.methods import heaping

AGES = np.arange(101)


def test_the_indices_reach_their_textbook_limits():
    assert heaping.whipple(np.ones(101)) == pytest.approx(100)
    assert heaping.whipple(1.0 * (AGES % 5 == 0)) == pytest.approx(500)
    assert heaping.myers(np.ones(101)) == pytest.approx(0)
    assert heaping.myers(1.0 * (AGES % 10 == 0)) == pytest.approx(90)


def test_blending_does_not_mistake_a_falling_pyramid_for_heaping():
    assert heaping.myers(np.exp(-0.04 * AGES)) < 0.3


def test_an_empty_place_has_no_index():
    assert np.isnan([heaping.whipple(np.zeros(101)), heaping.myers(np.zeros(101))]).all()


def test_smoothing_touches_only_the_chosen_ages_and_keeps_their_total():
    people = 200.0 - AGES + 40 * (AGES % 5 == 0)
    smoothed = heaping.moving_average(people, 30, 90, 5)
    np.testing.assert_array_equal(smoothed[:30], people[:30])
    np.testing.assert_array_equal(smoothed[91:], people[91:])
    assert smoothed.sum() == pytest.approx(people.sum())
    np.testing.assert_allclose(np.diff(smoothed[30:91], 2), 0, atol=1e-9)
