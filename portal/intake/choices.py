"""The answers that a file may need, by key."""

import hashlib
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from portal.intake.checks.age_groups import MISSING, YOUNGEST
from portal.intake.checks.meaning import AS_GIVEN, MEANINGS
from portal.intake.checks.new_list import NESTED
from portal.intake.checks.open_groups import LAST_AGES, OLDEST_RATES
from portal.intake.checks.sum_tolerance import DISAGREEING
from portal.intake.checks.totals import UNDIVIDED
from portal.intake.checks.units import BASES, UNITS
from portal.intake.checks.years import PERIODS
from portal.intake.findings import NOWHERE, Findings
from portal.intake.labels.dates import years_chosen
from portal.intake.labels.members import Members
from portal.intake.labels.number_formats import MARKS
from portal.intake.labels.territories import FROM_FILE, NUMBERINGS
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.corrections import answers_under, header_range
from portal.intake.layout.grids import roles_for
from portal.intake.layout.missing_columns import ACROSS, IN_COLUMN
from portal.intake.layout.selection import AS
from portal.intake.layout.unknown_labels import OTHERS
from portal.intake.problems import IntakeError, Question, matching, refusal
from portal.intake.words import quote, slug
from projections.catalogue.registry import INPUT_KINDS
from projections.report import Note
from projections.text import Text, listed

_DIMENSIONS = {dimension.name for kind in INPUT_KINDS.values() for dimension in kind.dimensions}


class Choice(NamedTuple):
    answers: tuple[str, ...]
    """Empty where they depend on the file."""
    asked_when: str


CHOICES: Mapping[str, Choice] = {
    "decimal": Choice(tuple(MARKS), "Numbers such as `58.309` pass every check either way"),
    "per": Choice(tuple(BASES), "Rates are too high to be per person, and several bases fit"),
    "unit": Choice(
        tuple(UNITS), "A title, heading or note of counts speaks of thousands or millions"
    ),
    "meaning": Choice(
        MEANINGS, "A heading, a title or the figures' shape is that of another input"
    ),
    "level": Choice((), "Fertility is given as shares by age. The answer is the TFR: `1.8`"),
    "numbering": Choice(
        tuple(NUMBERINGS), "Departments are numbered, and the counts suggest alphabetical order"
    ),
    "dates": Choice(("day-first", "month-first"), "A date such as `01/06/2004` could be either"),
    "m": Choice(("male", "female"), "The only sex is `M`: masculino or mujer"),
    "missing": Choice(tuple(MISSING), "A table of events lacks some ages, or a sex"),
    "totals": Choice(tuple(UNDIVIDED), "Some rows have detail, and others only a total"),
    "across": Choice((), "Column headings fit several dimensions. The answer is one's name"),
    "column": Choice((), "Several columns could hold the figures. The answer is its heading"),
    "sheet": Choice(
        (),
        "Several sheets give the same rows. The answer is a sheet's name, or `one-per-territory`",
    ),
    "columns": Choice((), "Groups of columns have the same labels. A group's heading, or `add-up`"),
    "years": Choice(
        (), "Only some years have problems; or unasked: `2011`, `1997-`, `-2019,2022-`"
    ),
    "day": Choice((), "A year has several dates. The answer is a month and day: `07-01`"),
    "periods": Choice(PERIODS, "Years are periods, such as `1950-1955` or `2019/20`"),
    "last_age": Choice(tuple(LAST_AGES), "The last age has no `+`, and may not be the open group"),
    "youngest": Choice(tuple(YOUNGEST), "A kind that needs all ages starts after birth"),
    "oldest": Choice(tuple(OLDEST_RATES), "Death rates past 90 are absent or impossible"),
    "sums": Choice(tuple(DISAGREEING), "Totals differ from their parts by more than rounding"),
    "nested": Choice(tuple(NESTED), "In a list made from the file, some territories add up others"),
    "header": Choice((), "No header is found; or unasked. The answer is its rows: `5`, `5-6`"),
}
FAMILIES: Mapping[str, Choice] = {
    "rows.COLUMN": Choice(
        (),
        "A column tells sets of figures apart; or unasked. The answer is one of its values, "
        "several with commas, `add-up`, or `as-` and a dimension's name",
    ),
    "role.COLUMN": Choice((), "Unasked. The answer is a dimension's name, `value` or `ignore`"),
    "label.DIMENSION.LABEL": Choice(
        (), "A label is not known. The answer is a member, `total`, `unknown` or `leave-out`"
    ),
    "others.DIMENSION": Choice(OTHERS, "More than three labels are not known"),
}
EXPORTED = "exported"
"""The checksum of the tidy file that `export` wrote beside the answers of its original."""
_OF_ONE_FILE = (
    "years",
    "sums",
    "youngest",
    "numbering",
    "nested",
    "decimal",
    "unit",
    "per",
    "level",
    EXPORTED,
)
"""Answers that would change another file's figures unnoticed, if wrong for it."""
_SCALING = {"unit": "units", "per": "1"}


