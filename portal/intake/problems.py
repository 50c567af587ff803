"""What is wrong with a file, and what only its owner can say about it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from projections.text import Text, listed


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


@dataclass(frozen=True)
class Problem:
    text: Text
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    file: str | None = None
    """Set when a whole folder is read."""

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

    def get(self, language: str | None) -> str:
        if self.kind:
            how = Text("Answer under [files.{kind}] in revision.toml with one of:").format(
                kind=self.kind
            )
            answers = [f'{self.key} = "{option}"' for option in self.options]
        else:
            how = Text("Answer with one of:")
            answers = [f"--choose {self.key}={option}" for option in self.options]
        lines = [
            f"  {answer}  ({meaning.get(language)})"
            for answer, meaning in zip(answers, self.options.values(), strict=True)
        ]
        return "\n".join([f"{self.text.get(language)} {how.get(language)}", *lines])

    def __str__(self) -> str:
        return self.get("en")


class IntakeError(ValueError):
    """A file was not read: it has problems, or questions that need an answer."""

    def __init__(
        self, problems: Iterable[Problem] = (), questions: Iterable[Question] = ()
    ) -> None:
        self.problems, self.questions = list(problems), list(questions)
        super().__init__(self.problems, self.questions)

    @property
    def text(self) -> Text:
        items: list[Problem | Question] = [*self.problems, *self.questions]
        return Text(*("\n".join(item.get(language) for item in items) for language in ("en", "es")))

    def __str__(self) -> str:
        return self.text.en


def refusal(text: Text, **values: object) -> IntakeError:
    """The error for a file that cannot be read any further."""
    return IntakeError([Problem(text.format(**values))])
