"""Widgets made of other widgets."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms

SPARE_ROWS = 2


def is_blank(typed: Any) -> bool:
    if isinstance(typed, list):
        return all(map(is_blank, typed))
    return not (typed.strip() if isinstance(typed, str) else typed)


class PartsWidget(forms.MultiWidget):
    template_name = "staff/widgets/parts.html"

    def __init__(self, parts: Sequence[tuple[str, forms.Widget]]) -> None:
        super().__init__([widget for _label, widget in parts])
        self.parts = parts

    def get_context(self, name: str, value: Any, attrs: dict | None) -> dict[str, Any]:
        invalid = {key: said for key, said in (attrs or {}).items() if key == "aria-invalid"}
        values = value or [None] * len(self.parts)
        return {
            "parts": [
                {
                    "label": label,
                    "is_group": widget.use_fieldset,
                    "html": widget.render(f"{name}_{index}", values[index], invalid),
                }
                for index, (label, widget) in enumerate(self.parts)
            ]
        }


class RowsWidget(forms.Widget):
    """The rows given and a few blank ones; a script adds more."""

    template_name = "staff/widgets/rows.html"
    use_fieldset = True

    def __init__(self, row: forms.Widget) -> None:
        super().__init__()
        self.row = row

    def get_context(self, name: str, value: Any, attrs: dict | None) -> dict[str, Any]:
        rows = [row for row in value or () if not is_blank(row)] + [None] * SPARE_ROWS
        html = [self.row.render(f"{name}_{index}", row) for index, row in enumerate(rows)]
        return {"name": name, "rows": html}

    def value_from_datadict(self, data: Mapping, files: Any, name: str) -> list:
        numbered = re.compile(rf"{re.escape(name)}_([0-9]{{1,4}})_")
        indices = sorted({int(found[1]) for key in data if (found := numbered.match(key))})
        return [self.row.value_from_datadict(data, files, f"{name}_{index}") for index in indices]
