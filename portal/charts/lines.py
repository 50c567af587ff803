"""Line charts, whose strokes tell each figure's basis, and fans for intervals."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from itertools import groupby, pairwise
from typing import Literal

from portal.charts import end_labels, readouts, svg
from portal.charts.numbers import decimals_needed, number, tick_labels, writer
from portal.charts.scales import Scale, log_scale, span_scale, value_scale
from projections.basis import ADJUSTED, GIVEN, MODELLED, PROJECTED
from projections.catalogue.dimensions import BASIS
from projections.text import Text, either

_ESTIMATE = Text("Estimate")
_PROJECTION = Text("Projection")
_BASES = tuple(BASIS.members.values())
_STROKES = {GIVEN: "line", ADJUSTED: "line", MODELLED: "dotted", PROJECTED: "dashed"}
_TOP = 24
_BREAK = 22
_MOST_SPOT_ROWS = 330
Point = tuple[float, float]


@dataclass(frozen=True)
class Band:
    """An interval around a line, at the line's own x."""

    label: str
    low: Sequence[float]
    high: Sequence[float]


@dataclass(frozen=True)
class Line:
    """NaN in `y` is a gap. `bands` go from the widest to the narrowest."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: Literal["line", "dashed", "points"] = "line"
    bands: Sequence[Band] = ()
    last_estimate: float | None = None
    """The years are shaded from here on. Without a `basis`, the line is dashed there."""
    colour: int | None = None
    """Its place in the palette, if not its place among the lines."""
    thin: bool = False
    """It is there for comparison."""
    basis: Sequence[int] | None = None
    """Each point's level. A stretch is drawn as the weaker of its ends."""

    @property
    def levels(self) -> Sequence[int]:
        if self.basis is not None:
            return self.basis
        turn = math.inf if self.last_estimate is None else self.last_estimate
        return [GIVEN if x <= turn else PROJECTED for x in self.x]


@dataclass(frozen=True)
class Handle:
    """A point that a script lets people drag. `name` says which value it stands for."""

    name: str
    x: float
    y: float
    colour: int = 0


@dataclass(frozen=True)
class _Plot:
    x: Scale
    y: Scale
    bottom: int

    def shows(self, value: float) -> bool:
        return math.isfinite(value) and (value > 0 or not self.y.logarithmic)

    @property
    def is_broken(self) -> bool:
        """Whether the axis skips from zero to its first tick, which the chart must show."""
        return self.y.low > 0 and not self.y.logarithmic

    @cached_property
    def _floor(self) -> int:
        return self.bottom - (_BREAK if self.is_broken else 0)

    def height_of(self, value: float) -> float:
        return self._floor - self.y.share(value) * (self._floor - _TOP)

    def points(self, line: Line) -> list[Point]:
        return [(x, y) for x, y in zip(line.x, line.y, strict=True) if self.shows(y)]

    def path(self, points: Iterable[Point]) -> str:
        across, down = self.x.share, self.height_of
        return "M" + " ".join([f"{across(x) * svg.STRETCH:.1f},{down(y):.1f}" for x, y in points])


