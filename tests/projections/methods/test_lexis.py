import numpy as np
import pytest

from projections.methods import lexis

AGES = np.arange(101)
PEOPLE = 1000 * np.exp(-((AGES / 80) ** 5))[None]
DEATHS = PEOPLE * (0.001 + 0.008 * (AGES == 0))


def test_half_of_an_ages_deaths_belong_to_the_older_cohort_but_few_infants_do():
    deaths = np.array([100.0, 0, 40, 0, 10])
    np.testing.assert_allclose(lexis.deaths_by_cohort(deaths), [87, 13, 20, 20, 10])


def test_a_short_period_leaves_most_deaths_at_their_own_age():
    np.testing.assert_allclose(lexis.deaths_by_cohort(np.array([0, 80.0, 0]), 0.25), [0, 70, 10])


@pytest.mark.parametrize(("move", "sign"), [(lexis.move_forward, 1), (lexis.move_back, -1)])
def test_a_move_keeps_the_balancing_equation(move, sign):
    moved = move(PEOPLE, 0.3, np.array([310.0]), 0.3 * DEATHS, -0.002 * PEOPLE)
    change = 310 - 0.3 * DEATHS.sum() - 0.002 * PEOPLE.sum()
    assert moved.sum() == pytest.approx(PEOPLE.sum() + sign * change)


def test_a_large_cohort_moves_with_time():
    people, none = np.zeros((1, 101)), np.zeros((1, 101))
    people[0, 30] = 100
    later = lexis.move_forward(people, 0.25, np.zeros(1), none, none)
    earlier = lexis.move_back(people, 0.25, np.zeros(1), none, none)
    assert later[0, 29:32].tolist() == [0, 75, 25]
    assert earlier[0, 29:32].tolist() == [25, 75, 0]


def test_an_overdrawn_old_cohort_is_paid_for_by_its_neighbours():
    people = np.ones(101)
    people[99] = -3
    kept = lexis.without_negatives(people)
    assert (kept[99], kept[84], kept.sum()) == (0, 1, pytest.approx(people.sum()))
