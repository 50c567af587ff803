"""The urban and rural population: over the years, by department and by age."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages.figures import population
from portal.pages.figures.figure import figure
from portal.pages.frame.responses import render
from portal.pages.selections.defaults import can_give, first_available
from portal.pages.selections.describing import name_of, nearest_to_now, series
from portal.pages.visits.controls import Select
from portal.pages.visits.language import say, written
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit

_TABLE = "population-by-area"
_SHARES = {"show": "share", "share_of": "area"}


def areas(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    axes = source.cube(_TABLE).axes
    whole = source.select(_TABLE, population.EVERYONE)
    places = {code: name_of(whole, "department", code) for code in whole.present["department"]}
    years = whole.present["year"]
    place = Select.asked(visit, "department", say(whole.heading("department")), places)
    year = Select.of_years(visit, "year", _("Year"), years, nearest_to_now(years))
    labels = {code: say(axes["area"].label(code)) for code in axes["area"].stored}
    area = Select.asked(visit, "area", say(whole.heading("area")), labels, "rural")
    here = {"department": place.value, **population.EVERYONE}
    over_time = here | {"year": population.span(years), "rows": "year"}
    now = {"year": str(year.value)}
    groups = first_available(axes["age"], "total,0-14,15-64,65+", "total")
    context = {
        "controls": [control for control in (place, year, area) if len(control.options) > 1],
        "lead": _lead(source, here, area.value, labels[area.value], places[place.value]),
        "trend": figure(source, _TABLE, over_time),
        "shares": figure(source, _TABLE, over_time | _SHARES, title=_("Share of each area")),
        "groups": figure(
            source,
            _TABLE,
            here | now | {"area": "total,all", "age": groups, "columns": "area"},
            title=_("Broad age groups"),
            draw=None,
        ),
    }
    if can_give(axes["sex"], "male,female"):
        people = {"sex": "male,female", "age": first_available(axes["age"], "by5"), "rows": "age"}
        filters = here | now | people | {"area": area.value}
        context["pyramid"] = figure(source, _TABLE, filters, title=_("Population by sex and age"))
    if can_give(axes["department"], "departments"):
        filters = population.EVERYONE | now | _SHARES | {"area": area.value}
        context["map"] = population.department_map(
            source, _TABLE, filters, _("Share of the population")
        )
        filters = population.EVERYONE | now | {"area": "total,all", "columns": "area"}
        context["places"] = figure(source, _TABLE, filters, draw=None)
    return render(visit, "areas", context, source=source)


def _lead(source: Source, filters: dict[str, str], area: str, label: str, place: str) -> str:
    shares = series(source.select(_TABLE, filters | _SHARES | {"area": area}))
    if len(shares) < 2:
        return ""
    first, last = min(shares), max(shares)
    words = _(
        "%(place)s: the share of the population in the area “%(area)s” goes from %(start)s%% in "
        "%(first)s to %(end)s%% in %(last)s."
    )
    start, end = written(shares[first], 1), written(shares[last], 1)
    return words % {
        "place": place,
        "area": label,
        "start": start,
        "first": first,
        "end": end,
        "last": last,
    }
