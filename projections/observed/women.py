"""The country's women, and their births, deaths and fertility, from whichever inputs have them."""

from collections.abc import Callable
from functools import partial

import xarray as xr

from projections.ages import Array
from projections.analysis import Context
from projections.arrays import (
    overlay,
    to_single_ages,
    total_over,
    with_country,
)
from projections.catalogue.dimensions import SEXES
from projections.methods import life_table
from projections.methods.graduation import OLDEST, complete_rates, repeat_rates, split_counts
from projections.naming import input_name
from projections.observed.fertility import sex_ratio_at_birth
from projections.observed.mortality.life_tables import complete_table
from projections.observed.registers import counts
from projections.observed.registers.omission import Omission, corrected
from projections.observed.vital_rates import VitalRates
from projections.text import ProjectionError, Text, listed
from projections.timeline import reference_offset


def residents(context: Context) -> VitalRates:
    """The country's women. They stand for the men too, so that a file may leave those out."""
    women, estimated = None, context.tables.get("population")
    if estimated is not None:
        estimated = estimated.sel(year=slice(estimated.attrs["last_estimate"]))
    for source in (estimated, context.inputs.get("population")):
        if source is not None:
            single = to_single_ages(source.reindex(sex=["female"]), split_counts)
            women = overlay(with_country(single, context.territory)[:1], women)
    if women is None or women.isnull().all():
        raise ProjectionError(
            Text("The lost births need the women of the whole country in the population.")
        )
    both = women.isel(sex=[0, 0]).assign_coords(sex=list(SEXES))
    return VitalRates(context, both, offset=reference_offset(context.settings), open_age=85)


def registered(context: Context) -> xr.DataArray:
    """All the births, by year, as registered. A register of girls alone has none."""
    births = _national(context, _births(context))
    return (
        births.reindex(sex=list(SEXES)).sum("sex", skipna=False) if "sex" in births.dims else births
    )


def girls_born(context: Context, own: Omission | None) -> xr.DataArray:
    """By year, with those not registered. `own` overrides the register's omission."""
    given = _births(context)
    births = _national(context, corrected(context, "births", given, given, own))
    if "sex" in births.dims:
        return births.reindex(sex=["female"]).sum("sex", min_count=1).dropna("year")
    return (births / (1 + sex_ratio_at_birth(context, births["year"].values))).dropna("year")


def _births(context: Context) -> xr.DataArray:
    context.inputs.require("births")
    births = counts.registered(context, "births")
    assert births is not None
    return counts.with_every_age(births, "births")


def _national(context: Context, births: xr.DataArray) -> xr.DataArray:
    return with_country(total_over(births, "age"), context.territory)[0]


def fertility_rates(context: Context, vital: VitalRates) -> xr.DataArray:
    """By (year, single age): as given, or from births by age of mother."""
    rates = vital.fertility_rates()
    if (given := context.inputs.get("fertility_rates")) is not None:
        country = given.reindex(department=[context.territory.code])
        rates = overlay(to_single_ages(country, repeat_rates), rates)
    if rates is None or rates.isnull().all():
        raise ProjectionError(
            Text(
                "The lost births need the country's fertility by age: give {rates}, or "
                "births by age of mother."
            ),
            rates=input_name("fertility_rates"),
        )
    return rates[0].dropna("year")


def death_rates(context: Context, vital: VitalRates) -> dict[int, Array]:
    """Women's complete rates by year: given, or else from deaths and the population."""
    rates = {}
    for year in [] if vital.deaths is None else vital.deaths["year"].values.tolist():
        if table := vital.life_table(context.territory.code, [year]):
            rates[year] = complete_rates(table)[1]
    sources = dict.fromkeys(rates, "deaths")
    readers: dict[str, Callable[..., life_table.LifeTable]] = {
        "death_probabilities": life_table.from_probabilities,
        "mortality_rates": life_table.from_rates,
    }
    for kind, build in readers.items():
        if (given := context.inputs.get(kind)) is not None:
            women = given.reindex(department=[context.territory.code], sex=["female"])[0, :, 0]
            complete = to_single_ages(
                women, partial(complete_table, build, "female"), OLDEST
            ).dropna("year")
            years = complete["year"].values.tolist()
            _warn_of_replaced(context, {y: sources[y] for y in years if y in sources}, kind)
            rates.update(zip(years, complete.values, strict=True))
            sources |= dict.fromkeys(years, kind)
    return dict(sorted(rates.items()))


def _warn_of_replaced(context: Context, sources: dict[int, str], other: str) -> None:
    if "population" in context.tables:  # The analysis that made it has its own use for them.
        return
    for kind in dict.fromkeys(sources.values()):
        context.report.warn(
            Text("In {name}, the figures of {years} were not used: {other} has the same tables."),
            about=[kind],
            name=input_name(kind),
            years=listed(year for year, source in sources.items() if source == kind),
            other=input_name(other),
        )
