"""Probabilistic fertility and school age against bayesTFR, the UN and ANEP."""

import pandas as pd
import pytest

from tests.needs import needs_data
from tests.paths import FIGURES
from validation import school_age, uncertainty


def assert_within_limits(figures):
    limited = [figure for figure in figures if figure.limit is not None]
    assert limited
    assert [figure for figure in limited if not figure.measured <= figure.limit] == []


def test_the_school_age_example_gives_aneps_projection():
    births = school_age.school_year_births(school_age.EXAMPLE)
    assert_within_limits([births, *school_age.bundled_example()])


def test_the_school_age_example_starts_from_aneps_estimates():
    given = pd.read_csv(school_age.EXAMPLE / "school_age_population.csv").query("year <= 2021")
    published = pd.read_csv(FIGURES / "anep_table2_school_age_2000_2021.csv")
    assert given.equals(published)


@needs_data
@pytest.mark.parametrize(
    "measure",
    [
        school_age.from_registers,
        school_age.against_the_census,
        uncertainty.against_bayestfr,
        uncertainty.uruguay_2050,
    ],
)
def test_against_published_results(measure):
    assert_within_limits(measure())


@needs_data
def test_the_stored_parameters_give_the_uns_uruguay():
    assert_within_limits(uncertainty.uruguay_2050(stored=True))
