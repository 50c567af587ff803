"""The country's size, the components of its change, and its ages."""

from collections.abc import Iterator
from itertools import pairwise
from math import log

from portal.pages.about.facts import Facts
from portal.pages.about.sentences import course, overtakes, percent, tell, until
from portal.pages.figures import population
from portal.pages.selections.based import derived
from portal.pages.selections.marking import (
    marked,
    qualified,
)
from portal.pages.visits.language import say, written
from portal.reports.chapters import exhibits
from portal.reports.chapters.exhibits import PER_CENT, PERSONS, milestones, over_years, timing
from portal.reports.document import Block, Chart, Heading, Paragraph, ReportTable
from portal.tables.age_axis import BROAD, age_words
from projections.catalogue.dimensions import YEARS
from projections.text import Text

TOTAL_POPULATION = Text("Total population")
BIRTHS, DEATHS = Text("Births"), Text("Deaths")


def size_sentence(facts: Facts) -> str:
    people = facts.ahead(facts.population)
    last = facts.source.cube("population").last_estimate
    text = Text("The population of {country} {course}.")
    if last is None or last < max(people):
        text = Text("In this projection, the population of {country} {course}.")
    return facts.tell(text, course=course(people, unit=say(Text("residents"))))


def size_chart(facts: Facts, height: int = 250) -> list[Chart]:
    title = say(TOTAL_POPULATION)
    return over_years(
        facts, "population", title, say(PERSONS), {title: facts.population}, height=height
    )


def size(facts: Facts) -> Iterator[Block]:
    if not (people := facts.population):
        return
    start, last = facts.start("population", people), max(people)
    yield Heading(say(Text("The population and its growth")))
    sentences = [size_sentence(facts)]
    if start < last and people[start] != people[last]:
        more = Text("Over that period it gains {people} people, or {share}.")
        fewer = Text("Over that period it loses {people} people, or {share}.")
        change, share = people[last] - people[start], exhibits.growth(people[start], people[last])
        sentences.append(
            tell(
                more if change > 0 else fewer,
                people=written(abs(change)),
                share=percent(abs(share)),
            )
        )
    if start > min(people):
        text = Text("In the years before, it {course}.")
        sentences.append(tell(text, course=course(until(people, start))))
    yield Paragraph(" ".join(sentences))
    sexes = facts.by_member("population", "sex")
    by_sex = say(Text("Population by sex"))
    yield from over_years(facts, "population", by_sex, say(PERSONS), sexes)
    years = milestones(people, start, 12)
    rates = {
        later: derived(
            100 * log(people[later] / people[earlier]) / (later - earlier),
            people[earlier],
            people[later],
        )
        for earlier, later in pairwise(years)
        if min(people[later], people[earlier]) > 0
    }
    columns = [
        (say(Text("Total")), people, 0),
        *((name, values, 0) for name, values in sexes.items()),
        (say(Text("Yearly growth (%)")), rates, 2),
    ]
    note = Text("Growth is the mean since the year in the row above.")
    title = say(Text("Population and growth"))
    yield exhibits.by_year(
        title, say(PERSONS), years, columns, f"{timing(facts, 'population')} {say(note)}"
    )
    yield from _components(facts)


def _components(facts: Facts) -> Iterator[Block]:
    table, births, deaths = facts.events()
    if not (births and deaths):
        return
    yield Heading(say(Text("Births, deaths and migration")), 2)
    text = Text("The number of births {births}. That of deaths {deaths}.")
    by_five = Text("Each figure here covers the five years that start in the year named.")
    sentences = [
        say(by_five)
        if table == "births" and facts.settings.step == 5 and facts.is_projection
        else "",
        tell(text, births=course(facts.ahead(births)), deaths=course(facts.ahead(deaths))),
        facts.balance_sentence(),
    ]
    yield Paragraph(" ".join(filter(None, sentences)))
    title = say(Text("Births and deaths"))
    yield from over_years(
        facts, table, title, say(PERSONS), {say(BIRTHS): births, say(DEATHS): deaths}
    )
    yield from _balance_sheet(facts)


