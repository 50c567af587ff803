import numpy as np
import pytest

from projections.methods import intercensal

STEPS = 4
START = np.array([[100.0] * 6 + [0] * 6])
BIRTHS = np.full((STEPS, 1), 100.0)
END = np.array([[100.0] * 10 + [0] * 2])


def only_births(births=BIRTHS):
    changes = np.zeros((*births.shape, 12))
    changes[..., 0] = births
    return changes


def test_a_cohort_in_both_censuses_takes_its_error_evenly():
    stocks, error = intercensal.close(START, only_births(), BIRTHS, END + 8 * np.eye(12)[6])
    assert [stocks[k, 0, 2 + k] for k in range(5)] == [100, 102, 104, 106, 108]
    assert error[0].tolist() == (8 * np.eye(12)[6]).tolist()


def test_a_cohort_born_between_them_takes_2k_less_1_over_2K_less_1():
    stocks, _ = intercensal.close(START, only_births(), BIRTHS, END + 10 * np.eye(12)[2])
    assert [stocks[1 + k, 0, k - 1] for k in (1, 2, 3)] == pytest.approx([102, 106, 110])


def test_a_cohort_with_more_deaths_than_people_never_goes_negative():
    changes, end = only_births(), END.copy()
    changes[0, 0, 6], changes[1, 0, 7], end[0, 9] = -180, -20, 0
    stocks, error = intercensal.close(START, changes, BIRTHS, end)
    assert error[0, 9] == 100
    assert [stocks[k, 0, 5 + k] for k in range(5)] == pytest.approx([100, 12.5, 0, 0, 0])


def test_the_residual_is_split_by_the_countrys_survival_and_timed_by_the_series():
    start, end, births = np.repeat(START, 2, 0), np.repeat(END, 2, 0), np.repeat(BIRTHS, 2, 1)
    end[:, 6] = 110, 70
    internal, abroad = intercensal.residual_migration(
        start, only_births(births), births, end, np.array([0.0, 3, 1, 0])
    )
    assert [internal[k, 0, 3 + k] for k in range(4)] == pytest.approx([5] * 4)
    assert [abroad[k, 1, 3 + k] for k in range(4)] == pytest.approx([0, -7.5, -2.5, 0])
    assert intercensal.cohort_totals(internal + abroad)[:, 6] == pytest.approx([10, -30])


def test_a_splice_is_relative_and_progressive():
    projected = np.stack([np.full((1, 12), 100.0 - 10 * k) for k in range(5)])
    end = projected[-1] * (1 + 0.2 * np.eye(12)[6])
    spliced = intercensal.splice(projected, projected[0], end, 11)
    assert [spliced[k, 0, 2 + k] for k in range(5)] == pytest.approx([100, 94.5, 88, 80.5, 72])
    assert spliced[2, 0, 5] == 80
