"""Figures as they are, as shares, or as change over time."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from portal.tables.axes import Picks
from portal.tables.cube import Cube
from portal.tables.errors import SelectionError, one_of
from portal.tables.marks import Levels
from projections.ages import Array
from projections.catalogue.dimensions import TOTAL
from projections.text import Text, listed

SHOW = {
    "value": Text("Figures"),
    "share": Text("Share of the total (%)"),
    "change": Text("Change"),
    "percent_change": Text("Change (%)"),
}
PARAMETERS = ("show", "share_of", "base")

_CHANGES = ("change", "percent_change")
_NEEDS = {"share_of": ("share",), "base": _CHANGES}
_STRAY = Text("{parameter} applies only when show is one of: {valid}.")
_CANNOT_SHOW = Text(
    "“{table}” cannot be shown as {show}: shares need counts that add up and are never negative, "
    "and change needs years and no quantiles. Valid: {valid}."
)
_ONE_BASE = Text("base must be a single year.")


@dataclass(frozen=True)
class Transform:
    show: str = "value"
    share_of: tuple[str, ...] = ()
    """The dimensions over which the total of a share is taken."""
    base: int | None = None
    """The year that change is measured from; None for the table's previous year."""

    @property
    def is_percent(self) -> bool:
        return self.show in ("share", "percent_change")

    def describe(self, cube: Cube) -> Text | None:
        if self.show == "value":
            return None
        if self.show == "share":
            over = listed(
                Text(*map(str.lower, cube.axes[dim].dimension.label)) for dim in self.share_of
            )
            text = Text("Percentage of the total over: {over}")
            return text.format(over=over)
        if self.base is None:
            text = Text("{what} on the table's previous year")
        else:
            text = Text("{what} since {base}")
        return text.format(what=SHOW[self.show], base=self.base)

    def apply(self, cube: Cube, picks: dict[str, Picks]) -> Array:
        values = cube.gather(picks)
        if self.show == "value":
            return values
        reference = cube.gather(self._reference(cube, picks))
        if self.show == "share":
            return _percent(values, reference)
        if self.base is None:
            has_previous = np.array([at > 0 for (at,) in picks["year"].values()])
            shape = [-1 if dim == "year" else 1 for dim in cube.axes]
            reference = np.where(has_previous.reshape(shape), reference, np.nan)
        change = values - reference
        return change if self.show == "change" else _percent(change, reference)

    def basis(self, cube: Cube, picks: dict[str, Picks]) -> Levels:
        """A share or a change is as weak as the weaker of its two figures."""
        levels = cube.gather_basis(picks)
        if self.show == "value":
            return levels
        return np.maximum(levels, cube.gather_basis(self._reference(cube, picks)))

    def _reference(self, cube: Cube, picks: dict[str, Picks]) -> dict[str, Picks]:
        """What the figures are compared with: their total, or an earlier year."""
        if self.show == "share":
            return picks | {dim: cube.axes[dim].pick(TOTAL) for dim in self.share_of}
        if self.base is not None:
            return picks | {"year": cube.axes["year"].pick(str(self.base))}
        previous: Picks = {year: (max(at - 1, 0),) for year, (at,) in picks["year"].items()}
        return picks | {"year": previous}


def _percent(part: Array, whole: Array) -> Array:
    """A percentage of nothing, or of a negative figure, does not exist."""
    return 100 * (part / np.where(whole > 0, whole, np.nan))


def share_dimensions(cube: Cube) -> list[str]:
    """The dimensions over which a share can be taken."""
    if cube.has_negatives:
        return []
    return [name for name, axis in cube.axes.items() if axis.summable and axis.total is not None]


def available(cube: Cube) -> list[str]:
    """The values of `show` that make sense for a table."""
    # The difference between two years' quantiles is not a quantile of the change.
    changes = _CHANGES if "year" in cube.axes and "quantile" not in cube.axes else ()
    return ["value", *(["share"] if share_dimensions(cube) else []), *changes]


def read_transform(cube: Cube, picks: Mapping[str, Picks], given: Mapping[str, str]) -> Transform:
    show = one_of("show", given.get("show", "value"), SHOW)
    for name, shows in _NEEDS.items():
        if name in given and show not in shows:
            raise SelectionError("bad_parameter", _STRAY, parameter=name, valid=shows)
    if show == "value":
        return Transform()
    if show not in (valid := available(cube)):
        words = {"table": cube.spec.label, "show": show}
        raise SelectionError("not_available", _CANNOT_SHOW, parameter="show", valid=valid, **words)
    if show == "share":
        return Transform(show, share_of=_share_of(cube, picks, given.get("share_of")))
    return Transform(show, base=_base(cube, given["base"]) if "base" in given else None)


def _share_of(cube: Cube, picks: Mapping[str, Picks], given: str | None) -> tuple[str, ...]:
    valid = share_dimensions(cube)
    if given is not None:
        return tuple(dict.fromkeys(one_of("share_of", d.strip(), valid) for d in given.split(",")))
    broken_down = [dim for dim in valid if list(picks[dim]) != [cube.axes[dim].total]]
    return ((broken_down or valid)[-1],)


def _base(cube: Cube, given: str) -> int:
    try:
        years = list(cube.axes["year"].pick(given))
    except SelectionError as error:
        error.parameter = "base"
        raise
    if len(years) != 1:
        raise SelectionError("bad_parameter", _ONE_BASE, parameter="base")
    return years[0]