def line_chart(
    lines: Sequence[Line],
    *,
    title: str,
    language: str,
    decimals: int = 0,
    x_label: str = "",
    y_label: str = "",
    x_names: Mapping[float, str] | None = None,
    from_zero: bool = False,
    logarithmic: bool = False,
    height: int = 300,
    handles: Sequence[Handle] | None = None,
    y_span: tuple[float, float] | None = None,
    labelled: bool = True,
) -> str:
    """Markup for the chart, or nothing if there is no value to draw.

    `x_names` are what the readout calls each x, such as "0 to 4" for 0. `y_span` holds the
    axis still. Unless `labelled`, the page gives its own legend.
    """
    floor = 0 if logarithmic else -math.inf
    drawn = [
        (f"c{(i if line.colour is None else line.colour) % svg.COLOURS}", line)
        for i, line in enumerate(lines)
        if any(floor < y < math.inf for y in line.y)
    ]
    if not drawn:
        return ""
    lines = [line for _, line in drawn]
    room = end_labels.room_needed([line.label for line in lines]) if labelled else 0
    bottom = max(height - 26, _TOP + room)
    spanned = lines if y_span is None else [Line("", (0, 0), y_span)]
    points = [Line("", [one.x], [one.y]) for one in handles or ()]
    plot = _Plot(
        _x_scale([*lines, *points]),
        _y_scale(spanned, decimals, from_zero, logarithmic, 5 if height >= 170 else 3),
        bottom,
    )
    axes, left = _axes(plot, language, x_label)
    labels, right, legend = _labels(plot, drawn, decimals, language) if labelled else ("", 16, "")
    periods, levels = _periods(plot, lines, language), _levels_drawn(plot, lines)
    # Dashes would tell nothing apart where all is projected, and the legend says that it is.
    is_plain = levels == {PROJECTED} and all(line.basis is not None for line in lines)
    shapes = "".join(_shapes(plot, line, colour, is_plain) for colour, line in reversed(drawn))
    unsaid = {GIVEN, PROJECTED} if periods or is_plain else {GIVEN}
    if levels - {GIVEN, PROJECTED if periods else GIVEN}:
        legend += _strokes_legend(levels, is_plain, language)
    return svg.frame(
        periods + axes + svg.stretched(shapes, bottom) + labels,
        _spots(plot, drawn, decimals, language, x_names or {}, unsaid) + _handles(plot, handles),
        title=title,
        height=bottom + (44 if x_label else 26),
        left=left,
        right=right,
        above=svg.caption(y_label) + legend,
        kind="long-labels" if _has_long_labels(lines) else "",
    )


def _handles(plot: _Plot, handles: Sequence[Handle] | None) -> str:
    """With the ends of both axes, and the heights of the second's, to read a position by."""
    if handles is None:
        return ""
    x, y = plot.x, plot.y
    ends = (x.low, x.high, y.low, y.high, plot.height_of(y.low), plot.height_of(y.high))
    circles = "".join(
        f'<circle class="handle c{one.colour}" data-name="{escape(one.name)}" data-x="{one.x:g}" '
        f'cx="{svg.percent(x.share(one.x))}" cy="{plot.height_of(one.y):.1f}" r="7"/>'
        for one in handles
    )
    return f'<g data-ends="{" ".join(map(str, ends))}" aria-hidden="true">{circles}</g>'


def _x_scale(lines: Sequence[Line]) -> Scale:
    xs = [x for line in lines for x, y in zip(line.x, line.y, strict=True) if math.isfinite(y)]
    return span_scale(min(xs), max(xs), whole=all(x == int(x) for x in xs))


def _y_scale(
    lines: Sequence[Line], decimals: int, from_zero: bool, logarithmic: bool, most: int
) -> Scale:
    edges = [edge for line in lines for band in line.bands for edge in (band.low, band.high)]
    values = [v for ys in (*(line.y for line in lines), *edges) for v in ys if math.isfinite(v)]
    if logarithmic:
        return log_scale(min(v for v in values if v > 0), max(values))
    # Only an axis above zero can show that it is broken.
    if from_zero or max(values) < 0:
        values.append(0)
    return value_scale(min(values), max(values), most=most, resolution=10.0**-decimals)


def _axes(plot: _Plot, language: str, x_label: str) -> tuple[str, float]:
    if plot.y.logarithmic:
        labels = [number(t, decimals_needed([t], 12), language) for t in plot.y.ticks]
    else:
        labels = tick_labels(plot.y.ticks, language)
    parts = [svg.across(plot.bottom, "axis")]
    for tick, label in zip(plot.y.ticks, labels, strict=True):
        y = plot.height_of(tick)
        parts += [svg.across(y, "grid" if tick else "axis"), svg.text(label, 0, y + 4, "end", -8)]
    if plot.is_broken:
        parts.append(f'<path class="break" d="M0 {plot.bottom}v-4l4-3-8-4 8-4-4-3v-4"/>')
        parts.append(svg.text("0", 0, plot.bottom + 4, "end", -8))
    whole = all(tick == int(tick) for tick in plot.x.ticks)
    few = span_scale(plot.x.low, plot.x.high, whole=whole, most=4).ticks
    for kind, ticks in (("wide-only", plot.x.ticks), ("narrow-only", few)):
        marks = (
            svg.down(plot.x.share(tick), plot.bottom, plot.bottom + 5, "axis")
            + svg.text(_x_name(tick, language), svg.percent(plot.x.share(tick)), plot.bottom + 20)
            for tick in ticks
        )
        parts.append(f'<g class="middle {kind}">{"".join(marks)}</g>')
    if x_label:
        parts.append(svg.text(x_label, "50%", plot.bottom + 39, "middle"))
    return "".join(parts), max(map(svg.text_width, labels)) + 8


