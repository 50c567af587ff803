"""Turn calendar years' events into school years': by month where given, else by regression."""

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.methods.school_cohorts import Regression, percent_change
from projections.observed.registers.children import Vitals
from projections.report import Chart, Report, Series
from projections.text import Text, spans

_FEWEST_YEARS = 5


def by_school_year(
    vitals: Vitals, weights: Array, given: tuple[float, float] | None, name: Text, report: Report
) -> pd.DataFrame:
    """A row for each school year that can be had. `weights` are the months before the cut-off."""
    calendar, early = vitals.calendar, vitals.before_cutoff(weights)
    by_month = (early + _a_year_later(calendar - early)).dropna()
    totals = calendar.sum(axis=1)
    last_year = _a_year_later(totals).reindex(totals.index)
    change = pd.Series(percent_change(totals.to_numpy(), last_year.to_numpy()), totals.index)
    rest = last_year.dropna().index.difference(by_month.index)
    if len(by_month):
        report.note(
            Text("The {name} of these school years were counted by month: {years}."),
            name=name,
            years=spans(by_month.index),
        )
    if rest.empty:
        return by_month
    shortfall = 100 * (1 - by_month.sum(axis=1) / totals)
    points = pd.DataFrame({"x": change, "y": shortfall}).replace([np.inf, -np.inf], np.nan).dropna()
    regression = _regression(points, given, name, rest, report)
    if regression is None:
        share = weights.mean()
        estimated = share * calendar + (1 - share) * _a_year_later(calendar)
    else:
        estimated = calendar.mul(
            1 - regression.shortfall(change.fillna(0).to_numpy()) / 100, axis=0
        )
    return pd.concat([by_month, estimated.loc[rest]]).sort_index()


def _a_year_later(counts: pd.DataFrame) -> pd.DataFrame:
    return counts.set_axis(counts.index + 1)


def _regression(
    points: pd.DataFrame,
    given: tuple[float, float] | None,
    name: Text,
    years: pd.Index,
    report: Report,
) -> Regression | None:
    x, y = points["x"].to_numpy(), points["y"].to_numpy()
    if given:
        regression, source = Regression(*given), Text("as given")
    elif len(points) >= _FEWEST_YEARS and x.std() > 1e-9 and y.std() > 1e-9:
        regression = Regression.fitted(x, y)
        source = Text("fitted to {count} years with months, r = {r:.2f}").format(
            count=len(points), r=float(np.corrcoef(x, y)[0, 1])
        )
    else:
        report.warn(
            Text(
                "For {name} there is no regression, nor {fewest} school years with months to fit "
                "one to, so in {years} they were taken to fall evenly over each calendar year."
            ),
            name=name,
            fewest=_FEWEST_YEARS,
            years=spans(years),
        )
        return None
    report.note(
        Text(
            "The {name} of the school years {years} come from the regression with b0 = {b0:.5g} "
            "and b1 = {b1:.5g} ({source})."
        ),
        name=name,
        years=spans(years),
        source=source,
        **regression._asdict(),
    )
    if len(points):
        report.charts.append(_scatter(x, y, regression, name))
    return regression


def _scatter(x: Array, y: Array, regression: Regression, name: Text) -> Chart:
    order = np.argsort(x)
    x, y = x[order], y[order]
    return Chart(
        title=Text("Regression for {name}").format(name=name),
        x_label=Text("Change of the calendar year (%)"),
        y_label=Text("School year below it (%)"),
        series=[
            Series.of(Text("Years with months"), x, y, "points"),
            Series.of(Text("Regression"), x, regression.shortfall(x)),
        ],
    )
