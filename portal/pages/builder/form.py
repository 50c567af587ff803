"""The builder's form, and the filters that it stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _

from portal.pages.figures.population import span
from portal.pages.selections.defaults import SCHOOL_LEVELS, can_give, default_filters
from portal.pages.selections.places import MOST_LISTED
from portal.pages.visits.controls import Select
from portal.pages.visits.language import say, worded
from portal.pages.visits.source import Filters
from portal.tables import transforms
from portal.tables.age_axis import BROAD
from portal.tables.axes import ALL, Axis, TerritoryAxis
from portal.tables.cube import Cube
from portal.tables.selection import EXACT, shown_in_persons
from projections.catalogue.dimensions import TOTAL

_STEPS = (1, 2, 5, 10)


class Box(NamedTuple):
    value: str
    label: str
    checked: bool


@dataclass
class Fieldset:
    """One dimension. What is ticked, chosen and typed all adds up to its filter."""

    name: str
    label: str
    boxes: list[Box] = field(default_factory=list)
    selects: list[Select] = field(default_factory=list)
    typed: str = ""
    typed_label: str = ""
    hint: str = ""


def fieldsets(cube: Cube, filters: Filters) -> list[Fieldset]:
    makers = {"year": _years, "age": _ages}
    return [makers.get(name, _members)(axis, filters[name]) for name, axis in cube.axes.items()]


def _members(axis: Axis, given: str) -> Fieldset:
    terms, boxes = given.split(","), []
    every = TerritoryAxis.DEPARTMENTS
    if isinstance(axis, TerritoryAxis) and can_give(axis, every):
        boxes.append(Box(every, worded(_("All departments")), every in terms))
        terms = [term for term in terms if term != every]
    picked = {member for term in terms if can_give(axis, term) for member in axis.pick(term)}
    offered, typed = list(axis.offered), {}
    if isinstance(axis, TerritoryAxis) and len(axis.departments) > MOST_LISTED:
        unlisted = set(axis.departments) - picked
        offered = [member for member in offered if member not in unlisted]
        typed = {"typed_label": _("Add places"), "hint": _("Names or codes, separated by commas")}
    boxes += [Box(member, say(axis.label(member)), member in picked) for member in offered]
    return Fieldset(axis.name, say(axis.dimension.label), boxes, [], **typed)


def _ages(axis: Axis, given: str) -> Fieldset:
    terms = given.replace("broad", ",".join(BROAD)).split(",")
    groups = SCHOOL_LEVELS if axis.spec.name == "school-age" else BROAD
    offered = {TOTAL: _("All ages")} | {group: say(axis.label(group)) for group in groups}
    if can_give(axis, "by5") and list(axis.pick("by5")) != axis.stored and groups is BROAD:
        offered["by5"] = _("Five-year groups")
    is_single = all(age.rstrip("+").isdigit() for age in axis.stored)
    offered[ALL] = _("Single years of age") if is_single else _("Every published group")
    boxes = [Box(t, label, t in terms) for t, label in offered.items() if can_give(axis, t)]
    return Fieldset(
        axis.name,
        say(axis.dimension.label),
        boxes,
        typed=", ".join(term for term in terms if term not in {box.value for box in boxes}),
        typed_label=_("Other ages"),
        hint=_("For example: 6-11, 80+"),
    )


def _years(axis: Axis, given: str) -> Fieldset:
    years = list(axis.pick(given)) if can_give(axis, given) else axis.stored
    between = [year for year in axis.stored if years[0] <= year <= years[-1]]
    regular = (s for s in _STEPS[1:] if years == list(range(years[0], years[-1] + 1, s)))
    step = 1 if years == between else next(regular, None)
    last, others = (years[-1], []) if step else (years[0], years[1:])
    options = {year: str(year) for year in axis.stored}
    steps = {s: _("%(count)s years") % {"count": s} for s in _STEPS} | {1: _("All")}
    return Fieldset(
        axis.name,
        _("Years"),
        selects=[
            Select("from", _("From"), options, years[0]),
            Select("to", _("To"), options, last),
            Select("every", _("Every"), steps, step or 1),
        ],
        typed=", ".join(map(str, others)),
        typed_label=_("Other years"),
        hint=_("Separated by commas"),
    )


def display(cube: Cube, filters: Filters) -> dict[str, object]:
    """The controls for what is done to the figures, and for how they are laid out."""
    shows = {show: say(transforms.SHOW[show]) for show in transforms.available(cube)}
    labels = {name: say(axis.dimension.label) for name, axis in cube.axes.items()}
    controls: dict[str, object] = {}
    if len(shows) > 1:
        controls["show"] = Select("show", _("Show"), shows, filters.get("show", "value"))
    if "share" in shows:
        totals = {dim: labels[dim] for dim in transforms.share_dimensions(cube)}
        given = filters.get("share_of", "")
        totals[given] = ", ".join(labels.get(dim, dim) for dim in given.split(","))
        totals[""] = _("Automatic")
        controls["share_of"] = Select("share_of", _("Of the total over"), totals, given)
    if "change" in shows:
        bases = {"": _("The previous year")} | {str(y): str(y) for y in cube.axes["year"].stored}
        controls["base"] = Select("base", _("Change since"), bases, filters.get("base", ""))
    if shown_in_persons(cube.spec, {}):
        roundings = {"": _("In whole persons that add up"), EXACT: _("With every decimal")}
        controls["round"] = Select(
            "round", _("Download counts"), roundings, filters.get("round", "")
        )
    return controls


def read_form(cube: Cube, query: Mapping[str, str]) -> dict[str, str]:
    """The filters that a sent form means. They are checked when the table is shown."""
    filters = default_filters(cube)
    for name in cube.axes:
        terms = [term.strip().replace(" ", "") for term in query.get(name, "").split(",")]
        if name not in ("year", "age"):
            terms = query.get(name, "").split(",")
        if name == "year" and "from" in query:
            terms.insert(0, _year_range(query))
        filters[name] = ",".join(dict.fromkeys(filter(None, terms))) or filters[name]
    if "year" in cube.axes and can_give(cube.axes["year"], filters["year"]):
        filters["year"] = span(list(cube.axes["year"].pick(filters["year"])))
    show = query.get("show", "value")
    own = {"value": (), "share": ("show", "share_of")}.get(show, ("show", "base"))
    return filters | {name: query[name] for name in (*own, "columns", "round") if name in query}


def _year_range(query: Mapping[str, str]) -> str:
    first, last = sorted([query["from"], query.get("to", query["from"])])
    every = query.get("every", "1")
    return f"{first}-{last}" + ("" if every == "1" else f"by{every}")
