"""A form over some settings that saves only what was changed in it.

It remembers the values that it was opened with. So two people's changes to different settings are
both saved, and changes to the same one are shown side by side.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

from django import forms
from django.core import signing
from django.utils.translation import gettext as _

from portal.staff.hypotheses.fields import Choices, Parts, SettingField, Switch
from portal.staff.hypotheses.schema import Group
from portal.staff.language import say
from projections.setting_paths import changed, is_within, value_at
from projections.text import Text

Data = Mapping[str, Any]
_SALT = "portal.staff.opened"


class SettingsForm(forms.Form):
    opened = forms.CharField(widget=forms.HiddenInput, required=False)
    offered = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self,
        groups: Sequence[Group],
        stored: Data,
        posted: Data | None = None,
        *,
        showing: Data | None = None,
        proposed: Data | None = None,
    ) -> None:
        """`proposed` values, by path, fill what is unset. They stay proposals until changed."""
        super().__init__(posted, label_suffix="")
        self.proposed = _unsigned(posted.get("offered", "")) if posted else proposed or {}
        self.initial["offered"] = signing.dumps(self.proposed, salt=_SALT)
        self.groups, self.stored = groups, stored
        self.switches = [group.path for group in groups if group.optional]
        self.settings = {path: one for group in groups for path, one in group.fields.items()}
        self.defaults = {path: one for group in groups for path, one in group.defaults.items()}
        self.saved_meanwhile: dict[str, str] = {}
        """By path, what someone else saved, in words."""
        self.fields.update(self.settings)
        self.initial["opened"] = signing.dumps(stored, salt=_SALT, compress=True)
        showing = stored if showing is None else showing
        for path, field in self.settings.items():
            self.initial[path] = field.initial_for(self.value(showing, path))
        for group in groups:
            if group.optional:
                self.fields[group.path] = Switch()
                self.fields[group.path].label = _("Include: %(name)s") % {"name": group.label}
                self.initial[group.path] = value_at(showing, group.path) is not None
                if not self.initial[group.path]:
                    for path, value in group.starting.items():
                        self.initial[path] = self.settings[path].initial_for(value)

    def value(self, data: Data, path: str) -> Any:
        """What is in force, with None for anything empty."""
        given = value_at(data, path)
        found = self.proposed.get(path, self.defaults.get(path)) if given is None else given
        return None if found in ("", [], {}) else found

    def describe(self, data: Data, path: str) -> str:
        if path in self.switches:
            return _("Not included") if value_at(data, path) is None else _("Included")
        value = self.value(data, path)
        return _("(blank)") if value is None else self.settings[path].describe(value)

    def clean(self) -> None:
        for path in list(self.errors):
            if self._is_off(path):
                del self.errors[path]

    def _is_off(self, path: str) -> bool:
        return any(is_within(path, one) and not self.cleaned_data[one] for one in self.switches)

    @property
    def as_opened(self) -> Data:
        # If unknown, every value counts as typed, and any that differs is put to the person.
        return _unsigned(self.cleaned_data["opened"])

    def changes(self) -> dict[str, Any]:
        """What was changed here, by path. None unsets a setting or a whole section."""
        opened, changes = self.as_opened, dict[str, Any]()
        for path, field in self.settings.items():
            if not self._is_off(path) and self.cleaned_data[path] != self.value(opened, path):
                typed = self.cleaned_data[path]
                unticked = typed is None and isinstance(field, Choices) and self.defaults.get(path)
                changes[path] = [] if unticked else typed
        for path in self.switches:
            if self._is_off(path) and value_at(opened, path) is not None:
                changes[path] = None
        return changes

    def merged(self) -> dict[str, Any]:
        """What is stored now, with this form's changes laid over it."""
        opened, changes, result = self.as_opened, self.changes(), dict(self.stored)
        for path in self.switches:
            before = value_at(opened, path)
            wanted = before is None or any(is_within(one, path) for one in changes)
            if wanted and not self._is_off(path) and value_at(result, path) is None:
                result = changed(result, {path: before or {}})
        return changed(result, changes)

    def clashes(self) -> list[str]:
        """What someone else has changed too, and differently, since this form was opened."""
        opened, stored, mine = self.as_opened, self.stored, self.merged()
        found = [
            path
            for path in self.changes()
            if path in self.settings
            and self.value(stored, path) not in (self.value(opened, path), self.value(mine, path))
        ]
        for path in self.switches:
            before, theirs, own = (value_at(data, path) for data in (opened, stored, mine))
            if before is not None and theirs != before and (theirs is None) != (own is None):
                found.append(path)
        return found

    def again(self, fresh: Self) -> Self:
        """Mark on a fresh form, which shows `merged`, what the other person saved."""
        fresh.saved_meanwhile = {path: self.describe(self.stored, path) for path in self.clashes()}
        return fresh

    def add_problems(self, problems: Iterable[tuple[str, Text]], *, prefix: str = "") -> None:
        """Put each of the engine's objections beside the field that it is about."""
        for full_path, text in problems:
            path = full_path.removeprefix(prefix)
            owner = max(
                (name for name in self.fields if is_within(path, name)), key=len, default=None
            )
            if owner in self.settings:
                where = part_named(self.settings[owner], path[len(owner) + 1 :].split("."))
            else:
                where = "" if owner == path else self._name_of(full_path)
            words = say(text)
            self.add_error(owner, f"{where}: {words}" if where else words[:1].upper() + words[1:])

    def _name_of(self, path: str) -> str:
        words = []
        if path.startswith("scenario.") and path.count(".") > 1:
            _scenario, name, path = path.split(".", 2)
            words.append(_("Scenario “%(name)s”") % {"name": name})
        words += [group.label for group in self.groups if is_within(path, group.path)]
        words += [str(one.label) for name, one in self.settings.items() if is_within(path, name)]
        return " › ".join(words) or path

    @cached_property
    def outline(self) -> list[dict[str, Any]]:
        """What the template lays out: the sections, each with those inside it."""
        by_path = {one["group"].path: one | {"sections": []} for one in self.sections()}
        for path, section in by_path.items():
            if "." in path:
                by_path[path.rpartition(".")[0]]["sections"].append(section)
        return [section for path, section in by_path.items() if "." not in path]

    def sections(self) -> Iterator[dict[str, Any]]:
        for group in self.groups:
            yield {
                "group": group,
                "switch": self.row(group.path) if group.optional else None,
                "rows": [self.row(path) for path in group.fields],
            }

    def row(self, path: str) -> dict[str, Any]:
        stored = value_at(self.stored, path)
        proposed = path in self.proposed and stored in (None, self.proposed[path])
        return {
            "field": self[path],
            "meanwhile": self.saved_meanwhile.get(path),
            "proposed": proposed,
        }


def _unsigned(signed: str) -> Data:
    try:
        return signing.loads(signed, salt=_SALT)
    except signing.BadSignature:
        return {}


def part_named(field: SettingField, rest: Sequence[str]) -> str:
    """Which part of a field the rest of a path means: `Men`, `2030`."""
    if not rest or not rest[0]:
        return ""
    if isinstance(field, Parts):
        keys = field.keys or [str(index) for index in range(len(field.parts))]
        if rest[0] in keys:
            label, part = field.parts[keys.index(rest[0])]
            return f"{label} {part_named(part, rest[1:])}".strip()
    return rest[0] if rest[0].isdigit() and int(rest[0]) > 100 else ""
