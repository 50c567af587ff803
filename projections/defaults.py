"""What a setting that is left out means, in this release and in earlier ones."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from projections.catalogue.released_defaults import RELEASED_DEFAULTS
from projections.catalogue.specs import Section, former_defaults, section_of, starting_value
from projections.setting_paths import changed, value_at
from projections.settings import (
    FIELDS,
    SCENARIO_SECTIONS,
    TRAITS,
    Settings,
    fields_of,
    read_settings,
)

Data = Mapping[str, Any]
WORDING = tuple(path for path, traits in TRAITS.items() if traits.of == "wording")
"""The settings on which no figure depends."""


def is_earlier(release: str, other: str) -> bool:
    return _numbers(release) < _numbers(other)


def _numbers(release: str) -> list[int]:
    return [int(part) for part in release.split(".")[:3]]


def declared(model: type[Section] = Settings, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Every setting by its dotted path. A value for each sex is one setting."""
    return ((path, info) for path, info in fields_of(model, prefix) if not section_of(info))


def default_of(info: FieldInfo) -> Any:
    return to_jsonable_python(info.get_default(call_default_factory=True))


def default_in(release: str, path: str, info: FieldInfo) -> Any:
    """The value that gives what that release did when the setting was left out."""
    former = former_defaults(info)
    if since := [last for last in former if not is_earlier(last, release)]:
        return to_jsonable_python(former[min(since, key=_numbers)])
    return RELEASED_DEFAULTS.get(release, {}).get(path, default_of(info))


def as_meant_in(release: str, data: Data) -> dict[str, Any]:
    """Settings stored under that release, with each default that has changed since written out."""
    stale = {
        path: former
        for path, info in declared()
        if (former := default_in(release, path, info)) != default_of(info)
    }
    result = _filled(data, stale)
    if stale and result.get("scenario"):
        _keep_in_scenarios(result, stale)
    return result


def _keep_in_scenarios(data: dict[str, Any], former: Data) -> None:
    """A scenario that sets a level its own way drops the revision's, and falls on the default."""
    settings = read_settings(data)
    for name, changes in data["scenario"].items():
        own = settings.for_scenario(name).as_data()
        for path, value in former.items():
            section, _, key = path.partition(".")
            if key and value is not None and section in changes and value_at(own, path) is None:
                changes[section][key] = value


def resolved(settings: Settings, scenario: str, proposed: Data | None = None) -> dict[str, Any]:
    """A scenario's every setting by its path, with the defaults and what its run proposed."""
    data = settings.for_scenario(scenario).model_dump(mode="json")
    paths = (path for path, _ in declared() if path not in (*WORDING, "scenario", "scenarios"))
    return {path: value_at(data, path) for path in paths} | dict(proposed or {})


def as_resolved(settings: Settings, stored: Mapping[str, Data]) -> Settings:
    """With all that a run resolved, by scenario, written out where it would not come by default."""

    def lacking(settings: Settings, scenario: str) -> dict[str, Any]:
        today = resolved(settings, scenario).items()
        own = stored[scenario]
        return {path: own[path] for path, value in today if own.get(path) not in (None, value)}

    if not stored:
        return settings
    first, *others = (lacking(settings, name) for name in stored)
    shared = {p: value for p, value in first.items() if all(o.get(p) == value for o in others)}
    settings = read_settings(_filled(settings.as_data(), shared))
    # Twice, since a scenario's value drops those of the revision that it replaces.
    for name in (*stored, *stored):
        own = lacking(settings, name).items()
        changes = {
            f"scenario.{name}.{p}": v for p, v in own if p.split(".")[0] in SCENARIO_SECTIONS
        }
        settings = Settings.model_validate(changed(settings.as_data(), changes))
    return settings


def starting_values() -> dict[str, Any]:
    """By path, the values better than the default from which a new draft starts."""
    values = {path: starting_value(info) for path, info in declared()}
    return {path: to_jsonable_python(value) for path, value in values.items() if value is not None}


def for_new_draft(data: Data) -> dict[str, Any]:
    """With the starting values written out, in the sections that are on."""
    return _filled(data, starting_values())


def chosen(settings: Settings) -> list[str]:
    """The paths of the settings that someone chose: not a default, past or present, nor a
    starting value, since Cohorte writes those out itself."""
    data, starting = settings.as_data(), starting_values()
    return [
        path
        for path, info in declared()
        if value_at(data, path)
        not in (
            None,
            default_of(info),
            starting.get(path),
            *(default_in(release, path, info) for release in RELEASED_DEFAULTS),
        )
    ]


def _filled(data: Data, values: Data) -> dict[str, Any]:
    """A copy with those values where it has none. A section that is off stays off."""
    lacking = (path for path in values if value_at(data, path) is None)
    return changed(data, {p: values[p] for p in lacking if _is_on(data, p.rpartition(".")[0])})


def _is_on(data: Data, section: str) -> bool:
    return not section or FIELDS[section].default is not None or value_at(data, section) is not None
