"""Other futures: the scenarios' and the previous revision's."""

from collections.abc import Iterator
from datetime import date
from math import nan

from portal.charts.lines import line_chart
from portal.charts.svg import COLOURS
from portal.pages import registry
from portal.pages.about.facts import Facts
from portal.pages.about.hypotheses import changes
from portal.pages.about.sentences import percent, tell
from portal.pages.figures.drawing import line_over_years
from portal.pages.selections.based import derived, levels_of
from portal.pages.selections.marking import (
    marked,
)
from portal.pages.visits.language import language, say, written
from portal.pages.visits.source import Source
from portal.reports.chapters import exhibits
from portal.reports.chapters.country import TOTAL_POPULATION, share_of
from portal.reports.chapters.exhibits import MEN_LIVE, PERSONS, WOMEN_LIVE, YEAR, milestones, timing
from portal.reports.document import Block, Bullets, Heading, Paragraph, ReportTable
from portal.revisions.published.releases import Release
from projections.catalogue.registry import TABLES
from projections.text import Text

_MOST_ACROSS = 6
_OLD = Text("Aged 65 and over (%)")


def _subject(facts: Facts) -> tuple[str, str]:
    """The table that futures are compared by, and its name."""
    if facts.population or not (own := registry.stand_in(facts.source)):
        return "population", say(TOTAL_POPULATION)
    return own.table, say(TABLES[own.table].label)


def _totals(facts: Facts) -> list[tuple[Facts, dict[int, float]]]:
    table = _subject(facts)[0]
    found = [(each, each.series(table)) for each in map(Facts, facts.source.scenarios)]
    return [pair for pair in found if pair[1]] if len(found) > 1 and found[0][1] else []


def scenario_sentence(facts: Facts) -> str:
    totals = _totals(facts)
    if len(totals) < 2:
        return ""
    year = min(max(values) for _, values in totals)
    ends = sorted((values.get(year, nan), own.source.scenario_label) for own, values in totals)
    text = Text(
        "Across the {count} scenarios, the population in {year} ranges from {low} ({lowest}) to "
        "{high} ({highest})."
    )
    if ends[0][0] == ends[-1][0]:
        text = Text("All {count} scenarios give a population of {low} in {year}.")
    (low, lowest), (high, highest) = ends[0], ends[-1]
    return tell(
        text,
        count=len(ends),
        year=year,
        low=written(low),
        high=written(high),
        lowest=lowest,
        highest=highest,
    )


def scenarios(facts: Facts) -> Iterator[Block]:
    if not (sentence := scenario_sentence(facts)):
        return
    totals, (table, title) = _totals(facts), _subject(facts)
    main = totals[0][1]
    yield Heading(say(Text("Scenarios")))
    text = Text(
        "A scenario shows what would follow from other hypotheses, and has no probability "
        "attached. The rest of this report gives the scenario “{name}”."
    )
    yield Paragraph(f"{tell(text, name=facts.source.scenario_label)} {sentence}")
    if differences := list(filter(None, (_difference(own) for own, _ in totals[1:]))):
        yield Bullets(differences)
    named = {_distinct(own, totals): values for own, values in totals}
    title = tell(Text("{what} by scenario"), what=title)
    yield from exhibits.over_years(
        facts, table, title, say(PERSONS), dict(list(named.items())[:COLOURS])
    )
    start = facts.start(table, main)
    years = milestones([year for year in main if year >= start], start, _MOST_ACROSS)
    rows = [(name, values, 0) for name, values in named.items()]
    yield exhibits.across_years(
        title, say(PERSONS), say(Text("Scenario")), years, rows, timing(facts, table), [0]
    )


def _distinct(own: Facts, totals: list[tuple[Facts, dict[int, float]]]) -> str:
    label = own.source.scenario_label
    is_shared = sum(other.source.scenario_label == label for other, _ in totals) > 1
    return f"{label} ({own.source.scenario})" if is_shared else label


def _difference(own: Facts) -> str:
    release = own.source.release
    rows = changes(release.settings, own.source.scenario, release.territory.names)
    told = [f"{row.label}: {row.value}." for row in rows]
    if not told:
        told = [say(Text("It differs in its input data."))]
    return " ".join([f"{own.source.scenario_label}.", *told]).replace("\n", "; ")


