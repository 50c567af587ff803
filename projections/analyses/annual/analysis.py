"""The calendar-year tables as an analysis of a revision."""

from dataclasses import replace

import numpy as np
import xarray as xr

from projections.analyses.annual.events import Events
from projections.analyses.projection.rate_tables import Pooling, fertility_tables, mortality_tables
from projections.analysis import Analysis, Context, Need, Tables
from projections.catalogue.dimensions import SEXES
from projections.methods.fertility import pattern_of
from projections.methods.graduation import OLDEST, complete_rates
from projections.observed.baseline import Baseline
from projections.observed.fertility import known_rates, known_tfr
from projections.observed.mortality import life_tables
from projections.report import Report
from projections.settings import Settings
from projections.text import ProjectionError, Text
from projections.timeline import reference_date, reference_offset

_RATES = {"births": ("fertility-rates",), "deaths": ("life-table", "life-expectancy")}


def annual(context: Context) -> Tables:
    tables = {} if context.settings.base_date else _rates_of_estimates(context)
    offset = reference_offset(context.settings)
    events = Events(context, context.tables | tables, offset)
    tables |= events.births() | events.deaths()
    return tables | _marked(events, context.tables | tables)


def _marked(events: Events, tables: Tables) -> Tables:
    """The tables that follow the registers, with their registered years as estimates."""
    marked, settings = {}, events.context.settings
    for kind, last in events.registered_until.items():
        names = (f"annual-{kind}", *_RATES[kind])
        until = {name: last for name in names if name in tables}
        if kind == "deaths" and "survival_ratios" in events.context.inputs:
            until = {names[0]: last}  # The life tables are then those of the ratios.
        if kind in tables and settings.base_date:
            until[kind] = last + (events.offset == 0) - settings.step
        for name, year in until.items():
            own = tables[name]["year"].values
            if own[own <= year].max(initial=0) > tables[name].attrs["last_estimate"]:
                marked[name] = tables[name].assign_attrs(last_estimate=int(own[own <= year].max()))
    return marked


def _rates_of_estimates(context: Context) -> Tables:
    """Fertility rates and life tables, for a revision that projects nothing."""
    population = context.tables["population"]
    last = int(population["year"][-1])
    span = {"base_date": reference_date(context.settings, last), "horizon": last + 1}
    settings = context.settings.model_copy(update=span | {"department_horizon": None, "step": 1})
    # What the populations say is for a projection; what the rates say holds here too.
    own = replace(context, settings=settings)
    baseline = Baseline(replace(own, report=Report())).within(own)
    tables: Tables = {}
    for find in (_fertility, _mortality):
        try:
            tables |= find(baseline, Pooling(baseline, population), last)
        except ProjectionError as error:
            # The estimates stand without these, and earlier releases did not read their inputs.
            context.report.warn(Text("Some past rates are not published. {why}"), why=error.text)
    return tables


def _fertility(baseline: Baseline, people: Pooling, last: int) -> Tables:
    rates = known_rates(baseline)
    if rates is None or not (rates := rates.sel(year=slice(last)))[0].sum() > 0:
        return {}
    tfr = known_tfr(baseline, rates, pattern_of(rates[0].sum("year").values)).sel(year=slice(last))
    total = rates.sum("age")
    rates = rates * tfr.reindex_like(total) / total.where(total > 0, 1)
    return fertility_tables(people, rates, tfr, last_estimate=last, until=last + 1)


def _mortality(baseline: Baseline, people: Pooling, last: int) -> Tables:
    years = list(range(int(baseline.history["year"][0]), last + 1))
    given = life_tables.given_rates(baseline)
    pooled = life_tables.pooled_table(baseline, given, baseline.country, years)
    if pooled is None:
        return {}
    cells = {"department": baseline.regions, "year": years, "sex": list(SEXES)}
    shape = (len(baseline.regions), len(years), len(SEXES), OLDEST + 1)
    none = xr.DataArray(np.full(shape, np.nan), cells | {"age": np.arange(OLDEST + 1)})
    rates = none if given is None else given.sel(year=slice(last))
    e0 = none[..., 0].drop_vars("age")
    if (stated := life_tables.stated_e0(baseline)) is not None:
        e0 = stated.sel(year=slice(last))
    return mortality_tables(
        people, rates, e0, last_estimate=last, until=last + 1, standard=complete_rates(pooled)
    )


def needs(settings: Settings) -> list[Need]:
    return [
        Need(
            ("department_births", "department_deaths"),
            Text("The departments' registered totals"),
            required=False,
        ),
        Need(("deaths_by_birth_year",), Text("Each cohort's registered deaths"), required=False),
        Need(("births_by_month",), Text("The months of the births"), required=False),
        Need(("birth_omission", "death_omission"), Text("What the registers miss"), required=False),
    ]


ANNUAL = Analysis(
    "annual",
    Text("Births and deaths by calendar year"),
    wanted=lambda settings: (
        not settings.imported and (settings.base_date is not None or settings.estimates is not None)
    ),
    needs=needs,
    compute=annual,
)
