"""The marks that tell a figure's basis, and the note that explains them, wherever they are shown.

A level is a position in `CODES`, from the firmest to the weakest.
"""

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from portal.tables.errors import SelectionError
from projections.basis import ADJUSTED, MODELLED, PROJECTED
from projections.catalogue.dimensions import BASIS, BASIS_DEFINITIONS
from projections.text import Text, joined, same

Levels = NDArray[np.int8]

CODES = tuple(BASIS.members)
LABELS = tuple(BASIS.members.values())
LETTERS = ("", "a", "m", "p")
"""By level, and alike in both languages. A given figure has no mark."""
RAISED = ("", "ᵃ", "ᵐ", "ᵖ")
"""The same where there is no markup to raise them: on the line, an m would read as millions."""

NOT_RECORDED = Text(
    "This version was computed before Cohorte 0.3.0, and does not record which figures are given, "
    "adjusted or modelled."
)
UNMARKED = Text("A figure with no mark is given or, in a year of the projection, projected.")


def not_recorded() -> SelectionError:
    return SelectionError("not_available", NOT_RECORDED, parameter="basis", valid=["false"])


def weakest(*parts: ArrayLike | None) -> Levels | None:
    """The basis of figures that are worked out from these. Unknown if that of any part is."""
    known = [np.asarray(part, np.int8) for part in parts if part is not None]
    return reduce(np.maximum, known) if len(known) == len(parts) else None


def used(*shown: ArrayLike | None) -> list[int]:
    """The levels among these that have a mark."""
    known = [np.asarray(levels) for levels in shown if levels is not None]
    marked = (ADJUSTED, MODELLED, PROJECTED)
    return [level for level in marked if any((levels == level).any() for levels in known)]


def meaning(level: int) -> Text:
    """Such as “Modelled. A past figure that was not given, and comes from a model.”"""
    return joined(". ", [LABELS[level], BASIS_DEFINITIONS[CODES[level]]])


def key(*shown: ArrayLike | None) -> Text:
    """The marks in use, on one line: “ᵃ Adjusted · ᵐ Modelled”."""
    entries = (joined(" ", [same(RAISED[level]), LABELS[level]]) for level in used(*shown))
    return joined(" · ", entries)


def note(*shown: ArrayLike | None, signs: tuple[str, ...] = RAISED) -> list[Text]:
    """A line for each mark that these levels need."""
    return [
        Text(*(f"{signs[level]} {words}" for words in meaning(level))) for level in used(*shown)
    ]
