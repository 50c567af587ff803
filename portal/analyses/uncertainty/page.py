"""A revision's probabilistic projection: its fans, their record, and what planners ask of them."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.analyses.uncertainty import fans
from portal.analyses.uncertainty.track_record import record_lines
from portal.pages.frame.responses import render
from portal.pages.selections.defaults import default_filters
from portal.pages.selections.describing import INTERVALS, name_of
from portal.pages.visits.controls import Count, Select
from portal.pages.visits.language import say, written
from portal.pages.visits.problems import Link, Missing
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.uncertainty import COMPONENTS
from projections.catalogue.uncertainty_tables import component_names, uncertain_in

_PEOPLE = "population-quantiles"


def show(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug).scenarios[0]
    tables = quantile_tables(source)
    if not tables:
        links = [Link(say(source.release.title), source.url("revision"))]
        raise Missing(_("This revision has no probabilistic projection."), links)
    controls = [_control(source, tables[0], "department", {})]
    place = {"department": controls[0].value}
    figures, group = [], None
    if source.covers(_PEOPLE, place["department"]):
        controls.append(_control(source, _PEOPLE, "age", place, default="total"))
        group = place | {"age": controls[-1].value}
        figures.append(fans.over_the_years(source, _PEOPLE, group, _("Population")))
    # One more at a time, since a fan with its table is heavy.
    topics = {
        "indicators": (_("Indicators"), "indicator", "indicator", "tfr"),
        "births": (_("Births"), "", "", ""),
        "deaths": (_("Deaths"), "", "", ""),
        "life-expectancy": (_("Life expectancy"), "sex", "sex", "total"),
        "school-age": (_("School ages"), "age", "school", "3-17"),
    }
    if offered := {
        topic: about[0]
        for topic, about in topics.items()
        if source.covers(f"{topic}-quantiles", place["department"])
    }:
        controls.append(topic := Select.asked(visit, "topic", _("Another chart"), offered))
        (title, dim, name, default), table = topics[topic.value], f"{topic.value}-quantiles"
        own = [_control(source, table, dim, place, name, default)] if dim else []
        chosen = place | ({dim: own[0].value} if own else {})
        figures.append(
            fans.over_the_years(source, table, chosen, "" if dim == "indicator" else title)
        )
        controls += own
    uncertain = uncertain_in(source.release.table(tables[0], source.scenario).attrs)
    settings = source.release.settings.uncertainty
    context = {
        "controls": [control for control in controls if len(control.options) > 1],
        "figures": list(filter(None, figures)),
        "uncertain": say(component_names(uncertain)),
        "certain": say(component_names(name for name in COMPONENTS if name not in uncertain)),
        "record": record_lines(source, uncertain),
        "is_centred": bool(settings and settings.centre == "projection"),
    }
    if group:
        context |= _answers(source, group, controls)
    return render(visit, "uncertainty", context, source=source)


def _answers(source: Source, group: dict[str, str], controls: list[Select]) -> dict[str, Any]:
    place = {"department": group["department"]}
    years = source.select(_PEOPLE, default_filters(source.cube(_PEOPLE)) | group).present["year"]
    # Another territory may end sooner than the year that was asked of this one.
    asked = Select.of_years(
        source.visit, "year", "", source.cube(_PEOPLE).axes["year"].stored, years[-1]
    )
    year = Select("year", _("Year"), {y: str(y) for y in years}, min(asked.value, years[-1]))
    number = Count.asked(source.visit, "more_than", _("More people than"))
    figures = [
        fans.over_the_years(source, "peak-chances", place),
        fans.shares(source, place["department"], group["age"], year.value),
        fans.thresholds(source, place["department"], year.value),
    ]
    place_name, ages = (control.options[control.value] for control in controls[:2])
    who = place_name if group["age"] == TOTAL else f"{place_name} · {ages}"
    context = {
        "question": [year, number],
        "answers": list(filter(None, figures)),
        "interval": _interval(source, group, who, year.value) if year.value in years else "",
    }
    if number.value is not None and year.value in years:
        context["answer"] = _(
            "%(group)s, %(year)s: more than %(number)s people in %(chance)s of every 100 futures."
        ) % {
            "group": who,
            "year": year.value,
            "number": written(number.value),
            "chance": fans.chance_above(source, group | {"year": str(year.value)}, number.value),
        }
    return context


def _interval(source: Source, group: dict[str, str], who: str, year: int) -> str:
    """The darker band in words. A year that is not in doubt has none."""
    band = {"year": str(year), "sex": TOTAL, "quantile": ",".join(INTERVALS[80])}
    low, high = map(written, source.select(_PEOPLE, group | band).values.ravel())
    if low == high:
        return ""
    words = _(
        "%(group)s, %(year)s: between %(low)s and %(high)s people in 80 of every 100 simulated "
        "futures."
    )
    return words % {"group": who, "year": year, "low": low, "high": high}


def _control(
    source: Source, table: str, dim: str, place: dict[str, str], name: str = "", default: str = ""
) -> Select:
    filters = default_filters(source.cube(table)) | place | {dim: "all"}
    selection = source.select(table, filters)
    members = selection.present[dim] or selection.members[dim]
    options = {member: name_of(selection, dim, member) for member in members}
    label = _("School ages") if name == "school" else say(selection.heading(dim))
    return Select.asked(source.visit, name or dim, label, options, default)


def quantile_tables(source: Source) -> list[str]:
    return [name for name in source.scenarios[0].tables if name.endswith("-quantiles")]


def query_for_place(source: Source, code: str) -> dict[str, str]:
    """So that from a department's page, “Uncertainty” leads to that department's."""
    tables = quantile_tables(source)
    return {"department": code} if tables and source.scenarios[0].covers(tables[0], code) else {}
