"""Trajectories of the TFR by the UN's model: phase II above replacement, phase III after it."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.analyses.uncertainty.forecasts import Central
from projections.analyses.uncertainty.phase2_parameters import REPLACEMENT
from projections.analyses.uncertainty.phase3_parameters import Posterior
from projections.catalogue.uncertainty import Uncertainty
from projections.methods import phase2, phase3
from projections.report import Report
from projections.text import Text


def is_in_phase2(central: Central, settings: Uncertainty) -> bool:
    """Above replacement, and in phase III neither by choice nor by the UN's rule."""
    history = central.values.loc[: central.last_known]
    start = settings.phase3_start or phase3.phase3_start(history, 1)
    return start is None and float(history.iloc[-1]) > REPLACEMENT


def un_paths(
    central: Central,
    posterior: Posterior,
    decline: Callable[[], phase2.Decline],
    settings: Uncertainty,
    report: Report,
) -> Array:
    """By (uncertain year, trajectory). `decline` may take a fit, so it is asked only if needed."""
    history, period = central.values.loc[: central.last_known], posterior.period
    latest, years = float(history.iloc[-1]), central.uncertain_years
    if is_in_phase2(central, settings):
        report.note(
            Text(
                "A TFR of {tfr:.2f} is above replacement, so the country is in phase II: its "
                "decline follows a double logistic, by five-year periods, until it turns."
            ),
            tfr=latest,
        )
        period = 5
        paths = phase2.simulate(
            decline(),
            posterior.world,
            _five_year_history(history),
            after_period=posterior.period,
            periods=len(years) // 5 + 2,
            count=settings.trajectories,
            seed=settings.seed,
        )
    else:
        own = _own_phase3(history, period, settings, report)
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
    history: pd.Series, period: int, settings: Uncertainty, report: Report
) -> pd.Series:
    start = settings.phase3_start or phase3.phase3_start(history, 1)
    if start is None:
        report.note(
            Text(
                "The country's TFR does not meet the rule for phase III (three five-year values "
                "under 2 that rise twice). It was placed in phase III by choice, so its long-run "
                "level and its pace come from other countries' experience alone."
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
