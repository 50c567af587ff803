"""The departments: their growth and their indicators."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isfinite

from portal.pages.about.facts import Facts
from portal.pages.about.sentences import percent, tell
from portal.pages.figures import population
from portal.pages.selections.based import derived
from portal.pages.selections.describing import figures_at
from portal.pages.selections.marking import (
    marked,
    qualified,
)
from portal.pages.visits.language import capital, say, written
from portal.reports.chapters import exhibits
from portal.reports.chapters.exhibits import CHANGE, CHANGE_PERCENT, PER_CENT, PERSONS, both, timing
from portal.reports.document import Block, Heading, Paragraph, ReportTable
from projections.catalogue.dimensions import SEX
from projections.catalogue.registry import TABLES
from projections.text import Text

MOST_LISTED = 40
_AT_EACH_END = 12
_INDICATORS = ("share_0_14", "share_65_plus", "median_age", "tfr")


@dataclass(frozen=True)
class Place:
    code: str
    name: str
    start: float
    end: float

    @property
    def growth(self) -> float:
        return exhibits.growth(self.start, self.end)


def _places(facts: Facts, first: int, last: int, which: str = "departments") -> list[Place]:
    people = facts.select("population", department=which, year=f"{first},{last}")
    assert people
    starts, ends = (figures_at(people, {"year": year}) for year in (first, last))
    names = people.labels("department", facts.source.visit.language)
    found = map(Place, people.members["department"], names, starts, ends)
    return [place for place in found if isfinite(place.start) or isfinite(place.end)]


def growth_sentence(facts: Facts) -> str:
    if not facts.has_departments:
        return ""
    first, last = population.growth_span(facts.source)
    places = [place for place in _places(facts, first, last) if isfinite(place.growth)]
    if first == last or len(places) < 2:
        return ""
    gain, loss = sum(p.end > p.start for p in places), sum(p.end < p.start for p in places)
    top, bottom = (pick(places, key=lambda place: place.growth) for pick in (max, min))
    text = Text(
        "Between {first} and {last} the population grows in {gain} of {count} {territories} and "
        "falls in {loss}."
    )
    if not (gain and loss):
        rises = Text(
            "Between {first} and {last} the population grows in {gain} of {count} {territories}."
        )
        falls = Text(
            "Between {first} and {last} the population falls in {loss} of {count} {territories}."
        )
        text = rises if gain else falls
    extremes = Text("The change ranges from {low} in {bottom} to {high} in {top}.")
    low, high = (percent(place.growth, signed=True) for place in (bottom, top))
    counts = {"gain": written(gain), "loss": written(loss), "count": written(len(places))}
    years = {
        "first": qualified(first, derived(first, *(place.start for place in places))),
        "last": qualified(last, derived(last, *(place.end for place in places))),
    }
    sentences = [facts.tell(text, **years, **counts)]
    if low != high:
        sentences.append(tell(extremes, low=low, high=high, bottom=bottom.name, top=top.name))
    return " ".join(sentences)


def departments(facts: Facts) -> Iterator[Block]:
    if not facts.has_departments:
        return
    first, last = population.growth_span(facts.source)
    places, country = _places(facts, first, last), facts.source.release.territory.code
    yield Heading(facts.tell(Text("Population by {territory}")))
    told = " ".join(filter(None, [growth_sentence(facts), _largest(facts, places, last)]))
    if told:
        yield Paragraph(told)
    figure = population.growth_map(facts.source, first, last)
    if figure and figure.drawing.panels and len(places) > 1:
        text = Text("Population change by {territory}")
        title = facts.tell(text if first < last else Text("Population by {territory}"))
        unit, notes = say(PER_CENT if first < last else PERSONS), " ".join(figure.drawing.notes)
        yield exhibits.chart(
            f"{title}, {exhibits.span([first, last])}",
            unit,
            figure.drawing.panels,
            f"{title}. {told}",
            notes,
        )
    note = timing(facts, "population")
    if len(places) > MOST_LISTED:
        ranked = sorted((p for p in places if isfinite(p.growth)), key=lambda place: -place.growth)
        places = list(dict.fromkeys(ranked[:_AT_EACH_END] + ranked[-_AT_EACH_END:]))
        text = Text(
            "Only the {count} highest and the {count} lowest changes are shown; the annex is "
            "complete."
        )
        note += " " + tell(text, count=_AT_EACH_END)
    wholes = _places(facts, first, last, country) if facts.population else []
    shown = slice(None) if first < last else slice(1)
    yield ReportTable(
        f"{facts.tell(Text('Population by {territory}'))}, {both(first, last)}",
        say(PERSONS),
        [
            capital(say(facts.office.territory)),
            *[str(first), str(last), say(CHANGE), say(CHANGE_PERCENT)][shown],
        ],
        [[p.name, *exhibits.change_cells(p.start, p.end)[shown]] for p in (*wholes, *places)],
        note,
        strong=range(len(wholes)),
    )
    yield from _indicators(facts, [*wholes, *places], last, len(wholes))


def _largest(facts: Facts, places: list[Place], year: int) -> str:
    known = [place for place in places if isfinite(place.end)]
    if len(known) < 2 or not facts.population.get(year):
        return ""
    largest = max(known, key=lambda place: place.end)
    text = Text(
        "In {year}, {name} has the largest population: {people} residents, or {share} of the total."
    )
    share = percent(100 * largest.end / facts.population[year])
    when = qualified(year, largest.end)
    return tell(text, year=when, name=largest.name, people=written(largest.end), share=share)


def _indicators(facts: Facts, places: list[Place], year: int, wholes: int) -> Iterator[Block]:
    here = {"department": [place.code for place in places], "year": str(year)}
    measures, life = (
        TABLES["indicators"].measures,
        Text("Life expectancy, {sex}"),
    )
    wanted = [
        (say(measures[name].label), "indicators", {"indicator": name}, measures[name].decimals)
        for name in _INDICATORS
    ] + [
        (tell(life, sex=say(label).lower()), "life-expectancy", {"sex": sex}, 1)
        for sex, label in SEX.members.items()
    ]
    head, columns = [], []
    for label, table, filters, decimals in wanted:
        found = facts.select(table, **here, **filters)  # type: ignore[arg-type]
        if found and found.exists.ravel()[wholes:].any():
            head.append(label)
            columns.append([marked(value, decimals) for value in figures_at(found, {})])
    if columns:
        title = facts.tell(Text("Indicators by {territory}"))
        units = Text(
            "Shares in per cent, ages and life expectancy in years, and fertility in children per "
            "woman"
        )
        rows = [[place.name, *values] for place, *values in zip(places, *columns, strict=True)]
        stub = capital(say(facts.office.territory))
        yield ReportTable(f"{title}, {year}", say(units), [stub, *head], rows, strong=range(wholes))
