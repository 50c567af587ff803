"""Scenarios: their form, their presets, and the changes to a revision's list of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from portal.staff.hypotheses.fields import Words
from portal.staff.hypotheses.form import Data, SettingsForm
from portal.staff.hypotheses.schema import Group, groups_of
from projections.setting_paths import changed, is_within, value_at
from projections.settings import SCENARIO_SECTIONS, read_settings
from projections.territory import Territory
from projections.text import Text


@dataclass(frozen=True)
class Preset:
    name: str
    title: Text
    help: Any
    sets: Mapping[str, Any] = field(default_factory=dict)
    asks: str | None = None
    """The setting that only the demographer can give."""
    sign: int = 0

    @property
    def data(self) -> dict[str, Any]:
        return changed({"title": self.title.es, "title_en": self.title.en}, self.sets)


PRESETS = {
    "high": Preset(
        "fecundidad-alta",
        Text("High fertility"),
        gettext_lazy("Half a child more per woman, reached over ten years."),
        {"fertility.tfr_shift": 0.5, "fertility.shift_years": 10},
    ),
    "low": Preset(
        "fecundidad-baja",
        Text("Low fertility"),
        gettext_lazy("Half a child less per woman, reached over ten years."),
        {"fertility.tfr_shift": -0.5, "fertility.shift_years": 10},
    ),
    "constant": Preset(
        "fecundidad-constante",
        Text("Constant fertility"),
        gettext_lazy("The TFR stays at its last observed value."),
        {"fertility.method": "constant"},
    ),
    "longer": Preset(
        "esperanza-de-vida-alta",
        Text("High life expectancy"),
        gettext_lazy("Two years more by the target year."),
        {"mortality.e0_shift": 2},
    ),
    "shorter": Preset(
        "esperanza-de-vida-baja",
        Text("Low life expectancy"),
        gettext_lazy("Two years less by the target year."),
        {"mortality.e0_shift": -2},
    ),
    "closed": Preset(
        "sin-migracion",
        Text("No international migration"),
        gettext_lazy("Nobody enters or leaves the country."),
        {"migration.international": False},
    ),
    # Only among the usual variants, which look at what else it takes to hold this revision still.
    "unchanging": Preset(
        "todo-constante",
        Text("Everything constant"),
        "",
        {"fertility.method": "constant", "mortality.method": "constant"},
    ),
    "tfr": Preset(
        "trayectoria-tgf",
        Text("Path of the TFR"),
        gettext_lazy("You type the TFR for a few years."),
        asks="fertility.tfr_path",
    ),
    "e0": Preset(
        "trayectoria-e0",
        Text("Path of life expectancy"),
        gettext_lazy("You type life expectancy for a few years."),
        asks="mortality.e0_path",
    ),
    "immigration": Preset(
        "migracion-positiva",
        Text("Positive migration"),
        gettext_lazy("More people arrive than leave. You type the yearly balance."),
        asks="migration.net_total",
        sign=1,
    ),
    "emigration": Preset(
        "migracion-negativa",
        Text("Negative migration"),
        gettext_lazy("More people leave than arrive. You type the yearly balance."),
        asks="migration.net_total",
        sign=-1,
    ),
}


class ScenarioForm(SettingsForm):
    """What one scenario changes. A blank field keeps the revision's value."""

    name = forms.RegexField(
        r"^[a-z0-9][a-z0-9_-]{0,39}\Z",
        required=False,
        label=gettext_lazy("Short name"),
        help_text=gettext_lazy(
            "Used in addresses, and in the “scenario” column of an input. "
            "If blank, it is made from the title."
        ),
        error_messages={
            "invalid": gettext_lazy("Use up to 40 lower-case letters, digits and hyphens.")
        },
    )

    def __init__(
        self,
        settings: Data,
        territory: Territory,
        name: str | None,
        posted: Data | None = None,
        *,
        preset: Preset | None = None,
        showing: Data | None = None,
    ) -> None:
        self.revision = SettingsForm(groups_of(territory), settings)
        self.old_name, self.preset = name, preset
        own = settings.get("scenario", {}).get(name, {})
        groups = [_naming(), *_overridable(territory, settings, own)]
        self.showing = showing or (preset.data if preset else own)
        super().__init__(groups, own, posted, showing=self.showing)
        self.initial["name"] = name or (preset and preset.name)

    def clean(self) -> None:
        typed = self.cleaned_data
        if "name" in typed:
            typed["name"] = typed["name"] or slugify(typed.get("title") or "")[:40]
            if not typed["name"]:
                self.add_error("title", _("Give the scenario a title."))
            elif typed["name"] in set(_names(self.revision.stored)) - {self.old_name}:
                self.add_error("name", _("Another scenario has this short name."))
        if self.preset and (asked := self.preset.asks) and asked in typed:
            if typed[asked] is None:
                self.add_error(asked, _("This scenario needs this value."))
            elif self.preset.sign > 0 and typed[asked] <= 0:
                self.add_error(asked, _("Positive migration is a balance above zero."))
            elif self.preset.sign < 0 and typed[asked] >= 0:
                self.add_error(asked, _("Negative migration is a balance with a minus sign."))

    def settings_after(self) -> dict[str, Any]:
        """The revision's settings with this scenario saved in them."""
        settings, name = self.revision.stored, self.cleaned_data["name"]
        names = [name if one == self.old_name else one for one in _names(settings)]
        if name not in names:
            # It is new, or someone removed it while this form was open.
            names, self.stored = [*names, name], self.as_opened
        own = {key: value for key, value in self.merged().items() if value != {}}
        others = {k: v for k, v in settings.get("scenario", {}).items() if k != self.old_name}
        return {**settings, "scenarios": names, "scenario": others | {name: own}}

    def row(self, path: str) -> dict[str, Any]:
        inherited = "." in path and self.revision.describe(self.revision.stored, path)
        return super().row(path) | {"inherited": inherited}

    def sections(self) -> Iterator[dict[str, Any]]:
        """What the scenario sets comes first; all else that it could set is folded away."""
        naming, *others = super().sections()
        yield naming | {"rows": [*naming["rows"], self.row("name")]}
        asked = self.preset and self.preset.asks
        for section in others:
            used = [
                row
                for row in section["rows"]
                if (path := row["field"].name) == asked
                or value_at(self.showing, path) is not None
                or row["field"].errors
                or row["meanwhile"]
            ]
            yield section | {"rows": used, "folded": [r for r in section["rows"] if r not in used]}

    def summary(self) -> list[tuple[str, str]]:
        """Each setting that the scenario changes, and to what."""
        return [
            (f"{group.label} › {one.label}", self.describe(self.stored, path))
            for group in self.groups[1:]
            for path, one in group.fields.items()
            if value_at(self.stored, path) is not None
        ]


def _naming() -> Group:
    title, english = Words(), Words()
    title.label, title.help_text = _("Title"), _("As the public sees it.")
    english.label, english.help_text = _("Title in English"), _("For the English pages.")
    return Group("", _("Name"), "", fields={"title": title, "title_en": english})


def _overridable(territory: Territory, settings: Data, own: Data) -> Iterator[Group]:
    for group in groups_of(territory, inheriting=True):
        in_use = any(value_at(data, group.path) is not None for data in (settings, own))
        if any(is_within(group.path, one) for one in SCENARIO_SECTIONS) and (
            in_use or not group.optional
        ):
            yield Group(group.path, group.label, group.help, fields=group.fields)


def _names(settings: Data) -> list[str]:
    return list(read_settings(settings).scenario_names)


def moved(settings: Data, name: str, places: int) -> dict[str, Any]:
    names = _names(settings)
    place = max(0, names.index(name) + places)
    names.remove(name)
    names.insert(place, name)
    return {**settings, "scenarios": names}


def without(settings: Data, name: str) -> dict[str, Any]:
    names = [one for one in _names(settings) if one != name]
    return changed(settings, {"scenarios": names, f"scenario.{name}": None})
