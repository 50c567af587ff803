import pytest

from tests.needs import needs_data
from validation import migration
from validation.measured import missed


@needs_data
@pytest.mark.parametrize(
    "measure", [migration.aargau, migration.revision_2025, migration.new_zealand]
)
def test_migration_reproduces_published_figures(measure):
    figures = list(measure())
    assert figures
    assert missed(figures) == []
