"""The figures that tell of one place's population."""

from dataclasses import replace
from functools import partial

import numpy as np
from django.utils.translation import gettext as _

from portal.pages.figures import drawing, html_tables, maps
from portal.pages.figures.downloads import revision_file_links
from portal.pages.figures.drawing import Drawing
from portal.pages.figures.figure import Figure, figure, horizon, notes_on, subtitle
from portal.pages.selections.defaults import can_give, first_available
from portal.pages.selections.describing import figures_at, series, unit_words
from portal.pages.selections.marking import (
    column,
)
from portal.pages.selections.places import FEW, are_many, shortlist
from portal.pages.visits.language import worded
from portal.pages.visits.source import Source
from portal.tables.joined import Joined
from portal.tables.selection import Selection
from portal.tables.year_axis import span_of

EVERYONE = {"sex": "total", "age": "total"}


def span(years: list[int]) -> str:
    return span_of(years).replace(" ", "")


def totals(source: Source, place: str) -> dict[int, float]:
    return series(source.select("population", {"department": place, **EVERYONE}))


def trend(source: Source, place: str, height: int = 340) -> Figure | None:
    filters = {"department": place, "year": span(list(totals(source, place))), **EVERYONE}
    draw = partial(drawing.chart, height=height)
    return figure(source, "population", filters, title=_("Total population"), draw=draw)


def pyramid(source: Source, place: str, year: int, overlay: int | None) -> Figure | None:
    axes = source.cube("population").axes
    if not can_give(axes["sex"], "male,female"):
        return None
    people = {"sex": "male,female", "age": first_available(axes["age"], "by5")}
    widest = np.nanmax(source.select("population", {"department": place, **people}).values)
    years = [year] if overlay in (None, year) else [year, overlay]

    def draw(selection: Selection, title: str) -> Drawing:
        return Drawing.of(drawing.pyramid_of(selection, title, *years, widest=float(widest)))

    filters = {"department": place, "year": ",".join(map(str, years)), **people, "rows": "age"}
    return figure(source, "population", filters, title=_("Population by sex and age"), draw=draw)


def broad_groups(source: Source, place: str, year: int) -> Figure | None:
    axes = source.cube("population").axes
    filters = {
        "department": place,
        "year": str(year),
        "sex": first_available(axes["sex"], "total,male,female", "total"),
        "age": first_available(axes["age"], "total,0-14,15-64,65+", "total"),
        "columns": "sex",
    }
    return figure(source, "population", filters, title=_("Broad age groups"), draw=None)


def components(source: Source, place: str) -> Figure | None:
    if not source.covers("components", place):
        return None
    filters = {"department": place, "sex": "total"}
    selection = source.select("components", filters)
    # The country has no internal migration, and often no adjustment: flat lines would only clutter.
    parts = [
        part
        for part in selection.present["component"]
        if part != "change"
        and any(abs(v) >= 0.5 for v in series(selection, component=part).values())
    ]
    if not parts:
        return None
    filters |= {"year": span(selection.present["year"]), "component": ",".join(parts)}
    return figure(source, "components", filters | {"rows": "year"})


def department_years(source: Source) -> list[int]:
    return source.select("population", {"department": "departments", **EVERYONE}).present["year"]


def growth_span(source: Source) -> tuple[int, int]:
    """The projected years of the departments, or all their years if none is projected."""
    years, base = department_years(source), source.cube("population").last_estimate
    return (base if base in years[:-1] else years[0]), years[-1]


def department_map(
    source: Source, table: str, filters: dict[str, str], title: str = ""
) -> Figure | None:
    def draw(selection: Selection, title: str) -> Drawing:
        return maps.by_place(
            selection, title, lambda code: source.url("department", code=code), most_bars=20
        )

    return figure(source, table, {"department": "departments", **filters}, title=title, draw=draw)


def growth_map(source: Source, first: int, last: int) -> Figure | None:
    filters = {"year": str(last), **EVERYONE}
    if first == last:
        return department_map(source, "population", filters)
    filters |= {"show": "percent_change", "base": str(first)}
    return department_map(
        source, "population", filters, worded(_("Population change by department"))
    )


def department_growth(source: Source, first: int, last: int, places: str = "all") -> Joined:
    filters = {"department": places, "year": f"{first},{last}", **EVERYONE}
    people = source.select("population", filters)
    change = source.select(
        "population", filters | {"year": str(last), "show": "percent_change", "base": str(first)}
    )
    counts = [column(str(y), figures_at(people, {"year": y})) for y in people.members["year"]]
    percents = column(
        _("Change (%)"), figures_at(change, {}), 1, signed=True, full_heading=unit_words(change)
    )
    return Joined(
        worded(_("Population by department")),
        subtitle(people),
        worded(_("Department")),
        people.labels("department", source.visit.language),
        [*counts, percents],
        [*notes_on(people), horizon(people)],
    )


def _shortened(source: Source, growth: Joined, codes: list, sought: str) -> tuple[Joined, list]:
    """The table's first rows among those sought. Its downloads stay whole."""
    found = shortlist(source, codes, growth.columns[0].values, sought)
    shown = found[:FEW]
    if not found:
        said = _("No place matches “%(sought)s”.") % {"sought": sought}
    elif len(found) > FEW:
        said = _("The %(shown)s most populous of %(count)s. The downloads have them all.")
        # The country's row is among them, and is not one of its places.
        places = set(source.release.territory.codes)
        shown_places, count = (sum(codes[at] in places for at in some) for some in (shown, found))
        said %= {"shown": shown_places, "count": count}
    else:
        said = growth.subtitle
    columns = [
        replace(
            c,
            values=[c.values[at] for at in shown],
            basis=c.basis and [c.basis[at] for at in shown],
        )
        for c in growth.columns
    ]
    rows = [growth.rows[at] for at in shown]
    return replace(growth, subtitle=said, rows=rows, columns=columns), [codes[at] for at in shown]


def department_table(
    source: Source, first: int, last: int, places: str = "all", sought: str = ""
) -> Figure:
    growth = department_growth(source, first, last, places)
    codes = list(source.cube("population").axes["department"].pick(places))
    if are_many(source):
        growth, codes = _shortened(source, growth, codes, sought)
    query = {"base": first, "year": last, "department": None if places == "all" else places}
    return Figure(
        growth.title,
        growth.subtitle,
        Drawing(),
        html_tables.joined_table(growth, [source.url("department", code=code) for code in codes]),
        source.credit(),
        links=revision_file_links(source, "departments-file", query),
    )
