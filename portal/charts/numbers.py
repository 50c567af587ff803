"""Numbers as each language writes them: 3.708.236 and 1,75, or 3,708,236 and 1.75."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

from projections.text import Text

MISSING = "–"
_MULTIPLES = ((1e6, Text("M")), (1e3, Text("k")))


def number(value: float, decimals: int, language: str, *, signed: bool = False) -> str:
    return writer(decimals, language, signed)(value)


@lru_cache(maxsize=256)
def writer(decimals: int, language: str, signed: bool = False) -> Callable[[float], str]:
    """`number` with its choices made once, for many values."""
    plain, is_english = f"z,.{decimals}f", language.startswith("en")

    def write(value: float) -> str:
        if not math.isfinite(value):
            return MISSING
        # What rounds to zero takes no sign.
        sign = "+" if signed and round(value, decimals) > 0 else ""
        digits = sign + format(value, plain).replace("-", "−")
        return (
            digits if is_english else digits.replace(",", "_").replace(".", ",").replace("_", ".")
        )

    return write


def decimals_needed(values: Sequence[float], most: int = 8) -> int:
    """The fewest decimals that write all of these without rounding them."""
    return next(
        (d for d in range(most) if all(abs(round(v, d) - v) < 10**-most for v in values)), most
    )


def tick_labels(ticks: Sequence[float], language: str) -> list[str]:
    """Short labels in one multiple, so that an axis takes little of a phone's width."""
    largest = max(abs(tick) for tick in ticks)
    for size, suffix in _MULTIPLES:
        scaled = [tick / size for tick in ticks]
        decimals = decimals_needed(scaled)
        if largest >= max(size, 10_000) and decimals <= 2:
            unit = suffix.get(language)
            return [number(v, decimals, language) + unit if v else "0" for v in scaled]
    decimals = decimals_needed(ticks)
    return [number(tick, decimals, language) for tick in ticks]
