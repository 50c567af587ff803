"""International migration in counts: arrivals and departures where they are given, else net."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from projections.ages import Array, age_group
from projections.analyses.projection.migration.international_net import (
    share_the_rest,
    typed_net,
    typed_path,
    typed_setting,
    yearly_net,
)
from projections.analyses.projection.migration.international_rates import covered_years
from projections.methods.consistency import share_out
from projections.naming import input_name, setting_name
from projections.observed.baseline import Baseline
from projections.observed.migration.international import (
    NET,
    RATES,
    SIDES,
    age_pattern,
    given_counts,
)
from projections.text import ProjectionError, Text, listed

_ROUNDING = 1.5
"""In persons: what three rounded figures can be out by."""


class Counts(NamedTuple):
    net: Array
    """By (calendar year, region, sex, single age)."""
    immigration: Array | None = None
    """The same, with NaN where only the net figure is known. None if nothing gross was given."""
    by_rates: np.ndarray | None = None
    """By (calendar year, region): whether emigration follows rates, which `net` leaves out."""
    claimed: Array | None = None
    """By (calendar year, region): a net total that was given beside rates, or NaN."""


def yearly_counts(baseline: Baseline, *, rates: bool = True) -> Counts:
    """An input prevails over a typed figure, and counts of emigrants over rates."""
    inputs = baseline.context.inputs
    typed = {side: _typed(baseline, side) for side in SIDES}
    rates, is_typed = rates and RATES in inputs, any(t is not None for t in typed.values())
    net = given_counts(baseline, NET)
    if not (rates or is_typed or any(side in inputs for side in SIDES)):
        return Counts(yearly_net(baseline, net))
    _refuse_typed_conflict(baseline, typed)
    given = {side: given_counts(baseline, side) for side in SIDES}
    has = {side: _is_given(given[side]) for side in SIDES}
    in_force = rates & (baseline.timeline.years < inputs.replaced_from.get(RATES, np.inf))
    has_net, covered = _is_given(net), covered_years(baseline) & in_force
    net_year = has_net.any(axis=1)
    gross_year = (has["immigration"] | has["emigration"]).any(axis=1) | covered
    gross_year |= ~net_year & (is_typed | (in_force & (not typed_net(baseline).any())))

    counted = has["emigration"] | has["emigration"][:, :1]
    reach = covered | (typed["emigration"] is None) | _is_timeless(baseline)
    by_rates = (gross_year & reach & in_force)[:, None] & ~counted
    rated = by_rates.any(axis=1)
    due = {"immigration": gross_year, "emigration": gross_year & ~rated}
    arrivals, departures = (_spread(baseline, s, given[s], typed[s], due[s]) for s in SIDES)
    if rates and not (rated & baseline.timeline.used).any():
        _say_rates_unused(baseline, counted)

    own = has["immigration"] | has["emigration"]
    own[:, 0] |= gross_year & is_typed
    own &= ~rated[:, None]
    _refuse_disagreement(baseline, net, arrivals, departures, own & has_net)
    finer = any(
        set(_detail(baseline, NET)) - set(_detail(baseline, s)) for s in SIDES if s in inputs
    )
    finer = finer or (bool(_detail(baseline, NET)) and not any(side in inputs for side in SIDES))
    # Years in which the net figure says something that the gross ones do not.
    by_net = ~gross_year | (~rated & (has_net & (~own | finer)).any(axis=1))
    claimed = np.where(rated[:, None], net.sum(axis=(2, 3)), np.nan)
    balance = arrivals - departures
    taken = own & ~(has_net & finer)
    net[taken] = balance[taken]
    if baseline.departments:
        net[:, 0] = np.where(np.isnan(net[:, 0]), net[:, 1:].sum(axis=1), net[:, 0])
    net[~by_net] = balance[~by_net]
    net = yearly_net(baseline, net, gross=bool(gross_year.any()))
    arrivals[by_net] = _around(net[by_net], arrivals[by_net], departures[by_net])
    arrivals[by_net[:, None] & ~own & np.reshape(net.any(axis=(1, 2, 3)), (-1, 1))] = np.nan
    return Counts(net, arrivals, by_rates if rates else None, claimed)


def _is_given(counts: Array) -> np.ndarray:
    """By (year, region)."""
    return np.isfinite(counts[..., 0, 0])


def _is_timeless(baseline: Baseline) -> bool:
    inputs = baseline.context.inputs
    return RATES in inputs and not inputs.members(RATES, "year")


def _detail(baseline: Baseline, kind: str) -> list[str]:
    return [dim for dim in ("sex", "age") if baseline.context.inputs.members(kind, dim)]


def _typed(baseline: Baseline, side: str) -> Array | None:
    settings, years = baseline.settings.migration, baseline.timeline.years
    if path := getattr(settings, f"{side}_path"):
        return typed_path(path, years)
    total = getattr(settings, f"{side}_total")
    return None if total is None else np.full(len(years), total)


def _around(net: Array, arrivals: Array, departures: Array) -> Array:
    """The arrivals, moved among sexes and ages as far as it takes for them to cover `net`."""
    cells = (*net.shape[:2], net.shape[2] * net.shape[3])
    least = np.maximum(net, 0).reshape(cells)
    spare = np.maximum(arrivals.reshape(cells).sum(axis=-1) - least.sum(axis=-1), 0)[..., None]
    both_ways = np.minimum(arrivals, departures).reshape(cells)
    return (least + share_out(spare, both_ways, axis=-1)).reshape(net.shape)


def _spread(
    baseline: Baseline, side: str, given: Array, typed: Array | None, due: np.ndarray
) -> Array:
    """One side's counts for every region. In the `due` years, the typed total fills in."""
    own, country = given[:, 1:], given[:, 0].copy()
    summed, lacking = np.nansum(own, axis=1), np.isnan(country[:, 0, 0])
    country[lacking] = summed[lacking]
    _say_what_is_lacking(baseline, side, given, typed, lacking & due & baseline.timeline.used)
    if typed is not None:
        more = (typed - summed.sum(axis=(1, 2))).clip(0) * lacking * due
        if more.any():
            country += more[:, None, None] * age_pattern(baseline.context, baseline.base.values[0])
    if not baseline.departments:
        return country[:, None]
    excess = (summed - country).clip(0).sum(axis=(1, 2))
    short = (country - summed).sum(axis=(1, 2)) * _is_given(own).all(axis=1)
    if (gaps := np.maximum(excess, short)).max() > len(baseline.departments):
        baseline.report.warn(
            Text(
                "In {name}, the departments do not add up to the country: {gap:,.0f} persons "
                "apart in {year}. They were made to, by sex and age."
            ),
            about=(side,),
            name=input_name(side),
            gap=float(gaps.max()),
            year=baseline.timeline.years[gaps.argmax()],
        )
    cut = np.divide(country, summed, out=np.ones_like(country), where=summed > country)
    parts = share_the_rest(baseline, own * cut[:, None], (country - summed).clip(0))
    return np.concatenate([country[:, None], parts], axis=1)


