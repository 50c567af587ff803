"""The form of one component of one scenario. It shows what is in force, and saves what changed."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from portal.staff.hypotheses.form import Data, SettingsForm
from portal.staff.hypotheses.schema import groups_of
from portal.staff.workbench.benches import Bench, Shape
from projections.setting_paths import changed, value_at
from projections.settings import read_settings
from projections.territory import Territory

_INSTEAD_OF = {"e0_target": "e0_floor", "e0_floor": "e0_target"}


class BenchForm(SettingsForm):
    shape = forms.ChoiceField(label=gettext_lazy("How it goes on"), widget=forms.RadioSelect)

    def __init__(
        self,
        bench: Bench,
        revision: Data,
        scenario: str,
        territory: Territory,
        posted: Data | None = None,
        *,
        proposed: Data | None = None,
        sketch: Data | None = None,
        showing: Data | None = None,
    ) -> None:
        """`sketch` is the present level as points, from which a path starts if one is chosen."""
        self.bench, self.revision, self.scenario = bench, revision, scenario
        settings = read_settings(revision)
        own = bool(settings.scenario.get(scenario, {}).get(bench.section))
        self.prefix_in_revision = (
            f"scenario.{scenario}." if own or scenario != settings.scenario_names[0] else ""
        )
        group = next(one for one in groups_of(territory) if one.path == bench.section)
        group.fields.pop(self._path("method"), None)
        in_force = {bench.section: settings.for_scenario(scenario).as_data().get(bench.section, {})}
        super().__init__([group], in_force, posted, showing=showing, proposed=proposed)
        shape = self.fields["shape"]
        assert isinstance(shape, forms.ChoiceField)
        shape.choices = [(one.name, one.label) for one in bench.shapes]
        self.initial["shape"] = self._shape(showing or in_force).name
        if not self.initial[path := self._path(bench.path)]:
            self.initial[path] = self.settings[path].initial_for(sketch or None)

    def _path(self, key: str) -> str:
        return f"{self.bench.section}.{key}"

    def _shape(self, data: Data) -> Shape:
        return self.bench.shape_of(
            changed(data, self.proposed_in(data)).get(self.bench.section, {})
        )

    def proposed_in(self, data: Data) -> dict[str, Any]:
        return {path: one for path, one in self.proposed.items() if value_at(data, path) is None}

    @property
    def chosen(self) -> Shape:
        name = self["shape"].value()
        return next((one for one in self.bench.shapes if one.name == name), self.bench.shapes[0])

    def _is_off(self, path: str) -> bool:
        """The fields of another shape are hidden, and count for nothing."""
        others = {self._path(key) for shape in self.bench.shapes for key in shape.keys}
        return path in others - set(map(self._path, self.chosen.keys))

    def clean(self) -> None:
        super().clean()
        shape = self.chosen
        typed = [self.cleaned_data.get(self._path(key), True) for key in shape.keys]
        if not shape.is_method and shape != self.bench.shapes[-1] and not any(typed):
            self.add_error(self._path(shape.shows[0]), _("Give at least one year and its value."))

    def changes(self) -> dict[str, Any]:
        changes, shape = super().changes(), self.chosen
        for key, other in _INSTEAD_OF.items():
            if changes.get(self._path(key)) and self._path(other) not in changes:
                changes[self._path(other)] = None
        if shape != self._shape(self.as_opened):
            unset = [path for path in self.settings if self._is_off(path)]
            shown = [path for path in map(self._path, shape.shows) if path in self.settings]
            changes |= dict.fromkeys(unset) | {path: self.cleaned_data[path] for path in shown}
            changes[self._path("method")] = shape.name if shape.is_method else None
        return changes

    def settings_after(self) -> dict[str, Any]:
        """The revision's settings with this form's changes, in the scenario if they are its own."""
        changes = {self.prefix_in_revision + path: one for path, one in self.changes().items()}
        return changed(self.revision, changes)

    def points(self) -> dict[str, Mapping[str, float]]:
        """The path in use, by the series that it belongs to."""
        path = self._path(self.bench.path)
        if self._is_off(path):
            return {}
        typed = getattr(self, "cleaned_data", {}).get(path) or self.value(self.stored, path) or {}
        return typed if all(isinstance(one, Mapping) for one in typed.values()) else {"": typed}

    def layout(self) -> dict[str, Any]:
        """The rows of each shape, those beside the chart under any, and those folded away."""

        def rows(keys: tuple[str, ...]) -> list[dict[str, Any]]:
            return [self.row(path) for path in map(self._path, keys) if path in self.settings]

        bench = self.bench
        placed = {*bench.beside, *(key for shape in bench.shapes for key in shape.shows)}
        owner = {key: shape.name for shape in bench.shapes for key in shape.also}
        keys = [path.partition(".")[2] for path in self.settings]
        folded = [
            row | {"shape": owner.get(k)} for k in keys if k not in placed for row in rows((k,))
        ]
        return {
            "shapes": [(shape.name, rows(shape.shows)) for shape in bench.shapes],
            "beside": rows(bench.beside),
            "folded": folded,
            "folded_set": sum(
                value_at(self.stored, row["field"].name) is not None for row in folded
            ),
            "unfolded": any(row["field"].errors or row["meanwhile"] for row in folded),
        }
