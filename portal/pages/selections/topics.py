"""The series that can be followed over the years, for pages that set several side by side."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from portal.pages.selections.defaults import can_give
from portal.pages.selections.describing import name_of
from portal.pages.visits.controls import Select
from portal.pages.visits.language import say
from portal.pages.visits.source import Source
from portal.tables.age_axis import BROAD
from portal.tables.axes import Axis
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.registry import TABLES

_AGES = (TOTAL, *BROAD, "80+", "3-5", "6-11", "12-14", "15-17", "15-49")


class Topic(NamedTuple):
    """One series: a table, a member of each dimension but the year, and the controls for them."""

    table: str
    filters: dict[str, str]
    controls: list[Select]


def shared_tables(sources: Sequence[Source]) -> list[str]:
    return [
        name
        for name in sources[0].tables
        if "year" in TABLES[name].dims and all(name in source.tables for source in sources)
    ]


def asked_topic(sources: Sequence[Source], tables: Sequence[str]) -> Topic:
    """What the address asks for, among what all the sources have.

    A form that changes the table still sends the old one's choices and names it in `was`; those
    that the new table lacks give way to its defaults instead of being refused.
    """
    visit = sources[0].visit
    labels = {name: say(TABLES[name].label) for name in tables}
    table = Select.asked(visit, "table", _("Table"), labels)
    whole = sources[0].select(table.value, {"year": "last"})
    controls, filters = [table], {}
    for dim, axis in whole.cube.axes.items():
        if dim == "year":
            continue
        given = visit.query.get(dim)
        members = [
            member
            for member in _offered(axis, given)
            if all(can_give(source.cube(table.value).axes[dim], member) for source in sources)
        ]
        if dim == "indicator":
            known = [source.select(table.value, {}).present[dim] for source in sources]
            members = [m for m in members if all(m in own for own in known)] or members
        options = {member: name_of(whole, dim, member) for member in members or axis.stored}
        if visit.query.get("was") and given not in options:
            visit.query.pop(dim, None)
        control = Select.asked(visit, dim, say(axis.dimension.label), options, "p50")
        filters[dim] = control.value
        controls += [control] if len(options) > 1 else []
    return Topic(table.value, filters, controls)


def _offered(axis: Axis, given: str | None) -> list[str]:
    if axis.name != "age":
        return axis.offered
    typed = list(axis.pick(given)) if given and can_give(axis, given) else []
    return list(dict.fromkeys([*_AGES, *typed, *axis.stored]))
