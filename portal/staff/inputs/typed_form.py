"""The rows in which an editor types or corrects a few of an input's figures."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from django import forms
from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL, Aside
from portal.intake.labels.vocabulary import Vocabulary
from portal.revisions.actions.common import printable
from portal.revisions.storing import typed_figures
from portal.staff.inputs.typed_numbers import read_figure
from portal.staff.language import say
from projections.catalogue.dimensions import REGISTER_KINDS, SCENARIO
from projections.catalogue.specs import Dimension, InputKind
from projections.territory import Territory

ROWS, MOST_ROWS = 3, 60
_LONGEST = 60


class TypedFigures(forms.Form):
    """A field is named after its row and its dimension or column, as in `2-year`."""

    def __init__(
        self,
        data: Mapping[str, Any] | None,
        *,
        kind: InputKind,
        frame: pd.DataFrame | None,
        territory: Territory,
    ) -> None:
        super().__init__(data, auto_id="typed-%s", use_required_attribute=False)
        self.kind, self.frame, self.territory = kind, frame, territory
        self.is_register = kind.name in REGISTER_KINDS
        self.dimensions = typed_figures.dimensions_for(kind, frame)
        self.columns = list(kind.columns)
        self.members = Vocabulary(kind, territory).members
        self.rows: list[typed_figures.Row] = []
        self.remarks: list[str] = []
        self.asks_to_replace = bool(data and "replace" in data)
        sent = sum(f"{n}-{self.columns[0].name}" in (data or ()) for n in range(MOST_ROWS))
        self.count = min(max(sent, ROWS) + ROWS * ("more" in (data or ())), MOST_ROWS)
        self.names = [one.name for one in self.dimensions] + [one.name for one in self.columns]
        self.headings = [say(one.label) for one in self.dimensions]
        self.headings += [f"{say(one.label)} ({say(one.unit)})" for one in self.columns]
        if frame is not None:
            self.names.append("remove")
            self.headings.append(_("Remove"))
        for n in range(self.count):
            self._add_row(n)
        if data and "more" in data:  # Nothing is judged until it is to be saved.
            self.initial, self.is_bound = {name: data.get(name) for name in self.fields}, False
            self.fields[f"{self.count - ROWS}-{self.names[0]}"].widget.attrs["autofocus"] = True

    def _add_row(self, n: int) -> None:
        fields = [self._label_field(one, n) for one in self.dimensions]
        fields += [_text_field() for _column in self.columns]
        fields += [forms.BooleanField(required=False)] * ("remove" in self.names)
        for name, heading, field in zip(self.names, self.headings, fields, strict=True):
            field.label = _("%(heading)s, row %(n)d") % {"heading": heading, "n": n + 1}
            field.widget.attrs["aria-label"] = field.label
            self.fields[f"{n}-{name}"] = field

    def _label_field(self, dimension: Dimension, n: int) -> forms.Field:
        may_be_blank = self._may_be_blank(dimension)
        blank = _("Total") if may_be_blank and dimension.name != "year" else ""
        options: dict[Any, Any] = {}
        if dimension.scale == "territory":
            options = dict(self.territory.names_ever)
            if self.kind.additive:  # A group's counts are those of its departments.
                options = {
                    c: name
                    for c, name in options.items()
                    if c not in {g.code for g in self.territory.groups}
                }
            blank = options.pop(self.territory.code) if may_be_blank else ""
        elif dimension.scale == "month":
            options = dict(MONTHS)
        elif dimension.members:
            options = {code: say(label) for code, label in dimension.members.items()}
        if options:
            return forms.ChoiceField(choices=[("", blank), *options.items()], required=False)
        field = _text_field()
        if dimension is SCENARIO:
            blank = _("All scenarios")
        field.widget.attrs |= {"placeholder": blank} if blank else {}
        if dimension.name == "year" and self.is_register and self.frame is not None:
            field.initial = str(self.frame["year"].max() + 1 + n)
        return field

    def _whole(self, dimension: Dimension) -> Any:
        return typed_figures.whole_of(self.kind, dimension.name, self.territory)

    def _may_be_blank(self, dimension: Dimension) -> bool:
        is_new = self.frame is None and dimension.name in self.kind.optional
        return is_new or self._whole(dimension) is not None

    def lines(self) -> list[list[forms.BoundField]]:
        return [[self[f"{n}-{name}"] for name in self.names] for n in range(self.count)]

    def clean(self) -> None:
        seen: dict[tuple, int] = {}
        used = [n for n in range(self.count) if self._is_used(n)]
        for n in used:
            members = {one.name: self._member(n, one, used) for one in self.dimensions}
            members = {name: member for name, member in members.items() if member is not None}
            self.rows.append(members | self._figures(n))
            is_named = not any(f"{n}-{one.name}" in self.errors for one in self.dimensions)
            if is_named and (first := seen.setdefault(tuple(members.items()), n)) != n:
                again = _("Row %(n)d is for the same figure.") % {"n": first + 1}
                self.add_error(f"{n}-{self.columns[0].name}", again)
        if not used and not self.errors:
            self.add_error(None, _("Type a figure first."))

    def _is_used(self, n: int) -> bool:
        """A year alone does not count where years are proposed."""
        names = (name for name in self.names if not self.fields[f"{n}-{name}"].initial)
        return any(self._typed(n, name) for name in names)

    def _typed(self, n: int, name: str) -> Any:
        return self.cleaned_data.get(f"{n}-{name}", "")

    def _member(self, n: int, dimension: Dimension, used: list[int]) -> Any:
        name, text = f"{n}-{dimension.name}", printable(self._typed(n, dimension.name))
        if name in self.errors:
            return None
        if text and isinstance(self.fields[name], forms.ChoiceField):
            return int(text) if dimension.scale == "month" else text
        members = self.members[dimension.name]
        member = members.member(text) if text else TOTAL
        if member == TOTAL:
            others = (self._typed(other, dimension.name) for other in used)
            is_left_out = self._may_be_blank(dimension) and not any(others)
            if self._whole(dimension) is None and not is_left_out:
                self.add_error(name, _("Say which: a total cannot be given here."))
            return self._whole(dimension)
        if dimension.scale == "date" and isinstance(member, Aside):
            findings = Findings({})
            member = members.settle({text: member}, findings)[text]
            if findings.questions:
                self.add_error(name, _("Write the date as in 2011-10-04."))
        elif member is None or isinstance(member, Aside):
            self.add_error(name, say(members.complaint(text)))
        return member

    def _figures(self, n: int) -> dict[str, float]:
        figures, first = {}, f"{n}-{self.columns[0].name}"
        given = [column for column in self.columns if self._typed(n, column.name)]
        if given and self._typed(n, "remove"):
            self.add_error(first, _("Type a figure or remove the row, but not both."))
            return {}
        if not given and not self._typed(n, "remove") and first not in self.errors:
            self.add_error(first, _("The figure is missing."))
        for column in given:
            try:
                figures[column.name], remark = read_figure(self._typed(n, column.name), column)
            except forms.ValidationError as error:
                self.add_error(f"{n}-{column.name}", error)
            else:
                self.remarks += [remark] if remark else []
        return figures


def _text_field() -> forms.CharField:
    widget = forms.TextInput({"class": "number", "autocomplete": "off"})
    return forms.CharField(required=False, max_length=_LONGEST, widget=widget)
