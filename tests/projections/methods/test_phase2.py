import numpy as np
import pandas as pd
import pytest

from projections.methods import phase2
from projections.methods.phase3 import World

YEARS = np.arange(1953, 2023, 5)
NOISE = np.array([0.15, 5, 0.02, 0.02, 1])
WORLD = phase2.Decline(np.array([-0.7, 0.3, -1, 0.5, 1.5]), np.full(5, 0.5), NOISE)
AFTER = World(*(np.array([value]) for value in (1.8, 0.05, 0.7, 0.05, 0.05)))


def paths(own, world=WORLD, periods=13, count=150, seed=1):
    return phase2.simulate(
        world, AFTER, own, after_period=5, periods=periods, count=count, seed=seed
    )


def test_the_decline_is_a_tenth_of_its_pace_at_either_end_and_whole_between():
    theta = np.zeros((1, 6))  # A pace of 1.375, an end at 1.75, and three equal spans.
    falls = phase2.expected_fall(np.array([[7.75, 4.75, 1.75, 0.9]]), theta, np.array([7.75]))
    assert falls[0] == pytest.approx(1.375 * np.array([0.1, 0.976, 0.1, 0]), abs=0.002)


def test_the_fit_finds_the_pace_and_the_noise_of_a_simulated_world():
    panel = np.vstack([np.full(150, 6.5), paths(pd.Series([6.5], YEARS[:1]))])
    falls = phase2.Falls.of([pd.Series(tfr, YEARS) for tfr in panel.T])
    fitted = phase2.fit_decline(falls, seed=1, iterations=900)
    assert fitted.means[0] == pytest.approx(-0.7, abs=0.25)
    assert fitted.noise[0] == pytest.approx(0.15, abs=0.04)


def test_a_country_keeps_its_own_pace_and_then_settles():
    slow, fast = (pd.Series(4.5 + pace * np.arange(4)[::-1], YEARS[:4]) for pace in (0.3, 0.6))
    slow, fast = (np.median(paths(own, periods=30, count=500), axis=1) for own in (slow, fast))
    assert fast[1] < slow[1] - 0.2 < 4
    assert fast[-1] == pytest.approx(1.8, abs=0.05)
