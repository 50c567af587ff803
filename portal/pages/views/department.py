"""All the departments on a map, and a page for each."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages import registry
from portal.pages.about.facts import Facts
from portal.pages.figures import population
from portal.pages.figures.caching import cached_figures
from portal.pages.figures.downloads import file_response
from portal.pages.figures.figure import Figure
from portal.pages.figures.headlines import headlines
from portal.pages.figures.migration import migrants
from portal.pages.figures.vital import vital_figures
from portal.pages.frame.responses import render
from portal.pages.selections import periods
from portal.pages.selections.describing import figures_at, name_of, nearest_to_now
from portal.pages.selections.marking import (
    explained,
    marked,
    raised,
)
from portal.pages.selections.places import are_many
from portal.pages.views.overview import lead
from portal.pages.visits.controls import Search, Select
from portal.pages.visits.language import say, worded
from portal.pages.visits.problems import Link, Missing
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.tables.errors import clipped

_NONE = "none"


class IndicatorRow(NamedTuple):
    label: str
    unit: str
    definition: str
    values: Sequence[str]
    url: str
    sign: str = ""


def departments(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    base, year = _asked_years(source)
    measures = {"change": _("Population change"), "population": _("Population")}
    measures |= _mappable_indicators(source)
    measure = Select.asked(visit, "measure", _("Show"), measures, "change")
    search = _search(source)
    sought = search.value if search else ""
    context = {
        "controls": [*([search] if search else []), measure, year, base],
        "map": _map(source, measure.value, base.value, year.value),
        "departments": population.department_table(source, base.value, year.value, sought=sought),
    }
    return render(visit, "departments", context, source=source)


def _search(source: Source) -> Search | None:
    return Search.asked(source.visit, "q", _("Find a place")) if are_many(source) else None


def departments_file(visit: Visit, slug: str, format: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    base, year = _asked_years(source)
    places = visit.chosen("department", ["all", "departments"], "all")
    growth = population.department_growth(source, base.value, year.value, places)
    return file_response(growth, [source], "departments", format)


def _asked_years(source: Source) -> tuple[Select, Select]:
    """The base year, and the year that is compared with it."""
    if not source.has_departments:
        links = [Link(say(source.release.title), source.url("revision"))]
        raise Missing(worded(_("This revision has no population by department.")), links)
    first, last = population.growth_span(source)
    years = population.department_years(source)
    return (
        Select.of_years(source.visit, "base", _("Change since"), years, first),
        Select.of_years(source.visit, "year", _("Year"), years, last),
    )


def _mappable_indicators(source: Source) -> dict[str, str]:
    if not any(source.covers("indicators", code) for code in source.release.territory.codes):
        return {}
    selection = source.select("indicators", {"department": "departments"})
    return {c: say(selection.label("indicator", c)) for c in selection.present["indicator"]}


def _map(source: Source, measure: str, base: int, year: int) -> Figure | None:
    if measure in ("change", "population"):
        return population.growth_map(source, base if measure == "change" else year, year)
    if year not in source.cube("indicators").axes["year"].positions:
        return None
    return population.department_map(
        source, "indicators", {"year": str(year), "indicator": measure}
    )


def department(visit: Visit, slug: str, code: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    names = source.release.territory.names
    if code not in names or not source.covers("population", code):
        message = _("This revision has no population for “%(name)s”.")
        places = _places(source, code) or [Link(_("Find a place"), source.url("departments"))]
        raise Missing(message % {"name": names.get(code, clipped(code))}, places)
    totals = population.totals(source, code)
    years = list(totals)
    year = Select.of_years(visit, "year", _("Year"), years, nearest_to_now(years))
    overlay = Select.asked(
        visit,
        "overlay",
        _("Compare with"),
        {_NONE: _("No other year")} | {y: str(y) for y in years},
        years[-1] if nearest_to_now(years) < years[-1] else years[0],
    )
    second = None if overlay.value == _NONE else overlay.value
    country = source.release.territory.code
    beside = (
        [code] if code == country or not source.covers("population", country) else [code, country]
    )
    of_analyses = {
        name: draw(source, code, year.value)
        for one in registry.presentations()
        for name, draw in one.place_figures.items()
    }
    context = {
        "controls": [year, overlay],
        "year": year.value,
        "pyramid": population.pyramid(source, code, year.value, second),
        "groups": population.broad_groups(source, code, year.value),
        **cached_figures(visit, "trends", lambda: _over_the_years(source, code, totals)),
        "migrants": migrants(source, code, year.value),
        **of_analyses,
        "of_analyses": of_analyses,
        **_indicators(source, beside, year.value),
    }
    return render(visit, "department", context, source=source)


def _places(source: Source, code: str) -> list[Link]:
    if are_many(source):
        return []
    return [
        Link(name, source.url("department", code=own), own == code)
        for own, name in source.release.territory.names.items()
        if source.covers("population", own)
    ]


def _over_the_years(source: Source, code: str, totals: dict[int, float]) -> dict[str, Any]:
    name = source.release.territory.names[code]
    return {
        "name": name,
        "places": _places(source, code),
        "search": _search(source) if source.has_departments else None,
        "lead": lead(name, totals, source.cube("population").last_estimate),
        "headlines": headlines(source, code),
        "balance": Facts(source).balance_sentence(code),
        "trend": population.trend(source, code),
        "components": population.components(source, code),
        "vital": vital_figures(source, code),
    }


def _indicators(source: Source, places: list[str], year: int) -> dict[str, Any]:
    """Under the period that each is of."""
    rows = _indicator_rows(source, "indicators", "indicator", places, year)
    groups = {
        period: [rows[code] for code in codes]
        for period, codes in periods.by_period(list(rows)).items()
    }
    lives = _indicator_rows(source, "life-expectancy", "sex", places, year)
    groups[periods.CALENDAR_YEAR][:0] = lives.values()
    shown = [row for group in groups.values() for row in group]
    head, cells, notes = explained(["", *places], [["", *row.values] for row in shown])
    names, marked_rows = source.release.territory.names, iter(cells)

    def with_marks(row: IndicatorRow) -> IndicatorRow:
        sign, *values = map(raised, next(marked_rows))
        return row._replace(values=values, sign=sign)

    return {
        "beside": [
            raised(names[place] + heading.removeprefix(place))
            for place, heading in zip(places, head[1:], strict=True)
        ],
        "indicators": [
            (period, list(map(with_marks, group))) for period, group in groups.items() if group
        ],
        "indicator_notes": notes,
    }


def _indicator_rows(
    source: Source, table: str, dim: str, places: list[str], year: int
) -> dict[str, IndicatorRow]:
    if not all(source.covers(table, place, year=year) for place in places):
        return {}
    filters = {"department": ",".join(places)}
    selection = source.select(table, filters | {"year": str(year)})
    spec, rows = selection.spec, {}
    for member in selection.members[dim]:
        values = figures_at(selection, {dim: member})
        if values[0] != values[0]:
            continue
        name = name_of(selection, dim, member)
        words = spec.measures.get(member, spec)
        rows[member] = IndicatorRow(
            name if spec.measures else f"{say(spec.label)}, {name.lower()}",
            say(words.unit),
            say(words.definition),
            [marked(value, words.decimals) for value in values],
            source.url("table", filters | {dim: member, "view": "chart"}, table=table),
        )
    return rows
