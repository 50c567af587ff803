"""A projection's tables of people and events."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from projections.analyses.projection.model import Model, Outcome, populations, stacked
from projections.analysis import Tables, table
from projections.arrays import overlay
from projections.catalogue.dimensions import SEXES
from projections.catalogue.projection_tables import COMPONENT
from projections.observed.baseline import Baseline
from projections.timeline import flow_period, stock_period


def count_tables(baseline: Baseline, model: Model, outcomes: Sequence[Outcome]) -> Tables:
    timeline = model.timeline
    births, deaths, international, internal, adjustment = (
        stacked(model, outcomes, field)
        for field in ("births", "deaths", "international", "internal", "adjustment")
    )
    parts = [
        births,
        *(events.sum(axis=-1) for events in (deaths, internal, international, adjustment)),
    ]
    change = parts[0] - parts[1] + sum(parts[2:])
    events = {
        "births": births,
        "deaths": deaths,
        "net-migration": international + internal,
        "internal-migration": internal,
        "adjustment": adjustment,
        "components": np.stack([*parts, change], axis=-1),
    }
    return {"population": _population(baseline, model, outcomes)} | {
        name: table(
            name,
            values,
            last_estimate=timeline.base_year - 1,
            period=flow_period(timeline.base_date, timeline.step),
            department=model.regions,
            year=timeline.starts.tolist(),
            sex=SEXES,
            age=model.ages,
            component=list(COMPONENT.members),
        )
        for name, values in events.items()
    }


def _population(baseline: Baseline, model: Model, outcomes: Sequence[Outcome]) -> xr.DataArray:
    def labelled(values: np.ndarray, regions: Sequence[str], years: np.ndarray) -> xr.DataArray:
        return table(
            "population",
            values,
            last_estimate=model.timeline.base_year,
            period=stock_period(model.timeline.base_date),
            department=regions,
            year=years.tolist(),
            sex=SEXES,
            age=model.ages,
        )

    history = baseline.history
    estimates = labelled(
        baseline.in_groups(history.values),
        history["department"].values.tolist(),
        history["year"].values,
    )
    return overlay(
        labelled(populations(model, outcomes), model.regions, model.timeline.stocks), estimates
    )
