"""Read a person's file as a checked, tidy input."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from portal.intake.checks.cell_values import figures_of, numbers_written
from portal.intake.checks.new_list import as_frame, territory_in, wholes_in
from portal.intake.checks.pipeline import check
from portal.intake.checks.provisional import report_flags
from portal.intake.checks.records import Figures
from portal.intake.checks.years import offer_any_years, offer_sound_years
from portal.intake.choices import (
    EXPORTED,
    applicable,
    as_reused,
    check_choices,
    recalled,
    remember,
    reminding,
    resolved,
    reusable,
)
from portal.intake.files.sheets import Sheet, sheets_of
from portal.intake.findings import Findings
from portal.intake.labels.intermediates import with_intermediates
from portal.intake.labels.members import LEAVE_OUT
from portal.intake.labels.number_formats import MARKS, Written, evident_mark
from portal.intake.labels.territories import FROM_FILE
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.captions import Captions, captions_of
from portal.intake.layout.choose_tables import chosen_tables
from portal.intake.layout.grids import grids_of
from portal.intake.layout.indented import unindented
from portal.intake.layout.labelled_cells import Entries, entries_of
from portal.intake.layout.search import found_tables
from portal.intake.layout.sheet_table import SheetTable
from portal.intake.problems import Grid, IntakeError, Question, refusal
from portal.intake.words import as_text, fold, nearest, quote, suggestion
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import InputKind
from projections.report import Note
from projections.territory import URUGUAY, Territory
from projections.territory_changes import KIND as CHANGES
from projections.text import Text, listed


@dataclass(frozen=True)
class Reading:
    frame: pd.DataFrame
    """Tidy, as `projections.inputs.Inputs` describes."""
    notes: list[Note]
    """What was assumed, changed or left out. Warnings come first."""
    choices: dict[str, str] = field(default_factory=dict)
    """The answers under which the file reads the same again, beside `departments` if any."""
    offers: list[Question] = field(default_factory=list)
    """Questions that need no answer, such as whether to leave out a year that looks partial."""
    grids: list[Grid] = field(default_factory=list)
    """What each sheet's rows and columns were taken for."""
    departments: pd.DataFrame | None = None
    """The list of territories, if the answer `from-file` made one. `frame` has its codes."""


class _Attempt(NamedTuple):
    figures: Figures
    findings: Findings


