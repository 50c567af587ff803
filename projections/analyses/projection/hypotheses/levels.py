"""A level's path to the horizon, by the method that the settings name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from projections.analyses.projection.hypotheses.named_years import NamedYears
from projections.arrays import NOTHING
from projections.methods import trend
from projections.observed.baseline import Baseline
from projections.observed.coverage import refuse_missing_departments
from projections.report import Series
from projections.text import ProjectionError, Text


@dataclass(frozen=True)
class Level:
    """A series as known, and either its fitted logistic or the points that it must meet."""

    known: pd.Series
    years: np.ndarray
    points: Mapping[int, float]
    logistic: pd.Series | None
    named: NamedYears

    def last_estimate(self, base_year: int) -> int:
        """The base year, unless its value had to be projected."""
        return base_year if base_year in self.known.index else base_year - 1

    def path(self, updates: pd.Series = NOTHING) -> pd.Series:
        """Every year's value. `updates` come from events registered since; they move no fit."""
        known = self.known.combine_first(updates) if len(updates) else self.known
        return self.named.with_shocks(self.usual_path(updates), known)

    def usual_path(self, updates: pd.Series = NOTHING) -> pd.Series:
        """As if the years left out had not been observed."""
        known = self.known.combine_first(updates) if len(updates) else self.known
        usual = self.named.usual(known)
        lines = trend.through_points(usual, self.points, self.years)
        if self.logistic is None:
            return lines
        # After a year left out, the recovery is from that year's gap, not from this one.
        recovery = self.named.recovery_year if usual.index[-1] == known.index[-1] else None
        return trend.meet(
            self.logistic, lines.loc[: usual.index[-1]], until=recovery or self.named.target_year
        )

    def series(self, path: pd.Series, label: Text) -> list[Series]:
        """For a chart: observed, fitted and projected."""

        def named(words: Text) -> Text:
            return words.format(label=label)

        ahead = path.loc[self.known.index[-1] :] if len(self.known) else path
        drawn = [
            Series.of(
                named(Text("{label}, observed")),
                self.known.index,
                self.known,
                "points",
            ),
            Series.of(named(Text("{label}, projected")), ahead.index, ahead),
        ]
        if self.logistic is not None:
            fitted = named(Text("{label}, fitted"))
            drawn.append(Series.of(fitted, self.logistic.index, self.logistic, "dashed"))
        return drawn


def level_of(
    baseline: Baseline,
    known: pd.Series,
    *,
    named: NamedYears,
    name: Text,
    sources: Sequence[str],
    method: str,
    points: Mapping[int, float],
    trend_years: tuple[int, int] | None,
    fit: Callable[[pd.Series, np.ndarray], pd.Series],
) -> Level:
    """`sources` are the kinds of input that `known` can come from."""
    timeline = baseline.timeline
    if known.empty and not points:
        refuse_missing_departments(baseline, sources)
        raise ProjectionError(
            Text(
                "{name} is not known for any year. Give it, or the events and population that it "
                "comes from, or type a path."
            ),
            name=name,
        )
    usual = named.usual(known)
    if usual.empty and not points:
        raise ProjectionError(
            Text("{name} is known only for years that are left out. Keep one, or type a path."),
            name=name,
        )
    years = np.arange(
        min([timeline.base_year, *known.index[:1]]), max(timeline.horizon, named.target_year) + 1
    )
    last = usual.index[-1] if len(usual) else years[0] - 1
    if ignored := [year for year in points if year <= last]:
        baseline.report.warn(
            Text(
                "{name} is given up to {last}, so its typed path was not used for {year} or before."
            ),
            about=[named.path_setting],
            name=name,
            last=last,
            year=max(ignored),
        )
    if last > timeline.base_year:
        baseline.report.note(
            Text(
                "{name} is given up to {last}. The hypotheses for its level apply only after that."
            ),
            name=name,
            last=last,
        )
    has_curve = not (points or method == "constant" or last >= timeline.starts[-1])
    named.explain(known.index, has_curve=has_curve)
    if not has_curve:
        named.pass_over_the_trend(typed=bool(points), given=last >= timeline.starts[-1])
        return Level(known, years, points, None, named)
    fitted = usual.loc[trend_years[0] : trend_years[1]] if trend_years else usual
    return Level(known, years, {}, fit(fitted, years), named)


def later_than(values: pd.Series, year: int) -> pd.Series:
    return values[values.index > year] if len(values) else values


def fading(years: np.ndarray, *, since: float | np.floating, until: float) -> np.ndarray:
    """A weight that falls in a straight line from 1 to 0 between two dates."""
    return np.clip((until - years) / max(until - since, 1e-9), 0, 1)