def _say_what_is_lacking(
    baseline: Baseline, side: str, given: Array, typed: Array | None, lacking: np.ndarray
) -> None:
    name, years = input_name(side), baseline.timeline.years
    if typed is None and lacking.any():
        partly = _is_given(given)[lacking].any(axis=1).all()
        words = (
            Text("{name} lacks the country and some departments in {years}. Those were given none.")
            if partly
            else Text(
                "{name} is not given for {years}, though the opposite flow is, so it was taken as "
                "zero. Give it, or type {setting}."
            )
        )
        baseline.report.warn(
            words,
            about=(side, f"migration.{side}_total"),
            name=name,
            years=listed(years[lacking], most=4),
            setting=setting_name(f"migration.{side}_total"),
        )
    elif typed is not None and not lacking.any():
        setting = typed_setting(baseline, side)
        baseline.report.warn(
            Text("{setting} was not used, since inputs give international migration every year."),
            about=(setting,),
            setting=setting_name(setting),
        )
    elif typed is not None and side in baseline.context.inputs:
        baseline.report.note(
            Text("{name} is not given for {years}. Those years take the typed hypothesis."),
            name=name,
            years=listed(years[lacking], most=4),
        )


def _say_rates_unused(baseline: Baseline, counted: np.ndarray) -> None:
    if not counted[baseline.timeline.used].any():
        raise ProjectionError(
            Text(
                "International migration is given both net and, in {name}, as rates, for every "
                "year. Keep one: with rates, give immigration in place of the net figure."
            ),
            name=input_name(RATES),
        )
    baseline.report.warn(
        Text("{name} was not used, since counts of emigrants are given for the same years."),
        about=(RATES, "emigration"),
        name=input_name(RATES),
    )


