"""The figures that tell of one place's births, deaths and length of life, by calendar year."""

from django.utils.translation import gettext as _

from portal.pages.figures.figure import Figure, figure
from portal.pages.figures.population import EVERYONE, span
from portal.pages.visits.source import Source


def vital_figures(source: Source, place: str) -> list[Figure]:
    """Those that the version has the tables for."""
    wanted = (
        ("annual-births", EVERYONE, _("Births")),
        ("annual-deaths", EVERYONE, _("Deaths")),
        ("life-expectancy", {"sex": "male,female"}, ""),
        ("indicators", {"indicator": "tfr"}, ""),
    )
    found = []
    for table, own, title in wanted:
        stored = {dim: member for dim, member in own.items() if dim == "indicator"}
        if not source.covers(table, place, **stored):
            continue
        filters = {"department": place, **own}
        first = source.cube("population").axes["year"].stored[0]
        years = [year for year in source.select(table, filters).present["year"] if year >= first]
        if years:
            found.append(figure(source, table, filters | {"year": span(years)}, title=title))
    return [one for one in found if one]
