"""A figure that carries its basis, so that whatever writes or draws it can say so."""

from collections.abc import Iterable
from typing import Self

from projections.basis import PROJECTED


class Based(float):
    """Arithmetic gives a plain float, which `derived` gives its basis back."""

    __slots__ = ("level",)
    level: int

    def __new__(cls, value: float, level: int = 0) -> Self:
        figure = super().__new__(cls, value)
        figure.level = level
        return figure


def level_of(value: float) -> int | None:
    """None where there is no figure, or its version does not record the basis."""
    return value.level if isinstance(value, Based) and value == value else None


def levels_of(values: Iterable[float]) -> list[int] | None:
    """None unless some figure has a basis. A gap has the firmest, which marks nothing."""
    levels = list(map(level_of, values))
    return None if set(levels) <= {None} else [level or 0 for level in levels]


def derived(value: float, *sources: float) -> float:
    """As weak as the weakest of the figures that it was worked out from.

    If the basis of one is not known, neither is this one's, unless another is projected.
    """
    levels = [level_of(source) for source in sources if source == source]
    known = [level for level in levels if level is not None]
    is_known = known and (len(known) == len(levels) or PROJECTED in known)
    return Based(value, max(known)) if is_known else value
