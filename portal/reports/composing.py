"""A release as a document: its cover, and its chapters in order."""

import logging
from collections.abc import Iterator
from dataclasses import replace

from django.conf import settings
from django.http import HttpRequest
from django.utils import translation

from portal.charts import logos
from portal.pages import registry
from portal.pages.about import markdown
from portal.pages.about.facts import Facts
from portal.pages.about.sentences import day, tell
from portal.pages.selections.marking import (
    explained,
)
from portal.pages.visits.language import say
from portal.pages.visits.office import speaking_as
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.reports.chapters import annexes, exhibits, opening
from portal.reports.chapters.summary import summary
from portal.reports.document import Block, Chart, Document, Heading, ReportTable
from portal.revisions.published.provenance import provenance_of
from portal.revisions.published.releases import Release
from portal.tables.download import IN_PERSONS
from portal.tables.provenance import EXAMPLE
from projections.text import Text

logger = logging.getLogger(__name__)

_OPENING = (opening.key_messages, opening.presentation, opening.sources, opening.methods)
_LOGO_HEIGHT = 240


def compose(release: Release, language: str) -> Document:
    visit = Visit(HttpRequest(), language)
    with translation.override(language), speaking_as(visit.office):
        facts = Facts(Source.of(visit, release, pinned=True))
        office, address = facts.office, _address(facts)
        origin = provenance_of(release, facts.source.scenario, address)
        chapters = [*_OPENING, *(each for one in registry.presentations() for each in one.chapters)]
        body = list(_numbered([block for chapter in chapters for block in chapter(facts)]))
        blocks = [*summary(facts), *body, *annexes.tables(facts), *annexes.record(facts)]
        credit = tell(Text("Source: {source}."), source=replace(origin, scenario_label=None).source)
        draft = Text("Not yet published: do not share")
        warnings = [
            text
            for text, due in ((EXAMPLE, release.is_example), (draft, not release.published_at))
            if due
        ]
        date = release.cited_date
        edition = tell(Text("Version {number}"), number=release.number)
        stand_in = registry.stand_in(facts.source)
        years = facts.population or (stand_in and facts.series(stand_in.table))
        return Document(
            language=language,
            office=office.name,
            logo=_logo(office.logo),
            colour=office.colour,
            series=say(Text("Population estimates and projections")),
            title=say(release.title),
            subtitle=", ".join([facts.country, *([exhibits.span(years)] if years else [])]),
            edition=f"{edition} · {day(date)}" if release.published_at else edition,
            warning=" · ".join(map(say, warnings)),
            imprint=list(
                _imprint(facts, say(replace(origin, scenario_label=None).citation).rstrip(". "))
            ),
            words={
                "contents": say(Text("Contents")),
                "chart": say(Text("Figure", context="report")),
                "table": say(Text("Table", context="report")),
            },
            date=(date.year, date.month, date.day),
            blocks=[
                replace(_explained(block), source=credit)
                if isinstance(block, Chart | ReportTable) and not getattr(block, "is_text", False)
                else block
                for block in blocks
            ],
        )


def _explained(block: Chart | ReportTable) -> Chart | ReportTable:
    """Here, so that no chapter can leave a mark without its note."""
    if isinstance(block, Chart):
        return block
    head, rows, notes = explained(block.head, block.rows)
    return replace(block, head=head, rows=rows, note=" ".join([*notes, block.note.strip()]).strip())


def _numbered(blocks: list[Block]) -> Iterator[Block]:
    chapter = section = 0
    for block in blocks:
        if not isinstance(block, Heading):
            yield block
        elif block.level == 1:
            chapter, section = chapter + 1, 0
            yield replace(block, number=str(chapter), new_page=chapter == 1)
        else:
            section += 1
            yield replace(block, number=f"{chapter}.{section}")


def _address(facts: Facts) -> str:
    """A worker has no request to learn the site's name from, so only a deployment's is known."""
    hosts = [host for host in settings.ALLOWED_HOSTS if host[:1].isalpha() and "." in host]
    return f"https://{hosts[0]}{facts.source.url('revision')}" if hosts else ""


def _imprint(facts: Facts, citation: str) -> Iterator[str]:
    release, office = facts.source.release, facts.office
    if release.correction:
        yield tell(Text("Correction: {note}"), note=release.correction)
    if release.published_at:
        yield tell(Text("Cite as: {citation}"), citation=citation)
        yield tell(
            Text("Licence: {licence} ({url})."), licence=office.licence_name, url=office.licence_url
        )
    yield say(IN_PERSONS)
    if notice := facts.source.basis_notice:
        yield notice
    if office.contact:
        yield markdown.plain(office.contact)


def _logo(image: bytes) -> bytes:
    """Drawn again as a PNG, so that no format or flaw of the file can stop a report."""
    if not image:
        return b""
    try:
        return logos.as_png(image, _LOGO_HEIGHT)
    except ValueError as error:
        logger.warning("The report goes without the logo, which cannot be read: %r", error)
        return b""
