"""The last step before tables leave the engine: groups of territories, names, and a final guard."""

import numpy as np
import xarray as xr

from projections.analysis import Tables
from projections.basis import Basis, projected_after
from projections.catalogue.registry import TABLES
from projections.indicators import INDICATORS
from projections.territory import Territory
from projections.text import ProjectionError, Text

_NEVER_NEGATIVE = (
    "population",
    "annual-births",
    "annual-deaths",
    "births",
    "deaths",
    "fertility-rates",
    "life-table",
    "school-age",
    "population-by-area",
)


def finish(tables: Tables, territory: Territory) -> Tables:
    """Tables in the catalogue's order, each able to stand alone.

    Their attributes are plain JSON: `last_estimate`, `period`, `country`, `basis` (which
    `Basis.of` reads), `names` (of every
    territory, by code) and `groups` (the members of each). A table of means by sex may have
    `boys`, their share of each year's births, which weights the sexes when a total is asked for.
    One of measures may have `last_estimates`, for those that are estimates for longer than it is.
    """
    if "indicators" in tables:
        marked = tables["indicators"].assign_attrs(last_estimates=_last_estimates(tables))
        tables = tables | {"indicators": marked}
    return {
        name: _finished(name, tables[name], territory)
        for name in sorted(tables, key=list(TABLES).index)
    }


def _last_estimates(tables: Tables) -> dict[str, int]:
    """The indicators that follow a register which runs past the base, with its last year."""
    base, births, deaths = (
        (name in tables and tables[name].attrs.get("last_estimate")) or 0
        for name in ("indicators", "fertility-rates", "life-table")
    )
    until = {"births": births, "deaths": deaths}
    last = {
        code: min((until[r] for r in one.registers), default=0) for code, one in INDICATORS.items()
    }
    return {code: int(year) for code, year in last.items() if year > base > 0}


def with_groups(counts: xr.DataArray, territory: Territory) -> xr.DataArray:
    """Append the sum for each group of territories whose members are all there."""
    present = set(counts["department"].values)
    sums = [
        counts.sel(department=list(members))
        .sum("department", skipna=False)
        .expand_dims(department=[group.code])
        for group, members in territory.groups.items()
        if group.code not in present and present.issuperset(members)
    ]
    return xr.concat([counts, *sums], "department", combine_attrs="override") if sums else counts


def _finished(name: str, table: xr.DataArray, territory: Territory) -> xr.DataArray:
    spec = TABLES[name]
    if spec.additive and "department" in spec.dims:
        table = with_groups(table, territory)
    table = table.transpose(*spec.dims).astype(float).rename(name)
    if np.isinf(table.values).any() or (name in _NEVER_NEGATIVE and (table.values < 0).any()):
        raise ProjectionError(
            Text(
                "The table “{table}” came out with negative or infinite figures, so nothing was "
                "kept."
            ),
            table=spec.label,
        )
    period = table.attrs.get("period")
    optional = {key: table.attrs[key] for key in ("boys", "last_estimates") if table.attrs.get(key)}
    basis = Basis.of(table) or Basis(projected_after(table))
    table.attrs = {
        "basis": basis.for_table(table, territory).as_plain(),
        "last_estimate": table.attrs.get("last_estimate"),
        "period": list(period) if period else None,
        "country": territory.code,
        "names": territory.names,
        "groups": {group.code: list(members) for group, members in territory.groups.items()},
    } | optional
    return table
