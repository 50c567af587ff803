"""The answers that a file may need, by key."""

from collections.abc import Mapping
from typing import NamedTuple

from portal.intake.checks.age_groups import MISSING
from portal.intake.checks.totals import UNDIVIDED
from portal.intake.checks.units import BASES, UNITS
from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels.number_formats import MARKS
from portal.intake.labels.territories import NUMBERINGS
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.words import quote
from projections.text import Text, listed


class Choice(NamedTuple):
    answers: tuple[str, ...]
    """Empty where they depend on the file."""
    asked_when: str


CHOICES: Mapping[str, Choice] = {
    "decimal": Choice(tuple(MARKS), "Numbers such as `58.309` pass every check either way"),
    "per": Choice(tuple(BASES), "Rates are too high to be per person, and several bases fit"),
    "unit": Choice(tuple(UNITS), "A title, heading or note of counts speaks of thousands"),
    "numbering": Choice(
        tuple(NUMBERINGS), "Departments are numbered, and the counts suggest alphabetical order"
    ),
    "dates": Choice(("day-first", "month-first"), "A date such as `01/06/2004` could be either"),
    "m": Choice(("male", "female"), "The only sex is `M`: masculino or mujer"),
    "missing": Choice(tuple(MISSING), "A table of events lacks some ages, or a sex"),
    "totals": Choice(tuple(UNDIVIDED), "Some rows have detail, and others only a total"),
    "across": Choice((), "Column headings fit several dimensions. The answer is one's name"),
    "column": Choice((), "Several columns could hold the figures. The answer is its heading"),
    "sheet": Choice((), "Several sheets give the same rows. The answer is a sheet's name"),
}


def check_choices(vocabulary: Vocabulary, findings: Findings) -> None:
    """A misspelt answer is an error, never a silent default."""
    keys = [*CHOICES, *vocabulary.members]
    for key, answer in findings.choices.items():
        valid = CHOICES[key].answers if key in CHOICES else ()
        if key not in keys:
            text = Text("There is no question “{key}”. There are: {valid}.")
            findings.problem(NOWHERE, text, key=quote(key), valid=listed(keys, most=30))
        elif valid and answer not in valid:
            text = Text("“{answer}” is no answer to “{key}”. Expected one of: {valid}.")
            findings.problem(NOWHERE, text, answer=quote(answer), key=key, valid=listed(valid))
    findings.stop_if_unsettled()