def _refuse_typed_conflict(baseline: Baseline, typed: Mapping[str, Array | None]) -> None:
    net, sides = typed_net(baseline), [side for side in SIDES if typed[side] is not None]
    if sides and net.any():
        arrivals, departures = (0 * net if (t := typed[side]) is None else t for side in SIDES)
        if (apart := (np.abs(arrivals - departures - net) > 0.5) & baseline.timeline.used).any():
            year = int(apart.argmax())
            raise ProjectionError(
                Text(
                    "For {year}, {net_setting} says {net:+,.0f}, but the typed immigration less "
                    "emigration is {balance:+,.0f}. Type the net figure or the gross ones."
                ),
                year=baseline.timeline.years[year],
                net_setting=setting_name(typed_setting(baseline, "net")),
                net=float(net[year]),
                balance=float(arrivals[year] - departures[year]),
            )


def _refuse_disagreement(
    baseline: Baseline, net: Array, arrivals: Array, departures: Array, both: np.ndarray
) -> None:
    """Compare in total, and by the sexes and age groups that all the inputs have."""
    both = both & baseline.timeline.used[:, None]
    if not both.any():
        return
    members, kinds = baseline.context.inputs.members, (NET, *SIDES)
    firsts = [{age_group(age).first for age in members(kind, "age")} for kind in kinds]
    starts = {0} | {first for first in set.intersection(*firsts) if first < net.shape[-1]}
    by_sex = all(members(kind, "sex") for kind in kinds)
    cells = np.add.reduceat([a[both] for a in (net, arrivals, departures)], sorted(starts), axis=-1)
    totals = cells.sum(axis=(2, 3), keepdims=True)
    for whole, level in ((True, totals), (False, cells if by_sex else cells.sum(2, keepdims=True))):
        beyond = np.abs(level[0] - level[1] + level[2]) - _ROUNDING - 1e-3 * (level[1] + level[2])
        if beyond.max() > 0:
            cell = np.unravel_index(beyond.argmax(), beyond.shape)
            year, region = np.argwhere(both)[cell[0]]
            place = baseline.names([baseline.regions[region]])
            if not whole:
                place = Text("{place} (in one sex or age group, from age {age})").format(
                    place=place, age=sorted(starts)[cell[2]]
                )
            raise disagreement(
                place, baseline.timeline.years[year], level[0][cell], (level[1] - level[2])[cell]
            )


def disagreement(place: Text, year: int, net: float, balance: float) -> ProjectionError:
    return ProjectionError(
        Text(
            "For {place} in {year}, {name} says {net:+,.0f}, but immigration less emigration is "
            "{balance:+,.0f}. Give the net figure or the gross ones, or make them agree."
        ),
        place=place,
        year=year,
        name=input_name(NET),
        net=float(net),
        balance=float(balance),
    )
