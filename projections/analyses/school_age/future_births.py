"""Calendar years' births beyond those given: from a percentile, a projection or a TFR."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import scipy

from projections.analyses.uncertainty.tfr_trajectories import TfrTrajectories, projects_population
from projections.analysis import Context
from projections.arrays import NOTHING
from projections.naming import setting_name
from projections.observed.fertility import national_tfr
from projections.text import ProjectionError, Text, spans
from projections.timeline import Timeline


def future_births(
    context: Context, given: pd.Series, percentile: float | None, until: int | None
) -> pd.Series:
    """Those of the years after `given`, up to `until`, that the revision has a way to project."""
    if percentile is not None:
        births, source = _from_percentile(context, given, percentile)
    elif projects_population(context.settings):
        timeline = Timeline.of(context.settings)
        by_step = context.tables["births"].sel(department=context.territory.code)
        births = _by_calendar_year(timeline, by_step.sel(year=timeline.starts).sum("sex").values)
        source = Text("the scenario's own projection")
    else:
        births, source = _in_proportion(given, national_tfr(context), Text("the given TFR"))
    births = births[[max(given.index, default=0) < y <= (until or y) for y in births.index]]
    if len(births):
        context.report.note(
            Text("The births of {years} follow {source}."),
            years=spans(births.index),
            source=source,
        )
    elif percentile is not None:
        context.report.warn(
            Text(
                "Percentile {p:g} of the TFR was not used: the births are given for every year "
                "that it covers."
            ),
            about=("school_age.tfr_percentile",),
            p=percentile,
        )
    elif not projects_population(context.settings) and not context.settings.uncertainty:
        context.report.pass_over(Text("the births are given for every year that it covers"), "tfr")
    return births


def _from_percentile(
    context: Context, given: pd.Series, percentile: float
) -> tuple[pd.Series, Text]:
    if context.settings.uncertainty is None:
        raise ProjectionError(
            Text("{percentile} needs the probabilistic projection: turn on {section}."),
            percentile=setting_name("school_age.tfr_percentile"),
            section=setting_name("uncertainty"),
        )
    tfr_trajectories = TfrTrajectories.of(context.scratch, context.settings)
    tfr = tfr_trajectories.percentile(percentile)
    source = Text("the path of the TFR's percentile {p:g}").format(p=percentile)
    if tfr_trajectories.model is None:
        return _in_proportion(given, tfr.dropna(), source)
    scale = tfr_trajectories.fertility_scale(tfr.to_numpy()[:, None])[..., 0]
    by_step = [outcome.country.births.sum() for outcome in tfr_trajectories.model.outcomes(scale)]
    return _by_calendar_year(tfr_trajectories.model.timeline, by_step), source


def _by_calendar_year(timeline: Timeline, by_step: Iterable[float]) -> pd.Series:
    """Read off a smooth curve of births to date. A year covered in part keeps its pace."""
    dates = timeline.stocks + timeline.offset
    to_date = scipy.interpolate.PchipInterpolator(dates, np.cumsum([0, *by_step]))
    years = timeline.years[timeline.years < dates[-1]]
    start, end = np.maximum(years, dates[0]), np.minimum(years + 1, dates[-1])
    return pd.Series((to_date(end) - to_date(start)) / (end - start), years)


def _in_proportion(given: pd.Series, tfr: pd.Series, source: Text) -> tuple[pd.Series, Text]:
    """With no population to apply rates to, births keep their last ratio to the TFR."""
    if given.empty or tfr.empty or tfr.index[-1] <= (last := given.index[-1]):
        return NOTHING, source
    if not tfr.get(last, 0) > 0:
        raise ProjectionError(
            Text(
                "To turn the TFR into births, it must be given for {year}, the last year with "
                "births."
            ),
            year=last,
        )
    words = Text("{source}, in proportion, as if the women of childbearing age stayed as in {year}")
    return tfr * given[last] / tfr[last], words.format(source=source, year=last)
