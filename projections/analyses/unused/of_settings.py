"""Settings that someone chose, and that no analysis read or that something else overrode."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

from projections.analyses.unused.finding import Unused
from projections.analyses.unused.of_inputs import has_departments
from projections.analysis import Context
from projections.catalogue.projection_settings import BySex
from projections.defaults import chosen
from projections.naming import input_name, setting_name
from projections.settings import TRAITS, Settings
from projections.text import Text, either, listed

_NOT_USED = Text("{name} was not used: {reason}.")
_UNREAD = Text("nothing depends on it, given the other settings and the inputs")
_NO_PROJECTION = Text("there is no projection")
_NO_DEPARTMENTS = Text("the population is only the country's")


def unused_settings(context: Context) -> Iterator[Unused]:
    for path in chosen(context.settings):
        if TRAITS[path].of in ("wording", "revision") or _value(context, path) == TRAITS[path].off:
            continue
        if reason := _reason(context, path):
            yield Unused(path, "", _NOT_USED.format(name=setting_name(path), reason=reason))
        elif path.endswith("_path") and (years := _beyond_reach(context, path)):
            text = Text("In {name}, {years} was not used: the horizon is {horizon}.").format(
                name=setting_name(path), years=listed(years), horizon=context.settings.horizon
            )
            yield Unused(path, "years", text)


def replaced_settings(context: Context, shared: Settings) -> Iterator[Unused]:
    """The revision's own values that this scenario sets aside."""
    changes = shared.scenario.get(context.scenario, {})
    for path in chosen(shared) if changes else ():
        if "." in path and _value(context, path) != reduce(getattr, path.split("."), shared):
            reason = Text("every scenario replaces it")
            yield Unused(path, "shared", _NOT_USED.format(name=setting_name(path), reason=reason))


def _reason(context: Context, path: str) -> Text | None:
    settings = context.settings
    if reason := context.report.passed_over.get(path) or _overridden(context, path):
        return reason
    *sections, key = path.split(".")
    section = reduce(getattr, sections, settings)
    projects = settings.base_date is not None and not settings.imported
    alone = "population" in context.tables and not has_departments(context)
    if projects and alone and TRAITS[path].of == "departments":
        return _NO_DEPARTMENTS
    # The probabilistic projection reads its own in parts of its own.
    if (type(section), key) in context.settings_read or sections == ["uncertainty"]:
        return None
    of_projection = TRAITS[path.partition(".")[0]].of in ("projection", "departments")
    return _NO_PROJECTION if of_projection and not projects else _UNREAD


def _overridden(context: Context, path: str) -> Text | None:
    """Why a setting cannot count, though it is read."""
    traits, section = TRAITS[path], path[: path.rfind(".") + 1]
    only_with = Text("it counts only with {other}")
    if traits.replaced_by and _value(context, section + traits.replaced_by):
        return Text("{other} replaces it").format(other=setting_name(section + traits.replaced_by))
    if traits.only_given and not any(kind in context.inputs for kind in traits.only_given):
        return only_with.format(other=either(map(input_name, traits.only_given)))
    match traits.only_with:
        case (other,) if not _value(context, section + other):
            return only_with.format(other=setting_name(section + other))
        case (other, wanted) if _value(context, section + other) != wanted:
            text = Text("it counts only when {other} is “{wanted}”")
            return text.format(other=setting_name(section + other), wanted=wanted)
    return None


def _value(context: Context, path: str) -> Any:
    return reduce(getattr, path.split("."), context.settings)


def _beyond_reach(context: Context, path: str) -> list[int]:
    """A path's points after the first one at or past the horizon, which sets the last slope."""
    value, horizon = _value(context, path), context.settings.horizon or 0
    lines = [value.male, value.female] if isinstance(value, BySex) else [value]
    return sorted({year for line in lines for year in sorted(y for y in line if y >= horizon)[1:]})
