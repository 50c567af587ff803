import pytest

from tests.needs import needs_data
from validation import projection
from validation.measured import missed


@pytest.mark.parametrize(
    "measure",
    [
        projection.sweden,
        *(
            pytest.param(measure, marks=needs_data)
            for measure in (projection.un_engine, projection.country, projection.departments)
        ),
    ],
)
def test_the_projection_reproduces_published_figures(measure):
    figures = list(measure())
    assert figures
    assert missed(figures) == []
