"""Trajectories of the country's TFR, from its last known year to the horizon."""

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.analyses.projection.assembly import Assembly
from projections.analyses.projection.levels import known_values
from projections.analyses.uncertainty.calibration import calibration
from projections.analyses.uncertainty.courses import last_registered
from projections.analyses.uncertainty.forecasts import Central, checked_last_known, forecast
from projections.analyses.uncertainty.transition import REPLACEMENT, world_decline
from projections.analyses.uncertainty.world import Posterior
from projections.analysis import Context
from projections.catalogue.dimensions import CHILDREN_PER_WOMAN, YEAR
from projections.catalogue.uncertainty import COMPONENTS, Uncertainty
from projections.methods import phase2, phase3
from projections.naming import setting_name
from projections.report import Chart, Report
from projections.text import ProjectionError, Text, listed

_TFR, _HIGHEST_TFR = Text("a TFR"), 10


def projected_tfr(assembly: Assembly, settings: Uncertainty) -> Central:
    timeline, given = assembly.ground.timeline, assembly.fertility.level.known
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
    return Central(tfr, last, timeline.horizon, assembly.ground.settings.fertility.exclude_years)


def given_tfr(context: Context, settings: Uncertainty) -> Central:
    """For a revision that projects no population."""
    horizon = context.settings.horizon
    tfr = context.inputs.array("tfr").reindex(department=[context.territory.code])
    known = known_values(tfr, department=context.territory.code)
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
        paths = _as_the_un(central, posterior, context, settings)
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
    title, series = Text("Percentiles of the TFR"), central.fan(paths)
    report.charts.append(
        Chart(title=title, x_label=YEAR.label, y_label=CHILDREN_PER_WOMAN, series=series)
    )
    return paths


def _calibrated(central: Central, context: Context, settings: Uncertainty) -> Array:
    if not central.history.iloc[-1] > 0:
        raise ProjectionError(Text("The trajectories cannot start from a TFR of zero."))
    fit = calibration("fertility", context, settings, central.last_known)
    return np.minimum(np.exp(forecast("fertility", fit, [central], settings)[0]), _HIGHEST_TFR)


def _as_the_un(
    central: Central, posterior: Posterior, context: Context, settings: Uncertainty
) -> Array:
    history, period = central.values.loc[: central.last_known], posterior.period
    latest, years, report = float(history.iloc[-1]), central.uncertain_years, context.report
    start = settings.phase3_start or phase3.phase3_start(history, 1)
    if start is None and latest > REPLACEMENT:
        report.note(
            Text(
                "A TFR of {tfr:.2f} is above replacement, so the country is in phase II: its "
                "decline follows a double logistic, by five-year periods, until it turns."
            ),
            tfr=latest,
        )
        period, paths = (
            5,
            phase2.simulate(
                world_decline(context, settings),
                posterior.world,
                _five_year_history(history),
                after_period=period,
                periods=len(years) // 5 + 2,
                count=settings.trajectories,
                seed=settings.seed,
            ),
        )
    else:
        own = _own_phase3(history, start, period, settings, report)
        _say_its_limits(latest, report)
        paths = phase3.simulate(
            posterior.world,
            phase3.Transitions.of([own], period),
            float(history.loc[central.last_known - period + 1 :].mean()),
            periods=len(years) // period + 2,
            count=settings.trajectories,
            seed=settings.seed,
        )
    # A five-year value stands at the middle of its period, and straight lines join them.
    dates = np.append(0, np.arange(len(paths)) * period + (period + 1) // 2)
    paths = np.vstack([np.full(settings.trajectories, latest), paths])
    place = np.interp(years - central.last_known, dates, np.arange(len(dates)))
    before, part = place.astype(int), place[:, None] % 1
    return paths[before] * (1 - part) + paths[before + 1] * part


def _five_year_history(history: pd.Series) -> pd.Series:
    """Censuses and surveys leave gaps, which straight lines fill."""
    last = int(history.index[-1])
    yearly = history.reindex(range(history.index[0], last + 1)).interpolate()
    means = phase3.five_year_means(yearly, ending=last)
    return means if len(means) else pd.Series(yearly.mean(), [last - 2])


def _own_phase3(
    history: pd.Series, start: int | None, period: int, settings: Uncertainty, report: Report
) -> pd.Series:
    if start is None:
        report.note(
            Text(
                "The country's TFR does not meet the rule for phase III (three five-year values "
                "under 2 that rise twice). It was placed in phase III by choice, as ANEP did with "
                "Uruguay, so its long-run level and its pace come from other countries' "
                "experience alone."
            )
        )
        return history.iloc[:0]
    report.note(
        Text(
            "The country is taken to be in phase III from {year}, {why}, and its own TFR since "
            "then informs its parameters."
        ),
        year=start,
        why=Text("by choice") if settings.phase3_start else Text("by the UN's rule"),
    )
    if period == 5:
        history = phase3.five_year_means(history, ending=history.index[-1])
    return history.loc[start - period // 2 :]


def _say_its_limits(latest: float, report: Report) -> None:
    report.note(
        Text(
            "The model expects fertility to settle. Fitted up to 2008, it missed the fall that "
            "followed: most later values lay under its 80% interval. Fertility may "
            "again turn out lower."
        )
    )
    if latest > REPLACEMENT:
        report.warn(
            Text(
                "A TFR of {tfr:.2f} is above replacement. Phase III is for countries that have "
                "ended their transition, and does not describe a decline that is still under way."
            ),
            about=("uncertainty.phase3_start",),
            tfr=latest,
        )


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