def _balance_sheet(facts: Facts) -> Iterator[Block]:
    people = facts.population
    names = ("births", "deaths", "international_migration", "adjustment")
    parts = [facts.series("components", component=name) for name in names]
    steps = {year for year, _ in pairwise(people) if all(year in part for part in parts)}
    if not steps:
        return
    known = [year for year in people if year >= min(steps)]
    rows = []
    for first, last in pairwise(milestones(known, facts.start("population", people), 10)):
        inside = [year for year in people if first <= year < last]
        if steps.issuperset(inside):
            terms = [[part[year] for year in inside] for part in parts]
            change = derived(people[last] - people[first], people[first], people[last])
            rows.append((f"{first}–{last}", [*(derived(sum(own), *own) for own in terms), change]))
    head = [
        BIRTHS,
        DEATHS,
        Text("Net migration"),
        Text("Adjustment"),
        Text("Total change"),
    ]
    shown = [at for at in range(len(head)) if at != 3 or any(values[3] for _, values in rows)]
    note = Text(
        "From the reference date of the first year to that of the last. Each component is rounded "
        "by itself, so they may miss the total change by a few persons."
    )
    if rows:
        yield ReportTable(
            say(Text("Components of change")),
            say(Text("Persons in each period")),
            [say(Text("Period")), *(say(head[at]) for at in shown)],
            [
                [label, *(marked(values[at], signed=at > 1) for at in shown)]
                for label, values in rows
            ],
            say(note),
        )


def broad_groups(facts: Facts) -> dict[str, dict[int, float]]:
    """Empty where the stored ages do not make them."""
    groups = {ages: facts.series("population", age=ages) for ages in BROAD}
    return groups if all(groups.values()) else {}


def share_of(facts: Facts, ages: str) -> dict[int, float]:
    return facts.series("population", age=ages, show="share", share_of="age")


def ageing_sentence(facts: Facts) -> str:
    old, young = (facts.ahead(share_of(facts, ages)) for ages in ("65+", "0-14"))
    if not (old and young):
        return ""
    text = Text(
        "The share of people aged 65 and over {old}, while that of children under 15 {young}."
    )
    return tell(text, old=course(old, 1, write=percent), young=course(young, 1, write=percent))


def ages(facts: Facts) -> Iterator[Block]:
    if not (people := facts.population):
        return
    start, last = facts.start("population", people), max(people)
    groups = broad_groups(facts)
    yield Heading(say(Text("Age structure")))
    if sentences := " ".join(filter(None, _of_ages(facts, groups))):
        yield Paragraph(sentences)
    if figure := population.pyramid(facts.source, facts.source.release.territory.code, start, last):
        text = Text("Population pyramid, {years}. {what}")
        alt = tell(text, years=exhibits.both(start, last), what=ageing_sentence(facts))
        title = f"{figure.title}, {exhibits.both(start, last)}"
        yield exhibits.chart(
            title, say(PERSONS), figure.drawing.panels, alt, timing(facts, "population")
        )
    if not groups:
        return
    shares = {say(age_words(ages)): share_of(facts, ages) for ages in groups}
    title = say(Text("Population by broad age group"))
    yield from over_years(facts, "population", title, say(PER_CENT), shares, 1, from_zero=True)
    columns = [
        (say(Text("Total")), people, 0),
        *((say(age_words(ages)), values, 0) for ages, values in groups.items()),
        *((f"{ages.replace('-', '–')} (%)", share_of(facts, ages), 1) for ages in groups),
    ]
    unit = say(Text("Persons and per cent"))
    yield exhibits.by_year(
        title, unit, milestones(people, start, 12), columns, timing(facts, "population")
    )


def _of_ages(facts: Facts, groups: dict[str, dict[int, float]]) -> Iterator[str]:
    yield ageing_sentence(facts)
    if groups:
        year = overtakes(groups["65+"], groups["0-14"])
        if year and year > min(facts.population):
            text = Text("From {year} on, there are more people aged 65 and over than under 15.")
            basis = derived(year, groups["65+"][year], groups["0-14"][year])
            yield tell(text, year=qualified(year, basis))
        text = Text("The population aged 15 to 64 {course}.")
        yield tell(text, course=course(facts.ahead(groups["15-64"])))
    if oldest := facts.ahead(facts.series("population", age="80+")):
        text = Text("The population aged 80 and over {course}.")
        yield tell(text, course=course(oldest))
    if median := facts.ahead(facts.indicator("median_age")):
        text = Text("The median age {course}.")
        yield tell(text, course=course(median, 1, say(YEARS)))
