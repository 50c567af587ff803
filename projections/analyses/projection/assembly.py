"""Derive every component and put them together as a model."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.annual import jump_off
from projections.analyses.projection.fertility import Fertility
from projections.analyses.projection.ground import Ground, ground_of
from projections.analyses.projection.known_fertility import sex_ratio_at_birth
from projections.analyses.projection.migrants import Migrants
from projections.analyses.projection.model import Model
from projections.analyses.projection.registered import Registered
from projections.analyses.projection.survival import Survival
from projections.analysis import Context
from projections.memory import kept
from projections.obstacles import Obstacles, met_in, notes_of
from projections.report import Note
from projections.text import ProjectionError, Text


@dataclass(frozen=True)
class Assembly:
    """A model, with the calendar years' rates behind it and the components that made them."""

    ground: Ground
    model: Model
    fertility: Fertility
    survival: Survival
    registered: Registered
    fertility_rates: xr.DataArray
    """By (department, calendar year, single age)."""
    death_rates: Array | None
    """By (region, calendar year, sex, single age); None where survival ratios were given."""
    migrants: Migrants


def assemble(context: Context) -> Assembly:
    context.stage(Text("Base population"))
    ground = ground_of(context)
    try:
        return _assemble(ground)
    except ProjectionError as error:
        raise Obstacles([*_obstacles(ground), *notes_of(error)]) from None


@kept("fertility")
def fitted_fertility(ground: Ground) -> tuple[Fertility, xr.DataArray]:
    fertility = Fertility(ground)
    return fertility, fertility.rates()


@kept("mortality")
def fitted_survival(ground: Ground) -> tuple[Survival, Array | None, Array]:
    """With its death rates, and its ratios."""
    survival = Survival(ground)
    rates = survival.rates()
    return survival, rates, survival.ratios(rates)


@kept()
def registered_in(ground: Ground) -> Registered:
    return Registered(ground)


def _obstacles(ground: Ground) -> list[Note]:
    """Each component on its own, so that one failure does not hide the next."""
    timeline, regions = ground.timeline, len(ground.regions)
    no_births = xr.DataArray(
        np.zeros((regions, len(timeline.years), ground.base.sizes["age"])),
        dims=("department", "year", "age"),
    )
    no_deaths = np.ones((len(timeline.starts), regions, 2, len(ground.ages)))
    return met_in(
        {
            "fertility": lambda: Fertility(ground).rates(),
            "mortality": lambda: Survival(ground).rates(),
            "migration": lambda: _model(ground, no_births, no_deaths, Migrants(ground, None)),
        }
    )


def _assemble(ground: Ground) -> Assembly:
    context = ground.context
    context.stage(Text("Fertility"))
    fertility, fertility_rates = fitted_fertility(ground)
    context.stage(Text("Mortality"))
    survival, death_rates, ratios = fitted_survival(ground)
    context.stage(Text("Migration"))
    migrants = Migrants(ground, death_rates)
    model = _model(ground, fertility_rates, ratios, migrants)
    registered = registered_in(ground)
    if registered.any:
        context.stage(Text("Registered births and deaths"))
        # Levels come from populations that depend, slightly, on the levels: two rounds settle them.
        for last in (False, True):
            observed = registered.observe(registered.calibrate(model))
            fertility_rates = fertility.rates(observed)
            if death_rates is not None:
                death_rates = survival.rates(registered.implied_e0(observed, death_rates))
            if last:
                fertility_rates = jump_off.fertility_rates(ground, observed, fertility_rates)
            if last and death_rates is not None and survival.national:
                given = survival.national.given
                death_rates = jump_off.death_rates(ground, observed, death_rates, given)
            model = replace(
                model,
                fertility=_by_step(ground, fertility_rates),
                survival=survival.ratios(death_rates),
            )
        model = migrants.settled(model, on=registered.calibrate)
        registered.compare(model)
        model = registered.calibrate(model)
    return Assembly(
        ground, model, fertility, survival, registered, fertility_rates, death_rates, migrants
    )


def _model(
    ground: Ground, fertility_rates: xr.DataArray, ratios: Array, migrants: Migrants
) -> Model:
    timeline, settings = ground.timeline, ground.settings
    sex_ratio = (
        timeline.over_steps(sex_ratio_at_birth(ground.context, timeline.years)) / timeline.step
    )
    remainder = _remainder(ground)
    model = Model(
        timeline=timeline,
        regions=ground.regions,
        ages=ground.ages,
        base=ground.in_groups(ground.base.values),
        survival=ratios,
        fertility=_by_step(ground, fertility_rates),
        sex_ratio_at_birth=np.repeat(sex_ratio[:, None], len(ground.regions), axis=1),
        net_migration=migrants.net,
        leaving=None,
        destinations=None,
        timing=settings.migration.timing,
        consistency=settings.consistency,
        remainder=remainder,
        remainder_name=ground.context.territory.departments[remainder].name,
    )
    return migrants.added_to(model)


def _by_step(ground: Ground, fertility_rates: xr.DataArray) -> Array:
    over_the_step = ground.timeline.over_steps(
        fertility_rates.transpose("year", "department", "age").values
    )
    return ground.in_groups(over_the_step) / ground.timeline.step


def _remainder(ground: Ground) -> int:
    code = ground.settings.remainder_department
    if not ground.departments:
        return 0
    if code is None:
        return int(ground.base.values[1:].sum(axis=(1, 2)).argmax())
    if code not in ground.departments:
        raise ProjectionError(
            Text("{code} is not a department, so it cannot be the remainder."),
            code=code,
        )
    return ground.departments.index(code)
