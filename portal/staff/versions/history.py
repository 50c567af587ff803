"""Audit events in words."""

import datetime
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from portal.revisions.models import AuditEvent, Version
from portal.staff.hypotheses.fields import SettingField
from portal.staff.hypotheses.form import part_named
from portal.staff.hypotheses.numbers import spell_number
from portal.staff.hypotheses.schema import groups_of
from portal.staff.language import active_language, say
from portal.staff.templatetags.staff import moment, remark
from projections.catalogue.dimensions import SCENARIO, UNDIVIDED
from projections.catalogue.registry import INPUT_KINDS
from projections.setting_paths import is_within
from projections.territory import URUGUAY

Action = AuditEvent.Action
_SETBACKS = (Action.RETURNED, Action.RELEASE_HELD)
_ADVANCES = (Action.SUBMITTED, Action.APPROVED, Action.SELF_APPROVED)


def setback(version: Version) -> AuditEvent | None:
    """Why it was sent back or held, until it goes forward again."""
    own = version.events.filter(at__gte=version.created_at)
    last = own.filter(action__in=(*_SETBACKS, *_ADVANCES)).last()
    return last if last and last.action in _SETBACKS else None


def details(event: AuditEvent) -> list[str]:
    return list(_lines(event.details))


def _lines(details: Mapping[str, Any]) -> Iterator[str]:
    if kind := INPUT_KINDS.get(details.get("kind", "")):
        name = say(kind.label)
        yield name if "figures" in details else f"{name}: {details.get('filename', '')}"
    for figure in details.get("figures", ()):
        yield figure_in_words(details["kind"], figure)
    if years := details.get("years"):
        yield ", ".join(map(str, years))
    if source := details.get("source"):
        yield _("From %(source)s") % {"source": source}
    if release_at := details.get("release_at"):
        when = moment(datetime.datetime.fromisoformat(release_at))
        yield _("To be published on %(when)s") % {"when": when}
    if note := details.get("note"):
        yield note
    if note_en := details.get("note_en"):
        yield _("In English: %(note)s") % {"note": note_en}
    for warning in details.get("warnings", ()):
        source = warning["filename"] or ", ".join(warning["scenarios"])
        words = f"{source}: {remark(warning['text'])}" if source else remark(warning["text"])
        yield _("Warning acknowledged: %(warning)s") % {"warning": words}
    if reason := details.get("reason"):
        yield say(reason)
    for path, (old, new) in details.get("changes", {}).items():
        yield change_in_words(path, old, new)


def figure_in_words(kind: str, change: Mapping[str, Any]) -> str:
    """`Uruguay, 2021: 41186 → 41168`, with every digit."""
    spec, labels = INPUT_KINDS[kind], []
    for dimension in (SCENARIO, *spec.dimensions):
        member = change["members"].get(dimension.name, "")
        if member in ("", UNDIVIDED.get(dimension.name)):
            continue
        if dimension.scale == "age":
            labels.append(_("age %(age)s") % {"age": member})
        elif dimension.scale == "month":
            labels.append(str(MONTHS[member]))
        elif member in dimension.members:
            labels.append(say(dimension.members[member]))
        else:
            labels.append(change["names"].get(member, str(member)))
    if len(spec.columns) > 1:
        labels += [say(column.label) for column in spec.columns if column.name == change["column"]]
    old, new = (
        _("(no figure)") if value is None else spell_number(value)
        for value in (change["old"], change["new"])
    )
    return f"{', '.join(labels) or _('Total')}: {old} → {new}"


def change_in_words(path: str, old: Any, new: Any) -> str:
    """`Fertility › Lower limit of the TFR: 1.7 → 1.5`. None stands for the default."""
    name, field = _setting_at(path)
    before, after = (_value(field, value) for value in (old, new))
    return f"{name}: {after}" if old is None else f"{name}: {before} → {after}"


def _value(field: SettingField | None, value: Any) -> str:
    if value is None:
        return _("(not set)")
    if value == {}:
        return _("Included")
    if field:
        return field.describe(value)
    if isinstance(value, list):
        return ", ".join(_value(None, one) for one in value)
    return spell_number(value) if type(value) in (int, float) else str(value)


def name_of(path: str) -> str:
    return _setting_at(path)[0]


def field_of(path: str) -> str | None:
    """The path of the form's field or section that holds a setting, or a part of one."""
    known = _known(active_language())
    return max((one for one in known if is_within(path, one)), key=len, default=None)


def _setting_at(path: str) -> tuple[str, SettingField | None]:
    """Its name, and its field if the path is a whole setting."""
    if path == "scenarios":
        return _("Scenarios"), None
    if path.startswith("scenario."):
        _table, scenario, *rest = path.split(".", 2)
        name, field = _setting_at(rest[0]) if rest else ("", None)
        own = _("Scenario “%(name)s”") % {"name": scenario}
        return " › ".join(filter(None, (own, name))), field
    owner = field_of(path)
    if owner is None:
        return path, None
    name, field = _known(active_language())[owner]
    if owner == path:
        return name, field
    rest = path[len(owner) + 1 :].split(".")
    return f"{name} › {(field and part_named(field, rest)) or ' '.join(rest)}", None


@cache
def _known(language: str) -> dict[str, tuple[str, SettingField | None]]:
    """Labels are made in the active language, so there is a copy for each."""
    known: dict[str, tuple[str, SettingField | None]] = {}
    for group in groups_of(URUGUAY):
        within = f"{group.label} › " if group.path else ""
        known[group.path] = group.label, None
        known |= {path: (f"{within}{one.label}", one) for path, one in group.fields.items()}
    return known
