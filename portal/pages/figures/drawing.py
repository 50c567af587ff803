"""The chart or map that fits a selection, whatever its table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from portal.charts.bars import Bar, bar_chart
from portal.charts.lines import Band, Line, line_chart
from portal.charts.pyramid import Profile, pyramid
from portal.charts.svg import COLOURS
from portal.pages.selections.based import level_of, levels_of
from portal.pages.selections.describing import (
    INTERVALS,
    MEDIAN,
    At,
    combinations,
    figures_at,
    heading_of,
    most_decimals,
    series_name,
    shared_unit,
)
from portal.pages.selections.marking import (
    captioned,
    in_words,
)
from portal.pages.visits.language import language, say
from portal.tables.selection import Selection
from projections.ages import age_group
from projections.basis import PROJECTED
from projections.catalogue.dimensions import SEXES, TOTAL

_MOST_PANELS = 3
MOST_BARS = 200
_FEW_YEARS = 3
_FEW_AGES = 25
_HEIGHT = 340


class Panel(NamedTuple):
    heading: str
    chart: SafeString


@dataclass
class Drawing:
    panels: list[Panel] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, chart: str) -> "Drawing":
        return cls([Panel("", mark_safe(chart))])

    def note(self, words: str) -> None:
        if words not in self.notes:
            self.notes.append(words)

    def first(self, found: list[At], most: int) -> list[At]:
        if len(found) > most:
            self.note(_("Only a part of the selection fits in the chart. The table has the rest."))
        return found[:most]


def chart(
    selection: Selection, title: str, height: int = _HEIGHT, *, beside: Sequence[Line] = ()
) -> Drawing:
    """Lines over years or ages, a fan for quantiles, a pyramid for one year's people, or bars."""
    if _varying(selection) == ["sex", "age"] and _is_pyramid(selection):
        return Drawing.of(pyramid_of(selection, title))
    if np.nanmax(np.abs(selection.values)) < 0.5 * 10.0 ** -most_decimals(selection):
        return Drawing(notes=[_("Every figure of this selection is zero, so there is no chart.")])
    return _panels(selection, title, _along(selection), height, beside)


def _panels(
    selection: Selection, title: str, along: str | None, height: int, beside: Sequence[Line]
) -> Drawing:
    varying = _varying(selection)
    is_fan = bool(along) and "quantile" in varying and MEDIAN in selection.members["quantile"]
    within = [dim for dim in varying if dim != along and not (is_fan and dim == "quantile")]
    # Fans would hide each other, and different units cannot share an axis.
    mixed = None if shared_unit(selection) else selection.spec.measure_dimension
    apart = [dim for dim in within if is_fan or dim == mixed]
    within = [dim for dim in within if dim not in apart]
    drawing = Drawing()
    for panel in drawing.first(combinations(selection, apart, {}), _MOST_PANELS):
        found = combinations(selection, within, panel)
        heading = heading_of(selection, panel, apart)
        decimals = selection.decimals(panel[mixed]) if mixed in panel else most_decimals(selection)
        if along:
            draw = _fan if is_fan else _line
            most = COLOURS // (2 if apart else 1)
            lines = [draw(selection, along, at, within) for at in drawing.first(found, most)]
            if len({np.array(line.y).tobytes() for line in lines}) < len(lines):
                drawing.note(_("Some lines have the same figures, so one hides another."))
            markup = _line_chart(
                selection, along, [*lines, *beside], heading or title, decimals, height
            )
        else:
            rows = [
                (series_name(selection, at, within), figures_at(selection, at)[0])
                for at in drawing.first(found, MOST_BARS)
            ]
            markup = bars_of(rows, heading or title, decimals)
        drawing.panels.append(Panel(heading, mark_safe(markup)))
    return drawing


def bars_of(rows: Sequence[tuple[str, float]], title: str, decimals: int) -> str:
    signs, caption = captioned([value for _name, value in rows])
    bars = [Bar(*row, sign) for row, sign in zip(rows, signs, strict=True)]
    return bar_chart(bars, title=title, language=language(), decimals=decimals, caption=caption)


