"""What each page of the workbench puts beside its chart. Every other setting is folded away."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from projections.catalogue.dimensions import CHILDREN_PER_WOMAN, YEARS
from projections.text import Text


@dataclass(frozen=True)
class Shape:
    """One way of setting a level."""

    name: str
    label: Any
    shows: tuple[str, ...] = ()
    also: tuple[str, ...] = ()
    """Folded settings that mean nothing under another shape."""
    is_method: bool = False
    """Its name is a value of the section's `method`. If not, its settings show it in use."""

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.shows, *self.also)


@dataclass(frozen=True)
class Bench:
    section: str
    label: Any
    measure: Any
    unit: Text
    decimals: int
    """Of a point that is dragged. Negative for tens."""
    path: str
    """The setting whose points are on the chart."""
    shapes: tuple[Shape, ...]
    beside: tuple[str, ...] = ()

    def shape_of(self, values: Mapping[str, Any]) -> Shape:
        for shape in self.shapes:
            if not shape.is_method and any(values.get(key) for key in shape.keys):
                return shape
        named = [shape for shape in self.shapes if shape.name == values.get("method", "logistic")]
        return (named or self.shapes)[-1]


_PATH, _LOGISTIC = _("Points"), _("Logistic")
_CONSTANT = Shape("constant", _("Constant"), is_method=True)

BENCHES = {
    bench.section: bench
    for bench in (
        Bench(
            "fertility",
            _("Fertility"),
            _("Total fertility rate"),
            CHILDREN_PER_WOMAN,
            2,
            "tfr_path",
            (
                Shape("path", _PATH, ("tfr_path",)),
                Shape("logistic", _LOGISTIC, ("tfr_floor", "trend_years"), ("tfr_ceiling",), True),
                _CONSTANT,
            ),
            ("tfr_shift", "gompertz_alpha"),
        ),
        Bench(
            "mortality",
            _("Mortality"),
            _("Life expectancy at birth"),
            YEARS,
            1,
            "e0_path",
            (
                Shape("path", _PATH, ("e0_path",)),
                Shape(
                    "logistic",
                    _LOGISTIC,
                    ("e0_target", "trend_years"),
                    ("e0_floor", "e0_ceiling"),
                    True,
                ),
                _CONSTANT,
            ),
            ("e0_shift", "exclude_years", "target_year"),
        ),
        Bench(
            "migration",
            _("Migration"),
            _("Net migration"),
            Text("persons a year"),
            -1,
            "net_path",
            (
                Shape("path", _PATH, ("net_path",)),
                Shape(
                    "gross",
                    _("In and out"),
                    ("immigration_path", "emigration_path"),
                    ("immigration_total", "emigration_total"),
                ),
                Shape("total", _("Constant"), ("net_total",)),
            ),
            ("internal_path", "internal_model"),
        ),
    )
}
