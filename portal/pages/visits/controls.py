"""A choice from a list, a search or a count, read from the address and shown in a form."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from django.utils.safestring import SafeString, mark_safe

from portal.pages.visits.problems import not_valid
from portal.pages.visits.visit import Visit

_COUNT = "[0-9]{1,11}|[0-9]{1,3}([., ][0-9]{3}){1,3}"


@dataclass(frozen=True)
class Control:
    name: str
    label: str

    def labelled(self, tag: str, rest: str) -> SafeString:
        return mark_safe(
            f'<div class="field"><label for="choose-{self.name}">{escape(self.label)}</label>'
            f'<{tag} id="choose-{self.name}" name="{self.name}"{rest}</div>'
        )


@dataclass(frozen=True)
class Select(Control):
    options: Mapping[Any, str]
    value: Any

    @classmethod
    def asked(
        cls, visit: Visit, name: str, label: str, options: Mapping[Any, str], default: Any = None
    ) -> "Select":
        """The first option stands in for a default that is not among them."""
        default = default if default in options else next(iter(options))
        return cls(name, label, options, visit.chosen(name, options, default))

    @classmethod
    def of_years(
        cls, visit: Visit, name: str, label: str, years: Sequence[int], default: int
    ) -> "Select":
        return cls.asked(visit, name, label, {year: str(year) for year in years}, default)

    @property
    def html(self) -> SafeString:
        options = "".join(
            f'<option value="{escape(str(value))}"{" selected" if value == self.value else ""}>'
            f"{escape(label)}</option>"
            for value, label in self.options.items()
        )
        return self.labelled("select", f">{options}</select>")


@dataclass(frozen=True)
class Search(Control):
    value: str

    @classmethod
    def asked(cls, visit: Visit, name: str, label: str) -> "Search":
        return cls(name, label, visit.query.get(name, "").strip()[:100])

    @property
    def html(self) -> SafeString:
        return self.labelled(
            "input", f' type="search" maxlength="100" value="{escape(self.value)}">'
        )


@dataclass(frozen=True)
class Count(Control):
    value: int | None

    @classmethod
    def asked(cls, visit: Visit, name: str, label: str) -> "Count":
        """Its thousands may be parted in either language's way."""
        if not (typed := visit.query.get(name, "").strip()):
            return cls(name, label, None)
        if not re.fullmatch(_COUNT, typed):
            raise not_valid(name, typed, "800000, 800.000, 800 000")
        return cls(name, label, int(re.sub("[^0-9]", "", typed)))

    @property
    def html(self) -> SafeString:
        typing = f'type="text" inputmode="numeric" pattern="{_COUNT}"'
        return self.labelled(
            "input", f' {typing} value="{"" if self.value is None else self.value}">'
        )
