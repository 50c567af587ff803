"""Derive every component and put them together as a model."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.projection import jump_off
from projections.analyses.projection.fertility.rates import Fertility
from projections.analyses.projection.migration.combined import Migration
from projections.analyses.projection.model import Model
from projections.analyses.projection.mortality.survival import Survival
from projections.analyses.projection.registered_years import RegisteredYears
from projections.analysis import Context
from projections.observed.baseline import Baseline
from projections.observed.fertility import sex_ratio_at_birth
from projections.obstacles import Obstacles, met_in, notes_of
from projections.report import Note
from projections.text import ProjectionError, Text


@dataclass(frozen=True)
class Assembly:
    """A model, with the calendar years' rates behind it and the components that made them."""

    baseline: Baseline
    model: Model
    fertility: Fertility
    survival: Survival
    registered: RegisteredYears
    fertility_rates: xr.DataArray
    """By (department, calendar year, single age)."""
    death_rates: Array | None
    """By (region, calendar year, sex, single age); None where survival ratios were given."""
    migrants: Migration


def assemble(context: Context) -> Assembly:
    context.stage(Text("Base population"))
    baseline = Baseline(context)
    try:
        return _assemble(baseline)
    except ProjectionError as error:
        raise Obstacles([*_obstacles(baseline), *notes_of(error)]) from None


def _obstacles(baseline: Baseline) -> list[Note]:
    """Each component on its own, so that one failure does not hide the next."""
    timeline, regions = baseline.timeline, len(baseline.regions)
    no_births = xr.DataArray(
        np.zeros((regions, len(timeline.years), baseline.base.sizes["age"])),
        dims=("department", "year", "age"),
    )
    no_deaths = np.ones((len(timeline.starts), regions, 2, len(baseline.ages)))
    return met_in(
        {
            "fertility": lambda: Fertility(baseline).rates(),
            "mortality": lambda: Survival(baseline).rates(),
            "migration": lambda: _model(baseline, no_births, no_deaths, Migration(baseline, None)),
        }
    )


def _assemble(baseline: Baseline) -> Assembly:
    context = baseline.context
    context.stage(Text("Fertility"))
    fertility = Fertility(baseline)
    fertility_rates = fertility.rates()
    context.stage(Text("Mortality"))
    survival = Survival(baseline)
    death_rates = survival.rates()
    ratios = survival.ratios(death_rates)
    context.stage(Text("Migration"))
    migrants = Migration(baseline, death_rates)
    model = _model(baseline, fertility_rates, ratios, migrants)
    registered = RegisteredYears(baseline)
    if registered.any:
        context.stage(Text("Registered births and deaths"))
        # Levels come from populations that depend, slightly, on the levels: two rounds settle them.
        for last in (False, True):
            vital = registered.observe(registered.calibrate(model))
            fertility_rates = fertility.rates(vital)
            if death_rates is not None:
                death_rates = survival.rates(registered.implied_e0(vital, death_rates))
            if last:
                fertility_rates = jump_off.fertility_rates(baseline, vital, fertility_rates)
            if last and death_rates is not None and survival.national:
                given = survival.national.given
                death_rates = jump_off.death_rates(baseline, vital, death_rates, given)
            model = replace(
                model,
                fertility=_by_step(baseline, fertility_rates),
                survival=survival.ratios(death_rates),
            )
        model = migrants.settled(model, on=registered.calibrate)
        registered.compare(model)
        model = registered.calibrate(model)
    return Assembly(
        baseline, model, fertility, survival, registered, fertility_rates, death_rates, migrants
    )


def _model(
    baseline: Baseline, fertility_rates: xr.DataArray, ratios: Array, migrants: Migration
) -> Model:
    timeline, settings = baseline.timeline, baseline.settings
    sex_ratio = (
        timeline.over_steps(sex_ratio_at_birth(baseline.context, timeline.years)) / timeline.step
    )
    remainder = _remainder(baseline)
    model = Model(
        timeline=timeline,
        regions=baseline.regions,
        ages=baseline.ages,
        base=baseline.in_groups(baseline.base.values),
        survival=ratios,
        fertility=_by_step(baseline, fertility_rates),
        sex_ratio_at_birth=np.repeat(sex_ratio[:, None], len(baseline.regions), axis=1),
        net_migration=migrants.net,
        leaving=None,
        destinations=None,
        timing=settings.migration.timing,
        consistency=settings.consistency,
        remainder=remainder,
        remainder_name=baseline.context.territory.departments[remainder].name,
    )
    return migrants.added_to(model)


def _by_step(baseline: Baseline, fertility_rates: xr.DataArray) -> Array:
    over_the_step = baseline.timeline.over_steps(
        fertility_rates.transpose("year", "department", "age").values
    )
    return baseline.in_groups(over_the_step) / baseline.timeline.step


def _remainder(baseline: Baseline) -> int:
    code = baseline.settings.remainder_department
    if not baseline.departments:
        return 0
    if code is None:
        return int(baseline.base.values[1:].sum(axis=(1, 2)).argmax())
    if code not in baseline.departments:
        raise ProjectionError(
            Text("{code} is not a department, so it cannot be the remainder."),
            code=code,
        )
    return baseline.departments.index(code)
