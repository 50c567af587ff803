"""Boxes that show a chart's values on hover or focus, with no script.

A page has hundreds, and they are most of its weight, so their markup leaves out all it can.
"""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from portal.charts import svg

_CHARACTERS = 40
_CHARACTER = 6.4
"""In pixels. Much of a box is digits and their marks, which are narrow."""
_MARGIN = 8


class Spot(NamedTuple):
    area: str
    """The shape that the pointer must be over."""
    heading: str
    rows: Sequence[tuple[str, str, str]]
    """Label, number as written, and class."""
    share: float
    top: float
    guide: tuple[int, int] | None = None
    """The ends of a line down the chart, which passes behind the box."""
    dots: str = ""
    """Drawn from the spot's own place across."""


def height(rows: int, *, is_lone: bool = False) -> int:
    return svg.LINE_HEIGHT * (1 if is_lone else rows + 1) + 10


def readouts(spots: Sequence[Spot], *, tab_stop: int, is_lone: bool = False) -> str:
    """`is_lone` if the chart has one series: its title names it, so a box needs just one line.

    A box slides along its own width as its spot goes across, so it never leaves the chart.
    """
    longest: dict[str, int] = {}
    for spot in spots:
        for label, value, _ in spot.rows:
            if len(value) > longest.get(label, 0):
                longest[label] = len(value)
    heading = max(len(spot.heading) for spot in spots)
    names = {label: svg.shortened(label, _CHARACTERS - size) for label, size in longest.items()}
    widest = max((heading if is_lone else len(names[one])) + size for one, size in longest.items())
    width = round((max(widest, heading) + 2) * _CHARACTER) + 2 * _MARGIN
    spoken = {label: escape(label) for label in longest}
    shown = {label: escape(name) for label, name in names.items()}
    parts, stop = [], spots[tab_stop]
    for spot in spots:
        left, top, rows = -round(width * spot.share), round(spot.top), spot.rows
        start, y, name = left + _MARGIN, top + svg.LINE_HEIGHT, escape(spot.heading)
        words = f'<text x="{start}" y="{y}">{name}{": " + rows[0][1] if is_lone else ""}</text>'
        for label, value, kind in () if is_lone else rows:
            y += svg.LINE_HEIGHT
            coloured = f' class="{kind}"' if kind else ""
            words += (
                f'<text x="{start}" y="{y}"{coloured}>{shown[label]}</text>'
                f'<text x="{left + width - _MARGIN}" y="{y}">{value}</text>'
            )
        said = "; ".join([f"{spoken[label]} {value}" for label, value, _ in rows])
        bottom = top + height(len(rows), is_lone=is_lone)
        outline = f"M{left} {top}h{width}V{bottom}H{left}z"
        if spot.guide:
            outline += f"M0 {min(spot.guide[0], top)}V{top}M0 {bottom}V{spot.guide[1]}"
        parts.append(
            f'<g class="spot" tabindex="{0 if spot is stop else -1}" role="img" '
            f'aria-label="{name}: {said}">{spot.area}<svg x="{spot.share * 100:.3g}%">'
            f'<path d="{outline}"/>{spot.dots}{words}</svg></g>'
        )
    return "".join(parts)
