"""The charts of a probabilistic projection, and the chance of exceeding a reader's own number."""

from functools import partial

import numpy as np
from django.utils.translation import gettext as _
from scipy.special import ndtr, ndtri

from portal.charts.lines import Line
from portal.pages.figures import drawing
from portal.pages.figures.figure import Figure, figure
from portal.pages.figures.population import span
from portal.pages.selections.defaults import default_filters
from portal.pages.selections.describing import series
from portal.pages.visits.language import written
from portal.pages.visits.source import Source
from portal.tables.selection import SelectionError

_MAIN_COLOUR = 1
_ROUGHLY = 5
"""Percentage points. Five percentiles support no more."""


def over_the_years(
    source: Source, table: str, chosen: dict[str, str], title: str = ""
) -> Figure | None:
    """A fan has the main scenario beside it."""
    if not source.covers(table, chosen["department"]):
        return None
    filters = default_filters(source.cube(table)) | chosen
    if years := source.select(table, filters).present["year"]:
        filters |= {"year": span(years), "rows": "year"}
    beside = _main_scenario(source, table, filters, years) if "quantile" in filters else []
    return figure(source, table, filters, title=title, draw=partial(drawing.chart, beside=beside))


def _main_scenario(
    source: Source, table: str, filters: dict[str, str], years: list[int]
) -> list[Line]:
    name = "population" if table == "school-age-quantiles" else table.removesuffix("-quantiles")
    if not source.covers(name, filters["department"]):
        return []
    own = {dim: filters.get(dim, "total") for dim in source.cube(name).axes if dim != "year"}
    try:
        values = series(source.select(name, own))
    except SelectionError:
        return []
    heights = [values.get(year, np.nan) for year in years]
    if np.isnan(heights).all():
        return []
    # Where dashes tell the basis, they cannot also tell this line from the median.
    look = {"thin": True} if source.cube(name).has_basis else {"style": "dashed"}
    by_year = dict(zip(years, heights, strict=True))
    return [drawing.line_over_years(_("Main scenario"), by_year, colour=_MAIN_COLOUR, **look)]


def shares(source: Source, place: str, age: str, year: int) -> Figure | None:
    table = "uncertainty-shares"
    if not source.covers(table, place, year=year):
        return None
    age = age if age in source.cube(table).axes["age"].positions else "total"
    chosen = {"department": place, "age": age, "year": str(year), "measure": "share"}
    return figure(
        source, table, chosen | {"component": "all"}, title=_("What makes the uncertainty")
    )


def thresholds(source: Source, place: str, year: int) -> Figure | None:
    table = "threshold-chances"
    if not source.covers(table, place):
        return None
    return figure(source, table, {"department": place, "year": str(year), "question": "all"})


def chance_above(source: Source, chosen: dict[str, str], persons: int) -> str:
    """In words: read between the published percentiles of one year, on the normal scale."""
    selection = source.select("population-quantiles", chosen | {"sex": "total", "quantile": "all"})
    values = selection.values.ravel()
    below = np.array([float(code[1:]) for code in selection.members["quantile"]])
    if values[0] == values[-1]:
        return f"{100 * (values[0] > persons):.0f}"
    if not values[0] <= persons <= values[-1]:
        if persons < values[0]:
            return _("over %(chance)s") % {"chance": written(100 - below[0], 1)}
        return _("under %(chance)s") % {"chance": written(100 - below[-1], 1)}
    chance = 100 * ndtr(-np.interp(persons, values, ndtri(below / 100)))
    rounded = np.clip(_ROUGHLY * round(chance / _ROUGHLY), _ROUGHLY, 100 - _ROUGHLY)
    return _("about %(chance)s") % {"chance": written(rounded)}
