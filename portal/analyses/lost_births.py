"""The births lost to migration."""

from collections.abc import Iterator

from portal.pages.about.facts import Facts
from portal.pages.about.sentences import tell
from portal.pages.registry import MethodSection, Presentation
from portal.pages.selections.based import derived
from portal.pages.selections.marking import (
    qualified,
)
from portal.pages.visits.language import say, written
from portal.reports.chapters import exhibits
from portal.reports.chapters.exhibits import over_years
from portal.reports.document import Block, Heading, Paragraph
from projections.catalogue.registry import TABLES
from projections.text import Text


def _method(facts: Facts) -> Iterator[Text | str]:
    if "lost-births" in facts.source.tables:
        yield Text(
            "The women born in the country are carried forward by mortality alone, and given "
            "each year's fertility rates. The births that they would have had, less those "
            "of the women who live there, are the births lost to migration."
        )


def _finding(facts: Facts) -> str:
    if not (lost := facts.series("lost-births", measure="lost")):
        return ""
    total = sum(lost.values())
    more = Text("Without migration there would have been {count} more births in {years}.")
    fewer = Text("Without migration there would have been {count} fewer births in {years}.")
    years = qualified(exhibits.span(lost), derived(total, *lost.values()))
    return tell(more if total >= 0 else fewer, count=written(abs(total)), years=years)


def _chapter(facts: Facts) -> Iterator[Block]:
    if not (sentence := _finding(facts)):
        return
    spec = TABLES["lost-births"]
    found = facts.by_member(spec.name, "measure")
    yield Heading(say(spec.label))
    yield Paragraph(sentence)
    title, unit = say(spec.label), say(Text("Births"))
    yield from over_years(facts, spec.name, title, unit, found, from_zero=True)
    years = sorted({year for values in found.values() for year in values})
    columns = [(name, values, 0) for name, values in found.items()]
    yield exhibits.by_year(title, unit, years, columns, say(spec.definition))


PRESENTATION = Presentation(
    method=[MethodSection(Text("Births lost to migration"), _method)],
    is_derived=True,
    findings=lambda facts: [_finding(facts)],
    chapters=[_chapter],
)
