"""A selection's departments: a map, or bars where there is none of them."""

from collections.abc import Callable, Mapping

from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from portal.charts.choropleth import Region, can_map, choropleth
from portal.charts.outlines import Outlines, uruguay
from portal.pages.figures.drawing import MOST_BARS, Drawing, Panel, bars_of
from portal.pages.selections.describing import MEDIAN, combinations, figures_at, heading_of
from portal.pages.selections.marking import (
    captioned,
)
from portal.pages.visits.language import language, say, worded
from portal.pages.visits.office import office
from portal.tables.selection import Selection
from projections.text import listed


def outlines_of(names: Mapping[str, str]) -> Outlines | None:
    """The office's map, or else Cohorte's own, if it is of these territories (names by code)."""
    atlas = office().atlas
    return (atlas and atlas.of(names)) or (uruguay() if can_map(names) else None)


def by_place(
    selection: Selection,
    title: str,
    link: Callable[[str], str] = lambda code: "",
    most_bars: int = MOST_BARS,
) -> Drawing:
    """Of several years, the last in which a department has figures; of all else, the first."""
    territory = selection.cube.axes["department"]
    wholes = {territory.attrs.get("country"), *territory.attrs.get("groups", {})}
    codes = [code for code in selection.present["department"] if code not in wholes]
    if not codes:
        return Drawing(notes=[worded(_("No department has figures in this selection."))])
    others = [dim for dim in selection.members if dim not in ("department", "year")]
    years = combinations(selection, ["year"], {"department": codes[0]})
    found = combinations(selection, others, years[-1])
    at = next((at for at in found if at.get("quantile") == MEDIAN), found[0])
    values = [figures_at(selection, at | {"department": code})[0] for code in codes]
    signs, caption = captioned(values)
    regions = {
        code: Region(say(territory.label(code)), value, link(code), sign)
        for code, value, sign in zip(codes, values, signs, strict=True)
    }
    drawing = Drawing()
    drawing.first(max(years, found, key=len), 1)
    decimals = selection.decimals(at.get(selection.spec.measure_dimension or ""))
    every = [code for code in (*territory.attrs.get("names", {}), *codes) if code not in wholes]
    if outlines := outlines_of({code: say(territory.label(code)) for code in every}):
        markup = choropleth(
            regions,
            title=title,
            language=language(),
            decimals=decimals,
            outlines=outlines,
            caption=caption,
        )
        if absent := [r.name for code, r in regions.items() if code not in outlines["departments"]]:
            drawing.notes.append(_("Not on the map: %(names)s.") % {"names": say(listed(absent))})
    else:
        bars = [(r.name, r.value) for r in regions.values() if r.value == r.value]
        bars.sort(key=lambda bar: -bar[1])
        if len(bars) > most_bars:
            half = most_bars // 2
            bars = bars[:half] + bars[-half:]
            note = _("The chart shows the %(count)s highest and the %(count)s lowest.")
            drawing.notes.append(note % {"count": half})
        markup = bars_of(bars, title, decimals)
    varying = [dim for dim in (*others, "year") if len(selection.members[dim]) > 1]
    drawing.panels.append(Panel(heading_of(selection, at, varying), mark_safe(markup)))
    return drawing
