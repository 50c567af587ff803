"""Unfold a cube of figures, as PC-Axis and JSON-stat hold them, into a long table."""

from collections.abc import Iterable, Sequence
from itertools import chain, product
from math import prod
from typing import NamedTuple

from portal.intake.files.limits import check_cells
from portal.intake.words import Cell

CODE_SUFFIX = " (code)"


class Variable(NamedTuple):
    name: str
    labels: list[str]
    codes: list[str]
    """Empty where the file gives none."""

    @property
    def has_codes(self) -> bool:
        return len(self.codes) == len(self.labels) and self.codes != self.labels

    @property
    def headings(self) -> list[str]:
        return [self.name, self.name + CODE_SUFFIX] if self.has_codes else [self.name]

    @property
    def cells(self) -> list[tuple[str, ...]]:
        return list(zip(self.labels, *[self.codes] * self.has_codes, strict=True))


class Unfolded(NamedTuple):
    rows: list[list[Cell]]
    header: int
    """The header's row, counted from 1."""


def size_of(variables: Sequence[Variable]) -> int:
    """The number of figures. A few lines can declare any number, so the limit comes first."""
    size = prod(len(variable.labels) for variable in variables)
    check_cells(size * (1 + sum(len(variable.headings) for variable in variables)))
    return size


def unfolded(
    titles: Iterable[str],
    variables: Sequence[Variable],
    values: Iterable[Cell],
    flags: Sequence[str] = (),
) -> Unfolded:
    """The last variable changes fastest."""
    members = product(*(variable.cells for variable in variables))
    rows = [[*chain(*labels), value] for labels, value in zip(members, values, strict=True)]
    for row, flag in zip(rows, flags, strict=False):
        row.append(flag)
    return headed(titles, variables, rows, ["OBS_STATUS"] if flags else [])


def headed(
    titles: Iterable[str],
    variables: Sequence[Variable],
    rows: list[list[Cell]],
    more: Sequence[str] = (),
) -> Unfolded:
    above: list[list[Cell]] = [[title] for title in dict.fromkeys(titles) if title.strip()]
    above.append([*(text for variable in variables for text in variable.headings), "value", *more])
    return Unfolded(above + rows, len(above))
