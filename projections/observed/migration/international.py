"""International migration as given: counts, rates, and its ages and departments."""

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array
from projections.analysis import Context
from projections.arrays import NOTHING, known_values, to_single_ages, total_over, with_country
from projections.catalogue.projection_inputs import WIDEST_INTERVAL
from projections.methods import migration
from projections.methods.consistency import share_out
from projections.methods.graduation import repeat_rates, split_counts, split_evenly
from projections.methods.interpolation import between
from projections.naming import input_name
from projections.observed.baseline import Baseline
from projections.observed.migration.by_sex import both_sexes, for_each_sex
from projections.text import ProjectionError, Text, spans

NET, SIDES = "net_migration", ("immigration", "emigration")
RATES = "international_emigration_rates"
_TYPED = [f"{side}_{form}" for side in ("net", *SIDES) for form in ("total", "path")]


def given_counts(baseline: Baseline, kind: str) -> Array:
    """By (year, region, sex, single age), with NaN where nothing is given."""
    base = baseline.base.values
    given = both_sexes(baseline.context, kind)
    if given is None:
        return np.full((len(baseline.timeline.years), *base.shape), np.nan)
    places = [baseline.country, *baseline.context.territory.codes]
    given = _with_years_between(baseline.context, kind, given)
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


def years_between(context: Context, kind: str) -> list[int]:
    """The years that an input skips if it is a sample, such as every fifth year's figure.

    None where a typed hypothesis or another input is there to fill them.
    """
    inputs, settings = context.inputs, context.settings
    years = np.array(sorted(inputs.members(kind, "year")), dtype=int)
    gaps, is_round = np.diff(years), years % 5 == 0
    is_regular = is_round[:-1] & is_round[1:]
    is_regular[1:] |= gaps[1:] == gaps[:-1]
    is_regular &= (gaps > 1) & (gaps <= WIDEST_INTERVAL)
    if not is_regular.any() or any(getattr(settings.migration, key) for key in _TYPED):
        return []
    # A hypothesis's last year stands for its interval, as it does where the file has periods.
    is_ahead = settings.base_date is not None and years[-1] > settings.base_date.year
    stop = years[-1] + (gaps[-1] if is_ahead and is_regular[-1] else 0)
    skipped = set(range(years[0], min(stop, inputs.replaced_from.get(kind, stop)))) - set(years)
    rivals = SIDES if kind == NET else (NET,)
    if (RATES in inputs and kind != "immigration") or any(
        skipped & inputs.members(other, "year") for other in rivals
    ):
        return []
    return sorted(skipped)


def _with_years_between(context: Context, kind: str, given: xr.DataArray) -> xr.DataArray:
    if not (skipped := years_between(context, kind)):
        return given
    context.report.note(
        Text(
            "{name} skips years at regular intervals. Each figure was taken for one year, and "
            "these lie on straight lines between them: {years}."
        ),
        name=input_name(kind),
        years=spans(skipped),
    )
    by_year, years = given.transpose("year", ...), given["year"].values
    every = np.union1d(years, skipped)
    # A cell is filled only between two years that both have it.
    is_known = between(np.isfinite(by_year.values), years, every) > 1 - 1e-9
    values = np.where(is_known, between(np.nan_to_num(by_year.values), years, every), np.nan)
    return by_year.reindex(year=every).copy(data=values).transpose(*given.dims)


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


def emigration_rates(baseline: Baseline) -> Array:
    """In straight lines between the years given, level beyond, and NaN for a region without."""
    years = baseline.timeline.years
    given = both_sexes(baseline.context, RATES)
    assert given is not None
    if "year" not in given.dims:
        given = given.expand_dims(year=years[:1], axis=1)
    elif given["year"].max() < (last := years[baseline.timeline.used][-1]):
        baseline.report.note(
            Text("Rates of emigration abroad stay as in {year} until {last}."),
            year=int(given["year"].max()),
            last=last,
        )
    single = baseline.by_region(for_each_sex(to_single_ages(given, repeat_rates))).values
    yearly = np.full((len(years), *baseline.base.shape), np.nan)
    for region, sex in np.ndindex(len(single), 2):
        rows = single[region, :, sex]
        if (known := np.isfinite(rows[:, 0])).any():
            yearly[:, region, sex] = between(rows[known], given["year"].values[known], years)
    return yearly


def net_rates(context: Context) -> pd.Series:
    """The country's past net migrants per 1,000, by year."""
    return known_values(context.inputs.get("net_migration_per_thousand"))


def net_totals(context: Context) -> pd.Series:
    """The country's given net migrants, by year: its own rows, or else its departments'."""
    if (given := context.inputs.get(NET)) is None:
        return NOTHING
    return known_values(with_country(total_over(given, "sex", "age"), context.territory)[0])
