"""More than one future: a revision's scenarios, and its probabilistic projection."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages.about.hypotheses import changes
from portal.pages.figures.downloads import file_response
from portal.pages.figures.figure import Figure, figure
from portal.pages.figures.population import span
from portal.pages.figures.scenarios import scenario_figure, scenario_table
from portal.pages.frame import navigation
from portal.pages.frame.responses import render
from portal.pages.selections.defaults import default_filters
from portal.pages.selections.describing import name_of
from portal.pages.selections.topics import asked_topic, shared_tables
from portal.pages.visits.controls import Select
from portal.pages.visits.language import say
from portal.pages.visits.problems import Link, Missing
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit, query_string


def scenarios(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    release, main = source.release, source.scenarios[0]
    topic = asked_topic(source.scenarios, shared_tables(source.scenarios))
    chosen = {"table": topic.table, **topic.filters}
    context = {
        "topic": topic,
        "figure": scenario_figure(source, topic.table, topic.filters),
        "entries": [
            (
                own,
                changes(release.settings, own.scenario, release.territory.names),
                visit.path("compare") + query_string({"a": main.key, "b": own.key, **chosen}),
            )
            for own in source.scenarios
        ],
    }
    return render(visit, "scenarios", context, source=source)


def scenarios_file(visit: Visit, slug: str, format: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    topic = asked_topic(source.scenarios, shared_tables(source.scenarios))
    table = scenario_table(source, topic.table, topic.filters)
    return file_response(table, source.scenarios, f"{topic.table}_scenarios", format)


def uncertainty(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug).scenarios[0]
    tables = navigation.quantile_tables(source)
    if not tables:
        links = [Link(say(source.release.title), source.url("revision"))]
        raise Missing(_("This revision has no probabilistic projection."), links)
    controls = [_control(source, tables[0], "department", {})]
    place = {"department": controls[0].value}
    figures = []
    for table, dim, title in (
        ("population-quantiles", "age", _("Population")),
        ("births-quantiles", None, _("Births")),
        ("indicators-quantiles", "indicator", ""),
    ):
        if source.covers(table, place["department"]):
            own = [_control(source, table, dim, place)] if dim else []
            figures.append(_fan(source, table, place | {c.name: c.value for c in own}, title))
            controls += own
    context = {
        "controls": [control for control in controls if len(control.options) > 1],
        "figures": list(filter(None, figures)),
    }
    return render(visit, "uncertainty", context, source=source)


def _control(source: Source, table: str, dim: str, place: dict[str, str]) -> Select:
    filters = default_filters(source.cube(table)) | place | {dim: "all"}
    selection = source.select(table, filters)
    members = selection.present[dim] or selection.members[dim]
    options = {member: name_of(selection, dim, member) for member in members}
    return Select.asked(source.visit, dim, say(selection.heading(dim)), options, "total")


def _fan(source: Source, table: str, chosen: dict[str, str], title: str) -> Figure | None:
    filters = default_filters(source.cube(table)) | chosen
    if years := source.select(table, filters).present["year"]:
        filters |= {"year": span(years), "rows": "year"}
    return figure(source, table, filters, title=title)
