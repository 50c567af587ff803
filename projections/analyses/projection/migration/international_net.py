"""International migrants by sex, age and department, and the net figure (INE 2014, 5, 9.2.3)."""

from collections.abc import Mapping
from typing import NoReturn

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analysis import Context
from projections.arrays import to_single_ages
from projections.catalogue.dimensions import SEXES
from projections.methods import migration
from projections.methods.consistency import share_out
from projections.methods.graduation import split_counts, split_evenly
from projections.naming import input_name, setting_name
from projections.observed.baseline import Baseline
from projections.text import ProjectionError, Text, listed


def yearly_net(baseline: Baseline, given: Array, *, gross: bool = False) -> Array:
    """Persons by (calendar year, region, sex, single age): those given, or else the hypothesis.

    With `gross`, some of the figures in `given` come from arrivals and departures.
    """
    totals, country = typed_net(baseline), given[:, 0].copy()
    lacking = np.isnan(country.sum(axis=(1, 2)))
    if "net_migration" in baseline.context.inputs or gross:
        _say_what_was_assumed(baseline, lacking, totals, gross=gross)
    country[lacking] = 0
    if totals[lacking].any():
        pattern = age_pattern(baseline.context, baseline.base.values[0])
        country[lacking] = totals[lacking, None, None] * pattern
    if not baseline.departments:
        return country[:, None]
    own = given[:, 1:]
    rest = country - np.nansum(own, axis=1)
    _warn_of_the_rest(baseline, own, rest)
    return np.concatenate([country[:, None], share_the_rest(baseline, own, rest)], axis=1)


def typed_net(baseline: Baseline) -> Array:
    settings, years = baseline.settings.migration, baseline.timeline.years
    if settings.net_path:
        return typed_path(settings.net_path, years)
    return np.full(len(years), settings.net_total)


def typed_path(points: Mapping[int, float], years: np.ndarray) -> Array:
    """Straight lines between the points, and level beyond them."""
    return np.interp(years, sorted(points), [points[year] for year in sorted(points)])


def share_the_rest(baseline: Baseline, own: Array, rest: Array) -> Array:
    """What departments do not give goes to those that give nothing, or else to all."""
    if np.abs(rest).max() <= 1e-6:
        return np.nan_to_num(own)
    weights = department_weights(baseline.context, baseline.base.values[1:])[..., None]
    takers = np.isnan(own) | np.isfinite(own).all(axis=1, keepdims=True)
    shares = share_out(np.ones(1), (weights + 1e-12) * takers, axis=1)
    return np.nan_to_num(own) + rest[:, None] * shares


def age_pattern(context: Context, population: Array) -> Array:
    """Shares of net migrants by (sex, single age), given or from the model schedule."""
    given = both_sexes(context, "migration_age_pattern")
    if given is None:
        mean_age = context.settings.migration.mean_age
        context.report.note(
            Text(
                "International migrants without ages follow a Rogers-Castro schedule with a mean "
                "age of {age:g}, half of each sex."
            ),
            age=mean_age,
        )
        return np.tile(
            migration.spread_by_mean_age(population.sum(axis=0), np.array(mean_age)) / 2, (2, 1)
        )
    pattern = (
        for_each_sex(to_single_ages(given, split_counts, population.shape[-1] - 1)).fillna(0).values
    )
    if not pattern.any():
        raise ProjectionError(Text("The ages of international migrants are all zero."))
    return pattern / pattern.sum()


def department_weights(context: Context, population: Array) -> Array:
    """Each department's share of the country's migrants, by (department, sex)."""
    given = both_sexes(context, "international_shares")
    if given is None:
        context.report.note(
            Text(
                "No shares of international migration were given, so departments share it by "
                "their population."
            )
        )
        weights = population.sum(axis=-1)
    else:
        weights = (
            for_each_sex(given)
            .reindex(department=context.territory.codes)
            .transpose("department", "sex")
            .fillna(0)
            .values
        )
    return share_out(np.ones(1), weights, axis=0)


