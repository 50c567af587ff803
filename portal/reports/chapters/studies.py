"""What only some revisions have: the school-age population, closing errors and lost births."""

from collections.abc import Iterator

from portal.pages.about.facts import Facts
from portal.pages.about.sentences import course, since, tell
from portal.pages.visits.language import say, written
from portal.reports.chapters import exhibits
from portal.reports.chapters.exhibits import CHANGE, CHANGE_PERCENT, PERSONS, over_years, timing
from portal.reports.document import Block, Bullets, Chart, Heading, Paragraph, Table
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.registry import TABLES
from projections.catalogue.school_age import LEVELS
from projections.text import Text

SCHOOL = "school-age"
_BY_LEVEL = Text("School-age population by level")


def levels(facts: Facts) -> dict[str, dict[int, float]]:
    """From the ages, so that they add up. The total comes last."""
    found = {
        say(level.label): facts.series(SCHOOL, age=str(level.ages)) for level in LEVELS.values()
    }
    return found if all(found.values()) else {}


def school_sentences(facts: Facts) -> list[str]:
    """Of the total, and then of each level."""
    if not (found := levels(facts)):
        return []
    total = found.pop(say(LEVELS[TOTAL].label))
    start = facts.start(SCHOOL, total)
    whole = Text("The population aged 3 to 17 {course}.")
    part = Text("{level}: the population {course}.")
    return [
        tell(whole, course=course(since(total, start), unit=say(Text("persons")))),
        *(tell(part, level=name, course=course(since(own, start))) for name, own in found.items()),
    ]


def school_chart(facts: Facts, height: int = 250) -> list[Chart]:
    parts = dict(list(levels(facts).items())[:-1])
    return over_years(facts, SCHOOL, say(_BY_LEVEL), say(PERSONS), parts, height=height)


def school_age(facts: Facts) -> Iterator[Block]:
    if not (found := levels(facts)):
        return
    total = found[say(LEVELS[TOTAL].label)]
    start, last = facts.start(SCHOOL, total), max(total)
    whole, *parts = school_sentences(facts)
    yield Heading(say(Text("School-age population")))
    yield Paragraph(whole)
    yield Bullets(parts)
    yield from school_chart(facts) if facts.population else ()
    yield Table(
        f"{say(_BY_LEVEL)}, {exhibits.both(start, last)}",
        say(PERSONS),
        [say(Text("Level")), str(start), str(last), say(CHANGE), say(CHANGE_PERCENT)],
        [[name, *exhibits.change_cells(own[start], own[last])] for name, own in found.items()],
        timing(facts, SCHOOL),
        strong=[len(found) - 1],
    )
    name = "school-year-births"
    births = {
        say(m.label): facts.series(name, measure=code) for code, m in TABLES[name].measures.items()
    }
    yield from over_years(facts, name, say(TABLES[name].label), say(Text("births")), births)


def censuses(facts: Facts) -> Iterator[Block]:
    if not (stages := facts.select("census-population")):
        return
    yield Heading(say(Text("The censuses")))
    rows = [
        (say(stages.label("stage", stage)), facts.series("census-population", stage=stage), 0)
        for stage in stages.present["stage"]
    ]
    told = [say(stages.spec.definition)]
    for name, filters in (("closing-errors", {}), ("residual-migration", {"flow": TOTAL})):
        if values := facts.series(name, **filters):
            rows.append((say(TABLES[name].label), values, 0))
            told.append(f"{say(TABLES[name].label)}: {say(TABLES[name].definition)}")
    text = Text(
        "The census of {year} counted {counted} people, who are {prepared} once it is prepared "
        "and moved to the reference date."
    )
    alike = Text("The census of {year} counted {counted} people.")
    counted, prepared = rows[0][1], rows[len(stages.present["stage"]) - 1][1]
    sentences = []
    for year, count in counted.items():
        after = prepared.get(year, count)
        sentences.append(
            tell(
                alike if after == count else text,
                year=year,
                counted=written(count),
                prepared=written(after),
            )
        )
    yield Paragraph(" ".join(sentences))
    years = sorted({year for _, values, _ in rows for year in values})
    title, stub = say(stages.spec.label), say(stages.heading("stage"))
    yield exhibits.across_years(title, say(PERSONS), stub, years, rows, " ".join(told))


def lost_sentence(facts: Facts) -> str:
    if not (lost := facts.series("lost-births", measure="lost")):
        return ""
    total = sum(lost.values())
    more = Text("Without migration there would have been {count} more births in {years}.")
    fewer = Text("Without migration there would have been {count} fewer births in {years}.")
    return tell(more if total >= 0 else fewer, count=written(abs(total)), years=exhibits.span(lost))


def lost_births(facts: Facts) -> Iterator[Block]:
    if not (sentence := lost_sentence(facts)):
        return
    spec = TABLES["lost-births"]
    found = {
        say(m.label): facts.series(spec.name, measure=code) for code, m in spec.measures.items()
    }
    yield Heading(say(spec.label))
    yield Paragraph(sentence)
    title, unit = say(spec.label), say(Text("Births"))
    yield from over_years(facts, spec.name, title, unit, found, from_zero=True)
    years = sorted({year for values in found.values() for year in values})
    columns = [(name, values, 0) for name, values in found.items()]
    yield exhibits.by_year(title, unit, years, columns, say(spec.definition))