def resolved(choices: Mapping[str, str]) -> dict[str, str]:
    """Answers that point at a column, as the corrections that they amount to."""
    own = {}
    for key, answer in choices.items():
        if key.startswith("rows.") and answer.startswith(AS) and answer[len(AS) :] in _DIMENSIONS:
            own["role." + key.removeprefix("rows.")] = answer.removeprefix(AS)
        elif key in _DIMENSIONS and answer.startswith(IN_COLUMN):
            own["role." + answer.removeprefix(IN_COLUMN)] = key
        elif key in _DIMENSIONS and answer == ACROSS:
            own["across"] = key
        else:
            own[key] = answer
    return own


def for_export(choices: Mapping[str, str], tidy: bytes) -> dict[str, str]:
    """A file's answers, marked so that they are not applied to its tidy form a second time."""
    # Next year's file must not be taken for this year's.
    own = {
        key: a for key, a in choices.items() if key not in ("year", "date") or not a[:1].isdigit()
    }
    return {**own, EXPORTED: hashlib.sha256(tidy).hexdigest()} if own else {}


def applicable(choices: Mapping[str, str], data: bytes, vocabulary: Vocabulary) -> dict[str, str]:
    """Exported answers are for the next original. The tidy file already has them applied."""
    own = {key: answer for key, answer in choices.items() if key != EXPORTED}
    headings = set(
        re.split(r"[,;\t]", data[:500].decode("utf-8-sig", "replace").partition("\n")[0].strip())
    )
    names = {*vocabulary.members, *(column.name for column in vocabulary.kind.columns)}
    if EXPORTED not in choices or not headings <= names:
        return own
    if hashlib.sha256(data).hexdigest() == choices[EXPORTED]:
        return {
            key: answer for key, answer in own.items() if key == "youngest" or answer == AS_GIVEN
        }
    if scaling := [key for key, plain in _SCALING.items() if own.get(key, plain) != plain]:
        raise refusal(
            Text(
                "The file has changed since it was exported with its figures already converted. If "
                "they still are, remove the answer “{key}”. If not, remove “exported”."
            ),
            key=scaling[0],
        )
    about_layout = ("rows", "role", "header", "sheet", "column", "columns", "across", "decimal")
    own = {key: answer for key, answer in own.items() if key.partition(".")[0] not in about_layout}
    return {key: a for key, a in own.items() if a != ACROSS and not a.startswith(IN_COLUMN)}


def reusable(
    error: IntakeError, earlier: Mapping[str, str], given: Mapping[str, str]
) -> dict[str, str]:
    """The answers for the file before that bear on a refusal, and hold from year to year."""
    lasting = {
        key: answer
        for key, answer in earlier.items()
        if key not in given and answer != FROM_FILE and key not in _OF_ONE_FILE
        if key not in _DIMENSIONS or answer == ACROSS or answer.startswith(IN_COLUMN)
    }
    asked = {
        question.key: answer
        for question in error.questions
        if (answer := lasting.get(question.key))
        if question.other or matching(answer, question.options)
    }
    is_lost = any(q.key in {"header", "column", *_DIMENSIONS} for q in error.questions)
    told = {key: a for key, a in lasting.items() if key == "header" or key.startswith("role.")}
    return asked or (told if is_lost else {})


