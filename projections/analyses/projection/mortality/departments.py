"""Departments' death rates, related to the country's by Brass's logits (INE 2014, 4.2)."""

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.hypotheses.levels import fading, later_than
from projections.analyses.projection.mortality.country import Mortality
from projections.arrays import known_values, overlay
from projections.catalogue.dimensions import SEXES
from projections.methods import brass, life_table, trend
from projections.methods.graduation import complete_rates
from projections.observed.baseline import Baseline, once_per_baseline
from projections.observed.mortality import life_tables
from projections.observed.mortality.registered_rates import e0_from_totals
from projections.text import ProjectionError, Text


class DepartmentMortality:
    """Each department's α and β in its base period, by (department, sex)."""

    def __init__(self, national: Mortality) -> None:
        self.national, self.baseline, self.years = national, national.baseline, national.years
        known = national.levels["female"].known.index
        self.period = national.named.base_period(national.settings.department_years, known, 5)
        self.alpha, self.beta = _from_tables(self.baseline, self.period)
        self._fill_from_summaries()

    def rates(self, country: Array, implied: xr.DataArray | None = None) -> Array:
        """By (department, year, sex, age), from the country's by (year, sex, age)."""
        settings = self.national.settings
        left = fading(
            self.years,
            since=np.mean(self.period),
            until=settings.convergence_year or self.national.named.target_year + 1,
        )
        if settings.method == "constant" and settings.convergence_year is None:
            left = np.ones_like(left)
        alpha = self.alpha[:, None] * left[:, None]
        beta = 1 + (self.beta[:, None] - 1) * left[:, None]
        table = brass.related_table(country, alpha, beta)
        rates, own_levels = table.mx, overlay(self.national.known_e0, implied)
        later = own_levels.sel(year=slice(self.years[0] + 1, None))
        e0, ahead = table.e0, later.notnull().any(["year", "sex"]).to_series()
        for index, code in enumerate(self.baseline.departments):
            wanted = e0[index]
            if ahead[code]:
                wanted = self._own_path(wanted, own_levels.sel(department=code))
            if not np.array_equal(wanted, e0[index]):
                rates[index] = brass.related_table(
                    rates[index], self._solved(rates[index], wanted, code)
                ).mx
            given = self.national.given_for(code)
            rates[index] = np.where(np.isnan(given), rates[index], given)
        return rates

    def _own_path(self, projected: Array, known: xr.DataArray) -> Array:
        """Life expectancy by (year, sex), meeting whatever is known after the base year."""
        paths, named = [], self.national.named
        for index, sex in enumerate(SEXES):
            later = later_than(known_values(known, sex=sex), self.years[0]).loc[: self.years[-1]]
            path = pd.Series(projected[:, index], self.years)
            path = trend.meet(path, named.usual(later), until=named.target_year)
            paths.append(later.combine_first(path) if len(later) else path)
        return np.stack(paths, axis=-1)

    def _fill_from_summaries(self) -> None:
        baseline, lacking = self.baseline, np.isnan(self.alpha)
        if not lacking.any():
            return
        yearly = self.national.known_e0.reindex(year=self.period)
        e0 = yearly.sum("year", min_count=1) / yearly.count("year")
        if (summary := life_tables.department_e0(baseline)) is not None:
            e0 = summary.fillna(e0)
        paths = [level.usual_path() for level in self.national.levels.values()]
        middle = [np.interp(np.mean(self.period), path.index, path) for path in paths]
        country = np.where(np.isnan(e0.values[0]), middle, e0.values[0])
        if (deaths := baseline.vital_rates.deaths) is not None and "age" in deaths.dims:
            standard = self.national.recent_table(country)
            e0 = e0.fillna(e0_from_totals(baseline.vital_rates, standard, self.period))
        known = lacking & np.isfinite(e0.values[1:])
        if known.any():
            wanted = np.where(known, e0.values[1:], country)
            codes = np.array(baseline.departments)[known.any(axis=1)]
            solved = self._solved(self.national.recent_table(country), wanted, *codes)
            self.alpha = np.where(known, solved, self.alpha)
        if (unknown := np.isnan(self.alpha).any(axis=1)).any():
            baseline.report.warn(
                Text(
                    "No usable mortality of their own was given for {names}, so they take the "
                    "country's."
                ),
                names=baseline.names(np.array(baseline.departments)[unknown]),
            )
        self.alpha = np.nan_to_num(self.alpha)

    def _solved(self, standard: Array, e0: Array, *codes: str) -> Array:
        alpha = brass.alpha_for(standard, e0)
        if np.isnan(alpha).any():
            raise ProjectionError(
                Text(
                    "A life expectancy of {e0:.1f}, among those of {names}, is too far from the "
                    "country's to derive a life table for it."
                ),
                e0=e0[np.isnan(alpha)][0],
                names=self.baseline.names(codes),
            )
        return alpha


@once_per_baseline
def _from_tables(baseline: Baseline, period: list[int]) -> tuple[Array, Array]:
    given, shape = life_tables.given_rates(baseline), (len(baseline.departments), 2)
    alpha, beta = np.full(shape, np.nan), np.ones(shape)

    def survivors(region: str) -> Array | None:
        table = life_tables.pooled_table(baseline, given, region, period)
        return None if table is None else life_table.from_rates(complete_rates(table)).lx

    standard = survivors(baseline.country)
    for index, code in enumerate(baseline.departments):
        if standard is not None and (own := survivors(code)) is not None:
            alpha[index], beta[index] = brass.fit(own, standard)
    unusable = ~(beta > 0)
    return np.where(unusable, np.nan, alpha), np.where(unusable, 1, beta)
