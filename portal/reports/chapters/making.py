"""How the figures were made: their sources, and the methods and hypotheses as they were used."""

from collections.abc import Iterator

from portal.charts.lines import Line, line_chart
from portal.pages.about import markdown, method
from portal.pages.about.facts import Coverage, Facts
from portal.pages.about.sentences import tell, together
from portal.pages.selections.describing import cells, series
from portal.pages.visits.language import language, say
from portal.reports.chapters import exhibits
from portal.reports.chapters.exhibits import PERSONS, over_years
from portal.reports.chapters.written import blocks_of
from portal.reports.document import Block, Bullets, Heading, Paragraph, Table
from projections.ages import age_group
from projections.catalogue.dimensions import CHILDREN_PER_WOMAN, SEX, YEARS
from projections.catalogue.registry import INPUT_KINDS, TABLES
from projections.catalogue.specs import InputKind
from projections.text import Text

_HEIGHT = 210
_GROSS = {"immigration", "emigration", "international_emigration_rates"}
_NO_DETAIL = ("year", "date", "period")


def key_messages(facts: Facts) -> Iterator[Block]:
    if not (messages := facts.source.release.commentary.key_messages):
        return
    yield Heading(say(Text("Key messages")))
    yield from blocks_of(messages.get(language()))


def presentation(facts: Facts) -> Iterator[Block]:
    release = facts.source.release
    if description := say(release.description).strip():
        yield Heading(say(Text("About this revision")))
        parts = description.replace("\r", "").split("\n\n")
        yield from (Paragraph(part.strip()) for part in parts if part.strip())


def sources(facts: Facts) -> Iterator[Block]:
    stated = facts.source.release.commentary.sources
    lists = {"departments", "territory_groups"} - stated.keys()
    rows = {
        name: [
            say(kind.label),
            _years(facts.inputs[name]),
            _detail(facts, kind, facts.inputs[name]),
        ]
        for name, kind in INPUT_KINDS.items()
        if name in facts.inputs and name not in lists
    }
    if not rows:
        return
    yield Heading(say(Text("Sources")))
    text = Text(
        "The revision was made from the data listed below. They are kept with it, so that its "
        "figures can be computed again."
    )
    yield Paragraph(say(text))
    head = [say(Text("Data")), say(Text("Years")), say(Text("Detail"))]
    yield Table(say(Text("Input data")), "", head, list(rows.values()), is_text=True)
    if told := [name for name in rows if name in stated]:
        yield Paragraph(say(Text("The data come from these sources:")))
        yield Bullets([f"{rows[n][0]}: {markdown.plain(stated[n].get(language()))}" for n in told])


def _years(coverage: Coverage) -> str:
    years = coverage.years
    if not years:
        return "–"
    return (
        together(years)
        if len(years) <= 3 and years[-1] - years[0] >= len(years)
        else exhibits.span(years)
    )


def _detail(facts: Facts, kind: InputKind, coverage: Coverage) -> str:
    names = [
        say(facts.office.territory if dimension.name == "department" else dimension.label).lower()
        for dimension in kind.dimensions
        if dimension.name in coverage.columns and dimension.name not in _NO_DETAIL
    ]
    if not names:
        return say(Text("Total"))
    return tell(Text("By {what}"), what=together(names))


def methods(facts: Facts) -> Iterator[Block]:
    if not (chapters := method.account(facts)):
        return
    yield Heading(say(Text("Methods and hypotheses")))
    for chapter in chapters:
        if len(chapters) > 1:
            yield Heading(chapter.heading, 2)
        yield Paragraph(chapter.text)
        if chapter.key in _EXHIBITS:
            yield from _EXHIBITS[chapter.key](facts)


def _fertility(facts: Facts) -> Iterator[Block]:
    title, rates = say(TABLES["indicators"].measures["tfr"].label), facts.indicator("tfr")
    yield from over_years(
        facts, "indicators", title, say(CHILDREN_PER_WOMAN), {title: rates}, 2, height=_HEIGHT
    )
    years = list(facts.ahead(rates))
    found = facts.select("fertility-rates", age="all", year=f"{years[0]},{years[-1]}")
    if not found:
        return
    ages = [age_group(age).first for age in found.members["age"]]
    curves = {year: 1000 * cells(found, {"year": year}) for year in found.present["year"]}
    lines = [Line(str(year), ages, curve.tolist()) for year, curve in curves.items()]
    title, axis = say(found.spec.label), say(found.heading("age"))
    markup = line_chart(
        lines, title=title, language=language(), x_label=axis, from_zero=True, height=_HEIGHT
    )
    text = Text("In {year}, fertility is highest at age {age}.")
    alt = " ".join(
        tell(text, year=year, age=found.members["age"][curve.argmax()])
        for year, curve in curves.items()
    )
    unit = say(Text("Births per 1,000 women"))
    yield exhibits.chart(f"{title}, {together(curves)}", unit, [("", markup)], alt)


def _mortality(facts: Facts) -> Iterator[Block]:
    table = "life-expectancy"
    sexes = {say(label): facts.series(table, sex=sex) for sex, label in SEX.members.items()}
    yield from over_years(
        facts, table, say(TABLES[table].label), say(YEARS), sexes, 1, height=_HEIGHT
    )


def _migration(facts: Facts) -> Iterator[Block]:
    net, table = facts.series("components", component="international_migration"), "components"
    title = say(Text("Net international migration"))
    lines = {title: net} if any(net.values()) else {}
    # Where only the net was given, the flows are no more than its two signs.
    own = facts.settings.migration
    stated = (
        own.immigration_total,
        own.immigration_path,
        own.emigration_total,
        own.emigration_path,
    )
    is_gross = any(stated) or facts.inputs.keys() & _GROSS
    if is_gross and (flows := facts.select("migration", flow="immigration,emigration")):
        gross = {say(flows.label("flow", f)): series(flows, flow=f) for f in flows.members["flow"]}
        lines, title = gross | {title: net}, say(Text("International migration"))
    yield from over_years(facts, table, title, say(PERSONS), lines, height=_HEIGHT, from_zero=True)


_EXHIBITS = {"fertility": _fertility, "mortality": _mortality, "migration": _migration}
