"""Survival over each step: from the calendar years' death rates, or as given."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.hypotheses.variants import varied
from projections.analyses.projection.mortality.country import Mortality
from projections.analyses.projection.mortality.departments import DepartmentMortality
from projections.methods import life_table
from projections.observed.baseline import Baseline
from projections.observed.mortality.survival_ratios import given_ratios
from projections.text import Text


class Survival:
    def __init__(self, baseline: Baseline) -> None:
        self.baseline = baseline
        self.given = given_ratios(baseline)
        self.national: Mortality | None = None
        self.local: DepartmentMortality | None = None
        if np.isnan(self.given[:, 0]).any():
            self.national = Mortality(baseline)
            self._country = self.national.rates()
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
