"""A form field for each shape of setting. Values are plain JSON, and None when left blank."""

import calendar
import datetime
import re
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.dates import MONTHS
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from portal.pages.about import sentences
from portal.staff.hypotheses.numbers import read_number, spell_number
from portal.staff.hypotheses.widgets import PartsWidget, RowsWidget, is_blank
from portal.staff.language import active_language

_COMMON_YEAR = 2001


class SettingField(forms.Field):
    hint = ""
    """How to type it, where that is not plain."""

    def __init__(self, widget: forms.Widget) -> None:
        super().__init__(required=False, widget=widget)

    def to_python(self, value: Any) -> Any:
        return None if is_blank(value) else self.read(value)

    def initial_for(self, value: Any) -> Any:
        return None if value is None else self.spell(value)

    def read(self, typed: Any) -> Any:
        """From what the widget returns to the setting's value."""
        raise NotImplementedError

    def spell(self, value: Any) -> Any:
        """The reverse of `read`."""
        return value

    def describe(self, value: Any) -> str:
        """The value in a sentence."""
        return str(self.spell(value))


class Words(SettingField):
    def __init__(self, *, long: bool = False) -> None:
        wide = {"class": "wide"}
        super().__init__(forms.Textarea(wide | {"rows": 4}) if long else forms.TextInput(wide))

    def read(self, typed: str) -> str:
        return forms.CharField().clean(typed).replace("\r\n", "\n")


class Number(SettingField):
    def __init__(self, *, whole: bool) -> None:
        super().__init__(forms.TextInput({"class": "number", "autocomplete": "off"}))
        self.whole = whole

    def read(self, typed: str) -> float:
        return read_number(typed, whole=self.whole)

    def spell(self, value: float) -> str:
        return spell_number(value) if isinstance(value, int | float) else value


class Date(SettingField):
    def __init__(self) -> None:
        super().__init__(forms.DateInput({"type": "date"}))

    def read(self, typed: str) -> str:
        return forms.DateField(input_formats=["%Y-%m-%d", "%d/%m/%Y"]).clean(typed).isoformat()

    def describe(self, value: str) -> str:
        return sentences.day(datetime.date.fromisoformat(value))


class Switch(SettingField):
    def __init__(self) -> None:
        super().__init__(forms.CheckboxInput())

    def to_python(self, value: Any) -> bool:
        return bool(value)

    def describe(self, value: bool) -> str:
        return _("Yes") if value else _("No")


class Choice(SettingField):
    def __init__(self, options: Mapping[Any, str], *, blank: str | None = None) -> None:
        choices = [(str(value), label) for value, label in options.items()]
        super().__init__(
            forms.Select(choices=choices if blank is None else [("", blank), *choices])
        )
        self.options = options

    def read(self, typed: str) -> Any:
        for value in self.options:
            if str(value) == typed:
                return value
        raise ValidationError(_("Choose one of the options."))

    def spell(self, value: Any) -> str:
        return str(value)

    def describe(self, value: Any) -> str:
        return self.options.get(value, str(value))


class Choices(SettingField):
    def __init__(self, item: Choice) -> None:
        choices = [(str(value), label) for value, label in item.options.items()]
        super().__init__(forms.CheckboxSelectMultiple({"class": "choices"}, choices))
        self.item = item

    def read(self, typed: Sequence[str]) -> list:
        return [self.item.read(one) for one in typed]

    def spell(self, value: Sequence) -> list[str]:
        return [self.item.spell(one) for one in value]

    def describe(self, value: Sequence) -> str:
        return ", ".join(map(self.item.describe, value))


class Series(SettingField):
    """Several numbers or words on one line."""

    def __init__(self, item: Number | Words) -> None:
        super().__init__(forms.TextInput({"class": "wide", "autocomplete": "off"}))
        self.item = item
        self.hint = _("Separate the values with semicolons.")

    def read(self, typed: str) -> list:
        # A comma with no space after it is a decimal mark.
        between = r",?\s+|;" if isinstance(self.item, Number) else ";"
        return [self.item.read(one) for one in re.split(between, typed) if one.strip()]

    def spell(self, value: Sequence) -> str:
        return "; ".join(self.item.spell(one) for one in value)


