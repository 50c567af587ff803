"""What surrounds every page: the office, the menus and a revision's versions."""

from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from portal.pages.visits.language import worded
from portal.pages.visits.problems import Link
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit, query_string
from portal.revisions.caching.cache import SITE_STATE
from portal.revisions.published.hindsight import has_published_pair
from portal.revisions.published.releases import CorruptTable, Release

_WITHOUT_SCENARIOS = ("scenarios", "uncertainty", "last-revision")
_SECTION_OF = {"home": "revision", "department": "departments", "table": "tables"}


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
    place = _uncertain_place(source, match.kwargs["code"]) if match and name == "department" else {}
    current = _SECTION_OF.get(name, name)
    return context | {
        "source": source,
        "release": source.release,
        "is_example": source.release.is_example,
        "sections": [
            Link(label, source.url(page, place if page == "uncertainty" else None), page == current)
            for page, label in sections(source).items()
        ],
        "scenario_links": [] if name in _WITHOUT_SCENARIOS else _scenario_links(source),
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


def quantile_tables(source: Source) -> list[str]:
    return [name for name in source.scenarios[0].tables if name.endswith("-quantiles")]


def _uncertain_place(source: Source, code: str) -> dict[str, str]:
    """So that from a department's page, “Uncertainty” leads to that department's."""
    tables = quantile_tables(source)
    return {"department": code} if tables and source.scenarios[0].covers(tables[0], code) else {}


def sections(source: Source) -> dict[str, str]:
    """The pages that this revision has something for."""
    state = source.visit.request.META.get(SITE_STATE)
    pages = (
        ("revision", _("Overview"), True),
        ("departments", worded(_("Departments")), _has_departments(source)),
        ("areas", _("Urban and rural"), "population-by-area" in source.tables),
        ("tables", _("Tables"), True),
        ("scenarios", _("Scenarios"), len(source.scenarios) > 1),
        ("uncertainty", _("Uncertainty"), bool(quantile_tables(source))),
        ("last-revision", _("The last revision"), has_published_pair(source.release, state)),
        ("school-age", _("School age"), "school-age" in source.tables),
    )
    return {name: label for name, label, present in pages if present}


def _has_departments(source: Source) -> bool:
    try:
        return any(source.covers("population", code) for code in source.release.territory.codes)
    except CorruptTable:
        # The menu must not take the pages of sound tables down with it.
        return True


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
