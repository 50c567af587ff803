"""What the estimates publish."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from projections.ages import Array, age_labels
from projections.analyses.estimates.history import History
from projections.analyses.estimates.preparation import Prepared
from projections.analyses.estimates.regions import country_first
from projections.analysis import Context, Tables, table
from projections.basis import ADJUSTED, resting_on
from projections.catalogue.census_data import FLOW, QUALITY, STAGE
from projections.catalogue.dimensions import SEXES
from projections.catalogue.projection_tables import COMPONENT
from projections.catalogue.registry import TABLES
from projections.methods import heaping
from projections.methods.cohort_component import Step
from projections.methods.graduation import OLDEST
from projections.text import Text
from projections.timeline import flow_period, reference_date, stock_period

_WHIPPLE_NEEDS, _MYERS_NEEDS = 63, 80
_AT_CENSUS = Text("On the date of each census")
_SINCE_CENSUS = Text("From the previous census to the year's reference date")
_NO_YEARLY_EVENTS = Text(
    "The estimates' yearly events are not published, since the projection's are of five years."
)


def estimate_tables(history: History, censuses: Sequence[Prepared], last_year: int) -> Tables:
    context, day = history.context, reference_date(history.context.settings, last_year)
    stocks = {year: people for year, people in history.stocks.items() if year <= last_year}
    censuses = [one for one in censuses if one.census.has_ages]
    stages = {
        c.census.date.year: np.stack([c.stages[stage] for stage in STAGE.members], axis=-1)
        for c in censuses
    }
    tables = {
        "population": _table(context, "population", stocks, stock_period(day)),
        "census-population": _table(context, "census-population", stages, _AT_CENSUS),
        "census-quality": _quality(context, censuses, stages),
    }
    closings = history.closings.items()
    if residual := {year: c.residual for year, c in closings if c.residual is not None}:
        tables["residual-migration"] = _table(
            context, "residual-migration", residual, _SINCE_CENSUS
        )
    elif errors := {year: closing.error for year, closing in closings}:
        tables["closing-errors"] = _table(context, "closing-errors", errors, _SINCE_CENSUS)
    events = {year: _events(step) for year, step in history.steps.items() if year < last_year}
    if events and context.settings.base_date and context.settings.step > 1:
        context.report.note(_NO_YEARLY_EVENTS)
        events = {}
    for name in next(iter(events.values()), {}):
        by_year = {year: step[name] for year, step in events.items()}
        tables[name] = _table(context, name, by_year, flow_period(day))
    # The departments' moves cancel out, but for rounding.
    if "internal-migration" in tables:
        tables["internal-migration"][0] = 0
        tables["components"].loc[context.territory.code, :, :, "internal_migration"] = 0
    if residual:
        tables["residual-migration"].loc[context.territory.code, :, :, :, "internal"] = 0
    return tables


def _events(step: Step) -> dict[str, Array]:
    flows = (step.deaths, step.internal, step.international, step.adjustment)
    parts = [step.births, *(events.sum(axis=-1) for events in flows)]
    return {
        "births": step.births,
        "deaths": step.deaths,
        "net-migration": step.international + step.internal,
        "internal-migration": step.internal,
        "adjustment": step.adjustment,
        "components": np.stack([*parts, parts[0] - parts[1] + sum(parts[2:])], axis=-1),
    }


def _table(context: Context, name: str, by_year: Mapping[int, Array], period: Text) -> xr.DataArray:
    codes, values = country_first(context, dict(sorted(by_year.items())))
    open_age = context.settings.open_age
    if "age" in TABLES[name].dims:
        values = np.add.reduceat(values, np.arange(min(open_age, OLDEST) + 1), axis=3)
    return table(
        name,
        values,
        last_estimate=max(by_year),
        period=period,
        department=codes,
        year=sorted(by_year),
        sex=SEXES,
        age=age_labels(open_age),
        stage=list(STAGE.members),
        flow=list(FLOW.members),
        component=list(COMPONENT.members),
    )


def _quality(
    context: Context, censuses: Sequence[Prepared], stages: Mapping[int, Array]
) -> xr.DataArray:
    codes, values = country_first(context, stages)
    values = np.concatenate([values, values.sum(axis=2, keepdims=True)], axis=2)
    before, after = (values[..., list(STAGE.members).index(s)] for s in ("counted", "smoothed"))
    single_until = np.array([c.census.single_until for c in censuses]).T
    single_until = single_until[np.minimum(np.arange(len(codes)), 1), :, None]
    whole = after.sum(axis=-1)
    measures = {"omission": 100 * (1 - before.sum(axis=-1) / np.where(whole > 0, whole, np.nan))}
    for index, needs in ((heaping.whipple, _WHIPPLE_NEEDS), (heaping.myers, _MYERS_NEEDS)):
        for when, people in (("before", before), ("after", after)):
            measures[f"{index.__name__}_{when}"] = np.where(
                single_until >= needs, index(people), np.nan
            )
    quality = table(
        "census-quality",
        np.stack([measures[code] for code in QUALITY], axis=-1),
        last_estimate=max(stages),
        period=_AT_CENSUS,
        department=codes,
        year=list(stages),
        sex=[*SEXES, "total"],
        measure=list(QUALITY),
    )
    return resting_on(quality, "measure", dict.fromkeys(QUALITY, ADJUSTED))
