"""Trajectories of the country's TFR, from its last known year to the horizon."""

from functools import partial

import numpy as np

from projections.ages import Array
from projections.analyses.projection.assembly import Assembly
from projections.analyses.uncertainty.calibration import calibration
from projections.analyses.uncertainty.forecasts import Central, checked_last_known, forecast
from projections.analyses.uncertainty.mortality_and_migration import last_registered
from projections.analyses.uncertainty.phase2_parameters import world_decline
from projections.analyses.uncertainty.phase3_parameters import Posterior
from projections.analyses.uncertainty.un_model import un_paths
from projections.analysis import Context
from projections.catalogue.dimensions import CHILDREN_PER_WOMAN
from projections.catalogue.uncertainty import COMPONENTS, Uncertainty
from projections.methods import phase3
from projections.naming import setting_name
from projections.observed.fertility import national_tfr
from projections.report import Report
from projections.text import ProjectionError, Text, listed

_TFR, _HIGHEST_TFR = Text("a TFR"), 10


def projected_tfr(assembly: Assembly, settings: Uncertainty) -> Central:
    timeline, given = assembly.baseline.timeline, assembly.fertility.level.known
    ahead = assembly.fertility_rates[0].sum("age").to_series()
    registered = last_registered(assembly, "births")
    last = max([registered, *given.index[-1:]]) or timeline.base_year
    if settings.first_year and settings.first_year <= registered:
        raise ProjectionError(
            Text(
                "Births are registered up to {year}, so the first uncertain year must come "
                "after it."
            ),
            year=registered,
        )
    tfr = ahead.combine_first(given) if len(given) else ahead
    final = int(timeline.years[timeline.overlap.any(axis=0)][-1])
    last = checked_last_known(tfr, last, settings, final, COMPONENTS["fertility"])
    return Central(tfr, last, timeline.horizon, assembly.baseline.settings.fertility.exclude_years)


def given_tfr(context: Context, settings: Uncertainty) -> Central:
    """For a revision that projects no population."""
    horizon = context.settings.horizon
    context.inputs.require("tfr")
    known = national_tfr(context)
    if horizon is None or known.empty:
        raise ProjectionError(
            Text("A probabilistic projection needs a horizon and the TFR of the whole country.")
        )
    last = checked_last_known(known, known.index[-1], settings, horizon, COMPONENTS["fertility"])
    return Central(known, last, horizon, context.settings.fertility.exclude_years)


def tfr_paths(
    central: Central, posterior: Posterior | None, context: Context, settings: Uncertainty
) -> Array:
    """By (uncertain year, trajectory). The UN's model has a `posterior`."""
    report = context.report
    report.note(
        Text("{count} trajectories (seed {seed}) start from a TFR of {tfr:.2f} in {year}."),
        count=settings.trajectories,
        seed=settings.seed,
        tfr=float(central.values[central.last_known]),
        year=central.last_known,
    )
    if posterior is None:
        paths = _calibrated(central, context, settings)
    else:
        decline = partial(world_decline, context, settings)
        paths = un_paths(central, posterior, decline, settings, report)
    if settings.centre == "projection":
        paths = _centred(paths, central, report, in_proportion=posterior is None)
    if len(apart := central.years_apart(paths)):
        report.warn(
            Text(
                "The main scenario's TFR lies outside the 80% interval in {years}. Readers will "
                "see both: review the hypothesis, or centre the trajectories on it with "
                "{centre}."
            ),
            about=("uncertainty.centre",),
            centre=setting_name("uncertainty.centre"),
            years=listed(apart),
        )
    report.charts.append(central.fan(paths, Text("Percentiles of the TFR"), CHILDREN_PER_WOMAN))
    return paths


def _calibrated(central: Central, context: Context, settings: Uncertainty) -> Array:
    if not central.history.iloc[-1] > 0:
        raise ProjectionError(Text("The trajectories cannot start from a TFR of zero."))
    fit = calibration("fertility", context, settings, central.last_known)
    return np.minimum(np.exp(forecast("fertility", fit, [central], settings)[0]), _HIGHEST_TFR)


def _centred(paths: Array, central: Central, report: Report, *, in_proportion: bool) -> Array:
    line, median = central.line_to_centre_on(_TFR), np.median(paths, axis=1, keepdims=True)
    shift = line - median
    report.note(
        Text(
            "The trajectories were moved, by as much as {shift:+.2f} children per woman, so that "
            "their median is the main scenario's TFR."
        ),
        shift=float(shift.flat[np.abs(shift).argmax()]),
    )
    if in_proportion:
        return paths * (line / median)
    return np.maximum(paths + shift, np.minimum(line, phase3.LOWEST_TFR))
