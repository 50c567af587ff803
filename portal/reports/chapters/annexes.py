"""The tables to look things up in, and the technical record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from portal.pages import registry
from portal.pages.about.facts import Facts
from portal.pages.about.hypotheses import hypotheses
from portal.pages.selections import periods
from portal.pages.selections.defaults import first_available
from portal.pages.selections.describing import figures_at
from portal.pages.visits.language import capital, language, say, worded
from portal.reports.chapters import country, exhibits
from portal.reports.chapters.exhibits import (
    MEN_LIVE,
    PERSONS,
    WOMEN_LIVE,
    Column,
    milestones,
    timing,
)
from portal.reports.document import Block, Bullets, Heading, ReportTable
from portal.tables import marks
from portal.tables.selection import Selection
from projections.catalogue.dimensions import SEX, TOTAL
from projections.catalogue.registry import TABLES
from projections.naming import without_keys
from projections.text import Text

MOST_YEARS = 7


def tables(facts: Facts) -> Iterator[Block]:
    found = [*_population(facts), *_departments(facts), *_indicators(facts)]
    found += [block for one in registry.presentations() for block in one.annex(facts)]
    if found:
        yield Heading(say(Text("Annex: tables")), new_page=True)
        yield from found


def rows_of(selection: Selection, dim: str) -> list[Column]:
    """Of a selection in which only this dimension and the year vary."""
    years, labels = selection.members["year"], selection.labels(dim, language())
    return [
        (label, dict(zip(years, figures_at(selection, {dim: member}), strict=True)), 0)
        for label, member in zip(labels, selection.members[dim], strict=True)
    ]


def _years(facts: Facts, years: list[int]) -> list[int]:
    most = MOST_YEARS - (max(facts.population.values(), default=0) >= 1e8)
    return milestones(years, facts.source.cube("population").last_estimate or years[0], most)


def _population(facts: Facts) -> Iterator[ReportTable]:
    if not (people := facts.population):
        return
    note, (table, births, deaths) = timing(facts, "population"), facts.events()
    sexes = {sex: say(label) for sex, label in SEX.members.items()}
    columns = [
        (say(Text("Total")), people, 0),
        *((name, facts.series("population", sex=sex), 0) for sex, name in sexes.items()),
    ]
    title, own = say(Text("Population by sex")), note
    if births and (period := facts.source.cube(table).period):
        columns += [(say(country.BIRTHS), births, 0), (say(country.DEATHS), deaths, 0)]
        title = say(Text("Population by sex, births and deaths"))
        when = say(period).rstrip(".")
        own += f" {say(Text('Births and deaths'))}: {when[:1].lower()}{when[1:]}."
    yield exhibits.by_year(title, say(PERSONS), list(people), columns, own)
    years = _years(facts, list(people))
    ages = "total," + first_available(facts.source.cube("population").axes["age"], "by5")
    title = say(Text("Population by age group"))
    for sex, name in ({TOTAL: say(Text("Both sexes"))} | sexes).items():
        if found := facts.select("population", sex=sex, age=ages, year=",".join(map(str, years))):
            stub, rows = say(found.heading("age")), rows_of(found, "age")
            yield exhibits.across_years(
                f"{title}: {name.lower()}", say(PERSONS), stub, years, rows, note, [0]
            )


def _departments(facts: Facts) -> Iterator[ReportTable]:
    if not (parts := facts.select("population", department="departments")):
        return
    years = _years(facts, parts.present["year"])
    found = facts.select("population", department="all", year=",".join(map(str, years)))
    assert found
    strong = [
        at
        for at, code in enumerate(found.members["department"])
        if code not in parts.members["department"]
    ]
    title, stub = (
        facts.tell(Text("Population by {territory}")),
        capital(say(facts.office.territory)),
    )
    rows, note = rows_of(found, "department"), timing(facts, "population")
    yield exhibits.across_years(title, say(PERSONS), stub, years, rows, note, strong)


def _indicators(facts: Facts) -> Iterator[ReportTable]:
    if not (found := facts.select("indicators")):
        return
    measures = TABLES["indicators"].measures
    groups: dict[Text, list[Column]] = {
        period: [
            (
                f"{say(measures[name].label)} ({say(measures[name].unit)})",
                facts.indicator(name),
                measures[name].decimals,
            )
            for name in names
        ]
        for period, names in periods.by_period(found.present["indicator"]).items()
    }
    for sex, label in (("female", WOMEN_LIVE), ("male", MEN_LIVE)):
        if values := facts.series("life-expectancy", sex=sex):
            name = f"{say(label)} ({say(TABLES['life-expectancy'].unit)})"
            groups[periods.CALENDAR_YEAR].append((name, values, 1))
    # The TFR alone may go further back than the population.
    known = list(facts.population) or found.present["year"]
    years = milestones(known, found.cube.last_estimate or 0, 6)
    dash = Text("A dash (–) means that there is no figure.")
    title = say(Text("Demographic indicators"))
    note = f"{timing(facts, 'indicators')} {say(dash)}"
    table = exhibits.across_years(title, facts.country, say(Text("Indicator")), years, [], note)
    rows: list[Sequence[str]] = []
    headings = []
    for period, own in groups.items():
        if own:
            headings.append(len(rows))
            rows += [[say(period), *[""] * len(years)], *exhibits.cells_across(years, own)]
    yield replace(table, rows=rows, strong=headings)


def record(facts: Facts) -> Iterator[Block]:
    release = facts.source.release
    parts: list[Block] = []
    rows: list[list[str]] = []
    strong = []
    for group in hypotheses(facts.settings, release.territory.names):
        if group.stated:
            strong.append(len(rows))
            rows += [[group.label, ""], *([row.label, row.value] for row in group.stated)]
    if len(strong) > 1:
        head = [say(Text("Setting")), say(Text("Value"))]
        title = say(Text("Settings of the revision"))
        note = Text("Settings that are not listed have their default values.")
        parts.append(ReportTable(title, "", head, rows, say(note), strong=strong, is_text=True))
    notes = release.report(facts.source.scenario).notes
    for level, heading in (
        ("warning", Text("Cautions")),
        ("note", Text("Technical notes")),
    ):
        if told := [
            worded(without_keys(note.text.get(facts.source.visit.language)))
            for note in notes
            if note.level == level
        ]:
            parts += [Heading(say(heading), 2), Bullets(told, is_small=True)]
    if found := facts.select("indicators"):
        measures = (TABLES["indicators"].measures[name] for name in found.present["indicator"])
        defined = [f"{say(measure.label)}. {say(measure.definition)}" for measure in measures]
        if found.basis is not None:
            defined[:0] = (say(marks.meaning(level)) for level in range(len(marks.CODES)))
        parts += [
            Heading(say(Text("Definitions")), 2),
            Bullets(defined, is_small=True),
        ]
    if parts:
        yield Heading(say(Text("Annex: technical record")), new_page=True)
        yield from parts
