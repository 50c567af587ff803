"""Figures that stay as they are while a reader moves a page from year to year."""

from collections.abc import Callable
from dataclasses import replace

from portal.pages.figures.figure import Figure
from portal.pages.visits.source import Source
from portal.revisions.cache import SITE_STATE, cache

Figures = list[Figure | None]
_YEAR_CONTROLS = ("year", "overlay")
_BYTES_PER_CHARACTER = 2
_OVERHEAD_BYTES = 4000


def over_the_years(source: Source, name: str, draw: Callable[[], Figures]) -> Figures:
    """Kept like the page itself, under its address less the years. A preview keeps nothing."""
    visit = source.visit
    if (state := visit.request.META.get(SITE_STATE)) is None:
        return draw()
    rest = tuple(pair for pair in visit.query.items() if pair[0] not in _YEAR_CONTROLS)

    def load() -> tuple[Figures, int]:
        figures = draw()
        return figures, len(str(rest)) + _OVERHEAD_BYTES + sum(map(_size, filter(None, figures)))

    figures = cache.get((name, visit.request.path, rest, state), load)
    # Each page adds links of its own.
    return [one and replace(one, links=list(one.links)) for one in figures]


def _size(figure: Figure) -> int:
    markup = [panel.chart for panel in figure.drawing.panels]
    markup += [figure.table.html] if figure.table else []
    return _OVERHEAD_BYTES + _BYTES_PER_CHARACTER * sum(map(len, markup))
