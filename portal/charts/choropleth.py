"""A map of territories, shaded by value: Uruguay's departments, unless given other outlines."""

import math
from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise

from portal.charts import svg
from portal.charts.numbers import decimals_needed, number
from portal.charts.outlines import Outlines, uruguay
from portal.charts.scales import round_step
from projections.text import Text

_CLASSES = 5
_LETTER = 7.5
"""Its width in the map's units, as a page shows it."""
_Box = tuple[float, float, float]
_NO_FIGURE = Text("No figure")
_UNDER = Text("Under {high}")
_BETWEEN = Text("{low} to {high}")
_OVER = Text("{low} or more")


@dataclass(frozen=True)
class Region:
    name: str
    value: float
    link: str = ""
    mark: str = ""


def can_map(codes: Collection[str]) -> bool:
    """Whether these are departments of Uruguay, and nothing else."""
    return bool(codes) and set(codes) <= set(uruguay()["departments"])


def class_breaks(values: Sequence[float], decimals: int) -> list[float]:
    """Round limits: mirrored about zero if it is crossed, else with about as many in each class."""
    ordered, finest = sorted(values), 10.0**-decimals
    if ordered[-1] - ordered[0] < finest:
        return []
    if ordered[0] < 0 < ordered[-1]:
        typical = sorted(map(abs, values))[len(values) * 7 // 8] or finest
        step = max(round_step(typical, 3), finest)
        picked = [step * i for i in range(-2, 3)]
    else:
        middle = ordered[len(ordered) * 3 // 4] - ordered[len(ordered) // 4]
        step = max(round_step(middle or ordered[-1] - ordered[0], 8), finest)
        picked = [ordered[len(ordered) * i // _CLASSES] for i in range(1, _CLASSES)]
    breaks = {round(round(value / step) * step, 12) for value in picked}
    return sorted(limit for limit in breaks if ordered[0] < limit <= ordered[-1])


def choropleth(
    regions: Mapping[str, Region],
    *,
    title: str,
    language: str,
    decimals: int,
    outlines: Outlines | None = None,
    caption: str = "",
) -> str:
    """Markup for the map, or nothing if there is no value to draw. `regions` are by code."""
    known = {code: r for code, r in regions.items() if math.isfinite(r.value)}
    if not known:
        return ""
    # Classed as they are written, so that a figure never seems to contradict the legend.
    values = {code: round(region.value, decimals) for code, region in known.items()}
    breaks = class_breaks(list(values.values()), decimals)
    shades = _shades(breaks, negative=min(values.values()) < 0)
    outlines = outlines or uruguay()
    width, height = outlines["size"]
    shapes, names = [], []
    taken: list[_Box] = []
    for code, outline in outlines["departments"].items():
        shade = shades[bisect_right(breaks, values[code])] if code in known else "no-figure"
        path = f'<path class="{shade}" d="{outline["path"]}"/>'
        path = f'<svg viewBox="0 0 {width} {height}">{path}</svg>'
        if code not in known:
            shapes.append(path)
            continue
        figure = number(values[code], decimals, language) + known[code].mark
        shapes.append(_region(known[code], path, figure))
        x, y = outline["label"]
        if "room" in outline and not _place(known[code].name, x, y, outline["room"], taken, width):
            continue
        names.append(
            f'<text x="{svg.percent(x / width)}" y="{svg.percent(y / height)}" '
            f'class="on-{"sea" if outline.get("offshore") else shade}">'
            f"{escape(known[code].name)}</text>"
        )
    labels = _class_labels(breaks, language) or [number(max(values.values()), decimals, language)]
    keys = list(zip(labels, shades, strict=True))
    if len(known) < len(outlines["departments"]):
        keys.append((_NO_FIGURE.get(language), "no-figure"))
    wide = ' class="wide"' if width > height else ""
    return (
        f'<div class="chart map"><svg{wide} role="group" aria-label="{escape(title)}">'
        f"{''.join(shapes)}"
        f'<g class="names" aria-hidden="true">{"".join(names)}</g></svg>{svg.legend(keys)}'
        f"{svg.caption(caption)}</div>"
    )


def _place(name: str, x: float, y: float, room: float, taken: list[_Box], width: float) -> bool:
    """Claim a place for a name, unless it would cover another or dwarf its territory."""
    half = len(name) * _LETTER / 2
    is_clear = all(abs(x - a) > half + other or abs(y - b) > 2.2 * _LETTER for a, b, other in taken)
    if fits := is_clear and half <= min(room, x, width - x):
        taken.append((x, y, half))
    return fits


def _region(region: Region, path: str, figure: str) -> str:
    """The readout goes in the corner that the country leaves empty."""
    name = escape(f"{region.name}: {figure}")
    readout = svg.text(region.name, "100%", 18) + svg.text(figure, "100%", 42, "figure")
    inside = f'{path}<g class="readout">{readout}</g>'
    if region.link:
        return f'<a class="region" href="{escape(region.link)}" aria-label="{name}">{inside}</a>'
    return f'<g class="region" tabindex="0" role="img" aria-label="{name}">{inside}</g>'


def _shades(breaks: Sequence[float], *, negative: bool) -> list[str]:
    """Blues that deepen above zero, and oranges that deepen below it."""
    below = sum(limit <= 0 for limit in breaks) if negative else 0
    if negative and (not breaks or breaks[-1] < 0):
        below = len(breaks) + 1
    above = len(breaks) + 1 - below

    # Both sides deepen at one pace, so that equal gains and losses look equal.
    pace = (_CLASSES - 1) / max(below - 1, above - 1, 2)
    losses = [f"loss-{round(i * pace)}" for i in reversed(range(below))]
    return losses + [f"shade-{round(i * pace)}" for i in range(above)]


def _class_labels(breaks: Sequence[float], language: str) -> list[str]:
    if not breaks:
        return []
    limits = [number(limit, decimals_needed(breaks), language) for limit in breaks]
    between = [_BETWEEN.format(low=a, high=b) for a, b in pairwise(limits)]
    labels = [_UNDER.format(high=limits[0]), *between, _OVER.format(low=limits[-1])]
    return [label.get(language) for label in labels]