def as_reused(error: IntakeError, answers: Mapping[str, str]) -> list[Note]:
    """Say which of a refusal's questions the file before has answered."""
    corrections = (question for grid in error.grids[:1] for question in grid.corrections)
    questions = {question.key: question for question in (*corrections, *error.questions)}
    text = Text("Answered as for the file before: {question} {answer}.")
    notes = []
    for key, answer in answers.items():
        question = questions.get(key) or Question(key, Text(key, key), {})
        words = text.format(question=question.text, answer=question.answer_name(answer))
        notes.append(Note(level="note", text=words))
    return notes


def reminding(question: Question, earlier: Mapping[str, str]) -> Question:
    """An answer that is not safe to take over unasked is still worth knowing."""
    if not (answer := earlier.get(question.key)) or answer == FROM_FILE:
        return question
    text = Text("{question} For the file before, the answer was {answer}.")
    return replace(
        question, text=text.format(question=question.text, answer=question.answer_name(answer))
    )


def check_choices(vocabulary: Vocabulary, findings: Findings) -> None:
    """A misspelt answer is an error, never a silent default."""
    keys = [*CHOICES, *vocabulary.members]
    for key, answer in findings.choices.items():
        family, _, rest = key.partition(".")
        name, _, label = rest.partition(".")
        valid: Collection[str] = ()
        if key in keys:
            valid = CHOICES[key].answers if key in CHOICES else ()
        elif family == "role" and rest:
            valid = {*roles_for(vocabulary), "value"}
        elif family == "others" and rest in vocabulary.members:
            valid = OTHERS
        elif family == "label" and label and name in vocabulary.members:
            _take_label(label, answer, vocabulary.members[name], findings)
        elif family != "rows" or not rest:
            text = Text("There is no question “{key}”. There are: {valid}.")
            known = listed([*keys, *FAMILIES], most=40)
            findings.problem(NOWHERE, text, key=quote(key), valid=known)
        if key == "years" and not years_chosen(answer):
            valid = ("2011", "1997-", "1997-2019,2022-")
        elif key == "years" and not vocabulary.on_scale("year", "date"):
            findings.problem(NOWHERE, Text("“{kind}” has no years."), kind=vocabulary.kind.label)
        elif key == "header" and not header_range(answer):
            valid = ("5", "5-6")
        if valid and answer not in valid and (key, answer) != ("numbering", FROM_FILE):
            text = Text("“{answer}” is no answer to “{key}”. Expected one of: {valid}.")
            expected = listed(sorted(valid) if isinstance(valid, set) else valid, most=20)
            findings.problem(NOWHERE, text, answer=quote(answer), key=quote(key), valid=expected)
    findings.stop_if_unsettled()


def _take_label(label: str, answer: str, members: Members, findings: Findings) -> None:
    if answer == FROM_FILE:
        return
    if (member := members.meant_by(answer)) is None:
        findings.problem(NOWHERE, Text("{why}"), why=members.complaint(answer))
    else:
        members.answered[slug(label)] = member


def remember(names: Mapping[str, Mapping[str, str]], vocabulary: Vocabulary) -> None:
    """Names of another list of territories, or of another kind's dimensions, are passed over."""
    for members in vocabulary.members.values():
        own = _names_of(members, names)
        meanings = {label: members.meant_by(answer) for label, answer in own.items()}
        members.remembered = {label: m for label, m in meanings.items() if m is not None}


def recalled(names: Mapping[str, Mapping[str, str]], vocabulary: Vocabulary) -> dict[str, str]:
    """The names that served, as answers, so that the file reads the same without them."""
    return {
        f"label.{name}.{label}": answer
        for name, members in vocabulary.members.items()
        for label, answer in _names_of(members, names).items()
        if label in members.recalled
    }


def _names_of(members: Members, names: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    name = "department" if members.dimension.scale == "territory" else members.dimension.name
    return {slug(label): answer for label, answer in names.get(name, {}).items()}


def names_in(choices: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """The answers about labels, in the form that `read` takes as `names`."""
    names: dict[str, dict[str, str]] = {}
    for key, answer in answers_under("label", choices).items():
        name, _, label = key.partition(".")
        if answer != FROM_FILE and label != "blank":
            names.setdefault("department" if name in ("origin", "destination") else name, {})[
                label
            ] = answer
    return names
