"""The `indicators` table, from whichever other tables a revision has."""

import numpy as np
import xarray as xr

from projections.ages import Array, age_group
from projections.analyses.arrays import total_over
from projections.analyses.projection.known_fertility import sex_ratio_at_birth
from projections.analysis import Analysis, Context, Tables, table
from projections.finishing import with_groups
from projections.indicators import Facts, indicator_values
from projections.methods.fertility import FERTILE_AGES
from projections.methods.life_table import RADIX
from projections.text import Text


def indicators(context: Context) -> Tables:
    if "population" not in context.tables:
        return {}
    population = with_groups(context.tables["population"], context.territory)
    values = indicator_values(_facts(context, population))
    values = {code: cells for code, cells in values.items() if np.isfinite(cells).any()}
    period = Text(
        "Age structure on the reference date; fertility and mortality by calendar year; growth "
        "and crude rates from one reference date to the next"
    )
    last_estimate = population.attrs["last_estimate"]
    if population["year"][-1] > last_estimate:
        # One year parts estimates from projections, but the base year's indicators hold both.
        period = Text(
            "{period}; in {year}, growth and crude rates are projected, like any unobserved rate"
        ).format(period=period, year=last_estimate)
    return {
        "indicators": table(
            "indicators",
            np.stack(list(values.values()), axis=-1),
            period=period,
            last_estimate=last_estimate,
            indicator=list(values),
            department=population["department"].values.tolist(),
            year=population["year"].values.tolist(),
        )
    }


def _facts(context: Context, population: xr.DataArray) -> Facts:
    years = population["year"].values
    cells = {"department": population["department"].values, "year": years}
    until_next = np.diff(years, append=np.nan)
    total = total_over(population, "sex", "age").values

    def own(name: str, **where: str) -> xr.DataArray | None:
        found = context.tables.get(name)
        return None if found is None else found.sel(where, drop=True).reindex(cells)

    def yearly(name: str) -> Array | float:
        if name not in context.tables:
            return np.nan
        events = with_groups(context.tables[name], context.territory).reindex(cells)
        return total_over(events, "sex", "age").values / until_next

    rates, tfr = own("fertility-rates"), own("indicators", indicator="tfr")
    lived, dying = (
        own("life-table", column="Lx", sex="female"),
        own("life-table", column="qx", age="0"),
    )
    from_birth = [(0, 0), (0, 0), (FERTILE_AGES.start, 0)]
    return Facts(
        population=population.values,
        ages=[age_group(str(label)) for label in population["age"].values],
        next_total=np.append(total[:, 1:], np.full((len(total), 1), np.nan), axis=1),
        step=until_next,
        births=yearly("births"),
        deaths=yearly("deaths"),
        net_migration=yearly("net-migration"),
        fertility=None if rates is None else np.pad(rates.values, from_birth),
        tfr=np.nan if tfr is None else tfr.values,
        female_years_lived=None
        if lived is None
        else lived.values[..., : FERTILE_AGES.stop] / RADIX,
        infant_qx=None if dying is None else dying.values,
        sex_ratio_at_birth=sex_ratio_at_birth(context, years),
    )


INDICATORS = Analysis(
    "indicators",
    Text("Indicators"),
    wanted=lambda settings: (
        settings.base_date is not None or settings.imported or settings.estimates is not None
    ),
    needs=lambda settings: [],
    compute=indicators,
)
