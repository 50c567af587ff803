"""A projection's tables of fertility and mortality."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from projections.ages import Array, age_labels
from projections.analyses.arrays import overlay, to_single_ages
from projections.analyses.projection.assembly import Assembly
from projections.analyses.projection.ground import Ground
from projections.analyses.timeline import CALENDAR_YEAR, flow_period
from projections.analysis import Tables, table
from projections.catalogue.dimensions import SEXES
from projections.catalogue.projection_tables import LIFE_TABLE_COLUMNS
from projections.methods import life_table
from projections.methods.fertility import FERTILE_AGES
from projections.methods.graduation import OLDEST, split_counts
from projections.methods.life_table import RADIX, LifeTable
from projections.text import Text


def rate_tables(assembly: Assembly, population: xr.DataArray) -> Tables:
    """`indicators` holds only the TFR here, which some years have without their rates."""
    ground = assembly.ground
    people = _Pooling(ground, population)
    known_rates, known_tfr = assembly.fertility.history()
    fertility = people.publish(overlay(assembly.fertility_rates, known_rates), sex="female")
    tfr = overlay(fertility.sum("age", skipna=False), known_tfr)
    fertility = fertility.isel(age=FERTILE_AGES).dropna("year", how="all")
    last = assembly.fertility.level.last_estimate(ground.timeline.base_year)
    tables = {
        "fertility-rates": _table(
            last, "fertility-rates", fertility, age=[str(age) for age in fertility["age"].values]
        ),
        "indicators": _table(
            last, "indicators", tfr.expand_dims(indicator=["tfr"], axis=-1), indicator=["tfr"]
        ),
    }
    if assembly.death_rates is None:
        return tables | _from_ratios(assembly)
    return tables | _from_rates(assembly, people)


class _Pooling:
    """Rates of territories that are sums of departments, and the end of the departments' rows."""

    def __init__(self, ground: Ground, population: xr.DataArray) -> None:
        self.ground, territory = ground, ground.context.territory
        self.sums = (
            {group.code: list(members) for group, members in territory.groups.items()}
            if ground.departments
            else {}
        )
        if ground.departments and ground.settings.consistency == "sum":
            self.sums[ground.country] = ground.departments
        self.population = population.sel(department=ground.regions).rename("projected")

    def publish(self, rates: xr.DataArray, **where: str) -> xr.DataArray:
        timeline = self.ground.timeline
        rates = rates.where(
            (rates["department"] == self.ground.country)
            | (rates["year"] <= timeline.department_horizon)
        )
        if not self.sums:
            return rates
        observed = self.ground.observe(to_single_ages(self.population, split_counts))
        weights = observed.exposure(rates["year"].values, reach=1).sel(where, drop=True) + 1e-12
        for code, members in self.sums.items():
            own = weights.sel(department=members)
            pooled = (rates.sel(department=members) * own).sum(
                "department", skipna=False
            ) / own.sum("department", skipna=False)
            if code == self.ground.country:
                pooled = pooled.where(pooled["year"] >= timeline.base_year)
            order = list(dict.fromkeys([*rates["department"].values.tolist(), code]))
            rates = overlay(pooled.expand_dims(department=[code]), rates).sel(department=order)
        return rates


def _from_rates(assembly: Assembly, people: _Pooling) -> Tables:
    ground, mortality = assembly.ground, assembly.survival.national
    assert mortality is not None
    coords = {
        "department": ground.regions,
        "year": ground.timeline.years,
        "sex": list(SEXES),
        "age": np.arange(OLDEST + 1),
    }
    before = {"year": slice(None, ground.timeline.base_year - 1)}
    given = None if mortality.given is None else mortality.given.sel(before)
    rates = people.publish(overlay(xr.DataArray(assembly.death_rates, coords), given))
    exists = rates[..., 0].drop_vars("age").notnull()
    complete = life_table.from_rates(rates.fillna(0.1).values)
    e0 = overlay(exists.copy(data=complete.e0).where(exists), mortality.known_e0.sel(before))
    last = min(
        level.last_estimate(ground.timeline.base_year) for level in mortality.levels.values()
    )
    return {
        "life-expectancy": _table(last, "life-expectancy", e0.dropna("year", how="all"), sex=SEXES),
        "life-table": _life_table(
            last, complete.abridged(np.arange(ground.settings.open_age + 1)), exists
        ),
    }


def _from_ratios(assembly: Assembly) -> Tables:
    ground, timeline = assembly.ground, assembly.ground.timeline
    lived = life_table.years_lived(assembly.model.survival.swapaxes(0, 1), timeline.step)
    e0 = xr.DataArray(
        lived.sum(axis=-1),
        {"department": ground.regions, "year": timeline.starts, "sex": list(SEXES)},
    )
    e0 = e0.where((e0["department"] == ground.country) | (e0["year"] < timeline.department_horizon))
    last = timeline.base_year - 1
    tables = {"life-expectancy": _table(last, "life-expectancy", e0, sex=SEXES)}
    if timeline.step == 1:
        ground.report.note(
            Text(
                "The life tables were rebuilt from the survival ratios: years lived and life "
                "expectancy at birth are exact, and survivors are interpolated."
            )
        )
        tables["life-table"] = _life_table(last, life_table.from_years_lived(lived), e0.notnull())
    period = flow_period(timeline.base_date, timeline.step)
    return {name: array.assign_attrs(period=period) for name, array in tables.items()}


def _life_table(last_estimate: int, life: LifeTable, exists: xr.DataArray) -> xr.DataArray:
    columns: Array = np.stack(
        [
            getattr(life, name) * (1 if name in ("mx", "qx", "ex") else RADIX)
            for name in LIFE_TABLE_COLUMNS
        ],
        axis=-1,
    )
    columns[~exists.values] = np.nan
    return _table(
        last_estimate,
        "life-table",
        exists,
        columns,
        sex=SEXES,
        age=age_labels(columns.shape[-2] - 1),
        column=list(LIFE_TABLE_COLUMNS),
    )


def _table(
    last_estimate: int,
    name: str,
    array: xr.DataArray,
    values: Array | None = None,
    **members: Sequence,
) -> xr.DataArray:
    """A table over an array's departments and years, with its values unless others are given."""
    return table(
        name,
        array.values if values is None else values,
        last_estimate=last_estimate,
        period=CALENDAR_YEAR,
        department=array["department"].values.tolist(),
        year=array["year"].values.tolist(),
        **members,
    )
