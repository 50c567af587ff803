from portal.intake.reference import with_reference
from tests.paths import ROOT


def test_the_reference_in_the_docs_is_current():
    page = (ROOT / "docs" / "reference.md").read_text("utf-8")
    is_current = page == with_reference(page)
    assert is_current, "run: .venv/bin/python -m portal.intake.reference docs/reference.md"
