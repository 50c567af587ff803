"""The one page that a journalist reads."""

from collections.abc import Iterator

from portal.pages import registry
from portal.pages.about.facts import Facts
from portal.pages.about.sentences import Series, Writer, course, percent, tell
from portal.pages.selections.marking import (
    qualified,
)
from portal.pages.visits.language import say, written
from portal.reports.chapters import comparisons, country, territories
from portal.reports.document import Block, Bullets, Heading, KeyFigure, KeyFigures, Paragraph
from projections.catalogue.dimensions import CHILDREN_PER_WOMAN, YEARS
from projections.catalogue.registry import TABLES
from projections.text import Text

_MOST_FIGURES = 4
_ROOM = 1400
"""Characters of findings that leave the chart its place on the page."""
_CHART_HEIGHT = 270


def summary(facts: Facts) -> Iterator[Block]:
    lead = [country.size_sentence(facts)] if facts.population else []
    findings = [
        country.ageing_sentence(facts),
        facts.balance_sentence(),
        _hypotheses(facts),
        territories.growth_sentence(facts),
        *(finding for one in registry.presentations() for finding in one.findings(facts)),
        comparisons.scenario_sentence(facts),
        comparisons.previous_sentence(facts),
    ]
    first, *others = [*lead, *filter(None, findings)] or [say(facts.source.release.title)]
    yield Heading(say(Text("Summary")), new_page=True)
    yield Paragraph(first, "lead")
    if figures := list(_key_figures(facts))[:_MOST_FIGURES]:
        yield KeyFigures(figures)
    while sum(map(len, others)) > _ROOM:
        others.pop()
    if others:
        yield Bullets(others)
    if facts.population:
        yield from country.size_chart(facts, _CHART_HEIGHT)
    elif own := registry.stand_in(facts.source):
        yield from own.chart(facts, _CHART_HEIGHT)


def _hypotheses(facts: Facts) -> str:
    if not facts.is_projection or not (rates := facts.ahead(facts.indicator("tfr"))):
        return ""
    text = Text("By hypothesis, fertility {course}.")
    return tell(text, course=course(rates, 2, say(CHILDREN_PER_WOMAN)))


def _key_figures(facts: Facts) -> Iterator[KeyFigure]:
    def figure(label: str, values: Series, start: int, write: Writer) -> Iterator[KeyFigure]:
        if values:
            last, text = max(values), Text("{value} in {year}")
            earlier = (
                tell(text, value=write(values[start]), year=qualified(start, values[start]))
                if start in values and start < last
                else ""
            )
            yield KeyFigure(
                f"{label}, {qualified(last, values[last], is_ahead=True)}",
                write(values[last]),
                earlier,
            )

    def in_years(value: float) -> str:
        return f"{written(value, 1)} {say(YEARS)}"

    if not facts.population:
        if own := registry.stand_in(facts.source):
            for name, values in own.parts(facts).items():
                yield from figure(name, values, facts.start(own.table, values), written)
        return
    start = facts.start("population", facts.population)
    yield from figure(say(Text("Population")), facts.population, start, written)
    yield from figure(
        say(Text("Aged 65 and over")),
        country.share_of(facts, "65+"),
        start,
        percent,
    )
    median = TABLES["indicators"].measures["median_age"].label
    yield from figure(say(median), facts.indicator("median_age"), start, in_years)
    life = facts.indicator("life_expectancy_at_birth")
    yield from figure(say(Text("Life expectancy")), life, start, in_years)
    yield from figure(say(Text("Under 15")), country.share_of(facts, "0-14"), start, percent)
