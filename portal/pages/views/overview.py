"""The home page, and a revision's own."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages import registry
from portal.pages.about import citation
from portal.pages.about.facts import Facts
from portal.pages.about.hypotheses import hypotheses
from portal.pages.figures import population
from portal.pages.figures.caching import cached, cached_figures
from portal.pages.figures.figure import Figure, figure
from portal.pages.figures.headlines import headlines
from portal.pages.figures.vital import vital_figures
from portal.pages.frame import navigation
from portal.pages.frame.responses import render
from portal.pages.selections.defaults import default_filters
from portal.pages.selections.describing import nearest_to_now
from portal.pages.selections.marking import (
    qualified,
)
from portal.pages.views.lists import table_entries
from portal.pages.visits.language import say, written
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from projections.catalogue.registry import INPUT_KINDS

_AS_TALL_AS_A_PYRAMID = 412
_MOST_OTHER_CHARTS = 2
_MOST_OTHER_REVISIONS = 3
_FEATURED = ("population-by-area", "closing-errors", "residual-migration", "lost-births")


def home(visit: Visit) -> HttpResponse:
    if not visit.releases:
        return render(visit, "empty", {})
    release = visit.releases[0]
    source = Source.named(
        visit, release.slug, visit.query.get("version"), visit.query.get("scenario")
    )
    others = [Source.of(visit, other) for other in visit.releases[1:][:_MOST_OTHER_REVISIONS]]
    return render(visit, "home", _overview(source) | {"other_revisions": others}, source=source)


def revision(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    release = source.release
    groups = hypotheses(release.settings.for_scenario(source.scenario), release.territory.names)
    about = {
        "hypotheses": groups,
        "has_defaults": any(group.defaults for group in groups),
        "method": cached(visit, "method", lambda: _method(Facts(source))),
        "report": release.report(source.scenario),
        "inputs": [
            (INPUT_KINDS[given.kind], given, release.commentary.sources.get(given.kind))
            for given in release.inputs
        ],
        "attachments": [
            (
                file,
                source.with_pin().url("attachment", filename=file.filename)
                if source.can_download
                else "",
            )
            for file in release.commentary.attachments
        ],
        "citation": say(citation.provenance(source).citation),
        "versions": navigation.versions(visit, release),
    }
    context = _overview(source) | about
    if "others" not in context:
        context["others"] = _charts(source, [name for name in _FEATURED if name in source.tables])
    return render(visit, "revision", context, source=source)


def _method(facts: Facts) -> list[tuple[str, str]]:
    return [(facts.tell(section.heading), text) for section, text in registry.method(facts)]


def _overview(source: Source) -> dict[str, Any]:
    # The dataset's addresses name the host, which the cached parts must not.
    own = {"dataset": citation.dataset(source), "tables": table_entries(source)}
    return own | cached_figures(source.visit, "overview", lambda: _figures(source))


def _figures(source: Source) -> dict[str, Any]:
    country = source.release.territory.code
    context: dict[str, Any] = {"summary": citation.summary(source)}
    if not source.covers("population", country):
        return context | _without_population(source)
    totals = population.totals(source, country)
    year, last = nearest_to_now(list(totals)), max(totals)
    context |= {
        "lead": lead(
            source.release.territory.name, totals, source.cube("population").last_estimate
        ),
        "headlines": headlines(source, country),
        "trend": population.trend(source, country, _AS_TALL_AS_A_PYRAMID),
        "pyramid": population.pyramid(source, country, year, last if year < last else min(totals)),
        "vital": vital_figures(source, country),
        "balance": Facts(source).balance_sentence(),
        "country_url": source.url("department", code=country),
    }
    if source.has_departments:
        first, last = population.growth_span(source)
        context["map"] = population.growth_map(source, first, last)
        context["departments"] = population.department_table(source, first, last, "departments")
    return context


def _without_population(source: Source) -> dict[str, Any]:
    own = registry.stand_in(source)
    return (own and own.overview(source)) or {"others": _charts(source, source.tables)}


def _charts(source: Source, tables: Sequence[str]) -> list[Figure]:
    """Only the first few, to keep the page light. Every table's own page opens with its chart."""
    charts = (figure(source, name, default_filters(source.cube(name))) for name in tables)
    return list(islice(filter(None, charts), _MOST_OTHER_CHARTS))


def lead(place: str, totals: dict[int, float], last_estimate: int | None) -> str:
    """One sentence on where the population is heading, or on where it has been."""
    last = max(totals)
    year = nearest_to_now(list(totals))
    earlier = last_estimate if last_estimate in totals and last_estimate != last else min(totals)
    first = year if year < last else earlier
    if first == last:
        return ""
    if last_estimate is not None and last <= last_estimate:
        words = _(
            "The population of %(place)s went from %(start)s in %(first)s to %(end)s in %(last)s."
        )
    else:
        words = _(
            "In this projection, the population of %(place)s goes from %(start)s in %(first)s to "
            "%(end)s in %(last)s."
        )
    start, end = written(totals[first]), written(totals[last])
    years = {
        name: qualified(year, totals[year], is_ahead=True)
        for name, year in (("first", first), ("last", last))
    }
    return words % {"place": place, "start": start, "end": end, **years}
