"""A program written against any release keeps working. `upgrades/write.py` makes the records."""

from pathlib import Path

import pytest

from portal import __version__
from tests.revisions.upgrades.interface import breaches, interface

RECORDS = [
    record
    for record in sorted(Path(__file__).with_name("upgrades").glob("*/interface.txt"))
    if record.parent.name != __version__  # Until it is released, its new names may still change.
]


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.parent.name)
def test_nothing_that_a_release_offered_has_gone_or_narrowed(record):
    recorded = set(record.read_text("utf-8").splitlines())
    assert len(recorded) > 1000
    assert breaches(recorded, interface(with_imported=True)) == []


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
