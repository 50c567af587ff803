"""Horizontal bars, each with its name and its value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from portal.charts import svg
from portal.charts.numbers import number, tick_labels
from portal.charts.scales import value_scale

_BESIDE = 17
"""Longer names than this go above their bars."""
_LONGEST = 48


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    mark: str = ""


def bar_chart(
    bars: Sequence[Bar], *, title: str, language: str, decimals: int = 0, caption: str = ""
) -> str:
    """Markup for the chart, or nothing if there is no value to draw."""
    bars = [bar for bar in bars if math.isfinite(bar.value)]
    if not bars:
        return ""
    values = [bar.value for bar in bars]
    scale = value_scale(min(0, *values), max(0, *values), most=4, resolution=10.0**-decimals)
    beside = max(len(bar.label) for bar in bars) <= _BESIDE
    row = 24 if beside else 40
    bottom, zero = row * len(bars) + 4, scale.share(0)
    figures = [number(bar.value, decimals, language) + bar.mark for bar in bars]
    right = max(map(svg.text_width, figures)) + 12
    parts = []
    labels = tick_labels(scale.ticks, language)
    for i, (tick, label) in enumerate(zip(scale.ticks, labels, strict=True)):
        share = scale.share(tick)
        kind = "middle" if i in (0, len(labels) - 1) or not tick else "middle wide-only"
        parts.append(
            svg.down(share, 0 if beside else bottom - 4, bottom, "grid" if tick else "axis")
        )
        parts.append(svg.text(label, svg.percent(share), bottom + 17, kind))
    for i, (bar, figure) in enumerate(zip(bars, figures, strict=True)):
        top, end = (i + 1) * row - 19, scale.share(bar.value)
        parts.append(svg.box(min(zero, end), max(zero, end), top, 16, "bar c0"))
        if beside:
            parts.append(svg.text(bar.label, 0, top + 12, "end ink", -8))
        else:
            parts.append(svg.text(svg.shortened(bar.label, _LONGEST), 0, top - 5, "ink"))
        parts.append(svg.text(figure, "100%", top + 12, "end ink", right))
    return svg.frame(
        "".join(parts) + svg.across(bottom, "axis"),
        "",
        title=title,
        height=bottom + 24,
        left=max(svg.text_width(bar.label) for bar in bars) + 8 if beside else 16,
        right=right,
        above=svg.caption(caption),
    )
