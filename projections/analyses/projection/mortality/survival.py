"""Survival over each step: from the calendar years' death rates, or as given."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.hypotheses.variants import varied
from projections.analyses.projection.mortality.country import Mortality
from projections.analyses.projection.mortality.departments import DepartmentMortality
from projections.memory import kept
from projections.methods import life_table
from projections.observed.baseline import Baseline
from projections.text import ProjectionError, Text, listed

_TABLE_KINDS = ("mortality_rates", "death_probabilities", "deaths", "deaths_by_birth_year")


@kept("mortality")
def fitted_mortality(baseline: Baseline) -> tuple[Mortality, Array]:
    """The country's, with its rates before any variant."""
    mortality = Mortality(baseline)
    return mortality, mortality.rates()


class Survival:
    def __init__(self, baseline: Baseline) -> None:
        self.baseline = baseline
        self.given = self._given()
        self.national: Mortality | None = None
        self.local: DepartmentMortality | None = None
        if np.isnan(self.given[:, 0]).any():
            self.national, self._country = fitted_mortality(baseline)
            self.local = DepartmentMortality(self.national) if baseline.departments else None
            if np.isfinite(self.given).any():
                baseline.report.warn(
                    Text(
                        "Survival ratios are given for only some steps or places. They are used "
                        "there, but the published life tables and life expectancy do not follow "
                        "them."
                    ),
                    about=("survival_ratios",),
                )
        elif np.isnan(self.given).any():
            lacking = np.isnan(self.given).any(axis=(0, 2, 3))
            baseline.report.warn(
                Text(
                    "No survival ratios of their own were given for {names}, so they take the "
                    "country's."
                ),
                names=baseline.names(np.array(baseline.regions)[lacking]),
            )

    def rates(self, implied: xr.DataArray | None = None) -> Array | None:
        """Death rates by (region, calendar year, sex, single age); None if ratios are all given."""
        if self.national is None:
            return None
        country = self._country if implied is None else self.national.rates(implied)
        local = [] if self.local is None else [self.local.rates(country, implied)]
        return varied(self.national, np.concatenate([country[None], *local]), implied)

    def ratios(self, rates: Array | None) -> Array:
        """By (step, region, sex, age group)."""
        if rates is None:
            return np.where(np.isnan(self.given), self.given[:, :1], self.given)
        timeline = self.baseline.timeline
        table = life_table.from_rates(timeline.over_steps(rates.swapaxes(0, 1)) / timeline.step)
        derived = life_table.survival_ratios(self.baseline.in_groups(table.Lx), timeline.step)
        return np.where(np.isnan(self.given), derived, self.given)

    def _given(self) -> Array:
        baseline, starts = self.baseline, self.baseline.timeline.starts
        given = baseline.context.inputs.get("survival_ratios")
        if given is None:
            return np.full((len(starts), len(baseline.regions), 2, len(baseline.ages)), np.nan)
        if given["age"].values.tolist() != baseline.ages:
            raise ProjectionError(
                Text(
                    "Survival ratios must have the projection's own ages ({ages}, … {last}). They "
                    "end in {given}: check the step and the open age group."
                ),
                ages=listed(baseline.ages[:2]),
                last=baseline.ages[-1],
                given=listed(given["age"].values[-2:]),
            )
        if not (
            (given > 0) & ((given < 1) | (given["age"] != baseline.ages[-1])) | given.isnull()
        ).all():
            raise ProjectionError(
                Text(
                    "A survival ratio is 0, or is 1 in the open age group. No life table has those."
                )
            )
        given = baseline.by_region(given).reindex(year=starts).transpose("year", ...)
        ratios = given.values.copy()
        if baseline.departments:
            weights = baseline.in_groups(baseline.base.values[1:]) + 1e-9
            mean = (ratios[:, 1:] * weights).sum(axis=1) / weights.sum(axis=0)
            ratios[:, 0] = np.where(np.isnan(ratios[:, 0]), mean, ratios[:, 0])
        if not any(kind in baseline.context.inputs for kind in _TABLE_KINDS):
            self._hold_last(ratios)
        return ratios

    def _hold_last(self, ratios: Array) -> None:
        for step, year in enumerate(self.baseline.timeline.starts):
            if step and self.baseline.settings.mortality.method == "constant":
                ratios[step] = np.where(np.isnan(ratios[step]), ratios[step - 1], ratios[step])
            if np.isnan(ratios[step, 0]).any():
                raise ProjectionError(
                    Text(
                        "Survival ratios are missing for the step that starts in {year}. Give "
                        "them for both sexes, or hold mortality constant."
                    ),
                    year=year,
                )
