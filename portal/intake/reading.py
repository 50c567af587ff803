"""Read a person's file as a checked, tidy input."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

import pandas as pd

from portal.intake.checks.cell_values import figures_of, numbers_written
from portal.intake.checks.pipeline import check
from portal.intake.checks.records import Figures
from portal.intake.choices import check_choices
from portal.intake.files.sheets import sheets_of
from portal.intake.findings import Findings
from portal.intake.labels.number_formats import MARKS, Written, evident_mark
from portal.intake.labels.titles import says_in_thousands
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.choose_tables import chosen_tables
from portal.intake.layout.labelled_cells import Entries, entries_of
from portal.intake.layout.sheet_table import Table
from portal.intake.problems import IntakeError, Question, refusal
from portal.intake.words import as_text, fold, nearest, quote, suggestion
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import InputKind
from projections.report import Note
from projections.territory import URUGUAY, Territory
from projections.text import Text, listed


@dataclass(frozen=True)
class Reading:
    frame: pd.DataFrame
    """Tidy, as `projections.inputs.Inputs` describes."""
    notes: list[Note]
    """What was assumed, changed or left out. Warnings come first."""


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
) -> Reading:
    """IntakeError lists all that is wrong, and the questions whose answers go in `choices`."""
    vocabulary = Vocabulary(kind_named(kind), territory)
    findings = Findings({key: str(answer) for key, answer in (choices or {}).items()})
    check_choices(vocabulary, findings)
    sheets = sheets_of(bytes(data), findings)
    tables = chosen_tables(sheets, filename, vocabulary, findings)
    entries = entries_of(tables, vocabulary, findings)
    titles = [PurePath(filename).stem, *(text for table in tables for text in _words_over(table))]
    figures, findings = _read_figures(entries, titles, vocabulary, findings)
    findings.stop_if_unsettled()
    notes = sorted(findings.remarks.values(), key=lambda note: note.level != "warning")
    return Reading(figures.frame(), notes)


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


def _words_over(table: Table) -> list[str]:
    """What may state its unit: titles, the figures' headings, and a note such as `En miles`."""
    columns = {column for series in table.header.series for column in series.columns.values()}
    headings = [text for row in table.header.rows for c, text in row.cells.items() if c in columns]
    notes = [" ".join(line.filled().values()) for line in table.prose]
    return [*table.titles, *headings, *(note for note in notes if says_in_thousands([note]))]


def _read_figures(
    entries: Entries, titles: list[str], vocabulary: Vocabulary, findings: Findings
) -> _Attempt:
    """Read under the decimal mark that the file shows, or the only one that passes the checks."""
    numbers = numbers_written(entries, vocabulary)

    def attempt(mark: str) -> _Attempt:
        own = findings.copy()
        figures = figures_of(entries, numbers, mark, vocabulary, own)
        if figures.values and "sheet" not in own.questions:
            check(figures, titles, own)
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
