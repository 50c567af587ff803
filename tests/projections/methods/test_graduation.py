import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from projections.ages import age_group, age_labels, sum_ages
from projections.methods import graduation, life_table
from tests.needs import needs_data
from tests.paths import DATA
from tests.projections.invented import DEATH_RATES, people

GROUPINGS = [
    age_labels(85, 5),
    age_labels(100, 5),
    age_labels(70, 10),
    age_labels(90),
    ["0", "1-4", "5-14", "15-64", "65+"],
]


def groups_of(labels):
    return [age_group(label) for label in labels]


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.data(),
    st.sampled_from(GROUPINGS),
    st.sampled_from([graduation.split_counts, graduation.split_deaths, graduation.split_evenly]),
)
def test_every_group_keeps_its_total_and_no_age_is_negative(data, labels, split):
    count = st.one_of(st.just(0), st.integers(0, 5), st.integers(0, 10**7))
    counts = np.array(
        data.draw(st.lists(count, min_size=len(labels), max_size=len(labels))), dtype=float
    )
    single = split(counts, groups_of(labels), 100)
    assert single.shape == (101,)
    assert (single >= 0).all()
    assert sum_ages(single, groups_of(labels)) == pytest.approx(counts, rel=1e-9, abs=1e-9)


def test_a_smooth_population_is_recovered_even_inside_an_open_group_at_85():
    truth, groups = people()[0], groups_of(age_labels(85, 5))
    single = graduation.split_counts(sum_ages(truth, groups), groups)
    assert np.abs(single - truth)[:, :85].sum() < 0.003 * truth[:, :85].sum()
    assert np.abs(single - truth)[:, 85:].sum() < 0.06 * truth[:, 85:].sum()


@needs_data
def test_the_oldest_of_the_2011_census_are_recovered_from_85_and_over():
    census = pd.read_csv(DATA / "censuses" / "national_single_age.csv").query(
        "date == '2011-10-04'"
    )
    truth, groups = census["value"].to_numpy(float).reshape(2, 101), groups_of(age_labels(85, 5))
    single = graduation.split_counts(sum_ages(truth, groups), groups)
    assert np.abs(single - truth)[:, 85:].sum() < 0.05 * truth[:, 85:].sum()


def test_most_deaths_under_five_are_infants():
    single = graduation.split_deaths(np.array([100.0, 10, 500]), groups_of(["0-4", "5-9", "10+"]))
    assert 80 < single[0] < 90


@pytest.mark.parametrize(
    "starts", [[0, 1, *range(5, 90, 5)], list(range(0, 105, 5)), list(range(86))]
)
def test_opening_a_life_table_keeps_its_survivors_and_life_expectancy(starts):
    abridged = life_table.from_rates(DEATH_RATES).abridged(starts)
    rates = graduation.complete_rates(abridged)
    again = life_table.from_rates(rates).abridged(starts)
    assert again.lx == pytest.approx(abridged.lx)
    assert again.ex[:, -1] == pytest.approx(abridged.ex[:, -1])
    assert rates[:, 10:85] == pytest.approx(DEATH_RATES[:, 10:85], rel=0.08)
