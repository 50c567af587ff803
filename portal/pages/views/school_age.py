"""The school-age population: by level, by age, by scenario and against a census."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages import grids
from portal.pages.controls import Select
from portal.pages.describing import nearest_to_now, present
from portal.pages.drawing import Drawing
from portal.pages.figures import Figure, figure, links_to, notes_on, subtitle
from portal.pages.headlines import school_headlines
from portal.pages.language import say, written
from portal.pages.problems import Link
from portal.pages.scenario_chart import scenario_figure
from portal.pages.serving import render
from portal.pages.source import Source
from portal.pages.visit import Visit
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.school_age import LEVELS

_TABLE = "school-age"
_AGES = ",".join(str(level.ages) for level in LEVELS.values())


def school_age(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    years = present(source.select(_TABLE, {}), "year")
    section = source.release.settings.for_scenario(source.scenario).school_age
    stated = section.base_year if section else None
    year = Select.of_years(visit, "year", _("Year"), years, nearest_to_now(years))
    base = Select.of_years(visit, "base", _("Base year"), years, stated or years[0])
    levels = {code: say(level.label) for code, level in LEVELS.items()}
    level = Select.asked(visit, "level", _("Level"), levels, TOTAL)
    by_age = {"year": str(year.value), "age": "all"}
    context = {
        "headlines": school_headlines(source),
        "levels": by_level(source),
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


def by_level(source: Source) -> Figure | None:
    filters = {"level": "initial..upper_secondary", "measure": "population", "rows": "year"}
    return figure(source, "school-age-levels", filters, title=_("Population by level"))


def _change(source: Source, year: int, base: int) -> Figure:
    """From the ages, so that the reader may take any year as the base."""
    filters = {"year": str(year), "age": _AGES}
    people = source.select(_TABLE, filters)
    columns = [[written(count) for count in people.values.ravel()]]
    for since in ({}, {"base": str(base)}):
        counts, percents = (
            source.select(_TABLE, filters | since | {"show": show}).values.ravel()
            for show in ("change", "percent_change")
        )
        columns.append([written(count, signed=True) for count in counts])
        columns.append([written(percent, 1, signed=True) for percent in percents])
    on_base = _("Since %(year)s") % {"year": base}
    headings = [_("Level"), _("Persons"), _("On the year"), "%", on_base, "%"]
    rows = zip(
        (say(level.label) for level in LEVELS.values()), zip(*columns, strict=True), strict=True
    )
    title = _("Change by level")
    return Figure(
        title,
        subtitle(people),
        Drawing(),
        grids.plain_table(title, headings, rows),
        source.credit(),
        notes_on(people),
        # No download: the table joins several selections, and a download holds one.
        links_to(source, _TABLE, filters | {"show": "change", "base": str(base)})[:1],
    )


def _census(source: Source) -> Figure | None:
    if "school-age-census" not in source.tables:
        return None
    return figure(source, "school-age-census", {"measure": "all", "columns": "measure"}, draw=None)
