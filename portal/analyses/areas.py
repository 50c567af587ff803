"""The urban and rural population: over the years, by department and by age."""

from collections.abc import Iterator

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages.about.facts import Facts
from portal.pages.about.sentences import course, percent, tell, together
from portal.pages.figures import population
from portal.pages.figures.figure import Figure, figure
from portal.pages.frame.responses import render
from portal.pages.registry import MethodSection, Page, Presentation
from portal.pages.selections.defaults import can_give, default_filters, first_available
from portal.pages.selections.describing import name_of, nearest_to_now, series
from portal.pages.selections.marking import (
    qualified,
)
from portal.pages.visits.controls import Select
from portal.pages.visits.language import say, written
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.reports.chapters import exhibits
from portal.reports.chapters.exhibits import PERSONS, timing
from portal.reports.document import Block, Heading, Paragraph
from projections.text import Text

_TABLE = "population-by-area"
_SHARES = {"show": "share", "share_of": "area"}


def _page(visit: Visit, slug: str) -> HttpResponse:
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
    ends = {"start": written(shares[first], 1), "end": written(shares[last], 1)}
    years = {
        "first": qualified(first, shares[first]),
        "last": qualified(last, shares[last], is_ahead=True),
    }
    return words % {"place": place, "area": label, **years, **ends}


def _of_place(source: Source, place: str, year: int) -> Figure | None:
    if not source.covers(_TABLE, place, year=year):
        return None
    filters = default_filters(source.cube(_TABLE)) | {"department": place, "year": str(year)}
    return figure(source, _TABLE, filters)


def _method(facts: Facts) -> Iterator[Text | str]:
    if _TABLE not in facts.source.tables:
        return
    censuses = facts.inputs.get("area_censuses")
    if censuses and len(censuses.years) > 1:
        text = Text(
            "Each area's share of the population follows the trend between the censuses of {years}."
        )
        yield tell(text, years=together(censuses.years))
    else:
        yield (
            Text(
                "Within each {territory}, each area keeps the share of the population that it had "
                "in the census."
            )
            if facts.has_departments
            else Text("Each area keeps the share of the population that it had in the census.")
        )
    yield Text("Sex and age are then fitted so that the areas add up to the whole population.")


def _chapter(facts: Facts) -> Iterator[Block]:
    people, shares = facts.select(_TABLE), facts.select(_TABLE, show="share", share_of="area")
    if not (people and shares):
        return
    names = {area: say(people.label("area", area)) for area in people.present["area"]}
    counts = {name: series(people, area=area) for area, name in names.items()}
    parts = {name: series(shares, area=area) for area, name in names.items()}
    yield Heading(say(Text("Urban and rural population")))
    text = Text(
        "In the area “{area}”, the population {people}, and its share of the total {share}."
    )
    yield Paragraph(
        " ".join(
            tell(
                text,
                area=name,
                people=course(facts.ahead(counts[name])),
                share=course(facts.ahead(parts[name]), 1, write=percent),
            )
            for name in names.values()
        )
    )
    title = say(people.spec.label)
    yield from exhibits.over_years(facts, _TABLE, title, say(PERSONS), counts, from_zero=True)
    total = facts.series(_TABLE, area="total")
    columns = [
        (say(Text("Total")), total, 0),
        *((name, values, 0) for name, values in counts.items()),
        *((f"{name} (%)", values, 1) for name, values in parts.items()),
    ]
    years = exhibits.milestones(total, facts.start(_TABLE, total), 10)
    yield exhibits.by_year(
        title, say(Text("Persons and per cent")), years, columns, timing(facts, _TABLE)
    )


PRESENTATION = Presentation(
    pages=[
        Page(
            "areas",
            _page,
            Text("Urban and rural"),
            lambda source: _TABLE in source.tables,
            order=30,
        )
    ],
    place_figures={"areas": _of_place},
    method=[MethodSection(Text("Population by area"), _method)],
    is_derived=True,
    chapters=[_chapter],
)
