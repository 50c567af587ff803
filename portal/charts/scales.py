"""Axes: round ticks, and where a value falls between the ends."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: tuple[float, ...]
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """0 at the low end and 1 at the high end."""
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def round_step(span: float, most: int) -> float:
    """The least of 1, 2 or 5 times a power of ten that cuts a span into at most `most` steps."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(m * power for m in (1, 2, 5, 10) if span / (m * power) <= most + 1e-9)


def value_scale(low: float, high: float, *, most: int = 5, resolution: float = 0) -> Scale:
    """Ends on ticks. None is finer than `resolution`, lest rounding noise look like change."""
    if high - low <= max(resolution, abs(high) * 1e-9):
        margin = max(abs(high) * 0.05, resolution) or 1
        low, high = (max(low - margin, 0) if low >= 0 else low - margin), high + margin
    step = max(round_step(high - low, most), resolution)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    ticks = tuple(round(i * step, 12) for i in range(first, last + 1))
    return Scale(ticks[0], ticks[-1], ticks)


def log_scale(low: float, high: float) -> Scale:
    first = math.floor(math.log10(low))
    last = max(math.ceil(math.log10(high)), first + 1)
    ticks = tuple(10.0**power for power in range(first, last + 1))
    return Scale(ticks[0], ticks[-1], ticks, logarithmic=True)


def span_scale(low: float, high: float, *, whole: bool, most: int = 8) -> Scale:
    """Ends on the data, as years and ages do, with the round ticks that fall inside."""
    if low == high:
        return Scale(low - 1, high + 1, (low,))
    step = max(round_step(high - low, most), 1 if whole else 0)
    steps = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return Scale(low, high, tuple(round(i * step, 12) for i in steps))