def both_sexes(context: Context, kind: str) -> xr.DataArray | None:
    """An input on migrants. One sex alone is more often half a file than a hypothesis."""
    given = context.inputs.get(kind)
    if given is not None and given.sizes.get("sex") == 1:
        refuse_one_sex(kind)
    return given


def refuse_one_sex(kind: str) -> NoReturn:
    raise ProjectionError(
        Text("{name} has only one sex. Give both, with zeros if that is what you mean."),
        name=input_name(kind),
    )


def for_each_sex(array: xr.DataArray) -> xr.DataArray:
    """The array by sex: repeated for both, if it has no such dimension."""
    if "sex" in array.dims:
        return array.reindex(sex=list(SEXES))
    return array.expand_dims(sex=list(SEXES), axis=array.ndim - ("age" in array.dims))


def given_counts(baseline: Baseline, kind: str) -> Array:
    """By (year, region, sex, single age), with NaN where nothing is given."""
    base = baseline.base.values
    given = both_sexes(baseline.context, kind)
    if given is None:
        return np.full((len(baseline.timeline.years), *base.shape), np.nan)
    places = [baseline.country, *baseline.context.territory.codes]
    given = given.reindex(department=places, year=baseline.timeline.years).transpose("year", ...)
    if "age" in given.dims:
        single = for_each_sex(to_single_ages(given, split_evenly)).values / (
            1 if "sex" in given.dims else 2
        )
    elif "sex" in given.dims:
        single = given.values[..., None] * share_out(
            np.ones(1), age_pattern(baseline.context, base[0]), axis=-1
        )
    else:
        single = given.values[..., None, None] * age_pattern(baseline.context, base[0])
    absent = np.isnan(single).all(axis=(2, 3), keepdims=True)
    single = np.where(absent, np.nan, np.nan_to_num(single))
    single[:, 0] = np.where(np.isnan(single[:, 0]), single[:, 1:].sum(axis=1), single[:, 0])
    return single[:, : len(baseline.regions)]


def _warn_of_the_rest(baseline: Baseline, own: Array, rest: Array) -> None:
    totals = np.where(np.isfinite(own).any(axis=(1, 2, 3)), rest.sum(axis=(1, 2)), 0)
    if np.abs(totals).max() > len(baseline.departments):  # More than their rounding.
        worst = np.abs(totals).argmax()
        baseline.report.warn(
            Text(
                "The departments' net international migration does not add up to the country's. "
                "The difference ({rest:+,.0f} in {year}) went to the departments with no figure, "
                "or to all if each has one."
            ),
            rest=float(totals[worst]),
            year=baseline.timeline.years[worst],
        )


def _say_what_was_assumed(
    baseline: Baseline, lacking: np.ndarray, totals: Array, *, gross: bool
) -> None:
    used = baseline.timeline.used
    if gross and (lacking & used).any() and not totals.any():
        baseline.report.warn(
            Text(
                "No international migration is given for {years}, so there is none in those "
                "years. Give it, or type a hypothesis."
            ),
            about=("immigration", "emigration"),
            years=listed(baseline.timeline.years[lacking & used], most=4),
        )
    elif (lacking & used).any():
        baseline.report.note(
            Text(
                "Net migration is not given for {years}. Those years take the hypothesis, which "
                "starts at {total:,.0f} a year."
            ),
            years=listed(baseline.timeline.years[lacking & used], most=4),
            total=float(totals[lacking & used][0]),
        )
    elif totals.any() and gross:
        setting = f"migration.net_{'path' if baseline.settings.migration.net_path else 'total'}"
        baseline.report.warn(
            Text("{setting} was not used, since immigration and emigration cover every year."),
            about=(setting,),
            setting=setting_name(setting),
        )
    elif totals.any():
        baseline.report.warn(
            Text(
                "Net migration is given for every year, so the hypothesis of a yearly total was "
                "not used."
            )
        )
