"""Pages that list: revisions, a revision's tables, and definitions."""

from typing import NamedTuple

from django.http import HttpResponse

from portal.pages.frame.responses import render
from portal.pages.visits.language import say
from portal.pages.visits.problems import Link
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.revisions.published import releases
from portal.tables import marks
from portal.tables.formats import FORMATS
from projections.catalogue.dimensions import BASIS_DEFINITIONS
from projections.catalogue.registry import TABLES
from projections.catalogue.specs import TableSpec


class TableEntry(NamedTuple):
    spec: TableSpec
    url: str
    downloads: list[Link]


def table_entries(source: Source, *, with_downloads: bool = False) -> list[TableEntry]:
    """Each opens as a chart, with its table at hand."""
    forms = ("xlsx", "csv", "zip") if with_downloads and source.can_download else ()
    return [
        TableEntry(
            TABLES[name],
            source.url("table", {"view": "chart"}, table=name),
            [Link(say(FORMATS[form].label), source.data_url(name, {}, form)) for form in forms],
        )
        for name in source.tables
    ]


def revisions(visit: Visit) -> HttpResponse:
    standing = {release.slug for release in visit.releases}
    withdrawn = {
        r.slug: r for r in releases.history()[::-1] if r.slug not in standing and r.withdrawn_at
    }
    sources = [Source.of(visit, release) for release in (*visit.releases, *withdrawn.values())]
    return render(visit, "revisions", {"sources": sources})


def tables(visit: Visit, slug: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    entries = table_entries(source, with_downloads=True)
    return render(visit, "tables", {"tables": entries}, source=source)


def definitions(visit: Visit) -> HttpResponse:
    """Each leads to its table in the most current revision that has it."""
    sources = [Source.of(visit, release) for release in reversed(visit.releases)]
    holders = {name: source for source in sources for name in source.tables}
    entries = [(spec, holders.get(name)) for name, spec in TABLES.items()]
    bases = list(zip(marks.LABELS, BASIS_DEFINITIONS.values(), marks.LETTERS, strict=True))
    return render(visit, "definitions", {"entries": entries, "bases": bases})
