"""A projection's tables of fertility and mortality."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from projections.ages import Array, age_labels
from projections.analyses.projection.assembly import Assembly
from projections.analysis import Tables, table
from projections.arrays import overlay, to_single_ages
from projections.catalogue.dimensions import SEXES
from projections.catalogue.projection_tables import LIFE_TABLE_COLUMNS
from projections.labelled import labelled
from projections.methods import life_table
from projections.methods.fertility import FERTILE_AGES
from projections.methods.graduation import OLDEST, split_counts
from projections.methods.life_table import RADIX, LifeTable
from projections.observed import past_rates
from projections.observed.baseline import Baseline
from projections.text import Text
from projections.timeline import CALENDAR_YEAR, flow_period


def rate_tables(assembly: Assembly, population: xr.DataArray) -> Tables:
    baseline, base_year = assembly.baseline, assembly.baseline.timeline.base_year
    people = Pooling(baseline, population)
    known_rates, known_tfr = assembly.fertility.history()
    tables = fertility_tables(
        people,
        overlay(assembly.fertility_rates, known_rates),
        known_tfr,
        last_estimate=assembly.fertility.level.last_estimate(base_year),
        until=base_year,
    )
    if assembly.death_rates is None:
        return tables | _from_ratios(assembly)
    return tables | _from_rates(assembly, people)


class Pooling:
    """Rates of territories that are sums of departments, and the end of the departments' rows."""

    def __init__(self, baseline: Baseline, population: xr.DataArray) -> None:
        self.baseline, territory = baseline, baseline.context.territory
        self.sums = (
            {group.code: list(members) for group, members in territory.groups.items()}
            if baseline.departments
            else {}
        )
        if baseline.departments and baseline.settings.consistency == "sum":
            self.sums[baseline.country] = baseline.departments
        self.population = population.sel(department=baseline.regions).rename("projected")

    def publish(self, rates: xr.DataArray, **where: str) -> xr.DataArray:
        timeline = self.baseline.timeline
        rates = rates.where(
            (rates["department"] == self.baseline.country)
            | (rates["year"] <= timeline.department_horizon)
        )
        if not self.sums:
            return rates
        vital = self.baseline.rates_in(to_single_ages(self.population, split_counts))
        weights = vital.exposure(rates["year"].values, reach=1).sel(where, drop=True) + 1e-12
        for code, members in self.sums.items():
            own = weights.sel(department=members)
            pooled = (rates.sel(department=members) * own).sum(
                "department", skipna=False
            ) / own.sum("department", skipna=False)
            if code == self.baseline.country:
                pooled = pooled.where(pooled["year"] >= timeline.base_year)
            order = list(dict.fromkeys([*rates["department"].values.tolist(), code]))
            rates = overlay(pooled.expand_dims(department=[code]), rates).sel(department=order)
        return rates


def fertility_tables(
    people: Pooling, rates: xr.DataArray, tfr: xr.DataArray, *, last_estimate: int, until: int
) -> Tables:
    """With the past years before `until`. `indicators` has only the TFR, which more years have."""
    rates = people.publish(
        past_rates.fertility_rates(people.baseline, rates, tfr, until), sex="female"
    )
    tfr = overlay(rates.sum("age", skipna=False), tfr).expand_dims(indicator=["tfr"], axis=-1)
    rates = rates.isel(age=FERTILE_AGES).dropna("year", how="all")
    ages = [str(age) for age in rates["age"].values]
    return {
        "fertility-rates": _table(last_estimate, "fertility-rates", rates, age=ages),
        "indicators": _table(last_estimate, "indicators", tfr, indicator=["tfr"]),
    }


def mortality_tables(
    people: Pooling,
    rates: xr.DataArray,
    e0: xr.DataArray,
    *,
    last_estimate: int,
    until: int,
    standard: Array | None = None,
) -> Tables:
    """With the past years before `until`. `e0` is known for years that may have no table."""
    rates = people.publish(past_rates.death_rates(people.baseline, rates, e0, until, standard))
    exists = rates[..., 0].drop_vars("age").notnull()
    complete = life_table.from_rates(rates.fillna(0.1).values)
    e0 = overlay(exists.copy(data=complete.e0).where(exists), e0).dropna("year", how="all")
    published = complete.abridged(np.arange(people.baseline.settings.open_age + 1))
    del rates, complete
    return {
        "life-expectancy": _table(last_estimate, "life-expectancy", e0, sex=SEXES),
        "life-table": _life_table(last_estimate, published, exists),
    }


def _from_rates(assembly: Assembly, people: Pooling) -> Tables:
    baseline, mortality = assembly.baseline, assembly.survival.national
    assert mortality is not None
    coords = {
        "department": baseline.regions,
        "year": baseline.timeline.years,
        "sex": list(SEXES),
        "age": np.arange(OLDEST + 1),
    }
    base_year = baseline.timeline.base_year
    before = {"year": slice(None, base_year - 1)}
    given = None if mortality.given is None else mortality.given.sel(before)
    return mortality_tables(
        people,
        overlay(labelled(assembly.death_rates, coords), given),
        mortality.known_e0.sel(before),
        last_estimate=min(level.last_estimate(base_year) for level in mortality.levels.values()),
        until=base_year,
    )


def _from_ratios(assembly: Assembly) -> Tables:
    baseline, timeline = assembly.baseline, assembly.baseline.timeline
    lived = life_table.years_lived(assembly.model.survival.swapaxes(0, 1), timeline.step)
    e0 = xr.DataArray(
        lived.sum(axis=-1),
        {"department": baseline.regions, "year": timeline.starts, "sex": list(SEXES)},
    )
    e0 = e0.where(
        (e0["department"] == baseline.country) | (e0["year"] < timeline.department_horizon)
    )
    last = timeline.base_year - 1
    tables = {"life-expectancy": _table(last, "life-expectancy", e0, sex=SEXES)}
    if timeline.step == 1:
        baseline.report.note(
            Text(
                "The life tables were rebuilt from the survival ratios: years lived and life "
                "expectancy at birth are exact, and survivors are interpolated."
            )
        )
        tables["life-table"] = _life_table(last, life_table.from_years_lived(lived), e0.notnull())
    period = flow_period(timeline.base_date, timeline.step)
    return {name: array.assign_attrs(period=period) for name, array in tables.items()}


def _life_table(last_estimate: int, life: LifeTable, exists: xr.DataArray) -> xr.DataArray:
    # Filled a column at a time: this is the largest array of a run.
    columns = np.empty((*life.lx.shape, len(LIFE_TABLE_COLUMNS)))
    for index, name in enumerate(LIFE_TABLE_COLUMNS):
        columns[..., index] = getattr(life, name) * (1 if name in ("mx", "qx", "ex") else RADIX)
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
