"""The chapters before the results: key messages, description, sources and methods."""

from collections.abc import Iterator

from portal.pages import registry
from portal.pages.about import markdown
from portal.pages.about.facts import Coverage, Facts
from portal.pages.about.sentences import tell, together
from portal.pages.visits.language import language, say
from portal.reports.chapters import exhibits
from portal.reports.chapters.markdown_blocks import blocks_of
from portal.reports.document import Block, Bullets, Heading, Paragraph, ReportTable
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import InputKind
from projections.text import Text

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
    yield ReportTable(say(Text("Input data")), "", head, list(rows.values()), is_text=True)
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
    if not (sections := list(registry.method(facts))):
        return
    yield Heading(say(Text("Methods and hypotheses")))
    for section, text in sections:
        if len(sections) > 1:
            yield Heading(facts.tell(section.heading), 2)
        yield Paragraph(text)
        yield from section.exhibits(facts)
