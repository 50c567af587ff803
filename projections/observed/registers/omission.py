"""Add the births and deaths that a register missed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array, age_group, sum_ages
from projections.analysis import Context
from projections.arrays import Split, to_single_ages, total_over, with_country
from projections.catalogue.dimensions import AGE, DEPARTMENT, SEX, SEXES, TOTAL
from projections.methods.consistency import share_out
from projections.methods.fertility import split_births
from projections.methods.graduation import OLDEST, split_deaths
from projections.methods.interpolation import between, completeness
from projections.naming import input_name, setting_name
from projections.observed.registers.joining import by_age
from projections.text import ProjectionError, Text, spans

Omission = Mapping[int, float]
"""The percentage missed, in a few years."""

_NAMES = {"births": "birth_omission", "deaths": "death_omission"}
"""Of the setting, and of the input that gives it in detail."""
_SPLITS: dict[str, Split] = {"births": split_births, "deaths": split_deaths}


def overall(context: Context, kind: str, years: np.ndarray, own: Omission | None = None) -> Array:
    """The share of each year's events that was registered, as the settings have it."""
    if not own and (released := _of_the_estimates(context, kind)):
        return completeness(released, years)
    omission = own or getattr(context.settings.registers, _NAMES[kind])
    return np.where(_is_supposed(context, kind, years), 1, completeness(omission, years))


def corrected(
    context: Context,
    kind: str,
    counts: xr.DataArray,
    register: xr.DataArray | None,
    own: Omission | None = None,
) -> xr.DataArray:
    """Any counts by year, with those missed. `register` weighs the detail that they lack."""
    years = counts["year"]
    if own or _of_the_estimates(context, kind) or _NAMES[kind] not in context.inputs:
        share = overall(context, kind, years.values, own)
        return (counts / years.copy(data=share)).rename(counts.name)
    basis = counts if register is None else register
    _refuse_finer_detail(context, kind, basis)
    weights = _events_in_detail(context, kind, basis).reindex(year=years.values, method="nearest")
    occurred = weights / _in_detail(context, kind, weights)
    factors = _added_up(context, occurred, counts) / _added_up(context, weights, counts)
    return (counts * factors).rename(counts.name)


def own_omission(context: Context, section: str) -> Omission | None:
    """The omission of births that one analysis takes instead of the revision's, if any."""
    own, path = getattr(context.settings, section).birth_omission, f"{section}.birth_omission"
    if own and (published := context.tables.get("annual-births")) is not None:
        years = published["year"].values
        years = years[np.isin(years, [*context.inputs.members("births", "year")])]
        shares = [overall(context, "births", years, one) for one in (own, None)]
        if len(apart := years[~np.isclose(shares[0], shares[1])]):
            context.report.warn(
                Text(
                    "{setting} counts only in its own analysis, so the tables disagree on the "
                    "births of {years}. Move it to {shared}."
                ),
                about=(path, "registers.birth_omission"),
                setting=setting_name(path),
                years=spans(apart.tolist()),
                shared=setting_name("registers.birth_omission"),
            )
    return own or None


def _of_the_estimates(context: Context, kind: str) -> Omission | None:
    return getattr(context.settings.estimates, _NAMES[kind], None)


def _is_supposed(context: Context, kind: str, years: np.ndarray) -> np.ndarray:
    """A scenario's own years are hypotheses of all the events, and stay as given."""
    return np.asarray(years) >= context.inputs.supposed_from.get(kind, np.inf)


