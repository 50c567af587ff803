"""A place's leading figures: where they stand now, and where they end."""

from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _

from portal.pages.selections.based import level_of
from portal.pages.selections.describing import nearest_to_now, series, subject
from portal.pages.selections.marking import (
    qualified,
)
from portal.pages.visits.language import say, written
from portal.pages.visits.source import Source
from portal.tables.marks import LABELS
from portal.tables.selection import STATUSES, SelectionError
from projections.basis import PROJECTED

_WANTED = (
    ("population", {"sex": "total", "age": "total"}),
    ("indicators", {"indicator": "share_65_plus"}),
    ("indicators", {"indicator": "tfr"}),
    ("life-expectancy", {"sex": "total"}),
    ("indicators", {"indicator": "median_age"}),
    ("indicators", {"indicator": "dependency_ratio"}),
)
_MOST = 4


@dataclass(frozen=True)
class Headline:
    label: str
    value: str
    unit: str
    when: str
    later: str
    definition: str
    url: str


def headlines(source: Source, place: str) -> list[Headline]:
    found = (
        headline(source, table, own | {"department": place})
        for table, own in _WANTED
        if source.covers(table, place)
    )
    return list(islice(filter(None, found), _MOST))


def headline(source: Source, table: str, filters: dict[str, str]) -> Headline | None:
    try:
        selection = source.select(table, filters)
    except SelectionError:
        return None
    if not (values := series(selection)):
        return None
    year, last = nearest_to_now(list(values)), max(values)
    decimals = selection.decimals()
    when = qualified(last, values[last], is_ahead=level_of(values[year]) == PROJECTED)
    later = _("%(value)s in %(year)s") % {"value": written(values[last], decimals), "year": when}
    level = level_of(values[year])
    basis = STATUSES[selection.status(year)] if level is None else LABELS[level]
    basis = STATUSES["projection"] if level == PROJECTED else basis
    return Headline(
        say(subject(selection).label),
        written(values[year], decimals),
        say(selection.unit()),
        f"{year}, {say(basis).lower()}",
        later if last > year else "",
        say(subject(selection).definition),
        source.url("table", filters | {"view": "chart"}, table=table),
    )
