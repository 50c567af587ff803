"""A measured figure, and the table that prints some."""

from collections.abc import Iterable
from typing import NamedTuple


class Figure(NamedTuple):
    check: str
    measured: float
    limit: float | None = None
    """The most that its size may be. With none, the figure is only reported."""
    unit: str = "%"


def print_table(figures: Iterable[Figure]) -> None:
    print("| check | target | measured |\n|---|---|---|")
    for check, measured, limit, unit in figures:
        target = "reported" if limit is None else f"{limit:g}{unit}"
        print(f"| {check} | {target} | {measured:.{3 if abs(measured) >= 1 else 2}g}{unit} |")


def missed(figures: Iterable[Figure]) -> list[Figure]:
    """Those that are beyond their limit, or are not numbers."""
    return [f for f in figures if f.limit is not None and not abs(f.measured) <= f.limit]