def previous_of(facts: Facts) -> Facts | None:
    """The country's latest revision with an earlier base. Official figures pass examples over."""
    own = facts.source.release

    def rank(release: Release) -> tuple[date, date, float]:
        released = release.published_at.timestamp() if release.published_at else float("inf")
        came_out = release.commentary.original_date or release.cited_date
        return release.settings.base_date or date.min, came_out, released

    earlier = [
        other
        for other in facts.source.visit.releases
        if other.slug != own.slug
        and rank(other) < rank(own)
        and other.settings.country_code == own.settings.country_code
        and (own.is_example or not other.is_example)
    ]
    for release in sorted(earlier, key=rank, reverse=True):
        other = Facts(Source.of(facts.source.visit, release, pinned=True))
        if other.population.keys() & facts.population.keys():
            return other
    return None


def _name(other: Facts) -> str:
    release = other.source.release
    example = f" ({say(Text('example'))})" if release.is_example else ""
    return say(release.title) + example


def previous_sentence(facts: Facts) -> str:
    if not (other := previous_of(facts)):
        return ""
    year = max(facts.population.keys() & other.population.keys())
    old, new = other.population[year], facts.population[year]
    text = Text("For {year}, this revision gives the same population as “{name}”.")
    if new > old:
        text = Text("For {year}, this revision gives {gap} more people than “{name}” ({share}).")
    elif new < old:
        text = Text("For {year}, this revision gives {gap} fewer people than “{name}” ({share}).")
    share = percent(exhibits.growth(old, new), 2, signed=True)
    return tell(text, year=year, gap=written(abs(new - old)), name=_name(other), share=share)


def previous(facts: Facts) -> Iterator[Block]:
    if not (other := previous_of(facts)):
        return
    names = [
        say(Text("Previous revision")),
        say(Text("This revision")),
    ]
    text = Text("The previous revision is “{name}”, version {number}.")
    note = tell(text, name=_name(other), number=other.source.release.number)
    if other.source.basis_notice and not facts.source.basis_notice:
        note += f" {other.source.basis_notice}"
    told = [previous_sentence(facts)]
    periods = [each.source.cube("population").period for each in (other, facts)]
    if all(periods) and periods[0] != periods[1]:
        text = Text(
            "The two refer to different days of the year, which explains a part of any difference."
        )
        told.append(say(text))
    yield Heading(say(Text("Change from the previous revision")))
    yield Paragraph(" ".join(told))
    old, new = other.population, facts.population
    title = say(Text("Total population in both revisions"))
    lines = [
        line_over_years(
            names[0], old, colour=1, style="line" if levels_of(old.values()) else "dashed"
        ),
        line_over_years(names[1], new, colour=0),
    ]
    markup = line_chart(lines, title=title, language=language(), height=250)
    yield exhibits.chart(
        f"{title}, {exhibits.span(old | new)}", say(PERSONS), [("", markup)], told[0], note
    )
    years = milestones(old.keys() & new.keys(), facts.start("population", new), 9)
    rows = [[str(year), *exhibits.change_cells(old[year], new[year])] for year in years]
    head = [say(YEAR), *names, say(Text("Difference")), f"{say(Text('Difference'))} (%)"]
    yield ReportTable(f"{title}, {exhibits.span(years)}", say(PERSONS), head, rows, note)
    yield from _previous_indicators(facts, other, years[-1], names)


def _previous_indicators(
    facts: Facts, other: Facts, year: int, names: list[str]
) -> Iterator[Block]:
    measures, rows = TABLES["indicators"].measures, []
    for label, read, decimals in (
        (measures["tfr"].label, lambda own: own.indicator("tfr"), 2),
        (
            WOMEN_LIVE,
            lambda own: own.series("life-expectancy", sex="female"),
            1,
        ),
        (MEN_LIVE, lambda own: own.series("life-expectancy", sex="male"), 1),
        (measures["median_age"].label, lambda own: own.indicator("median_age"), 1),
        (_OLD, lambda own: share_of(own, "65+"), 1),
    ):
        old, new = (read(own).get(year) for own in (other, facts))
        if old is not None and new is not None:
            gap = derived(round(new, decimals) - round(old, decimals), old, new)
            sides = [marked(old, decimals), marked(new, decimals)]
            rows.append([say(label), *sides, marked(gap, decimals, signed=True)])
    if rows:
        title = say(Text("Indicators in both revisions"))
        yield ReportTable(
            f"{title}, {year}", "", [say(Text("Indicator")), *names, say(Text("Difference"))], rows
        )
