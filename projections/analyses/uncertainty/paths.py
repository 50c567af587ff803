"""Trajectories of the country's TFR, from its last known year to the horizon."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.analyses.arrays import total_over, with_country
from projections.analyses.events import occurred
from projections.analyses.projection.assembly import Assembly
from projections.analyses.projection.levels import known_values
from projections.analyses.uncertainty.world import Posterior
from projections.analysis import Context
from projections.catalogue.dimensions import CHILDREN_PER_WOMAN, YEAR
from projections.catalogue.uncertainty import ALWAYS_PUBLISHED, QUANTILE, Uncertainty, quantile_code
from projections.methods import phase3
from projections.naming import setting_name
from projections.report import Chart, Report, Series
from projections.text import ProjectionError, Text, listed

_REPLACEMENT = 2.1


@dataclass(frozen=True)
class CentralTfr:
    """The main scenario's TFR by year, past and future, and the last year that is not in doubt."""

    tfr: pd.Series
    last_known: int
    horizon: int

    @classmethod
    def projected(cls, assembly: Assembly, settings: Uncertainty) -> "CentralTfr":
        timeline, given = assembly.ground.timeline, assembly.fertility.level.known
        ahead = assembly.fertility_rates[0].sum("age").to_series()
        registered = max(_years_with_births(assembly), default=0)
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
        return cls(tfr, _last_known(tfr, last, settings, final), timeline.horizon)

    @classmethod
    def given(cls, context: Context, settings: Uncertainty) -> "CentralTfr":
        """For a revision that projects no population."""
        horizon = context.settings.horizon
        tfr = context.inputs.array("tfr").reindex(department=[context.territory.code])
        known = known_values(tfr, department=context.territory.code)
        if horizon is None or known.empty:
            raise ProjectionError(
                Text("A probabilistic projection needs a horizon and the TFR of the whole country.")
            )
        return cls(known, _last_known(known, known.index[-1], settings, horizon), horizon)

    @property
    def uncertain_years(self) -> np.ndarray:
        return np.arange(self.last_known + 1, self.horizon + 1)


def _years_with_births(assembly: Assembly) -> list[int]:
    """From the base year on."""
    context = assembly.ground.context
    if (births := occurred(context, "births")) is None:
        return []
    national = with_country(total_over(births, "sex", "age"), context.territory)[0]
    return known_values(national).loc[assembly.ground.timeline.base_year :].index.tolist()


def _last_known(tfr: pd.Series, default: int, settings: Uncertainty, final: int) -> int:
    last = settings.first_year - 1 if settings.first_year else int(default)
    if last >= final:
        raise ProjectionError(
            Text(
                "Fertility is taken as known up to {last}, which leaves no uncertain year before "
                "the horizon. Move the horizon, or bring forward {first}."
            ),
            first=setting_name("uncertainty.first_year"),
            last=last,
        )
    if last not in tfr.index:
        raise ProjectionError(
            Text("The trajectories start from the TFR of {last}, which is not known."),
            last=last,
        )
    return last


def tfr_paths(
    central: CentralTfr, posterior: Posterior, settings: Uncertainty, report: Report
) -> Array:
    """By (uncertain year, trajectory)."""
    history, period = central.tfr.loc[: central.last_known], posterior.period
    latest, years = float(history.iloc[-1]), central.uncertain_years
    own = _own_phase3(history, period, settings, report)
    _say_where_they_start(central, settings, report)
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
    paths = paths[before] * (1 - part) + paths[before + 1] * part
    if settings.centre == "projection":
        paths = _centred(paths, central, report)
    _warn_if_apart(central, paths, report)
    report.charts.append(_fan(central, paths))
    return paths


def _own_phase3(
    history: pd.Series, period: int, settings: Uncertainty, report: Report
) -> pd.Series:
    start = settings.phase3_start or phase3.phase3_start(history, 1)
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


def _say_where_they_start(central: CentralTfr, settings: Uncertainty, report: Report) -> None:
    latest = float(central.tfr[central.last_known])
    report.note(
        Text(
            "{count} trajectories (seed {seed}) start from a TFR of {tfr:.2f} in {year}. Only "
            "fertility is uncertain in them: mortality and migration are not."
        ),
        count=settings.trajectories,
        seed=settings.seed,
        tfr=latest,
        year=central.last_known,
    )
    report.note(
        Text(
            "The model expects fertility to settle. Fitted up to 2008, it missed the fall that "
            "followed: most later values lay under its 80% interval. Fertility may "
            "again turn out lower."
        )
    )
    if latest > _REPLACEMENT:
        report.warn(
            Text(
                "A TFR of {tfr:.2f} is above replacement. The model is for countries that have "
                "ended their transition, and does not describe a decline that is still under way."
            ),
            tfr=latest,
        )


def _centred(paths: Array, central: CentralTfr, report: Report) -> Array:
    line = central.tfr.reindex(central.uncertain_years).to_numpy()[:, None]
    if np.isnan(line).any():
        raise ProjectionError(
            Text(
                "To centre the trajectories on the main scenario, it needs a TFR for every year "
                "to {horizon}."
            ),
            horizon=central.horizon,
        )
    shift = line - np.median(paths, axis=1, keepdims=True)
    report.note(
        Text(
            "The trajectories were moved, by as much as {shift:+.2f} children per woman, so that "
            "their median is the main scenario's TFR."
        ),
        shift=float(shift.flat[np.abs(shift).argmax()]),
    )
    return np.maximum(paths + shift, np.minimum(line, phase3.LOWEST_TFR))


def _warn_if_apart(central: CentralTfr, paths: Array, report: Report) -> None:
    line = central.tfr.reindex(central.uncertain_years).to_numpy()
    low, high = np.percentile(paths, [10, 90], axis=1)
    if (apart := (line < low) | (line > high)).any():
        report.warn(
            Text(
                "The main scenario's TFR lies outside the 80% interval in {years}. Readers will "
                "see both: review the hypothesis, or centre the trajectories on it with "
                "{centre}."
            ),
            centre=setting_name("uncertainty.centre"),
            years=listed(central.uncertain_years[apart]),
        )


def _fan(central: CentralTfr, paths: Array) -> Chart:
    known, ahead = central.tfr.loc[: central.last_known], central.tfr.loc[central.last_known :]
    series = [Series.of(Text("Known"), known.index, known, "points")]
    if len(ahead) > 1:
        series.append(Series.of(Text("Main scenario"), ahead.index, ahead))
    for percentile in ALWAYS_PUBLISHED:
        label = QUANTILE.members[quantile_code(percentile)]
        values = np.percentile(paths, percentile, axis=1)
        series.append(Series.of(label, central.uncertain_years, values, "dashed"))
    return Chart(
        title=Text("Percentiles of the TFR"),
        x_label=YEAR.label,
        y_label=CHILDREN_PER_WOMAN,
        series=series,
    )
