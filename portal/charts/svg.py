"""What all charts share.

A chart has no viewBox: across, things are placed in percent, and down, in pixels. So it fills any
width while its text keeps its size. Only shapes go in a stretched layer. Labels hang in gutters
that the style sheet makes, because the content security policy allows no style attribute.
"""

import math
from collections.abc import Iterable
from html import escape

LINE_HEIGHT = 17
COLOURS = 8
STRETCH = 1000
"""The width of the stretched layer, in its own units."""
_CHARACTER = 6.7
GUTTER_STEP = 16
_WIDEST_GUTTER = 10


def text_width(words: str) -> float:
    """In pixels, on the generous side."""
    return len(words) * _CHARACTER


def percent(share: float) -> str:
    return f"{share * 100:.4g}%"


def text(words: str, x: str | float, y: float, kind: str = "", dx: float = 0) -> str:
    classes = f' class="{kind}"' if kind else ""
    shift = f' dx="{dx:g}"' if dx else ""
    return f'<text x="{x}" y="{y:.0f}"{shift}{classes}>{escape(words)}</text>'


def across(y: float, kind: str = "grid") -> str:
    return f'<line class="{kind}" x2="100%" y1="{y:.0f}" y2="{y:.0f}"/>'


def down(share: float, top: float, bottom: float, kind: str = "grid") -> str:
    x = percent(share)
    return f'<line class="{kind}" x1="{x}" x2="{x}" y1="{top:.0f}" y2="{bottom:.0f}"/>'


def box(left: float, right: float, top: float, height: float, kind: str) -> str:
    """A rectangle between two shares of the width."""
    return (
        f'<rect class="{kind}" x="{percent(left)}" width="{percent(right - left)}" '
        f'y="{top:.4g}" height="{height:.4g}"/>'
    )


def stretched(shapes: str, height: float) -> str:
    return (
        f'<svg viewBox="0 0 {STRETCH} {height:.0f}" height="{height:.0f}" '
        f'preserveAspectRatio="none">{shapes}</svg>'
    )


def shortened(words: str, most: int) -> str:
    return words if len(words) <= most else words[: max(most, 2) - 1].rstrip() + "…"


def legend(entries: Iterable[tuple[str, str]], kind: str = "") -> str:
    """Each entry is a label and the classes of its swatch."""
    items = "".join(f'<li><i class="{key}"></i>{escape(label)}</li>' for label, key in entries)
    return f'<ul class="chart-legend {kind}">{items}</ul>' if items else ""


def caption(words: str) -> str:
    """One short line that goes wherever the chart does."""
    return f'<p class="chart-unit">{escape(words)}</p>' if words else ""


def frame(
    drawing: str,
    spots: str,
    *,
    title: str,
    height: float,
    left: float,
    right: float,
    above: str = "",
    kind: str = "",
) -> str:
    """The finished chart, with gutters of at least `left` and `right` pixels."""
    steps = [min(math.ceil(side / GUTTER_STEP), _WIDEST_GUTTER) for side in (left, right)]
    return (
        f'<div class="chart">{above}<div class="chart-frame left-{steps[0]} right-{steps[1]} '
        f'{kind}"><svg width="100%" height="{height:.0f}" role="group" '
        f'aria-label="{escape(title)}"><g aria-hidden="true">{drawing}</g>{spots}</svg></div></div>'
    )
