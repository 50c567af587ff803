"""What an analysis registers in `portal.analyses`, for the site and the report to look up."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.utils.module_loading import import_string

from portal.pages.about.facts import Facts
from portal.pages.about.sentences import Series
from portal.pages.figures.figure import Figure
from portal.pages.visits.source import Source
from projections.text import Text

View = Callable[..., HttpResponse]
Blocks = Callable[[Facts], Iterable[Any]]
"""Writes part of a report, as `portal.reports.document` has it, or nothing."""


@dataclass(frozen=True)
class Page:
    """A page of a revision. Its routes, preview, chart images and place in the sitemap follow."""

    name: str
    view: View
    menu: Text | None = None
    is_offered: Callable[[Source], bool] = lambda source: True
    order: int = 100
    """In the menu."""
    under: str = ""
    """The page whose entry in the menu stands for this one too."""
    path: str | None = None
    """After the revision's address, if not its name."""
    download: View | None = None
    """Serves `NAME.FORMAT`, under the route `NAME-file`."""
    has_charts: bool = True
    by_scenario: bool = True
    query_for_place: Callable[[Source, str], dict[str, str]] | None = None
    """For the menu's link from a department's page."""


class MethodSection(NamedTuple):
    """Part of the account of how a revision was made. One that yields no sentence is left out."""

    heading: Text
    sentences: Callable[[Facts], Iterable[Text | str]]
    exhibits: Blocks = lambda facts: ()
    applies: Callable[[Facts], bool] = lambda facts: True


class StandIn(NamedTuple):
    """What leads the pages and the report of a revision that has no population."""

    table: str
    overview: Callable[[Source], dict[str, Any]]
    parts: Callable[[Facts], Mapping[str, Series]]
    chart: Callable[[Facts, int], Iterable[Any]]


@dataclass(frozen=True)
class Presentation:
    pages: Sequence[Page] = ()
    place_figures: Mapping[str, Callable[[Source, str, int], Figure | None]] = field(
        default_factory=dict
    )
    """For a department's page in a year, by the names that their images take."""
    method: Sequence[MethodSection] = ()
    is_derived: bool = False
    """It builds on the population, so its method is told after those that make that."""
    findings: Callable[[Facts], Iterable[str]] = lambda facts: ()
    """For the report's summary."""
    chapters: Sequence[Blocks] = ()
    annex: Blocks = lambda facts: ()
    stand_in: StandIn | None = None


def presentations() -> Sequence[Presentation]:
    """Found by name, as Django finds URLs, since they build on the pages and the report."""
    return import_string("portal.analyses.registered.PRESENTATIONS")


def pages() -> dict[str, Page]:
    found = (page for one in presentations() for page in one.pages)
    return {page.name: page for page in sorted(found, key=lambda page: page.order)}


def stand_in(source: Source) -> StandIn | None:
    found = (one.stand_in for one in presentations() if one.stand_in)
    return next((one for one in found if one.table in source.tables), None)


def method(facts: Facts) -> Iterator[tuple[MethodSection, str]]:
    """The sections that this revision has something for, each with its text."""
    for one in sorted(presentations(), key=lambda one: one.is_derived):
        for section in one.method:
            said = section.sentences(facts) if section.applies(facts) else ()
            if text := " ".join(s if isinstance(s, str) else facts.tell(s) for s in said):
                yield section, text
