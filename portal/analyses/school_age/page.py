"""The school-age population: by level, by age, by scenario and against a census."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages.figures.downloads import file_response, revision_file_links
from portal.pages.figures.figure import Figure, figure, joined_figure, notes_on, subtitle
from portal.pages.figures.headlines import Headline, headline
from portal.pages.figures.scenarios import scenario_figure
from portal.pages.frame.responses import render
from portal.pages.selections.describing import figures_at, nearest_to_now
from portal.pages.selections.marking import (
    column,
)
from portal.pages.visits.controls import Select
from portal.pages.visits.language import say
from portal.pages.visits.problems import Link
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.tables.joined import Joined
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.school_age import LEVELS

_TABLE = "school-age"
_AGES = ",".join(str(level.ages) for level in LEVELS.values())


def show(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    year, base = _asked_years(source)
    levels = {code: say(level.label) for code, level in LEVELS.items()}
    level = Select.asked(visit, "level", _("Level"), levels, TOTAL)
    by_age = {"year": str(year.value), "age": "all"}
    context = {
        "headlines": _headlines(source),
        "levels": _by_level(source),
        "controls": [year, base],
        "level_links": [
            Link(label, visit.here(level=code), code == level.value)
            for code, label in levels.items()
        ],
        "change": _change(source, year.value, base.value),
        "ages": figure(source, _TABLE, by_age, title=_("By year of age")),
        "census": _census(source),
    }
    if len(source.scenarios) > 1 and all(_TABLE in own.tables for own in source.scenarios):
        filters = {"age": str(LEVELS[level.value].ages)}
        context["scenarios"] = scenario_figure(source, _TABLE, filters, levels[level.value])
    return render(visit, "school_age", context, source=source)


def change_file(visit: Visit, slug: str, format: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    year, base = _asked_years(source)
    table = _change_table(source, year.value, base.value)
    return file_response(table, [source], f"{_TABLE}_change_{year.value}", format)


def _asked_years(source: Source) -> tuple[Select, Select]:
    years = source.select(_TABLE, {}).present["year"]
    section = source.release.settings.for_scenario(source.scenario).school_age
    stated = section.base_year if section else None
    return (
        Select.of_years(source.visit, "year", _("Year"), years, nearest_to_now(years)),
        Select.of_years(source.visit, "base", _("Base year"), years, stated or years[0]),
    )


def _by_level(source: Source) -> Figure | None:
    filters = {"level": "initial..upper_secondary", "measure": "population", "rows": "year"}
    return figure(source, "school-age-levels", filters, title=_("Population by level"))


def _change_table(source: Source, year: int, base: int) -> Joined:
    """From the ages, so that the reader may take any year as the base."""
    filters = {"year": str(year), "age": _AGES}
    people = source.select(_TABLE, filters)
    columns = [column(_("Persons"), figures_at(people, {}))]
    on_base = _("Since %(year)s") % {"year": base}
    for heading, since in ((_("On the year"), {}), (on_base, {"base": str(base)})):
        counts, percents = (
            figures_at(source.select(_TABLE, filters | since | {"show": show}), {})
            for show in ("change", "percent_change")
        )
        columns.append(column(heading, counts, signed=True))
        columns.append(column("%", percents, 1, signed=True, full_heading=f"{heading} (%)"))
    levels = [say(level.label) for level in LEVELS.values()]
    title = _("Change by level")
    return Joined(title, subtitle(people), _("Level"), levels, columns, notes_on(people))


def _change(source: Source, year: int, base: int) -> Figure:
    table = _change_table(source, year, base)
    filters = {"year": year, "age": _AGES, "show": "change", "base": base}
    change = Link(_("Change the selection"), source.url("table", filters, table=_TABLE))
    files = revision_file_links(source, "school-age-file", {"year": year, "base": base})
    return joined_figure(table, source.credit(), [change, *files])


def _census(source: Source) -> Figure | None:
    if "school-age-census" not in source.tables:
        return None
    return figure(source, "school-age-census", {"measure": "all", "columns": "measure"}, draw=None)


def _headlines(source: Source) -> list[Headline]:
    found = (
        headline(source, _TABLE, {"age": str(level.ages)})
        for code, level in LEVELS.items()
        if code != TOTAL
    )
    return [
        replace(one, label=say(level.label), definition="")
        for one, level in zip(found, LEVELS.values(), strict=False)
        if one
    ]


def overview(source: Source) -> dict[str, Any]:
    if "school-age-levels" not in source.tables:
        return {}
    return {"headlines": _headlines(source), "others": [_by_level(source)]}
