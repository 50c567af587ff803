"""Carry a level, such as the TFR or life expectancy, into the future (INE 2014, 3.1 and 4.1).

A series is a pandas Series by calendar year.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import scipy

from projections.text import ProjectionError, Text


def fit_logistic(
    observed: pd.Series, years: np.ndarray, *, floor: float, ceiling: float, name: Text
) -> pd.Series:
    """The logistic between two asymptotes that best fits the centred three-year means.

        ln((ceiling − y(t)) / (y(t) − floor)) = a + b·t, by least squares
        y(t) = floor + (ceiling − floor) / (1 + exp(a + b·t))

    INE prints the second line with exp(−(a + b·t)), which does not invert the first. A series with
    too few three-year means is fitted as it is.

    Source: INE (2014), sections 3.1 and 4.1.
    """
    outside = observed[(observed <= floor) | (observed >= ceiling)]
    if len(outside):
        raise ProjectionError(
            Text(
                "{name} was {value:.3f} in {year}, outside the logistic's limits of {floor:g} and "
                "{ceiling:g}. If that year's figures are incomplete, choose to read their file "
                "without it. Otherwise widen the limits, or type a path."
            ),
            name=name,
            value=outside.iloc[-1],
            year=outside.index[-1],
            floor=floor,
            ceiling=ceiling,
        )
    return pd.Series(_logistic(_three_year_means(observed, name), years, floor, ceiling), years)


def _logistic(means: pd.Series, years: np.ndarray, floor: float, ceiling: float) -> np.ndarray:
    known, values = means.index.to_numpy(), means.to_numpy()
    slope, intercept = np.polyfit(
        known - known[-1], np.log((ceiling - values) / (values - floor)), 1
    )
    logits = np.clip(intercept + slope * (years - known[-1]), -500, 500)
    return floor + (ceiling - floor) / (1 + np.exp(logits))


def floor_for_target(
    observed: pd.Series, *, year: int, target: float, ceiling: float, name: Text
) -> float:
    """The lower asymptote with which the logistic reaches a target in a year.

        fit_logistic(observed, floor, ceiling)(year) = target,   −1000 ≤ floor ≤ min(y) − 0.01

    INE varied the floor until the end was near its target; here it is solved for.

    Source: INE (2014), section 4.1.
    """

    def reached(floor: float) -> float:
        return _logistic(means, np.array([year]), floor, ceiling)[0]

    # Far below zero the logistic tends to its slowest shape, which is still a rising curve.
    low, high = -1000.0, observed.min() - 0.01
    slowest = fit_logistic(observed, np.array([year]), floor=low, ceiling=ceiling, name=name)
    means = _three_year_means(observed, name)
    ends = sorted((slowest.iloc[0], reached(high)))
    if not ends[0] <= target <= ends[1]:
        raise ProjectionError(
            Text(
                "{name} cannot reach {target:g} in {year} on a logistic through the observed "
                "values: it can end between {low:.1f} and {high:.1f}. Change the target, or type "
                "a path."
            ),
            name=name,
            target=target,
            year=year,
            low=ends[0],
            high=ends[1],
        )
    return scipy.optimize.brentq(lambda floor: reached(floor) - target, low, high)


def meet(
    curve: pd.Series, observed: pd.Series, *, fade: bool = True, until: int | None = None
) -> pd.Series:
    """The curve scaled to pass through the observed values.

    The scale starts at 1, goes straight from each value to the next, and fades to 1 in the year
    `until`, by default the last.

        y(t) = curve(t)·k(t),   k(t) = observed(t) / curve(t) in the observed years

    Without `fade` the last scale stays. INE meets the last observed year alone; meeting several is
    ours.

    Source: INE (2014), sections 3.1 and 4.1.
    """
    if observed.empty:
        return curve
    under = curve.loc[observed.index]
    scales = {curve.index[0]: 1.0} | (observed / under).where(under > 0, 1).to_dict()
    if fade:
        scales[max(until or curve.index[-1], observed.index[-1] + 1)] = 1.0
    met = curve * np.interp(curve.index, list(scales), list(scales.values()))
    met.loc[observed.index] = observed
    return met


def through_points(
    observed: pd.Series, points: Mapping[int, float], years: np.ndarray
) -> pd.Series:
    """Straight lines through the observed values and the later points, level beyond the last.

        y(t) = y(a) + (y(b) − y(a))·(t − a) / (b − a), for consecutive known years a ≤ t ≤ b

    Source: standard arithmetic.
    """
    known = observed.to_dict()
    known |= {
        year: value for year, value in points.items() if observed.empty or year > observed.index[-1]
    }
    return pd.Series(
        np.interp(years, sorted(known), [known[year] for year in sorted(known)]), years
    )


def _three_year_means(observed: pd.Series, name: Text) -> pd.Series:
    """Centred means, or the series itself if they are under three or half its length.

        y'(t) = (y(t − 1) + y(t) + y(t + 1)) / 3

    Source: INE (2014), section 3.1, note 13.
    """
    if len(observed) < 2:
        raise ProjectionError(
            Text(
                "{name} is known for fewer than two years, too few for a trend. Give a longer "
                "series, type a path, or hold it constant."
            ),
            name=name,
        )
    every_year = observed.reindex(range(observed.index[0], observed.index[-1] + 1))
    means = every_year.rolling(3, center=True).mean().dropna()
    # A short or sparse series has too few triples, and is fitted as it is.
    return means if len(means) >= max(3, len(observed) // 2) else observed
