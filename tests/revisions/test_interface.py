"""A program written against any release keeps working. `upgrades/write.py` makes the records."""

import pytest

from projections import plan
from tests.revisions.upgrades import interface as recording
from tests.revisions.upgrades.interface import RECORDS, breaches, facts_in, interface


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.parent.name)
def test_nothing_that_a_release_offered_has_gone_or_narrowed(record):
    recorded = facts_in(record)
    assert len(recorded) > 1000
    assert breaches(recorded, interface()) == []


def test_a_new_name_is_public_only_if_the_docs_list_it(monkeypatch):
    monkeypatch.setattr(plan, "newcomer", lambda revision: None, raising=False)
    fact = "projections.plan.newcomer demands revision"
    assert fact not in interface()
    monkeypatch.setattr(recording, "listed_in_docs", lambda: {"projections.plan.newcomer"})
    assert fact in interface()


@pytest.mark.parametrize(
    ("breaks", "added", "removed"),
    [
        (True, "", "f takes x at 0"),
        (True, "f demands y", ""),
        (True, "s demands minimum 70", "s demands minimum 60"),
        (True, "s demands maximum 100", ""),
        (False, "s demands minimum 50", "s demands minimum 60"),
        (False, "", "f demands x"),
        (False, "f takes y at 1", ""),
        (False, "g demands x", ""),
    ],
)
def test_narrowing_is_told_from_widening(breaks, added, removed):
    recorded = {"f takes x at 0", "f demands x", "s takes integer", "s demands minimum 60"}
    assert bool(breaches(recorded, (recorded | {added}) - {removed, ""})) == breaks
