"""A revision's scenarios, drawn together."""

from django.http import HttpResponse

from portal.pages.about.hypotheses import changes
from portal.pages.figures.downloads import file_response
from portal.pages.figures.scenarios import scenario_figure, scenario_table
from portal.pages.frame.responses import render
from portal.pages.selections.topics import asked_topic, shared_tables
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
