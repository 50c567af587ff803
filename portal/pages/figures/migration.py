"""Who arrives in a place and who leaves it."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from portal.pages.figures.caching import cached, cached_figures
from portal.pages.figures.figure import Figure, figure
from portal.pages.figures.population import EVERYONE, span
from portal.pages.selections.defaults import first_available
from portal.pages.selections.describing import series
from portal.pages.visits.source import Source

_TABLE = "migration"
_ABROAD = ("immigration", "emigration")


class Migrants(NamedTuple):
    year: int
    by_age: Figure | None
    by_year: Figure | None


def migrants(source: Source, place: str, year: int) -> Migrants | None:
    """By age in the step nearest to `year`, and over time. None where nobody is known to move."""
    if not source.covers(_TABLE, place):
        return None
    flows, years = cached(source.visit, "flows", lambda: _flows(source, place))
    if not flows:
        return None
    shown = min(years, key=lambda own: abs(own - year))
    filters = {"department": place, "sex": "total", "flow": ",".join(flows)}
    ages = first_available(source.cube(_TABLE).axes["age"], "by5")
    by_age = filters | {"year": str(shown), "age": ages, "rows": "age"}
    by_year = filters | {"year": span(years), "age": "total", "rows": "year"}

    def draw() -> dict[str, Figure | None]:
        title = _("Arrivals and departures over the years")
        return {"by_year": figure(source, _TABLE, by_year, title=title)}

    return Migrants(
        shown,
        figure(source, _TABLE, by_age, title=_("Arrivals and departures by five-year age group")),
        **cached_figures(source.visit, _TABLE, draw),
    )


def _flows(source: Source, place: str) -> tuple[list[str], list[int]]:
    """Those in which anyone moves, and their years."""
    totals = source.select(_TABLE, {"department": place, **EVERYONE})
    known = {flow: series(totals, flow=flow) for flow in totals.members["flow"]}
    flows = [flow for flow, years in known.items() if any(v >= 0.5 for v in years.values())]
    if place == source.release.territory.code:
        # Nobody enters or leaves the country by moving within it.
        flows = [flow for flow in flows if flow in _ABROAD]
    return flows, sorted({year for flow in flows for year in known[flow]})
