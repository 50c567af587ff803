"""What surrounds every page: the office, the menus and a revision's versions."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from portal.pages import registry
from portal.pages.visits.language import say
from portal.pages.visits.problems import Link
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit, query_string
from portal.revisions.published.releases import Release


class VersionEntry(NamedTuple):
    release: Release
    url: str
    comparison: str
    """The address that sets it against the version before, if both stand."""


def frame(visit: Visit, source: Source | None) -> dict[str, Any]:
    match = visit.request.resolver_match
    name = (match.url_name or "") if match else ""
    office = visit.office
    context = {
        "visit": visit,
        "office": office.name,
        "logo": _versioned("logo", visit) if office.has_logo else "",
        "styles": _versioned("styles", visit) if office.profile.colour else "",
        "licence": Link(office.licence_name, office.licence_url),
        "menu": menu(visit),
    }
    if source is None:
        return context
    pages = registry.pages()
    page = pages.get(name, pages["revision"])
    place = match.kwargs["code"] if match and name == "department" else None
    return context | {
        "source": source,
        "release": source.release,
        "is_example": source.release.is_example,
        "sections": list(_section_links(source, page, place)),
        "scenario_links": _scenario_links(source) if page.by_scenario else [],
    }


def _versioned(name: str, visit: Visit) -> str:
    """So that a browser does not keep an earlier one."""
    return reverse(f"pages:{name}") + query_string({"v": visit.office.looks})


def menu(visit: Visit) -> list[Link]:
    fixed = {"revisions": _("Revisions"), "compare": _("Compare"), "definitions": _("Definitions")}
    if visit.office.coming:
        fixed["calendar"] = _("Calendar")
    paths = {visit.path(name): label for name, label in fixed.items()} | {
        visit.path("page", page=slug): own.title.get(visit.language)
        for slug, own in visit.office.pages.items()
    }
    return [Link(label, path, path == visit.request.path) for path, label in paths.items()]


def sections(source: Source) -> list[registry.Page]:
    """The pages that this revision has something for."""
    return [page for page in registry.pages().values() if page.menu and page.is_offered(source)]


def _section_links(source: Source, here: registry.Page, place: str | None) -> Iterator[Link]:
    for page in sections(source):
        query = page.query_for_place(source, place) if page.query_for_place and place else None
        label = say(page.menu) if page.menu else ""
        yield Link(label, source.url(page.name, query), page.name in (here.name, here.under))


def _scenario_links(source: Source) -> list[Link]:
    here = source.visit.here
    return [
        Link(
            s.scenario_label, here(scenario=s.parameters["scenario"]), s.scenario == source.scenario
        )
        for s in source.scenarios
        if len(source.scenarios) > 1
    ]


def versions(visit: Visit, release: Release) -> list[VersionEntry]:
    found = visit.versions(release.slug)
    entries = []
    for newer, older in zip(found, [*found[1:], None], strict=True):
        source, comparison = Source.of(visit, newer, pinned=True), ""
        if older and not (newer.withdrawn_at or older.withdrawn_at):
            pair = {"a": Source.of(visit, older, pinned=True).key, "b": source.key}
            comparison = visit.path("compare") + query_string(pair)
        entries.append(VersionEntry(newer, source.url("revision"), comparison))
    return entries
