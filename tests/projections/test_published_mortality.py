import pytest

from tests.needs import needs_data
from validation import mortality
from validation.measured import missed


@needs_data
@pytest.mark.parametrize(
    "measure", [mortality.revision_2025, mortality.new_zealand, mortality.model_family]
)
def test_mortality_reproduces_published_figures(measure):
    figures = list(measure())
    assert figures
    assert missed(figures) == []
