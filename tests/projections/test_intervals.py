"""The calibrated intervals hold what they claim, in the UN's series."""

import numpy as np
import pytest

from projections.analyses.uncertainty.calibration import stored
from tests import back_tests
from tests.needs import needs_data


@needs_data
@pytest.mark.parametrize(
    ("component", "least80", "most80", "least95", "worst_score"),
    [
        ("fertility", 75, 85, 92, 0.73),
        ("mortality", 72, 90, 90, np.inf),
        ("migration", 72, 90, 90, np.inf),
    ],
)
def test_the_back_test_meets_its_targets_and_is_what_the_public_is_told(
    component, least80, most80, least95, worst_score
):
    rows = back_tests.of_calibrated(component)
    score, name = back_tests.scored(rows := rows[rows.usual]), f"calibrated:{component}"
    assert least80 <= score.held80 <= most80
    assert score.held95 >= least95
    assert score.score <= worst_score
    assert back_tests.record({name: rows})[name] == stored()["record"][name]
