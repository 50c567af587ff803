"""A chart's markup as plain SVG of a fixed width, which needs no style sheet and no browser."""

import re
from collections.abc import Iterator
from html import escape
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from portal.charts import svg
from portal.printable import printable

INK, QUIET, EDGE, RULE = "#16202b", "#434e5a", "#7b8794", "#dfe4e9"
# As in pages/charts.css, which a test holds them to: a class's marks, and then its words.
PALETTE = {
    "c0": ("#17599c", "#124a85"),
    "c1": ("#d2661c", "#8a3a08"),
    "c2": ("#148a7a", "#09584e"),
    "c3": ("#8b52c0", "#62308f"),
    "c4": ("#a88500", "#614d00"),
    "c5": ("#cc3d7e", "#931c53"),
    "c6": ("#5d6975", "#434e5a"),
    "c7": ("#2f9ad0", "#0b5478"),
    "men": ("#4f8cc6", "#124a85"),
    "women": ("#d6803f", "#8a3a08"),
    "shade-0": ("#e3eef8", INK),
    "shade-1": ("#bfd9ef", INK),
    "shade-2": ("#93bde2", INK),
    "shade-3": ("#629dd2", INK),
    "shade-4": ("#17599c", INK),
    "loss-0": ("#fcebdc", INK),
    "loss-1": ("#f7d2b1", INK),
    "loss-2": ("#efb180", INK),
    "loss-3": ("#e08c4c", INK),
    "loss-4": ("#96400a", INK),
    "no-figure": ("#e4e4e2", INK),
}
_SHAPES = {
    "grid": f'stroke="{RULE}"',
    "axis": f'stroke="{EDGE}"',
    "break": f'fill="none" stroke="{EDGE}"',
    "spine": 'stroke="#fff" stroke-width="2"',
    "projected": 'fill="#f2f5f8"',
    "bar": 'fill="{mark}"',
    "band": 'fill="{mark}" fill-opacity="0.18"',
    "points": 'fill="none" stroke="{mark}" stroke-width="6" stroke-linecap="round"',
    "dashed": 'fill="none" stroke="{mark}" stroke-width="2.5" stroke-dasharray="6 3.5"',
    "dotted": (
        'fill="none" stroke="{mark}" stroke-width="3" stroke-dasharray="0.1 5" '
        'stroke-linecap="round"'
    ),
    "stroke": 'fill="none" stroke="{mark}" stroke-width="2.5" stroke-linejoin="round"',
    "outline": f'fill="none" stroke="{INK}" stroke-width="1.5"',
}
_ON_SCREEN_ONLY = {"spot", "readout", "narrow-only"}
_MAP_SIZE = (480, 540)
_ROW = 20


def flatten(markup: str, width: float) -> tuple[str, float]:
    """The shapes, from the top left corner, and their height."""
    chart, parts, top = ElementTree.fromstring(printable(markup)), [], 0.0
    for child in chart:
        if _classes(child) & _ON_SCREEN_ONLY:
            continue
        draw = {"p": _unit, "ul": _legend, "div": _frame, "svg": _map}[child.tag]
        drawn, height = draw(child, width)
        parts.append(f'<g transform="translate(0 {top:g})">{drawn}</g>')
        top += height
    return "".join(parts), top


def height_of(markup: str) -> int:
    """About how tall a chart is on a page, with its legends, without the cost of drawing it."""
    frame = re.search(r'<svg width="100%" height="([0-9]+)"', markup)
    return 3 * _ROW + (int(frame[1]) if frame else _MAP_SIZE[1] if markup else 0)


