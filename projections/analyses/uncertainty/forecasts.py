"""One component's trajectories by the calibrated model, from the country's own series."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.analyses.uncertainty.calibration import SOURCES, Fit
from projections.catalogue.dimensions import YEAR
from projections.catalogue.uncertainty import ALWAYS_PUBLISHED, QUANTILE, Uncertainty, quantile_code
from projections.methods import calibrated
from projections.naming import setting_name
from projections.report import Chart, Series
from projections.text import ProjectionError, Text


@dataclass(frozen=True)
class Central:
    """A series by year, past and as the main scenario has it, and the last year not in doubt."""

    values: pd.Series
    last_known: int
    horizon: int
    unusual: tuple[int, ...] = ()
    """Years from which no trend is taken."""

    @property
    def uncertain_years(self) -> np.ndarray:
        return np.arange(self.last_known + 1, self.horizon + 1)

    @property
    def history(self) -> pd.Series:
        known = self.values.loc[: self.last_known].dropna()
        usual = known.drop(list(self.unusual), errors="ignore")
        return usual if len(usual) else known

    @property
    def ahead(self) -> Array:
        """By (uncertain year, 1), with NaN where there is no main scenario."""
        return self.values.reindex(self.uncertain_years).to_numpy()[:, None]

    def line_to_centre_on(self, name: Text) -> Array:
        if np.isnan(self.ahead).any():
            raise ProjectionError(
                Text(
                    "To centre the trajectories on the main scenario, it needs {name} for every "
                    "year to {horizon}."
                ),
                name=name,
                horizon=self.horizon,
            )
        return self.ahead

    def with_known_years(self, paths: Array, years: np.ndarray) -> Array:
        """By (year, trajectory), given the paths of the uncertain years."""
        whole = np.repeat(self.values.reindex(years).to_numpy()[:, None], paths.shape[1], axis=1)
        if uncertain := int((years > self.last_known).sum()):
            whole[-uncertain:] = paths[-uncertain:]
        return whole

    def years_apart(self, paths: Array, width: float = 80) -> np.ndarray:
        """Those in which the main scenario lies outside a central interval."""
        low, high = np.percentile(paths, [50 - width / 2, 50 + width / 2], axis=1)
        return self.uncertain_years[(self.ahead[:, 0] < low) | (self.ahead[:, 0] > high)]

    def fan(self, paths: Array, title: Text, unit: Text) -> Chart:
        known, ahead = self.values.loc[: self.last_known], self.values.loc[self.last_known :]
        series = [Series.of(Text("Known"), known.index, known, "points")]
        if len(ahead) > 1:
            series.append(Series.of(Text("Main scenario"), ahead.index, ahead))
        for percentile in ALWAYS_PUBLISHED:
            label = QUANTILE.members[quantile_code(percentile)]
            values = np.percentile(paths, percentile, axis=1)
            series.append(Series.of(label, self.uncertain_years, values, "dashed"))
        return Chart(title=title, x_label=YEAR.label, y_label=unit, series=series)


def checked_last_known(
    values: pd.Series, default: int, settings: Uncertainty, final: int, name: Text
) -> int:
    last = settings.first_year - 1 if settings.first_year else int(default)
    if last >= final:
        raise ProjectionError(
            Text(
                "{name} is taken as known up to {last}, which leaves no uncertain year before "
                "the horizon. Move the horizon, or bring forward {first}."
            ),
            name=name,
            first=setting_name("uncertainty.first_year"),
            last=last,
        )
    if last not in values.index:
        raise ProjectionError(
            Text("{name}: the trajectories start from its value in {last}, which is not known."),
            name=name,
            last=last,
        )
    return last


def forecast(
    component: str,
    fit: Fit,
    centrals: list[Central],
    settings: Uncertainty,
    lines: list[Array] | None = None,
) -> list[Array]:
    """Each series by (uncertain year, trajectory), on its rule's scale.

    Their medians are the rule's, or else `lines`. A series that ends early, or in unusual years, is
    forecast from its last good year, and so starts with the doubt that it has gathered since.
    """
    source, stream = SOURCES[component], list(SOURCES).index(component) + 10
    starts = [int(central.history.index[-1]) for central in centrals]
    years, wanted = centrals[0].horizon - min(starts), len(centrals[0].uncertain_years)
    draws = [
        calibrated.shocks(settings.seed, (stream, number), years, settings.trajectories)
        for number in range(len(centrals))
    ]
    draws[1:] = [fit.together * draws[0] + np.sqrt(1 - fit.together**2) * own for own in draws[1:]]
    paths = []
    for number, (central, start) in enumerate(zip(centrals, starts, strict=True)):
        past = central.history.reindex(range(start - calibrated.REMEMBERED, start + 1)).to_numpy()
        median, errors = calibrated.simulate(
            source.rule,
            fit.series[number],
            source.scale(past),
            draws[number][start - min(starts) :],
        )
        median = median[-wanted:] if lines is None else source.scale(lines[number])
        # Chance alone should not move the median.
        paths.append(median + errors[-wanted:] - np.median(errors[-wanted:], axis=1, keepdims=True))
    return paths
