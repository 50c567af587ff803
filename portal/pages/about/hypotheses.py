"""A revision's settings in words, as the public reads them."""

import datetime
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from pydantic import BaseModel

from portal.charts.numbers import decimals_needed
from portal.pages.visits.language import say, written
from projections import plan
from projections.catalogue.specs import words_of
from projections.settings import SCENARIO_SECTIONS, TRAITS, Settings
from projections.text import Text

_FRAME = ("base_date", "horizon", "department_horizon", "step", "open_age")
_BY_DEPARTMENT = ("consistency", "remainder_department")


class Hypothesis(NamedTuple):
    label: str
    value: str
    is_default: bool


class Group(NamedTuple):
    label: str
    stated: list[Hypothesis]
    defaults: list[Hypothesis]
    """Left as Cohorte has them. Some do not come into play, and the method says which do."""


def is_projection(settings: Settings) -> bool:
    return any(analysis.name == "projection" for analysis in plan.wanted(settings))


def hypotheses(settings: Settings, names: Mapping[str, str]) -> list[Group]:
    """`names` are the territories', by code."""
    projects = is_projection(settings)
    frame = (*_FRAME, *(_BY_DEPARTMENT if len(names) > 1 else ())) if projects else _FRAME[:2]
    groups = [Group(_("Scope"), _rows(settings, frame, names), [])]
    for name, info in Settings.model_fields.items():
        section = getattr(settings, name)
        if isinstance(section, BaseModel) and (projects or TRAITS[name].of != "projection"):
            rows = _rows(section, tuple(type(section).model_fields), names)
            stated = [row for row in rows if not row.is_default]
            groups.append(Group(say(words_of(info)[0]), stated, [r for r in rows if r.is_default]))
    return [group for group in groups if group.stated or group.defaults]


def changes(settings: Settings, scenario: str, names: Mapping[str, str]) -> list[Hypothesis]:
    """What a scenario sets otherwise than the revision, and than the main scenario too."""
    main = settings.scenario_names[0]
    # Both may have been proposed the same hypothesis.
    shared = _set_in(settings, main, names) if scenario != main else []
    return [row for row in _set_in(settings, scenario, names) if row not in shared]


def _set_in(settings: Settings, scenario: str, names: Mapping[str, str]) -> list[Hypothesis]:
    own = settings.for_scenario(scenario)
    return [
        row._replace(label=_placed(row.label, section, own))
        for section, values in settings.scenario.get(scenario, {}).items()
        if isinstance(values, dict)
        for row in _rows(getattr(own, section), tuple(values), names)
    ]


def _placed(label: str, section: str, settings: Settings) -> str:
    """With its section, if another has the same label."""
    sections = (getattr(settings, name) for name in SCENARIO_SECTIONS)
    fields = (info for one in sections if one for info in type(one).model_fields.values())
    if sum(say(words_of(info)[0]) == label for info in fields) < 2:
        return label
    return f"{label} ({say(words_of(Settings.model_fields[section])[0]).lower()})"


def _rows(
    section: BaseModel, fields: tuple[str, ...], names: Mapping[str, str]
) -> list[Hypothesis]:
    rows = []
    for name in fields:
        value = getattr(section, name)
        if value in (None, "", (), [], {}):
            continue
        label, _help, choices = words_of(type(section).model_fields[name])
        words = _in_words(value, choices, names)
        rows.append(Hypothesis(say(label), words, name not in section.model_fields_set))
    return rows


def _in_words(value: Any, choices: Mapping[str, Text], names: Mapping[str, str]) -> str:
    def inner(part: Any) -> str:
        return _in_words(part, choices, names)

    match value:
        case bool():
            return _("Yes") if value else _("No")
        case str() if re.fullmatch(r"[01][0-9]-[0-3][0-9]", value):
            return date_format(datetime.date.fromisoformat(f"2000-{value}"), _("j F"))
        case str():
            return say(choices[value]) if value in choices else names.get(value, value)
        case int():
            # A year takes no thousands mark.
            return str(value) if abs(value) < 10_000 else written(value)
        case float():
            return written(value, decimals_needed([value]))
        case datetime.date():
            return date_format(value, _("j F Y"))
        case BaseModel():
            rows = _rows(value, tuple(type(value).model_fields), names)
            return "\n".join(f"{row.label}: {row.value}" for row in rows)
        case Mapping() if all(isinstance(year, int) for year in value):
            words = _("%(value)s in %(year)s")
            return "; ".join(words % {"value": inner(v), "year": y} for y, v in value.items())
        case Mapping():
            return "; ".join(f"{inner(key)}: {inner(part)}" for key, part in value.items())
        case (int() as first, int() as last):
            return f"{first}–{last}"
    return "; ".join(map(inner, value))
