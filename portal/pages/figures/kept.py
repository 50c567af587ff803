"""The parts of a page that stay as they are while a reader moves it from year to year."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from django.utils import timezone

from portal.pages.figures.figure import Figure
from portal.pages.visits.visit import Visit
from portal.revisions.cache import SITE_STATE, cache

T = TypeVar("T")
Figures = list[Figure | None]
_YEAR_CONTROLS = ("year", "overlay")
_BYTES_PER_CHARACTER = 2
_OVERHEAD_BYTES = 4000


def kept(visit: Visit, name: str, make: Callable[[], T]) -> T:
    """Like the page itself, but under its address less the years. A preview keeps nothing."""
    if (state := visit.request.META.get(SITE_STATE)) is None:
        return make()
    rest = tuple(pair for pair in visit.query.items() if pair[0] not in _YEAR_CONTROLS)

    def load() -> tuple[T, int]:
        value = make()
        return value, _OVERHEAD_BYTES + _BYTES_PER_CHARACTER * len(repr((rest, value)))

    return cache.get_shared((name, visit.request.path, rest, timezone.localdate(), state), load)


def kept_figures(visit: Visit, name: str, draw: Callable[[], Figures]) -> Figures:
    """Copies, since each page adds links of its own."""
    return [one and replace(one, links=list(one.links)) for one in kept(visit, name, draw)]