class Parts(SettingField):
    """Labelled fields side by side: a list such as a span, or with `keys` a record."""

    def __init__(
        self,
        parts: Sequence[tuple[str, SettingField]],
        *,
        keys: Sequence[str] = (),
        optional: Sequence[str] = (),
        between: str = "; ",
    ) -> None:
        super().__init__(PartsWidget([(label, field.widget) for label, field in parts]))
        self.parts, self.keys, self.optional, self.between = parts, keys, optional, between

    def read(self, typed: Sequence) -> list | dict:
        values = [field.to_python(one) for (_l, field), one in zip(self.parts, typed, strict=True)]
        for index, (label, _field) in enumerate(self.parts):
            if values[index] is None and not (self.keys and self.keys[index] in self.optional):
                raise ValidationError(_("Fill in “%(part)s” too.") % {"part": label})
        if not self.keys:
            return values
        return {key: one for key, one in zip(self.keys, values, strict=True) if one is not None}

    def spell(self, value: Any) -> list:
        return [field.initial_for(one) for _label, field, one in self._each(value)]

    def describe(self, value: Any) -> str:
        given = [(label, f.describe(one)) for label, f, one in self._each(value) if one is not None]
        if self.keys:
            return " · ".join(f"{label}: {words}" for label, words in given)
        return self.between.join(words for _label, words in given)

    def _each(self, value: Any) -> list[tuple[str, SettingField, Any]]:
        values = [value.get(key) for key in self.keys] if self.keys else value
        return [(*part, one) for part, one in zip(self.parts, values, strict=True)]


class DayOfYear(Parts):
    """A day and a month by name, since 04-05 reads one way in Uruguay and another as stored."""

    def __init__(self) -> None:
        month = Choice({number: str(name) for number, name in MONTHS.items()}, blank="—")
        super().__init__([(_("Day"), Number(whole=True)), (_("Month"), month)])

    def read(self, typed: Sequence) -> Any:
        day, month = super().read(typed)
        if not 1 <= day <= calendar.monthrange(_COMMON_YEAR, month)[1]:
            raise ValidationError(_("Give a day that this month has every year."))
        return f"{month:02}-{int(day):02}"

    def spell(self, value: str) -> list:
        month, day = map(int, value.split("-"))
        return super().spell([day, month])

    def describe(self, value: str) -> str:
        day = datetime.date(_COMMON_YEAR, *map(int, value.split("-")))
        return date_format(day, "j F" if active_language() == "en" else "MONTH_DAY_FORMAT")


class Rows(SettingField):
    """Any number of rows of the same parts."""

    def __init__(self, row: Parts) -> None:
        super().__init__(RowsWidget(row.widget))
        self.row = row

    def read(self, typed: Sequence) -> Any:
        return [self.row.read(row) for row in typed if not is_blank(row)]

    def spell(self, value: Any) -> list:
        return [self.row.spell(row) for row in value]

    def describe(self, value: Any) -> str:
        return "; ".join(map(self.row.describe, value))


class Points(Rows):
    """Rows of a key and its value, such as the years of a path."""

    def __init__(self, key: tuple[str, SettingField], value: tuple[str, SettingField]) -> None:
        super().__init__(Parts([key, value]))
        self.key, self.value = key[1], value[1]
        self.hint = _("You can paste two columns from a spreadsheet.")

    def read(self, typed: Sequence) -> dict:
        points = {}
        for key, value in super().read(typed):
            if str(key) in points:
                raise ValidationError(
                    _("%(key)s is there twice.") % {"key": self.key.describe(key)}
                )
            points[str(key)] = value
        return points

    def spell(self, value: Mapping) -> list:
        return super().spell(self._in_order(value))

    def describe(self, value: Mapping) -> str:
        return "; ".join(
            f"{self.key.describe(key)}: {self.value.describe(one)}"
            for key, one in self._in_order(value)
        )

    def _in_order(self, points: Mapping) -> list[tuple]:
        # JSON keys are strings, and PostgreSQL does not keep their order.
        if isinstance(self.key, Number):
            return sorted((float(key), value) for key, value in points.items())
        return sorted(points.items())


class Column(Rows):
    """Rows of a single value, such as dates."""

    def __init__(self, label: str, item: SettingField) -> None:
        super().__init__(Parts([(label, item)]))

    def read(self, typed: Sequence) -> list:
        return [row[0] for row in super().read(typed)]

    def spell(self, value: Sequence) -> list:
        return super().spell([[one] for one in value])

    def describe(self, value: Sequence) -> str:
        return super().describe([[one] for one in value])
