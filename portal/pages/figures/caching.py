"""The parts of a page that stay as they are under its many addresses.

Readers move a page from year to year, and a social network gives each click an address of its own.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from django.utils import timezone

from portal.pages.figures.figure import Figure
from portal.pages.visits.visit import TRACKING, Visit
from portal.revisions.caching.cache import SITE_STATE, cache

T = TypeVar("T")
_YEAR_CONTROLS = ("year", "overlay")
_BYTES_PER_CHARACTER = 2
_OVERHEAD_BYTES = 4000


def cached(visit: Visit, name: str, make: Callable[[], T]) -> T:
    """Like the page itself, but whatever its years and tracking. A preview caches nothing."""
    if (state := visit.request.META.get(SITE_STATE)) is None:
        return make()
    rest = tuple(
        (parameter, *values)
        for parameter, values in visit.request.GET.lists()
        if parameter not in _YEAR_CONTROLS and not parameter.startswith(TRACKING)
    )

    def load() -> tuple[T, int]:
        value = make()
        return value, _OVERHEAD_BYTES + _BYTES_PER_CHARACTER * len(repr((rest, value)))

    return cache.get_shared((name, visit.request.path, rest, timezone.localdate(), state), load)


def cached_figures(visit: Visit, name: str, draw: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Part of a template's context. Its figures are copies, since each page adds its own links."""
    return {key: _copied(value) for key, value in cached(visit, name, draw).items()}


def _copied(value: object) -> object:
    if isinstance(value, Figure):
        return replace(value, links=list(value.links))
    return list(map(_copied, value)) if isinstance(value, list) else value
