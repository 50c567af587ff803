"""Mistakes made in whole revisions: none may reach a result in silence."""

import re

import pytest

from portal.intake.folder import read_folder
from projections.plan import compute
from tests.mistakes import MISTAKES, Mistake
from tests.paths import ROOT


def test_the_revision_that_they_are_made_in_raises_nothing(tmp_path):
    assert Mistake("").said(tmp_path / "sound") == []


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_is_named(name, tmp_path):
    said = MISTAKES[name].said(tmp_path / "revision")
    assert any(re.search(MISTAKES[name].cause, text) for text in said), said


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("typed-tfr", r"from 1\.80 in 2020 to 7\.10 in 2030"),
        ("overridden-target", r"mortality\.e0_target\) was not used"),
        ("partial-last-year", r"13,200.* 2022.*exclude_years|2022.*13,200.*exclude_years"),
        ("pandemic-jump-off", r"in 2021.*mortality\.exclude_years"),
    ],
)
def test_a_case_gets_its_warning(case, words):
    report = compute(read_folder(ROOT / "tests" / "cases" / case).revision)["main"].report
    warnings = [note.text.en for note in report.notes if note.level == "warning"]
    assert any(re.search(words, text) for text in warnings), warnings


def test_a_provisional_year_is_a_warning_of_its_file():
    notes = (
        read_folder(ROOT / "tests" / "cases" / "partial-last-year").files["births"].reading.notes
    )
    assert [note.text.en for note in notes if note.level == "warning"] == [
        "The file marks figures of these years as provisional: 2022."
    ]