def label(words: str, x: float, y: float, looks: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {looks}>{escape(printable(words))}</text>'


def _classes(element: Element) -> set[str]:
    return set(element.get("class", "").split())


def _colours(classes: set[str]) -> tuple[str, str]:
    return next((PALETTE[name] for name in PALETTE if name in classes), (QUIET, QUIET))


def _unit(paragraph: Element, width: float) -> tuple[str, float]:
    return label(paragraph.text or "", 0, 13), _ROW


def _legend(entries: Element, width: float) -> tuple[str, float]:
    parts, x, y = [], 0.0, 4.0
    for entry in entries:
        words = svg.shortened("".join(entry.itertext()), int(width / 7) - 4)
        needs = 24 + svg.text_width(words) * 0.95
        if x and x + needs > width:
            x, y = 0, y + _ROW
        parts.append(f'<g transform="translate({x:.0f} {y:g})">{_swatch(_classes(entry[0]))}</g>')
        parts.append(label(words, x + 24, y + 10.5))
        x += needs + 14
    return "".join(parts), y + _ROW + 2


def _swatch(classes: set[str]) -> str:
    mark, box = _colours(classes)[0], '<rect width="18" height="12" fill="{}" {}/>'
    for kind in ("line", "dashed", "dotted", "outline"):
        if f"key-{kind}" in classes:
            shape = "stroke" if kind == "line" else kind
            return f'<path d="M0 6h18" {_SHAPES[shape].format(mark=mark)}/>'
    if "key-points" in classes:
        return f'<circle cx="9" cy="6" r="3.5" fill="{mark}"/>'
    if "key-pyramid" in classes:
        women = f'<rect x="9" width="9" height="12" fill="{PALETTE["women"][0]}"/>'
        return box.format(PALETTE["men"][0], "") + women
    if bands := [int(name[9:]) for name in classes if name.startswith("key-band-")]:
        return box.format(mark, f'fill-opacity="{1 - 0.82 ** (bands[0] + 1):.2f}"')
    return box.format(mark, f'stroke="{EDGE}" stroke-width="0.75"')


def _frame(frame: Element, width: float) -> tuple[str, float]:
    gutters = dict(re.findall(r"(left|right)-(\d+)", frame.get("class", "")))
    left, right = (int(gutters[side]) * svg.GUTTER_STEP for side in ("left", "right"))
    height = float(frame[0].attrib["height"])
    shapes = "".join(_walk(frame[0], width - left - right, height, set()))
    return f'<g transform="translate({left} 0)">{shapes}</g>', height


def _map(outer: Element, width: float) -> tuple[str, float]:
    layer = next(inner for inner in outer.iter("svg") if "viewBox" in inner.attrib)
    across, down = map(float, layer.attrib["viewBox"].split()[2:])
    scale = min(min(_MAP_SIZE[0], width) / across, _MAP_SIZE[1] / down)
    shapes = "".join(_walk(outer, across * scale, down * scale, set()))
    return (
        f'<g transform="translate({(width - across * scale) / 2:.0f} 0)">{shapes}</g>',
        down * scale + 6,
    )


def _walk(parent: Element, width: float, height: float, inherited: set[str]) -> Iterator[str]:
    def length(given: str, whole: float) -> float:
        return float(given[:-1]) * whole / 100 if given.endswith("%") else float(given)

    for element in parent:
        classes = inherited | _classes(element)
        if classes & _ON_SCREEN_ONLY:
            continue
        if element.tag in ("g", "a"):
            yield from _walk(element, width, height, classes)
        elif element.tag == "svg":
            yield from _layer(element, width)
        elif element.tag == "text":
            x = length(element.attrib["x"], width) + float(element.get("dx", 0))
            yield _text(element.text or "", x, length(element.attrib["y"], height), classes)
        elif element.tag in ("line", "rect", "path"):
            places = (
                f'{name}="{length(given, width):.1f}"'
                if given.endswith("%")
                else f'{name}="{given}"'
                for name, given in element.items()
                if name != "class"
            )
            yield f"<{element.tag} {' '.join(places)} {_looks(classes)}/>"


def _looks(classes: set[str]) -> str:
    looks = next((_SHAPES[name] for name in _SHAPES if name in classes), _SHAPES["bar"])
    return looks.format(mark=_colours(classes)[0])


def _layer(layer: Element, width: float) -> Iterator[str]:
    """Strokes keep their width, so a stretched layer's points are moved instead of scaled."""
    scale = width / float(layer.attrib["viewBox"].split()[2])
    for path in layer.iter("path"):
        outline, classes = path.attrib["d"], _classes(path)
        if layer.get("preserveAspectRatio") == "none":
            across = r"(?<=[MH])-?[\d.]+|-?[\d.]+(?=,)"
            outline = re.sub(across, lambda x: f"{float(x[0]) * scale:.1f}", outline)
            yield f'<path d="{outline}" {_looks(classes)}/>'
        else:
            edge = f'stroke="{EDGE}" stroke-width="{0.75 / scale:.3g}" stroke-linejoin="round"'
            yield f'<path transform="scale({scale:.5g})" d="{outline}" {_looks(classes)} {edge}/>'


def _text(words: str, x: float, y: float, classes: set[str]) -> str:
    if "names" in classes:
        looks = 'text-anchor="middle" font-size="12"'
        if dark := classes & {"on-shade-4", "on-loss-4"}:
            mark = PALETTE[dark.pop().removeprefix("on-")][0]
            halo = label(words, x, y + 4, f'{looks} fill="{mark}" stroke="{mark}" stroke-width="3"')
            return halo + label(words, x, y + 4, f'{looks} fill="#fff"')
        return label(words, x, y + 4, f'{looks} fill="#000"')
    colour = INK if "ink" in classes else _colours(classes)[1]
    anchors = (f' text-anchor="{anchor}"' for anchor in ("end", "middle") if anchor in classes)
    weight = ' font-weight="600"' if "strong" in classes else ""
    return label(words, x, y, f'fill="{colour}"{next(anchors, "")}{weight}')
