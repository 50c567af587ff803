"""What a run tells the demographer beside its tables: notes, checks and charts."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, Field

from projections.text import Text


class Note(BaseModel):
    level: Literal["note", "warning"]
    text: Text
    about: tuple[str, ...] = ()
    """Its causes: kinds of input, and settings by their dotted paths."""


class Check(BaseModel):
    """A measured discrepancy and the most that it may be. A failed check bars approval."""

    label: Text
    value: float
    limit: float

    @property
    def passed(self) -> bool:
        return self.value <= self.limit


class Series(BaseModel):
    label: Text
    x: list[float]
    y: list[float]
    style: Literal["points", "line", "dashed"] = "line"

    @classmethod
    def of(
        cls,
        label: Text,
        x: Iterable[float],
        y: Iterable[float],
        style: Literal["points", "line", "dashed"] = "line",
    ) -> "Series":
        """From arrays, leaving out the points that do not exist."""
        xs, ys = np.array(list(x), dtype=float), np.array(list(y), dtype=float)
        known = np.isfinite(ys)
        return cls(label=label, x=xs[known].tolist(), y=ys[known].tolist(), style=style)


class Chart(BaseModel):
    """Something to look at before approving, such as observed against fitted values."""

    title: Text
    x_label: Text
    y_label: Text
    series: list[Series]
    logarithmic: bool = False


class Report(BaseModel):
    notes: list[Note] = []
    checks: list[Check] = []
    charts: list[Chart] = []
    proposed: dict[str, Any] = {}
    """By dotted path, the hypotheses that nobody gave and the run took from the data."""
    passed_over: dict[str, Text] = Field({}, exclude=True)
    """Inputs and settings that were read and could not count, with the reason."""

    def note(self, text: Text, **values: object) -> None:
        """Record an assumption or a derivation."""
        self._add(Note(level="note", text=text.format(**values)))

    def warn(self, text: Text, *, about: Iterable[str] = (), **values: object) -> None:
        """Record something that may make the figures wrong."""
        self._add(Note(level="warning", text=text.format(**values), about=tuple(about)))

    def pass_over(self, reason: Text, *names: str) -> None:
        """Whichever of these inputs and settings was given, and no scenario uses, is warned of."""
        self.passed_over |= dict.fromkeys(names, reason)

    def propose(self, path: str, value: object, rule: Text) -> None:
        self.proposed[path] = value
        self._add(Note(level="note", text=rule, about=(path,)))

    def check(self, label: Text, *, value: float, limit: float) -> None:
        # NaN would pass no comparison, and JSON cannot hold it.
        measured = float(value) if np.isfinite(value) else np.finfo(float).max
        self.checks.append(Check(label=label, value=measured, limit=limit))

    def extend(self, other: "Report") -> None:
        for note in other.notes:
            self._add(note)
        self.checks += other.checks
        self.charts += other.charts
        self.proposed |= other.proposed
        self.passed_over |= other.passed_over

    def _add(self, note: Note) -> None:
        if note not in self.notes:
            self.notes.append(note)
