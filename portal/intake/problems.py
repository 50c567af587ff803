"""What is wrong with a file, and what only its owner can say about it."""

import json
import shlex
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from portal.intake.words import slug
from projections.text import Text, listed

_SYMPTOMS = 3
"""Fewer problems than this speak for themselves."""
_SHOWN = 20
"""Of the problems that have one cause."""


class Place(NamedTuple):
    """Where something is, as a spreadsheet shows it: rows from 1 and columns by letter."""

    sheet: str | None = None
    row: int | None = None
    column: str | None = None

    @property
    def text(self) -> Text:
        parts = (
            Text("sheet “{at}”"),
            Text("row {at}"),
            Text("column {at}"),
        )
        return listed(part.format(at=at) for part, at in zip(parts, self, strict=True) if at)


def column_letters(index: int) -> str:
    """A, B, ... Z, AA for a column counted from 0."""
    head, last = divmod(index, 26)
    return (column_letters(head - 1) if head else "") + chr(ord("A") + last)


class Cause(NamedTuple):
    """What may lie behind many problems of a sort, and what to do."""

    stage: int
    text: Text


@dataclass(frozen=True)
class Problem:
    text: Text
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    file: str | None = None
    """Set when a whole folder is read."""
    cause: Cause | None = None

    @property
    def place(self) -> Text:
        place = Place(self.sheet, self.row, self.column).text
        return listed(part for part in (self.file, place if place.en else None) if part)

    def get(self, language: str | None) -> str:
        place, text = self.place.get(language), self.text.get(language)
        return f"{place}: {text}" if place else text

    def __str__(self) -> str:
        return self.get("en")


@dataclass(frozen=True)
class Question:
    """An ambiguity. The answer is a key of `options`, passed as `choices[key]`."""

    key: str
    text: Text
    options: dict[str, Text]
    kind: str | None = None
    """Set when a whole folder is read, where the answer goes in revision.toml."""
    other: Text | None = None
    """What else may be typed, where the options cannot list every answer."""

    def get(self, language: str | None) -> str:
        if self.kind:
            how = Text("Answer under [files.{kind}] in revision.toml with one of:").format(
                kind=self.kind
            )
            key = self.key if self.key.isascii() else _quoted(self.key)
            answers = [f"{key} = {_quoted(option)}" for option in self.options]
            blank = f'{key} = "…"'
        else:
            how = Text("Answer with one of:")
            answers = [f"--choose {self.key}={self._typed(option)}" for option in self.options]
            blank = f"--choose {self.key}=…"
        lines = [
            f"  {answer}  ({meaning.get(language)})"
            for answer, meaning in zip(answers, self.options.values(), strict=True)
        ]
        if self.other:
            hint = self.other.get(language)
            lines.append(f"  {hint}" if self.options else f"  {blank}  ({hint})")
        return "\n".join([f"{self.text.get(language)} {how.get(language)}", *lines])

    def answer_name(self, answer: str) -> Text:
        option = matching(answer, self.options)
        return answer_name(self.key, answer, self.options[option] if option else answer)

    def _typed(self, option: str) -> str:
        """As a shell takes it: a sheet's name or a heading may hold spaces and signs."""
        if shlex.quote(option) == option:
            return option
        return (
            slug(option) if matching(slug(option), self.options) == option else shlex.quote(option)
        )

    def __str__(self) -> str:
        return self.get("en")


def answer_name(key: str, answer: str, label: Text | str) -> Text:
    """As `projections.naming` has it: the form's words, then what a folder or a command takes."""
    return Text("“{label}” ({key}={answer})").format(label=label, key=key, answer=answer)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def matching(answer: str | None, options: Collection[str]) -> str | None:
    """The option that an answer names, whatever its case, accents and spaces."""
    if answer is None or answer in options:
        return answer
    alike = [option for option in options if slug(option) == slug(answer)]
    return alike[0] if len(alike) == 1 else None


@dataclass(frozen=True)
class Grid:
    """The start and the end of a sheet, with what each row and column was taken for."""

    sheet: str | None
    rows: dict[int, list[str]]
    """The cells as text, by the row's number. Blank rows and a long sheet's middle are absent."""
    row_roles: dict[int, str]
    """`header`, `figures`, `section`, `title` (or note) or `unread`, by the row's number."""
    column_roles: list[str]
    """A dimension's name, a measure's (`value`), `rows` if it chose the rows, or `ignore`."""
    across: dict[int, str]
    """The dimension whose labels a header row has, by the row's number."""
    size: tuple[int, int]
    """The whole sheet's rows that are not blank, and its columns."""
    corrections: list[Question]
    """`header`, and then a `role.…` for each column, which may be answered unasked."""


class IntakeError(ValueError):
    """A file was not read: it has problems, or questions that need an answer."""

    def __init__(
        self, problems: Iterable[Problem] = (), questions: Iterable[Question] = ()
    ) -> None:
        self.problems, self.questions = list(problems), list(questions)
        self.grids: list[Grid] = []
        """One for each sheet, if the file could be opened."""
        super().__init__(self.problems, self.questions)

    @property
    def cause(self) -> Text | None:
        """What most likely lies behind several problems, and what to do about it."""
        causes = Counter((p.file, p.cause) for p in self.problems if p.cause)
        # What went wrong at an early stage brings on the symptoms of the later ones.
        shared = [(cause, file) for (file, cause), n in causes.items() if n >= _SYMPTOMS]
        if not shared:
            return None
        cause, file = min(shared, key=lambda pair: pair[0].stage)
        return Text("{file}: {cause}").format(file=file, cause=cause.text) if file else cause.text

    @property
    def text(self) -> Text:
        return Text(*("\n".join(self._lines(language)) for language in ("en", "es")))

    def _lines(self, language: str) -> Iterator[str]:
        """The cause, the ways forward, and then the symptoms."""
        if not (cause := self.cause):
            items: list[Problem | Question] = [*self.problems, *self.questions]
            yield from (item.get(language) for item in items)
            return
        yield cause.get(language)
        yield from (question.get(language) for question in self.questions)
        yield Text("What was found:").get(language)
        seen: Counter[tuple[str | None, Cause | None]] = Counter()
        for problem in self.problems:
            seen[problem.file, problem.cause] += 1
            if problem.cause and seen[problem.file, problem.cause] <= _SHOWN:
                yield f"  {problem.get(language)}"
        if more := sum(max(n - _SHOWN, 0) for (_, own), n in seen.items() if own):
            yield "  " + Text("And {count} more like these.").format(count=more).get(language)
        yield from (f"  {problem.get(language)}" for problem in self.problems if not problem.cause)

    def __str__(self) -> str:
        return self.text.en


def refusal(text: Text, **values: object) -> IntakeError:
    """The error for a file that cannot be read any further."""
    return IntakeError([Problem(text.format(**values))])
