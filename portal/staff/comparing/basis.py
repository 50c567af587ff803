"""The basis of the figures that staff read straight from a run's tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from portal.pages.selections.describing import figures_at
from portal.pages.selections.marking import explained
from portal.staff.inputs.summary import TextTable
from portal.tables.errors import SelectionError
from portal.tables.selection import select
from projections.analysis import Tables
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.registry import TABLES


@dataclass(frozen=True)
class MarkedSheet(TextTable):
    notes: Sequence[str]
    """What its marks mean."""

    @classmethod
    def of(cls, header: list[str], rows: list[list[str]]) -> "MarkedSheet":
        header, rows, notes = explained(header, rows)
        return cls(header, rows, 1, notes)


def along(tables: Tables, name: str, dim: str, **filters: object) -> dict[Any, float]:
    """The figures by one dimension, of both sexes and all ages unless the filters say otherwise."""
    if name not in tables:
        return {}
    whole = {own: TOTAL for own in ("sex", "age") if own in TABLES[name].dims}
    try:
        found = select(tables[name], whole | {own: str(one) for own, one in filters.items()})
    except SelectionError:
        return {}
    return dict(zip(found.members[dim], figures_at(found, {}), strict=True))
