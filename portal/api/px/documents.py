"""PxWebApi's answers other than data."""

import datetime
from contextlib import suppress
from math import ceil
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils import timezone

from portal.api.editions import address
from portal.api.parameters import LANGUAGES, Parameters
from portal.api.px.output import DATA_FORMATS, DEFAULT_FORMAT
from portal.api.px.query import Query
from portal.api.px.tables import Codelist, PxTable
from portal.api.throttle import WINDOW_SECONDS
from portal.revisions.office import identity
from portal.revisions.published.releases import CorruptTable
from portal.tables.axes import folded
from portal.tables.writers.pcaxis import SUBJECT_CODE
from projections.text import Text

Document = dict[str, Any]

_PAGE_SIZE = 100
# The specification has no way to say "no limit".
_NO_LIMIT = 1_000_000


def config() -> Document:
    office = identity.current()
    source = Text("Source: {office}").format(office=office.name)
    cited = LANGUAGES if office.name else ()
    return {
        "apiVersion": "2.0.0",
        "appVersion": "1",
        "languages": [{"id": code, "label": name} for code, name in settings.LANGUAGES],
        "defaultLanguage": LANGUAGES[0],
        "maxDataCells": settings.COHORTE_CELL_LIMIT,
        "maxCallsPerTimeWindow": settings.COHORTE_RATE_LIMIT or _NO_LIMIT,
        "timeWindow": WINDOW_SECONDS,
        "license": office.licence_url,
        "sourceReferences": [{"language": code, "text": source.get(code)} for code in cited],
        "defaultDataFormat": DEFAULT_FORMAT,
        "dataFormats": list(DATA_FORMATS),
        "features": [{"id": "CORS", "params": [{"key": "enabled", "value": "True"}]}],
    }


def table(px: PxTable, language: str) -> Document:
    release, spec = px.edition.release, px.spec
    years = _years(px)
    paths = {"self": "", "metadata": "/metadata", "data": "/data"}
    return {
        "type": "Table",
        "id": px.id,
        "label": _label(px, language),
        "description": spec.definition.get(language),
        "updated": release.published_at and f"{release.published_at:%Y-%m-%dT%H:%M:%SZ}",
        "firstPeriod": str(years[0]) if years else "",
        "lastPeriod": str(years[-1]) if years else "",
        "category": "public",
        "variableNames": [dimension.label.get(language) for dimension in spec.dimensions],
        "discontinued": False,
        "source": px.edition.provenance.source.get(language),
        "subjectCode": SUBJECT_CODE,
        "timeUnit": "Annual" if years and years[-1] - years[0] < len(years) else "Other",
        "paths": [[{"id": release.slug, "label": release.title.get(language)}]],
        "links": [px.link(rel, f"tables/{px.id}{path}", language) for rel, path in paths.items()],
    }


def _label(px: PxTable, language: str) -> str:
    return f"{px.spec.label.get(language)}. {px.edition.provenance.source.get(language)}"


def _years(px: PxTable) -> list[int]:
    # One damaged table must not take the list of all the others with it.
    with suppress(CorruptTable):
        return px.cube.axes["year"].stored if "year" in px.spec.dims else []
    return []


def tables(request: HttpRequest, parameters: Parameters, language: str) -> Document:
    query, days = parameters.one("query"), parameters.number("pastDays")
    number, size = parameters.number("pageNumber") or 1, parameters.number("pageSize") or _PAGE_SIZE
    parameters.flag("includeDiscontinued")  # No table is discontinued, so both lists are the same.
    parameters.choice("outputFormat", [DEFAULT_FORMAT])
    parameters.finish()
    found = [px for px in PxTable.all(request) if _matches(px, query, days, language)]
    pages = max(1, ceil(len(found) / size))
    neighbours = {"self": number, "previous": number - 1, "next": number + 1, "last": pages}
    asked = {"lang": language, "query": query, "pastDays": days, "pageSize": size}
    links = [
        {
            "rel": rel,
            "hreflang": language,
            "href": address(request, "/px/v2/tables", **asked, pageNumber=n),
        }
        for rel, n in neighbours.items()
        if 1 <= n <= pages
    ]
    page = {
        "pageNumber": number,
        "pageSize": size,
        "totalElements": len(found),
        "totalPages": pages,
    }
    return {
        "language": language,
        "tables": [table(px, language) for px in found[(number - 1) * size : number * size]],
        "page": page | {"links": links},
        "links": links[:1],
    }


def _matches(px: PxTable, query: str | None, days: int | None, language: str) -> bool:
    published = px.edition.release.published_at
    if days and published and timezone.now() - published > datetime.timedelta(days):
        return False
    spec = px.spec
    texts = [
        spec.definition,
        *(d.label for d in spec.dimensions),
        *(m.label for m in spec.measures.values()),
    ]
    words = folded(" ".join([px.id, _label(px, language), *(text.get(language) for text in texts)]))
    return all(folded(word) in words for word in (query or "").split())


def selection(query: Query, path: str, language: str) -> Document:
    """What `data` gives for it, code by code. A variable that gives its total is left out."""
    items = []
    for variable, dim in query.table.variables.items():
        if variable not in query.eliminated:
            item = {"variableCode": variable, "valueCodes": query.codes(variable, dim)}
            if (used := query.codelists.get(variable)) and variable not in query.singly:
                item |= {"codelist": used.id, "codeList": used.id}
            items.append(item)
    links = [query.table.link("self", path, language)]
    placement: Document = {"placement": {"stub": [], "heading": []} | query.placement}
    document = {"language": language, "selection": items, "links": links}
    return document | (placement if query.placement else {})


def codelist(px: PxTable, found: Codelist, language: str) -> Document:
    axis = px.cube.axes[found.dim]
    return {
        "id": found.id,
        "label": found.label.get(language),
        "language": language,
        "languages": list(LANGUAGES),
        "elimination": px.can_eliminate(found.dim),
        "type": found.type,
        "values": [
            {
                "code": code,
                "label": axis.label(code).get(language),
                "valueMap": [axis.stored[position] for position in parts],
            }
            for code, parts in found.picks.items()
        ],
        "links": [px.link("self", f"codelists/{found.id}", language)],
    }
