"""The builder's page. Its address holds the whole selection, in the API's own words."""

from collections.abc import Callable, Mapping
from typing import Any

from django.http import HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext as _

from portal.pages.about import citation
from portal.pages.builder import form
from portal.pages.figures import drawing, html_tables, maps
from portal.pages.figures.drawing import Drawing
from portal.pages.figures.figure import Figure, notes_on, subtitle
from portal.pages.frame.responses import render
from portal.pages.selections.defaults import can_give, default_filters
from portal.pages.selections.describing import measures_of, subject
from portal.pages.visits.language import say
from portal.pages.visits.problems import Link
from portal.pages.visits.source import Filters, Source
from portal.pages.visits.visit import TRACKING, Visit
from portal.tables.axes import TerritoryAxis
from portal.tables.cube import Cube
from portal.tables.formats import FORMATS
from portal.tables.selection import Selection, SelectionError
from projections.catalogue.registry import TABLES

_DRAWN: dict[str, Callable[[Selection, str], Drawing]] = {
    "chart": drawing.chart,
    "map": maps.by_place,
}
_OF_THE_PAGE = ("view", "scenario", "version")


def choose(visit: Visit, slug: str, table: str) -> HttpResponse:
    """Turn a sent form into the readable address of its selection."""
    source = Source.asked(visit, slug)
    filters = form.read_form(source.cube(table), visit.query)
    return HttpResponseRedirect(_address(source, table, filters, visit.query.get("view", "table")))


def show(visit: Visit, slug: str, table: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    cube = source.cube(table)
    views = _views(source, cube)
    view = visit.chosen("view", views, "table")
    filters = default_filters(cube) | {
        name: value
        for name, value in visit.query.items()
        if name not in _OF_THE_PAGE and not name.startswith(TRACKING)
    }
    context = {
        "spec": cube.spec,
        "view": view,
        "fieldsets": form.fieldsets(cube, filters),
        "display": form.display(cube, filters),
        "other_tables": _other_tables(source, table, filters, view),
    }
    try:
        selection = source.select(table, filters)
    except SelectionError as error:
        context["error"] = say(error.text)
        return render(visit, "builder", context, source=source, status=400)
    context |= _result(source, selection, filters, view)
    context["tabs"] = [
        Link(
            label, _address(source, table, _for_view(selection, filters, name), name), name == view
        )
        for name, label in views.items()
    ]
    return render(visit, "builder", context, source=source)


def _address(source: Source, table: str, filters: Mapping[str, Any], view: str) -> str:
    return source.url("table", {**filters, "view": None if view == "table" else view}, table=table)


def _views(source: Source, cube: Cube) -> dict[str, str]:
    views = {"table": _("Table"), "chart": _("Chart")}
    if "department" in cube.axes and can_give(cube.axes["department"], TerritoryAxis.DEPARTMENTS):
        names = {one.code: one.name for one in source.release.territory.departments}
        views["map"] = _("Map") if maps.outlines_of(names) else _("Ranking")
    return views


def _for_view(selection: Selection, filters: Filters, view: str) -> Filters:
    """A map of one place would say nothing, so it opens with all the departments."""
    if view == "map" and len(selection.members["department"]) < 3:
        return {**filters, "department": TerritoryAxis.DEPARTMENTS}
    return filters


def _other_tables(source: Source, table: str, filters: Filters, view: str) -> list[Link]:
    """Their links keep the place, where they have places."""
    place = filters.get("department")
    links = []
    for name in source.tables:
        same_place = {"department": place} if "department" in TABLES[name].dims else {}
        url = _address(source, name, same_place, "chart" if view == "map" else view)
        links.append(Link(say(TABLES[name].label), url, name == table))
    return links


def _result(source: Source, selection: Selection, filters: Filters, view: str) -> dict[str, Any]:
    table, layout = selection.spec.name, selection.layout
    title = say(subject(selection).label)
    context: dict[str, Any] = {
        "columns": [
            form.Box(dim, say(selection.heading(dim)), layout.chosen and dim in layout.columns)
            for dim in selection.members
        ],
    }
    if reason := selection.why_empty:
        return context | {"empty": say(reason)}
    draw = _DRAWN.get(view)
    unplaced = {name: value for name, value in filters.items() if name not in ("rows", "columns")}
    swapped = (
        {"columns": ",".join(layout.rows)} if layout.rows else {"rows": ",".join(layout.columns)}
    )
    other = source.with_pin(not source.pinned)
    measures = measures_of(selection)
    return context | {
        "figure": Figure(
            title,
            subtitle(selection),
            draw(selection, title) if draw else Drawing(),
            html_tables.selection_table(selection, title, is_main=draw is None),
            source.credit(),
            notes_on(selection),
        ),
        "size": selection.grid.values.shape,
        "measures": [selection.spec.measures[m] for m in measures if len(measures) > 1],
        "swapped": _address(source, table, unplaced | swapped, view),
        "address": source.visit.absolute(_address(source, table, filters, view)),
        "repinned": _address(other, table, filters, view),
        "citation": say(citation.provenance(source).citation),
        **(_exports(source, table, filters) if source.can_download else {}),
    }


def _exports(source: Source, table: str, filters: Filters) -> dict[str, Any]:
    filters = source.as_shown(table, filters)
    # The address is percent-encoded, so it holds no quote that could end a string.
    call = source.visit.absolute(source.data_url(table, filters, pin=False))
    return {
        "downloads": [
            Link(say(chosen.label), source.data_url(table, filters, name))
            for name, chosen in FORMATS.items()
        ],
        "with_basis": [
            Link(say(chosen.label), source.data_url(table, {**filters, "basis": "true"}, name))
            for name, chosen in FORMATS.items()
            if chosen.tidy and source.cube(table).has_basis
        ],
        "calls": {
            "curl": f"curl -o {table}.csv '{call}'",
            "pandas": f'import pandas as pd\ndata = pd.read_csv("{call}")',
            "R": f'data <- read.csv("{call}")',
        },
    }
