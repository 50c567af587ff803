"""Net international migration for every region and step (INE 2014, section 5 and 9.2.3)."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.arrays import to_single_ages
from projections.analyses.projection.ground import Ground
from projections.analysis import Context
from projections.catalogue.dimensions import SEXES
from projections.methods import migration
from projections.methods.consistency import share_out
from projections.methods.graduation import split_counts, split_evenly
from projections.text import ProjectionError, Text, listed


def net_migration(ground: Ground) -> Array:
    """Persons by (step, region, sex, age group)."""
    years, settings = ground.timeline.years, ground.settings.migration
    base = ground.base.values
    totals = np.full(len(years), settings.net_total)
    if settings.net_path:
        totals = np.interp(
            years, sorted(settings.net_path), [v for _, v in sorted(settings.net_path.items())]
        )
    given = _given(ground)
    country = np.where(
        np.isnan(given[:, 0]),
        given[:, 1:].sum(axis=1) if ground.departments else np.nan,
        given[:, 0],
    )
    lacking = np.isnan(country.sum(axis=(1, 2)))
    if "net_migration" in ground.context.inputs:
        _say_what_was_assumed(ground, lacking, totals)
    country[lacking] = 0
    if totals[lacking].any():
        country[lacking] = totals[lacking, None, None] * age_pattern(ground.context, base[0])
    regions = country[:, None]
    if ground.departments:
        own = given[:, 1:]
        rest = country - np.nansum(own, axis=1)
        shares = np.zeros(own.shape)
        if np.abs(rest).max() > 1e-6:
            weights = department_weights(ground.context, base[1:])[..., None]
            # What departments do not give goes to those that give nothing, or else to all.
            takers = np.isnan(own) | np.isfinite(own).all(axis=1, keepdims=True)
            shares = share_out(np.ones(1), (weights + 1e-12) * takers, axis=1)
        regions = np.concatenate([regions, np.nan_to_num(own) + rest[:, None] * shares], axis=1)
    return ground.in_groups(ground.timeline.over_steps(regions))


def age_pattern(context: Context, population: Array) -> Array:
    """Shares of net migrants by (sex, single age), given or from the model schedule."""
    given = context.inputs.get("migration_age_pattern")
    if given is None:
        mean_age = context.settings.migration.mean_age
        context.report.note(
            Text(
                "International migrants without ages follow a Rogers-Castro schedule with a mean "
                "age of {age:g}, half of each sex.",
                "Los migrantes internacionales sin edades siguen un patrón de Rogers-Castro con "
                "edad media de {age:g} años, la mitad de cada sexo.",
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
        raise ProjectionError(
            Text(
                "The ages of international migrants are all zero.",
                "Las edades de los migrantes internacionales son todas cero.",
            )
        )
    return pattern / pattern.sum()


def department_weights(context: Context, population: Array) -> Array:
    """Each department's share of the country's migrants, by (department, sex)."""
    given = context.inputs.get("international_shares")
    if given is None:
        context.report.note(
            Text(
                "No shares of international migration were given, so departments share it by "
                "their population.",
                "No se aportaron pesos de la migración internacional, así que los departamentos "
                "la reparten según su población.",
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


def for_each_sex(array: xr.DataArray) -> xr.DataArray:
    """The array by sex: repeated for both, if it has no such dimension."""
    if "sex" in array.dims:
        return array.reindex(sex=list(SEXES))
    return array.expand_dims(sex=list(SEXES), axis=array.ndim - ("age" in array.dims))


def _given(ground: Ground) -> Array:
    """By (year, region, sex, single age), with NaN where nothing is given."""
    base = ground.base.values
    given = ground.context.inputs.get("net_migration")
    if given is None:
        return np.full((len(ground.timeline.years), *base.shape), np.nan)
    if not ground.departments and ground.country not in given["department"]:
        given = given.sum("department", min_count=1).expand_dims(department=[ground.country])
    given = (
        ground.by_region(given)
        .reindex(year=ground.timeline.years)
        .transpose("year", "department", ...)
    )
    if "age" in given.dims:
        single = for_each_sex(to_single_ages(given, split_evenly)).values / (
            1 if "sex" in given.dims else 2
        )
    elif "sex" in given.dims:
        single = given.values[..., None] * share_out(
            np.ones(1), age_pattern(ground.context, base[0]), axis=-1
        )
    else:
        single = given.values[..., None, None] * age_pattern(ground.context, base[0])
    absent = np.isnan(single).all(axis=(2, 3), keepdims=True)
    return np.where(absent, np.nan, np.nan_to_num(single))


def _say_what_was_assumed(ground: Ground, lacking: np.ndarray, totals: Array) -> None:
    used = ground.timeline.overlap.any(axis=0)
    if (lacking & used).any():
        ground.report.note(
            Text(
                "Net migration is not given for {years}. Those years take the hypothesis, which "
                "starts at {total:,.0f} a year.",
                "El saldo migratorio no está dado para {years}. Esos años toman la hipótesis, que "
                "empieza en {total:,.0f} por año.",
            ),
            years=listed(ground.timeline.years[lacking & used], most=4),
            total=float(totals[lacking & used][0]),
        )
    elif totals.any():
        ground.report.warn(
            Text(
                "Net migration is given for every year, so the hypothesis of a yearly total was "
                "not used.",
                "El saldo migratorio está dado para todos los años, así que no se usó la "
                "hipótesis de un saldo anual.",
            )
        )