def _x_name(x: float, language: str) -> str:
    """Years take no thousands mark."""
    return str(int(x)) if x == int(x) else Text("{x:g}").format(x=float(x)).get(language)


def _periods(plot: _Plot, lines: Sequence[Line], language: str) -> str:
    """Shade the projected years, where the lines agree on when they start."""
    turns = {line.last_estimate for line in lines}
    turn = turns.pop()
    if turns or turn is None or turn >= plot.x.high:
        return ""
    share = max(plot.x.share(turn), 0)
    estimate, projection, x = _ESTIMATE.get(language), _PROJECTION.get(language), svg.percent(share)
    parts = [svg.box(share, 1, 0, plot.bottom, "projected")]
    # Each word needs this much of the plot's width, to sit beside the turn.
    for kind, room in (("wide-only", 0.16), ("narrow-only", 0.3)):
        if share <= 1 - room:
            parts.append(svg.text(projection, x, 15, kind, 7))
            parts += [svg.text(estimate, x, 15, f"end {kind}", -7)] if share > room * 0.7 else []
        else:
            parts.append(svg.text(estimate, 0, 15, kind))
            parts.append(svg.text(projection, "100%", 15, f"end {kind}"))
    return "".join(parts)


def _levels_drawn(plot: _Plot, lines: Sequence[Line]) -> set[int]:
    return {
        level
        for line in lines
        if line.basis is not None
        for level, y in zip(line.basis, line.y, strict=True)
        if plot.shows(y)
    }


def _strokes_legend(levels: set[int], is_plain: bool, language: str) -> str:
    keys = []
    for stroke, alike in groupby(sorted(levels), _STROKES.__getitem__):
        label = either([_BASES[level] for level in alike]).get(language).capitalize()
        keys.append((label, f"key-{'line' if is_plain else stroke} c6"))
    return svg.legend(keys)


def _shapes(plot: _Plot, line: Line, colour: str, is_plain: bool) -> str:
    parts, colour = [], f"{colour} thin" if line.thin else colour
    for band in line.bands:
        low, high = (
            [(x, y) for x, y in zip(line.x, edge, strict=True) if plot.shows(y)]
            for edge in (band.low, band.high)
        )
        if low:
            parts.append(f'<path class="band {colour}" d="{plot.path(high + low[::-1])}Z"/>')
    points, levels = list(zip(line.x, line.y, strict=True)), line.levels
    places = groupby(range(len(points)), lambda at: plot.shows(line.y[at]))
    runs = [list(run) for shown, run in places if shown]
    dots = [points[at] for run in runs if len(run) == 1 or line.style == "points" for at in run]

    def stroke_to(at: int) -> str:
        is_fixed = is_plain or line.style == "dashed"
        return line.style if is_fixed else _STROKES[max(levels[at - 1], levels[at])]

    for run in runs if line.style != "points" else ():
        for stroke, stretch in groupby(run[1:], stroke_to):
            ends = list(stretch)
            kind = "stroke" if stroke == "line" else f"stroke {stroke}"
            path = plot.path(points[ends[0] - 1 : ends[-1] + 1])
            parts.append(f'<path class="{kind} {colour}" d="{path}"/>')
        # A count between figures that are not, such as a census, has no solid stretch to show it.
        if line.basis is not None and run[1:]:
            firm = {at for at in run if levels[at] < MODELLED}
            dots += [points[at] for at in sorted(firm) if firm.isdisjoint((at - 1, at + 1))]
    if dots:
        marks = "".join(plot.path([p]) + "h0" for p in dots)
        parts.append(f'<path class="stroke points {colour}" d="{marks}"/>')
    return "".join(parts)


def _has_long_labels(lines: Sequence[Line]) -> bool:
    return len(lines) > 1 and any(len(line.label) > end_labels.SHORT for line in lines)


