"""Collect a file's problems, questions and notes while it is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from portal.intake.problems import Cause, IntakeError, Place, Problem, Question, matching
from projections.report import Note
from projections.text import Text

MAX_PROBLEMS = 200
"""Listed one by one; any more are counted."""

NOWHERE = Place()


@dataclass
class Findings:
    choices: Mapping[str, str]
    problems: list[Problem] = field(default_factory=list)
    unlisted: int = 0
    questions: dict[str, Question] = field(default_factory=dict)
    remarks: dict[Text, Note] = field(default_factory=dict)
    offers: dict[str, Question] = field(default_factory=dict)
    """Questions that need no answer for the file to be read."""

    @property
    def problem_count(self) -> int:
        return len(self.problems) + self.unlisted

    @property
    def is_full(self) -> bool:
        return len(self.problems) >= MAX_PROBLEMS

    def copy(self) -> "Findings":
        return replace(
            self,
            problems=list(self.problems),
            questions=dict(self.questions),
            remarks=dict(self.remarks),
            offers=dict(self.offers),
        )

    def take(self, trial: "Findings") -> None:
        """Keep what was found on a copy."""
        vars(self).update(vars(trial))

    def problem(
        self, place: Place, text: Text, cause: Cause | None = None, /, **values: object
    ) -> None:
        if self.is_full:
            self.unlisted += 1
        else:
            self.problems.append(Problem(text.format(**values), *place, cause=cause))

    def note(self, text: Text, /, **values: object) -> None:
        """Say what was assumed or left out."""
        self._remark(Note(level="note", text=text.format(**values)))

    def warn(self, text: Text, /, **values: object) -> None:
        """Say what may make the figures wrong."""
        self._remark(Note(level="warning", text=text.format(**values)))

    def ask(
        self, key: str, text: Text, options: Mapping[str, Text], other: Text | None = None
    ) -> str | None:
        """The answer already given, or None once the question is recorded."""
        if (answer := matching(self.choices.get(key), options)) is not None:
            return answer
        self.questions.setdefault(key, Question(key, text, dict(options), other=other))
        return None

    def error(self) -> IntakeError:
        sheets = {name: n for n, name in enumerate(dict.fromkeys(p.sheet for p in self.problems))}
        problems = sorted(self.problems, key=lambda p: (sheets[p.sheet], p.row or 0))
        if self.unlisted:
            more = Text("There are {count} more problems.")
            problems.append(Problem(more.format(count=self.unlisted)))
        return IntakeError(problems, self.questions.values())

    def stop_if_unsettled(self) -> None:
        if self.problems or self.questions:
            raise self.error()

    def _remark(self, note: Note) -> None:
        self.remarks.setdefault(note.text, note)
