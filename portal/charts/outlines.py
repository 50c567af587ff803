"""Which shape on a map is which territory."""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

Outlines = dict[str, Any]
"""A `size`, and `departments` by code, each with a `path` and the place of its `label`."""
_Match = dict[int, str]


@cache
def uruguay() -> Outlines:
    return json.loads(files("portal.charts").joinpath("uruguay.json").read_bytes())


@dataclass(frozen=True, eq=False)
class Atlas:
    """An office's map, as `geojson.read` gives it."""

    drawn: Mapping[str, Any]
    _found: dict[tuple, Outlines | None] = field(default_factory=dict)

    def match(self, names: Mapping[str, str]) -> _Match:
        """Each shape's code, by the one property that fits most territories. `names` are by code.

        Names outrank codes. Where two properties fit as well and disagree, as a row number and a
        numeric code may, nothing is matched: a wrong map is worse than none.
        """
        shapes = self.drawn["shapes"]
        properties = dict.fromkeys(key for shape in shapes for key in shape["properties"])
        ranked: dict[tuple[int, bool], list[_Match]] = defaultdict(list)
        for by_name in (True, False):
            codes: dict[str, str] = {}
            for code, name in names.items():
                label = _folded(name if by_name else code)
                codes[label] = "" if label in codes else code
            for key in properties:
                labels = (_folded(shape["properties"].get(key, "")) for shape in shapes)
                found = {i: codes[one] for i, one in enumerate(labels) if one and codes.get(one)}
                ranked[len(set(found.values())), by_name].append(found)
        best, *rivals = ranked[max(ranked)] if ranked else [{}]
        disputed = any(best.get(i, code) != code for rival in rivals for i, code in rival.items())
        return {} if disputed else best

    def of(self, names: Mapping[str, str]) -> Outlines | None:
        """None unless it has most of these territories."""
        key = tuple(names.items())
        if key not in self._found:
            self._found[key] = self._outlines(names)
        return self._found[key]

    def _outlines(self, names: Mapping[str, str]) -> Outlines | None:
        match = self.match(names)
        if 2 * len(set(match.values())) <= len(names):
            return None
        merged: dict[str, dict[str, Any]] = {}
        # The largest first, which is where a territory of several shapes has its label.
        for index, shape in sorted(enumerate(self.drawn["shapes"]), key=lambda s: -s[1]["room"]):
            own = merged.setdefault(match.get(index, ""), {**shape, "path": ""})
            own["path"] += shape["path"]
        return {"size": self.drawn["size"], "departments": merged}


def _folded(label: str) -> str:
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", label).casefold())
    return (letters.lstrip("0") or "0") if letters.isdecimal() else letters