def line_over_years(
    label: str, values: Mapping[int, float], turn: int | None = None, **looks: Any
) -> Line:
    """`turn` is the last estimate, for a version that does not record the basis."""
    if (basis := levels_of(values.values())) is not None:
        known = {year: level_of(value) for year, value in values.items() if value == value}
        turn = max((year for year, level in known.items() if level != PROJECTED), default=None)
        if turn and any(level == PROJECTED for year, level in known.items() if year < turn):
            turn = None
    return Line(
        label, list(values), list(values.values()), last_estimate=turn, basis=basis, **looks
    )


def _varying(selection: Selection) -> list[str]:
    return [dim for dim in selection.members if len(selection.present[dim]) > 1]


def _along(selection: Selection) -> str | None:
    """The dimension of the horizontal axis. A few years or ages alone are better told by bars."""
    years = len(selection.present["year"]) if "year" in selection.members else 0
    if years <= _FEW_YEARS and _is_age_profile(selection):
        fits_bars = _varying(selection) == ["age"] and len(selection.members["age"]) <= _FEW_AGES
        return None if fits_bars else "age"
    return "year" if years > _FEW_YEARS else None


def _is_age_profile(selection: Selection) -> bool:
    """Whether the ages are many and follow each other, as an axis needs."""
    ages = selection.members.get("age", [])
    if len(ages) < 6 or TOTAL in ages:
        return False
    return all(a.stop == b.first for a, b in pairwise(map(age_group, ages)))


def _is_pyramid(selection: Selection) -> bool:
    return (
        selection.spec.name.startswith("population")
        and selection.spec.additive
        and selection.transform.show == "value"
        and set(selection.members["sex"]) == set(SEXES)
        and _is_age_profile(selection)
        and selection.values.size == 2 * len(selection.members["age"])
        and not np.isnan(selection.values).any()
    )


def pyramid_of(selection: Selection, title: str, *years: int, widest: float = 0) -> str:
    """Of one place: the first year in bars and the second, if any, in outline."""
    profiles = []
    for year in years or selection.members["year"]:
        men, women = (figures_at(selection, {"year": year, "sex": sex}) for sex in SEXES)
        profiles.append(Profile(str(year), men, women, in_words([*men, *women])))
    ages = [age.replace("-", "–") for age in selection.members["age"]]
    return pyramid(ages, *profiles, title=title, language=language(), widest=widest)


def _positions(selection: Selection, along: str) -> list[int]:
    members = selection.members[along]
    return members if along == "year" else [age_group(age).first for age in members]


def last_estimate(selection: Selection) -> int | None:
    """Where a line over years turns dashed. One that is all projection is drawn solid."""
    last = selection.cube.last_estimate
    return last if last is not None and last >= selection.members["year"][0] else None


def _line(selection: Selection, along: str, at: At, within: Sequence[str]) -> Line:
    name, values = series_name(selection, at, within), figures_at(selection, at)
    if along != "year":
        return Line(name, _positions(selection, along), values, basis=levels_of(values))
    by_year = dict(zip(selection.members["year"], values, strict=True))
    return line_over_years(name, by_year, last_estimate(selection))


def _fan(selection: Selection, along: str, at: At, within: Sequence[str]) -> Line:
    def quantile(name: str) -> list[float]:
        return figures_at(selection, at | {"quantile": name})

    bands = [
        Band(_("%(percent)s%% interval") % {"percent": percent}, quantile(low), quantile(high))
        for percent, (low, high) in INTERVALS.items()
        if {low, high} <= set(selection.members["quantile"])
    ]
    median = quantile(MEDIAN)
    if along == "year":
        by_year = dict(zip(selection.members["year"], median, strict=True))
        return line_over_years(_("Median"), by_year, bands=bands)
    return Line(
        _("Median"), _positions(selection, along), median, bands=bands, basis=levels_of(median)
    )


def _line_chart(
    selection: Selection, along: str, lines: list[Line], title: str, decimals: int, height: int
) -> str:
    by_age = along == "age"
    names: dict[float, str] | None = None
    if by_age:
        ages = selection.labels(along, language())
        names = dict(zip(_positions(selection, along), ages, strict=True))
    return line_chart(
        lines,
        title=title,
        language=language(),
        decimals=decimals,
        x_label=say(selection.heading(along)) if by_age else "",
        x_names=names,
        height=height,
        from_zero=by_age or "change" in selection.transform.show,
    )
