"""Settings that someone chose, and that no analysis read or that something else overrode."""

from collections.abc import Callable, Iterator
from functools import reduce

from projections.analyses.unused.finding import Unused
from projections.analysis import Context
from projections.defaults import chosen
from projections.naming import input_name, setting_name
from projections.settings import Settings
from projections.text import Text, either, listed

_WORDS = ("title", "description", "example", "country_", "scenario", "imported")
"""They name a revision, and no analysis need read them."""
_ASK_FOR_NOTHING = (("mortality.smoothing", "none"), ("migration.learn_ages", False))
"""They are obeyed even where nothing reads them."""
_NOT_USED = Text("{name} was not used: {reason}.")
_UNREAD = Text("nothing depends on it, given the other settings and the inputs")
_NO_PROJECTION = Text("there is no projection")
_NO_DEPARTMENTS = Text("the population is only the country's")
_OF_PROJECTION = (
    *("fertility.", "mortality.", "migration.", "consistency", "remainder_department"),
    *("department_horizon", "step"),
)
_OF_DEPARTMENTS = (
    *("department_horizon", "consistency", "remainder_department"),
    *("department_years", "convergence_year", "internal_model", "learn_ages"),
    *("flow_years", "flow_censuses", "flow_ages"),
)
_PATHS = {
    "fertility.tfr_path": lambda path: [path],
    "mortality.e0_path": lambda paths: [paths.male, paths.female],
}

Rule = Callable[[Context], Text | None]
"""Gives the reason why some settings, though read, cannot count."""


def _replaced_by(path: str) -> Rule:
    def reason(context: Context) -> Text | None:
        if not _value(context, path):
            return None
        return Text("{other} replaces it").format(other=setting_name(path))

    return reason


def _only_with(path: str, wanted: object = None) -> Rule:
    def reason(context: Context) -> Text | None:
        value = _value(context, path)
        if value if wanted is None else value == wanted:
            return None
        if wanted is None:
            return Text("it counts only with {other}").format(other=setting_name(path))
        return Text("it counts only when {other} is “{wanted}”").format(
            other=setting_name(path), wanted=wanted
        )

    return reason


def _only_given(*kinds: str) -> Rule:
    def reason(context: Context) -> Text | None:
        if any(kind in context.inputs for kind in kinds):
            return None
        return Text("it counts only with {other}").format(other=either(map(input_name, kinds)))

    return reason


RULES: dict[str, Rule] = {
    "remainder_department": _only_with("consistency", "remainder"),
    "fertility.shift_years": _only_with("fertility.tfr_shift"),
    "migration.net_total": _replaced_by("migration.net_path"),
    "migration.immigration_total": _replaced_by("migration.immigration_path"),
    "migration.emigration_total": _replaced_by("migration.emigration_path"),
    "estimates.residual_spread": _only_with("estimates.method", "residual"),
    "uncertainty.panel_until": _only_given("tfr_panel", "e0_migration_panel"),
    "uncertainty.iterations": _only_given("tfr_panel"),
    "estimates.rebuild_under": _only_with("estimates.rebuild_censuses"),
    "estimates.smooth_width": _only_with("estimates.smooth_ages"),
    "estimates.smooth_censuses": _only_with("estimates.smooth_ages"),
}


def unused_settings(context: Context) -> Iterator[Unused]:
    for path in chosen(context.settings):
        if path.startswith(_WORDS) or (path, _value(context, path)) in _ASK_FOR_NOTHING:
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
    if reason := context.report.passed_over.get(path):
        return reason
    if path in RULES and (reason := RULES[path](context)):
        return reason
    *sections, key = path.split(".")
    section = reduce(getattr, sections, settings)
    projects = settings.base_date is not None and not settings.imported
    population = context.tables.get("population")
    alone = population is not None and not set(context.territory.codes) & set(
        population["department"].values
    )
    if projects and alone and key in _OF_DEPARTMENTS:
        return _NO_DEPARTMENTS
    # The probabilistic projection reads its own in parts of its own.
    if (type(section), key) in context.settings_read or sections == ["uncertainty"]:
        return None
    return _NO_PROJECTION if not projects and path.startswith(_OF_PROJECTION) else _UNREAD


def _value(context: Context, path: str) -> object:
    return reduce(getattr, path.split("."), context.settings)


def _beyond_reach(context: Context, path: str) -> list[int]:
    """A path's points after the first one at or past the horizon, which sets the last slope."""
    value, horizon = _value(context, path), context.settings.horizon or 0
    lines = _PATHS.get(path, lambda points: [points])(value)
    return sorted({year for line in lines for year in sorted(y for y in line if y >= horizon)[1:]})
