"""What surrounds every page: the office, the menus and a revision's versions."""

from typing import Any, NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

from portal.pages.visits.problems import Link
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit, query_string
from portal.revisions.cache import SITE_STATE
from portal.revisions.hindsight import has_published_pair
from portal.revisions.releases import CorruptTable, Release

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
    menu = {"revisions": _("Revisions"), "compare": _("Compare"), "definitions": _("Definitions")}
    context = {
        "visit": visit,
        "office": settings.COHORTE_OFFICE_NAME,
        "has_logo": bool(settings.COHORTE_OFFICE_LOGO),
        "licence": Link(settings.COHORTE_LICENCE_NAME, settings.COHORTE_LICENCE_URL),
        "menu": [Link(label, visit.path(page), page == name) for page, label in menu.items()],
    }
    if source is None:
        return context
    current = _SECTION_OF.get(name, name)
    return context | {
        "source": source,
        "release": source.release,
        "is_example": source.release.is_example,
        "sections": [
            Link(label, source.url(page), page == current)
            for page, label in sections(source).items()
        ],
        "scenario_links": [] if name in _WITHOUT_SCENARIOS else _scenario_links(source),
    }


def quantile_tables(source: Source) -> list[str]:
    return [name for name in source.scenarios[0].tables if name.endswith("-quantiles")]


def sections(source: Source) -> dict[str, str]:
    """The pages that this revision has something for."""
    state = source.visit.request.META.get(SITE_STATE)
    pages = (
        ("revision", _("Overview"), True),
        ("departments", _("Departments"), _has_departments(source)),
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
