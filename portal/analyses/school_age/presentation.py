"""The method of the school-age population, its part of the report, and its registration."""

import datetime
from collections.abc import Iterator

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from portal.analyses.school_age import page
from portal.pages.about.facts import Facts
from portal.pages.about.sentences import course, since, tell
from portal.pages.registry import MethodSection, Page, Presentation, StandIn
from portal.pages.visits.language import say
from portal.reports.chapters import annexes, exhibits
from portal.reports.chapters.exhibits import (
    CHANGE,
    CHANGE_PERCENT,
    PERSONS,
    milestones,
    over_years,
    timing,
)
from portal.reports.document import Block, Bullets, Chart, Heading, Paragraph, ReportTable
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.registry import TABLES
from projections.catalogue.school_age import LEVELS
from projections.text import Text

_TABLE = "school-age"
_BY_LEVEL = Text("School-age population by level")


def _levels(facts: Facts) -> dict[str, dict[int, float]]:
    """From the ages, so that they add up. The total comes last."""
    found = {
        say(level.label): facts.series(_TABLE, age=str(level.ages)) for level in LEVELS.values()
    }
    return found if all(found.values()) else {}


def _sentences(facts: Facts) -> list[str]:
    """Of the total, and then of each level."""
    if not (found := _levels(facts)):
        return []
    total = found.pop(say(LEVELS[TOTAL].label))
    start = facts.start(_TABLE, total)
    whole = Text("The population aged 3 to 17 {course}.")
    part = Text("{level}: the population {course}.")
    return [
        tell(whole, course=course(since(total, start), unit=say(Text("persons")))),
        *(tell(part, level=name, course=course(since(own, start))) for name, own in found.items()),
    ]


def _chart(facts: Facts, height: int = 250) -> list[Chart]:
    parts = dict(list(_levels(facts).items())[:-1])
    return over_years(facts, _TABLE, say(_BY_LEVEL), say(PERSONS), parts, height=height)


def _chapter(facts: Facts) -> Iterator[Block]:
    if not (found := _levels(facts)):
        return
    total = found[say(LEVELS[TOTAL].label)]
    start, last = facts.start(_TABLE, total), max(total)
    whole, *parts = _sentences(facts)
    yield Heading(say(Text("School-age population")))
    yield Paragraph(whole)
    yield Bullets(parts)
    yield from _chart(facts) if facts.population else ()
    yield ReportTable(
        f"{say(_BY_LEVEL)}, {exhibits.both(start, last)}",
        say(PERSONS),
        [say(Text("Level")), str(start), str(last), say(CHANGE), say(CHANGE_PERCENT)],
        [[name, *exhibits.change_cells(own[start], own[last])] for name, own in found.items()],
        timing(facts, _TABLE),
        strong=[len(found) - 1],
    )
    name = "school-year-births"
    births = facts.by_member(name, "measure")
    yield from over_years(facts, name, say(TABLES[name].label), say(Text("births")), births)


def _annex(facts: Facts) -> Iterator[ReportTable]:
    if not (levels := _levels(facts)):
        return
    columns = [(name, values, 0) for name, values in levels.items()]
    total, note = columns[-1][1], timing(facts, _TABLE)
    title = say(_BY_LEVEL)
    yield exhibits.by_year(title, say(PERSONS), list(total), columns, note)
    years = milestones(total, facts.start(_TABLE, total), annexes.MOST_YEARS)
    if found := facts.select(_TABLE, age="total,all", year=",".join(map(str, years))):
        title = say(Text("School-age population by age"))
        yield exhibits.across_years(
            title,
            say(PERSONS),
            say(found.heading("age")),
            years,
            annexes.rows_of(found, "age"),
            note,
            [0],
        )


def _method(facts: Facts) -> Iterator[Text | str]:
    if _TABLE in facts.source.tables:
        cube = facts.source.cube(_TABLE)
        yield Text(
            "The school-age population counts children by their age on the school year's "
            "cut-off day, whether or not they are enrolled. Each generation is followed from "
            "its births, or from its last known figure, and loses those who die."
        )
        if own := facts.settings.school_age:
            cutoff = date_format(datetime.date.fromisoformat(f"2000-{own.cutoff}"), _("j F"))
            yield tell(Text("The cut-off day is {day}."), day=cutoff)
        yield cube.horizon_note


PRESENTATION = Presentation(
    pages=[
        Page(
            "school-age",
            page.show,
            Text("School age"),
            lambda source: _TABLE in source.tables,
            download=page.change_file,
        )
    ],
    method=[MethodSection(Text("School-age population"), _method)],
    is_derived=True,
    findings=lambda facts: _sentences(facts)[: 1 if facts.population else None],
    chapters=[_chapter],
    annex=_annex,
    stand_in=StandIn(_TABLE, page.overview, _levels, _chart),
)