@contextmanager
def _without_collection() -> Iterator[None]:
    """Cells all live to the end, and the collector's passes over them cost a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collection()
def read(
    kind: str,
    data: bytes,
    *,
    filename: str,
    territory: Territory = URUGUAY,
    choices: Mapping[str, str] | None = None,
    names: Mapping[str, Mapping[str, str]] | None = None,
    earlier: Mapping[str, str] | None = None,
) -> Reading:
    """IntakeError lists all that is wrong, and the questions whose answers go in `choices`.

    `names` gives labels that the office has explained before, by dimension:
    `{"department": {"Mdeo.": "UY-MO"}}`. They serve only where a label is not otherwise known.
    `earlier` holds the answers for the file that this one follows. Those that would hold for
    any file of its source are used, but only if their question comes up again. The others are
    only mentioned in the question.
    """
    spec, data = kind_named(kind), bytes(data)
    answers = {key: str(answer) for key, answer in (choices or {}).items()}
    given = applicable(answers, data, Vocabulary(spec, territory))
    opening = Findings({})
    check_choices(Vocabulary(spec, territory), Findings(resolved(given)))
    sheets = [unindented(sheet) for sheet in sheets_of(data, opening)]
    file = _File(spec, sheets, filename, names or {}, opening)
    if kind == CHANGES:
        territory = with_intermediates(territory, sheets, Vocabulary(spec, territory))
    reused: dict[str, str] = {}
    told: list[Note] = []
    while True:
        try:
            reading = file.reading(territory, given | reused)
        except IntakeError as error:
            if not (more := reusable(error, earlier or {}, given | reused)):
                error.questions = [reminding(one, earlier or {}) for one in error.questions]
                raise
            reused |= more
            told += as_reused(error, more)
        else:
            reading = replace(reading, notes=[*reading.notes, *told])
            # An exported file's answers are not its own, but are kept for the next original.
            is_exported = len(given) < len(answers.keys() - {EXPORTED})
            return replace(reading, choices=answers) if is_exported else reading


@dataclass(frozen=True)
class _File:
    """A file that has been opened, to be read under one set of answers or another."""

    kind: InputKind
    sheets: list[Sheet]
    filename: str
    names: Mapping[str, Mapping[str, str]]
    opening: Findings

    def reading(self, territory: Territory, choices: dict[str, str]) -> Reading:
        if FROM_FILE not in choices.values():
            return self._read(territory, choices)
        vocabulary, findings = self._start(territory, choices)
        found = found_tables(self.sheets, vocabulary, findings)
        tables = chosen_tables(self.sheets, found, self.filename, vocabulary, findings)
        if not (territory := territory_in(tables, vocabulary)).departments:
            raise refusal(Text("The file names no territories to make a list from."))
        # Subtotals that pass for territories keep the country's total from agreeing.
        trial = self._read(territory, choices | {"sums": "parts"})
        findings = Findings(choices)
        wholes = wholes_in(trial.frame, Vocabulary(self.kind, territory), findings)
        findings.stop_if_unsettled()
        if wholes:
            parts = tuple(part for part in territory.departments if part.code not in wholes)
            territory = replace(territory, departments=parts)
            choices = choices | {"others.department": LEAVE_OUT}
        reading = self._read(territory, choices)
        made = Text("The list of territories was made from the file ({count}): {names}.").format(
            count=len(territory.departments), names=listed(d.name for d in territory.departments)
        )
        return replace(
            reading,
            notes=[*reading.notes, Note(level="note", text=made)],
            departments=as_frame(territory),
            choices={key: answer for key, answer in reading.choices.items() if answer != FROM_FILE},
        )

    def _start(self, territory: Territory, choices: dict[str, str]) -> tuple[Vocabulary, Findings]:
        vocabulary = Vocabulary(self.kind, territory)
        findings = replace(self.opening.copy(), choices=resolved(choices))
        check_choices(vocabulary, findings)
        remember(self.names, vocabulary)
        return vocabulary, findings

    def _read(self, territory: Territory, choices: dict[str, str]) -> Reading:
        own = {key: answer for key, answer in choices.items() if answer != FROM_FILE}
        vocabulary, findings = self._start(territory, own)
        found: list[SheetTable] = []
        try:
            found = found_tables(self.sheets, vocabulary, findings)
            tables = chosen_tables(self.sheets, found, self.filename, vocabulary, findings)
            entries = entries_of(tables, vocabulary, findings)
            report_flags(tables, entries, vocabulary.main.name, findings)
            captions = captions_of(tables, self.filename, vocabulary)
            figures, findings = _read_figures(entries, captions, vocabulary, findings)
            offer_sound_years(entries, vocabulary.main.name, findings)
            findings.stop_if_unsettled()
        except IntakeError as error:
            error.grids = grids_of(self.sheets, found, vocabulary)
            raise
        offer_any_years(entries, findings)
        notes = sorted(findings.remarks.values(), key=lambda note: note.level != "warning")
        grids = grids_of(self.sheets, found, vocabulary)
        choices = choices | recalled(self.names, vocabulary)
        return Reading(figures.frame(), notes, choices, list(findings.offers.values()), grids)


def kind_named(name: str) -> InputKind:
    if name not in INPUT_KINDS:
        raise refusal(
            Text("There is no kind of input “{name}”.{hint} The kinds are: {kinds}."),
            name=quote(name),
            hint=suggestion(nearest_kind(name)),
            kinds=listed(INPUT_KINDS, most=len(INPUT_KINDS)),
        )
    return INPUT_KINDS[name]


def nearest_kind(name: str, cutoff: float = 0.6) -> str | None:
    known = {fold(words): k.name for k in INPUT_KINDS.values() for words in (*k.label, k.name)}
    return nearest(name, known, cutoff)


def _read_figures(
    entries: Entries, captions: Captions, vocabulary: Vocabulary, findings: Findings
) -> _Attempt:
    """Read under the decimal mark that the file shows, or the only one that passes the checks."""
    numbers = numbers_written(entries, vocabulary)

    def attempt(mark: str) -> _Attempt:
        own = findings.copy()
        figures = figures_of(entries, numbers, mark, vocabulary, own)
        if figures.values and "sheet" not in own.questions:
            check(figures, captions, own)
        return _Attempt(figures, own)

    doubtful = next(
        (text for text, number in numbers.items() if number.point != number.comma), None
    )
    mark = findings.choices.get("decimal") or evident_mark(numbers.values())
    if mark or doubtful is None:
        return attempt(mark or "point")
    attempts = {mark: attempt(mark) for mark in MARKS}
    faults = {mark: tried.findings.problem_count for mark, tried in attempts.items()}
    mark = min(faults, key=faults.__getitem__)
    if len(set(faults.values())) == 1 and not (mark := _likeliest(entries, numbers, vocabulary)):
        question = _decimal_question(as_text(doubtful), numbers[doubtful])
        raise IntakeError(attempts["point"].findings.error().problems, [question])
    attempts[mark].findings.note(
        Text(
            "Numbers such as “{text}” could have either decimal mark. They were read as "
            "{value:.10g}, which alone fits the rest of the file."
        ),
        text=as_text(doubtful),
        value=getattr(numbers[doubtful], mark),
    )
    return attempts[mark]


def _likeliest(entries: Entries, numbers: dict[str, Written], vocabulary: Vocabulary) -> str:
    """Counts are whole, and a file that commas delimit has no decimal commas: `"17,373"`."""
    has_commas = all("." not in text for text in numbers)
    return "point" if vocabulary.kind.additive and has_commas and entries.delimiter == "," else ""


def _decimal_question(text: str, number: Written) -> Question:
    in_thousands = max(MARKS, key=lambda mark: abs(getattr(number, mark) or 0))
    whole = Text("{value:.10g}: the mark separates thousands")
    part = Text("{value:.10g}: the mark separates decimals")
    return Question(
        "decimal",
        Text(
            "“{text}” could have decimals or thousands, and nothing else in the file tells which. "
            "What is it worth?"
        ).format(text=text),
        {
            mark: (whole if mark == in_thousands else part).format(value=getattr(number, mark))
            for mark in MARKS
        },
    )