def _labels(
    plot: _Plot, drawn: Sequence[tuple[str, Line]], decimals: int, language: str
) -> tuple[str, float, str]:
    """Direct labels, their gutter, and a legend for where they cannot do the work."""
    lines = [line for _, line in drawn]
    lasts = [plot.points(line)[-1] for line in lines]
    names = [line.label for line in lines]
    keys = [(line.label, f"key-{line.style} {colour}") for colour, line in drawn]
    fans = [
        (band.label, f"key-band-{i} {colour}")
        for colour, line in drawn
        for i, band in enumerate(line.bands)
    ]
    if len(lines) == 1:
        names = [number(lasts[0][1], decimals, language)]
    # A name in the gutter would be far from a line that stops early.
    reaching = [plot.x.share(x) > 0.9 for x, _ in lasts]
    ends = [
        (name, plot.height_of(y), colour)
        for name, (_, y), (colour, _), reaches in zip(names, lasts, drawn, reaching, strict=True)
        if reaches
    ]
    labels, gutter = end_labels.end_labels(ends, _TOP - 8, plot.bottom + 8) if ends else ("", 16)
    if fans or (len(lines) > 1 and not all(reaching)):
        legend = svg.legend(keys + fans[::-1])
    else:
        legend = svg.legend(keys, "narrow-only") if _has_long_labels(lines) else ""
    return f'<g class="end-labels">{labels}</g>', gutter, legend


def _spots(
    plot: _Plot,
    drawn: Sequence[tuple[str, Line]],
    decimals: int,
    language: str,
    x_names: Mapping[float, str],
    unsaid: set[int],
) -> str:
    """A readout names a basis that is not `unsaid`: in its heading, if its figures share it."""
    words = [
        "" if level in unsaid else f" ({label.get(language).lower()})"
        for level, label in enumerate(_BASES)
    ]
    bases: dict[float, set[str]] = defaultdict(set)
    for _, line in drawn:
        for x, y, level in zip(line.x, line.y, line.basis or [GIVEN] * len(line.x), strict=True):
            if plot.shows(y):
                bases[x].add(words[level])
    rows: dict[float, list[tuple[str, str, str]]] = defaultdict(list)
    heights: dict[float, list[float]] = defaultdict(list)
    dots: dict[float, str] = defaultdict(str)
    write = writer(decimals, language)
    is_lone = len(drawn) == 1 and not drawn[0][1].bands
    for colour, line in drawn:
        coloured = "" if is_lone else f' class="{colour}"'
        for i, (x, y) in enumerate(zip(line.x, line.y, strict=True)):
            if not plot.shows(y):
                continue
            heights[x].append(height := plot.height_of(y))
            dots[x] += f'<circle cy="{round(height)}" r="4"{coloured}/>'
            own = words[line.basis[i]] if line.basis and len(bases[x]) > 1 else ""
            rows[x].append((line.label, write(y) + own, colour))
            for band in reversed(line.bands):
                rows[x].append((band.label, f"{write(band.low[i])} – {write(band.high[i])}", ""))
    # Very long series are read at intervals, to keep the page light; their table has every value.
    xs = sorted(rows)[:: -math.ceil(sum(map(len, rows.values())) / _MOST_SPOT_ROWS)][::-1]
    shares = [plot.x.share(x) for x in xs]
    cuts = [0, *(round(50 * (a + b), 1) for a, b in pairwise(shares)), 100]
    spots, guide = [], None if is_lone else (_TOP, plot.bottom)
    for x, share, (start, end) in zip(xs, shares, pairwise(cuts), strict=True):
        tall = readouts.height(len(rows[x]), is_lone=is_lone)
        above = min(heights[x]) - tall - 10
        top = above if above >= 0 else max(min(max(heights[x]) + 10, plot.bottom - tall), 0)
        area = f'<rect x="{start:g}%" width="{end - start:.3g}%" height="{plot.bottom}"/>'
        heading = x_names.get(x) or _x_name(x, language)
        heading += min(bases[x]) if len(bases[x]) == 1 else ""
        spots.append(readouts.Spot(area, heading, rows[x], share, top, guide, dots[x]))
    markup = readouts.readouts(spots, tab_stop=-1, is_lone=is_lone)
    return f'<g class="{drawn[0][0]}">{markup}</g>' if is_lone else markup
