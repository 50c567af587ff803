"""A table of counts in whole persons, rounded once and whole so that every request agrees."""

from collections.abc import Mapping

import numpy as np

from portal.tables.axes import Axis, TerritoryAxis
from portal.tables.rounding import Places, Rest, round_together
from projections.ages import Array

_NOISE = 7
"""Decimals beyond these are the machine's, and must not decide a close call."""
_SAME_TOTAL = 0.02
_OWN = ("department", "sex", "age")


def in_persons(values: Array, axes: Mapping[str, Axis]) -> Array:
    """Totals that are stored, such as the country's, become the sums of their rounded parts."""
    dims = list(axes)
    parts = [dim for dim in dims if axes[dim].summable and dim not in _OWN]
    batches = [dim for dim in dims if not axes[dim].summable]
    order = [dims.index(d) for d in (*parts, *batches, *(d for d in _OWN if d in dims))]
    arranged = values.transpose(order)
    sizes = [len(axes[dim].stored) if dim in dims else 1 for dim in _OWN]
    count = int(np.prod(arranged.shape[: len(parts)]))
    exact = arranged.reshape(count, -1, *sizes)
    rounded = _places(np.nan_to_num(exact), axes.get("department"))
    # Adding zero takes the sign off −0.
    rounded = np.where(np.isnan(exact), np.nan, rounded + 0.0)
    return rounded.reshape(arranged.shape).transpose(np.argsort(order))


def _places(exact: Array, axis: Axis | None) -> Array:
    """By part, batch, place, sex and age."""
    if not isinstance(axis, TerritoryAxis):
        return _parts(exact, [np.arange(1)])
    codes = [code for code in axis.departments if code in axis.positions]
    at = {code: position for position, code in enumerate(codes)}
    wholes = {
        code: np.array(
            [at[m] for m in axis.attrs.get("groups", {}).get(code, codes) if m in at], int
        )
        for code in axis.stored
        if code not in at
    }
    rounded, own = np.zeros_like(exact), [axis.positions[code] for code in codes]
    if codes:
        sets = {tuple(sorted(m.tolist())) for m in wholes.values() if 1 < len(m) < len(codes)}
        nested = [np.array(members) for members in sorted(sets, key=lambda m: (len(m), m))]
        rounded[:, :, own] = _parts(exact[:, :, own], [*nested, np.arange(len(codes))])
    for code, members in wholes.items():
        here, inside = axis.positions[code], np.array(own, int)[members]
        rounded[:, :, here] = rounded[:, :, inside].sum(axis=2)
        gap = (exact[:, :, inside].sum(axis=2) - exact[:, :, here]).cumsum(axis=-1)
        # Past the departments' horizon, or where imported figures never did add up.
        apart = np.flatnonzero(np.abs(gap).max(axis=(0, 2, 3)) > _SAME_TOTAL)
        alone = exact[:, :, here : here + 1][:, apart]
        rounded[:, apart, here] = _parts(alone, [np.arange(1)])[:, :, 0]
    return rounded


def _parts(exact: Array, sets: list[Places]) -> Array:
    """The whole first, so that areas add up to the population as its own table rounds it."""
    left = round_together(exact.sum(axis=0).round(_NOISE), sets)
    rounded = np.empty_like(exact)
    for part in range(len(exact) - 1):
        rest = Rest(exact[part + 1 :].sum(axis=0).round(_NOISE), left)
        rounded[part] = round_together(exact[part].round(_NOISE), sets, rest)
        left = left - rounded[part]
    rounded[-1] = left
    return rounded
