"""A selection in words, and the facts about it that pages ask."""

from collections.abc import Mapping, Sequence
from itertools import islice

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from portal.pages.selections.based import Based
from portal.pages.visits.language import capital, say
from portal.tables.axes import Member
from portal.tables.marks import LABELS
from portal.tables.selection import STATUSES, Selection
from projections.ages import Array
from projections.basis import MODELLED, PROJECTED
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.specs import Measure, TableSpec
from projections.text import Text

MEDIAN = "p50"
INTERVALS = {95: ("p2.5", "p97.5"), 80: ("p10", "p90")}

At = dict[str, Member]
"""A member of each of some dimensions."""
_MOST_COMBINATIONS = 250
"""More than any chart draws."""


def cells(selection: Selection, at: Mapping[str, Member]) -> Array:
    """The figures at some members, without the dimensions that are left with one."""
    return np.ravel(selection.values[_index(selection, at)])


def figures_at(selection: Selection, at: Mapping[str, Member]) -> list[float]:
    """The same, each with its basis if the version records it."""
    values = cells(selection, at).tolist()
    if selection.basis is None:
        return values
    return list(map(Based, values, np.ravel(selection.basis[_index(selection, at)]).tolist()))


def _index(selection: Selection, at: Mapping[str, Member]) -> tuple[int | slice, ...]:
    return tuple(
        members.index(at[dim]) if dim in at else slice(None)
        for dim, members in selection.members.items()
    )


def series(selection: Selection, **at: Member) -> dict[int, float]:
    """The figures that exist, by year."""
    pairs = zip(selection.members["year"], figures_at(selection, at), strict=True)
    return {year: value for year, value in pairs if value == value}


def nearest_to_now(years: list[int]) -> int:
    """This year, or else the latest before it, or else the first."""
    now = timezone.localdate().year
    return max((year for year in years if year <= now), default=years[0])


def subject(selection: Selection) -> Measure | TableSpec:
    """The one measure that was chosen, or else the table."""
    chosen = measures_of(selection)
    return (
        selection.spec.measures.get(chosen[0], selection.spec)
        if len(chosen) == 1
        else selection.spec
    )


def name_of(selection: Selection, dim: str, member: Member) -> str:
    """A member's label where it stands without its dimension's."""
    if member == TOTAL and dim in ("sex", "age"):
        return _("Both sexes") if dim == "sex" else _("All ages")
    return say(selection.label(dim, member))


def scope(selection: Selection, *, years: bool = True) -> str:
    """What holds for every figure: the place, the group and the years."""
    parts = [
        name_of(selection, dim, members[0])
        for dim, members in selection.members.items()
        if len(members) == 1
        and dim not in ("year", selection.spec.measure_dimension)
        and members[0] != TOTAL
    ]
    if years and "year" in selection.members:
        parts.append(_years(selection))
    return " · ".join(parts)


def _years(selection: Selection) -> str:
    years = selection.present["year"] or selection.members["year"]
    if len(years) == 2:
        span = _("%(first)s and %(last)s") % {"first": years[0], "last": years[1]}
    else:
        span = f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])
    if selection.basis is None:
        statuses = {STATUSES[selection.status(year)] for year in (years[0], years[-1])}
    else:
        statuses = status_of(np.unique(selection.basis[selection.exists]).tolist())
    return f"{span} ({say(statuses.pop()).lower()})" if len(statuses) == 1 else span


def status_of(levels: Sequence[int]) -> set[Text]:
    """What figures of these bases are called. A model's are never passed off as estimates."""
    names = {MODELLED: LABELS[MODELLED], PROJECTED: STATUSES["projection"]}
    return {names.get(level, STATUSES["estimate"]) for level in levels}


def unit_words(selection: Selection) -> str:
    """The unit and what was done to the figures. Measures that differ carry their own units."""
    unit = shared_unit(selection)
    parts = [say(selection.shown_as)] if selection.shown_as else []
    if unit and not selection.transform.is_percent:
        parts.append(capital(say(unit)))
    return " · ".join(parts)


def measures_of(selection: Selection) -> list[Member]:
    """The chosen measures, or a single None for a table that has none."""
    return selection.members.get(selection.spec.measure_dimension or "", [None])


def shared_unit(selection: Selection) -> Text | None:
    units = set(map(selection.unit, measures_of(selection)))
    return units.pop() if len(units) == 1 else None


def most_decimals(selection: Selection) -> int:
    return max(map(selection.decimals, measures_of(selection)))


def combinations(selection: Selection, dims: Sequence[str], fixed: At) -> list[At]:
    """The first combinations of some dimensions' members that have figures, each with `fixed`.

    A dimension with figures for only one member is held at it.
    """
    held = {dim: found[0] for dim, found in selection.present.items() if len(found) == 1}
    index = tuple(
        slice(at := members.index(fixed[dim]), at + 1) if dim in fixed else slice(None)
        for dim, members in selection.members.items()
    )
    others = tuple(i for i, dim in enumerate(selection.members) if dim not in dims)
    exists = selection.exists[index].any(axis=others)
    return [
        held | fixed | {d: selection.members[d][at] for d, at in zip(dims, place, strict=True)}
        for place in islice(np.argwhere(exists), _MOST_COMBINATIONS)
    ]


def series_name(selection: Selection, at: At, dims: Sequence[str]) -> str:
    names = [name_of(selection, dim, at[dim]) for dim in dims]
    return ", ".join(names) or say(subject(selection).label)


def heading_of(selection: Selection, at: At, dims: Sequence[str]) -> str:
    if not dims:
        return ""
    measure = selection.spec.measure_dimension or ""
    unit = f" ({say(selection.unit(at[measure]))})" if measure in dims else ""
    return series_name(selection, at, dims) + unit