def _in_detail(context: Context, kind: str, like: xr.DataArray) -> Array:
    """The share registered, by (department, year, sex, single age). The narrowest row counts."""
    territory, years = context.territory, like["year"].values
    rows = context.inputs.frame(_NAMES[kind])
    anywhere = {"department": territory.code, "year": 0, "sex": TOTAL, "age": "0+"}
    rows = rows.assign(**{dim: every for dim, every in anywhere.items() if dim not in rows})
    places, rules = like.indexes["department"], []
    members = {group.code: codes for group, codes in territory.groups.items()}
    members[territory.code] = tuple(places)
    for (code, sex, age), own in rows.groupby(["department", "sex", "age"]):
        group = age_group(age)
        cells = (
            np.flatnonzero(places.isin(members.get(code, [code]))),
            np.arange(len(years)),
            np.flatnonzero([sex in (one, TOTAL) for one in SEXES]),
            np.arange(OLDEST + 1)[group.first : group.stop],
        )
        rules.append(
            (cells, completeness(dict(zip(own["year"], own["value"], strict=True)), years))
        )
    shares = np.broadcast_to(overall(context, kind, years)[:, None, None], like.shape).copy()
    for cells, share in sorted(rules, key=lambda rule: [-len(rule[0][at]) for at in (0, 3, 2)]):
        shares[np.ix_(*cells)] = share[:, None, None]
    shares[:, _is_supposed(context, kind, years)] = 1
    return shares


def _refuse_finer_detail(context: Context, kind: str, register: xr.DataArray) -> None:
    name, country = _NAMES[kind], context.territory.code
    for dimension, everything in ((DEPARTMENT, country), (SEX, TOTAL), (AGE, "0+")):
        given = set(register.indexes.get(dimension.name, pd.Index([]))) - {everything}
        if context.inputs.members(name, dimension.name) - {everything} and not given:
            raise ProjectionError(
                Text(
                    "{name} is by “{dimension}”, but no year of {register} is, so its figures "
                    "cannot be weighted. Give the register that detail, or the omission less."
                ),
                name=input_name(name),
                dimension=dimension.label,
                register=input_name(kind),
            )


def _events_in_detail(context: Context, kind: str, register: xr.DataArray) -> xr.DataArray:
    """By (department or else the country, year, sex, single age), with no cell empty.

    A row without ages takes the country's, and a missing row that of its nearest years.
    """
    territory = context.territory
    register = total_over(register, "month")
    if "department" not in register.dims:
        register = register.expand_dims(department=[territory.code])
    if "sex" not in register.dims:
        register = register.expand_dims(sex=list(SEXES))
    register = register.transpose("department", "year", "sex", ...).reindex(sex=list(SEXES))
    totals, years = with_country(total_over(register, "age"), territory), register["year"].values
    single = np.full((*totals.shape, OLDEST + 1), np.nan)
    if "age" in (aged := by_age(register)).dims:
        single = with_country(to_single_ages(aged, _SPLITS[kind]), territory).values

    def filled(rows: Array) -> Array:
        known = np.isfinite(rows).reshape(len(rows), -1).all(axis=1)
        return between(rows[known], years[known], years) if known.any() else np.ones(rows.shape)

    pattern = share_out(np.ones(1), filled(single[0]), axis=-1)
    sizes = np.stack([filled(rows) for rows in totals.values])
    events = np.where(np.isnan(single), sizes[..., None] * pattern, single) + 1e-9
    coords = {dim: totals[dim].values for dim in totals.dims} | {"age": np.arange(OLDEST + 1)}
    return xr.DataArray(events, coords)[slice(1, None) if totals[1:].notnull().any() else slice(1)]


def _added_up(context: Context, events: xr.DataArray, like: xr.DataArray) -> xr.DataArray:
    """Events in full detail, added into the cells of some counts."""
    events = with_country(events, context.territory)
    if "age" in like.dims:
        groups = [age_group(label) for label in like["age"].values.tolist()]
        groups = [group._replace(first=min(group.first, OLDEST)) for group in groups]
        grouped = sum_ages(events.values, groups)
        events = (
            events.isel(age=[0] * len(groups)).copy(data=grouped).assign_coords(age=like["age"])
        )
    events = events if "department" in like.dims else events.isel(department=0, drop=True)
    events = total_over(events, *({"sex", "age"} - set(like.dims)))
    return events.reindex_like(like)
