"""Names at the ends of lines, moved clear of each other."""

import textwrap
from collections.abc import Sequence

from portal.charts import svg

SHORT = 11
"""Longer names than this would take too much of a phone's width."""
_WRAP = 20
_LEADING = 15


def wrapped(label: str) -> list[str]:
    return textwrap.wrap(label, _WRAP, max_lines=3, placeholder="…") or [""]


def room_needed(labels: Sequence[str]) -> int:
    return sum(len(wrapped(label)) * _LEADING + 3 for label in labels)


def dodge(
    wanted: Sequence[float], heights: Sequence[float], top: float, bottom: float
) -> list[float]:
    """The tops of boxes, each as near its wanted middle as the others and the bounds allow."""
    order = sorted(range(len(wanted)), key=lambda i: wanted[i])
    tops = [0.0] * len(wanted)
    for i in order:
        tops[i] = max(wanted[i] - heights[i] / 2, top)
        top = tops[i] + heights[i]
    for i in reversed(order):
        bottom = tops[i] = min(tops[i], bottom - heights[i])
    return tops


def end_labels(
    ends: Sequence[tuple[str, float, str]], top: float, bottom: float
) -> tuple[str, float]:
    """Draw each label near its height and in its class. Also gives the gutter that they need."""
    blocks = [wrapped(label) for label, _, _ in ends]
    tops = dodge([y for _, y, _ in ends], [len(b) * _LEADING + 3 for b in blocks], top, bottom)
    drawn = "".join(
        svg.text(words, "100%", start + 13 + row * _LEADING, f"strong {kind}", dx=8)
        for block, start, (_, _, kind) in zip(blocks, tops, ends, strict=True)
        for row, words in enumerate(block)
    )
    return drawn, 10 + max(svg.text_width(words) for block in blocks for words in block)
