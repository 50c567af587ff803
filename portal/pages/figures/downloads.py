"""Downloads of the tables that join several selections, which no one API call gives."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages.about import citation
from portal.pages.visits.language import say
from portal.pages.visits.problems import Link, Missing
from portal.pages.visits.source import Source
from portal.pages.visits.visit import query_string
from portal.tables.formats import FORMATS
from portal.tables.joined import WRITERS, Joined
from portal.tables.selection import PERSONS


def file_links(source: Source, route: str, query: dict[str, Any], **arguments: str) -> list[Link]:
    if not source.can_download:
        return []
    return [
        Link(
            say(FORMATS[form].label),
            source.visit.path(route, format=form, **arguments)
            + query_string(query | {"round": PERSONS}),
        )
        for form in WRITERS
    ]


def revision_file_links(source: Source, route: str, query: dict[str, Any]) -> list[Link]:
    """Pinned, so that a correction cannot come between the file and the screen."""
    pinned = source.with_pin().parameters
    return file_links(source, route, query | pinned, slug=source.release.slug)


def file_response(
    table: Joined | None, sources: Sequence[Source], what: str, form: str
) -> HttpResponse:
    if form not in WRITERS or table is None:
        raise Missing(_("There are no figures for this choice."))
    language = sources[0].visit.language
    with_basis = sources[0].visit.chosen("basis", ("true", "false"), "false") == "true"
    if with_basis and any(column.basis is None for column in table.columns):
        raise Missing(_("The basis of some of these figures is not recorded."))
    table = replace(table, in_persons=sources[0].visit.in_persons, with_basis=with_basis)
    origins = [citation.provenance(source) for source in sources]
    whole = replace(origins[0], is_example=any(origin.is_example for origin in origins))
    if len(origins) > 1:
        whole = replace(whole, scenario_label=None)
    name = whole.filename(what, form, language)
    return HttpResponse(
        WRITERS[form](table, origins, language),
        FORMATS[form].content_type,
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )
