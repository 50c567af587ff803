"""Fertility rates for every region and calendar year (INE 2014, section 3)."""

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.hypotheses.levels import fading, later_than, level_of
from projections.analyses.projection.hypotheses.named_years import NamedYears
from projections.analyses.projection.hypotheses.variants import held
from projections.arrays import known_values, overlay, total_over
from projections.catalogue.dimensions import AGE, CHILDREN_PER_WOMAN, YEAR
from projections.labelled import labelled, reindexed
from projections.methods import fertility as method
from projections.methods import trend
from projections.methods.graduation import OLDEST
from projections.methods.interpolation import between
from projections.methods.local_level import last_level
from projections.naming import setting_name
from projections.observed.baseline import Baseline
from projections.observed.fertility import known_rates, known_tfr, of_departments
from projections.observed.vital_rates import VitalRates
from projections.report import Chart, Series
from projections.text import ProjectionError, Text

TFR = Text("The total fertility rate")


class Fertility:
    """Fitted once. `rates` can then be asked for again as registered births move the level."""

    def __init__(self, baseline: Baseline) -> None:
        self.baseline, self.settings = baseline, baseline.settings.fertility
        self.years = baseline.timeline.years
        self.named = NamedYears(baseline, "fertility")
        self.convergence_year = self.settings.convergence_year or self.named.target_year
        self._keeps_gaps = self.settings.method == "constant" and not self.settings.convergence_year
        self.known_rates = known_rates(baseline)
        self.start, self.since = self._starting_pattern()
        self.final = method.gompertz(
            self.start, self.settings.gompertz_alpha, self.settings.gompertz_beta
        )
        self.known_tfr = known_tfr(baseline, self.known_rates, self.start)
        self.level = level_of(
            baseline,
            known_values(self.known_tfr, department=baseline.country),
            named=self.named,
            name=TFR,
            sources=("tfr", "fertility_rates", "births"),
            method=self.settings.method,
            points=self.settings.tfr_path,
            trend_years=self.settings.trend_years,
            fit=self._fit,
        )
        self.department_years = self.named.base_period(
            self.settings.department_years, self.level.known.index, 5
        )
        self.patterns = self._patterns()
        self.relative = self._relative_levels()

    def rates(self, since_base: VitalRates | None = None) -> xr.DataArray:
        """By (department, calendar year, single age), after any births registered since."""
        base_year, patterns = self.baseline.timeline.base_year, self.patterns
        implied = since_base.tfr(self._for_births(since_base)) if since_base else None
        last = max([base_year - 1, *self.level.known.index[-1:]])
        updates = later_than(known_values(implied, department=self.baseline.country), last)
        unshifted = self.level.path(updates).loc[self.years]
        national = self._shifted(unshifted, max([last, *updates.index[-1:]]))
        shift = (national / unshifted).where(unshifted > 0, 1)
        tfr = national.to_numpy() * self.relative
        own_levels = overlay(self.known_tfr, implied)
        ahead = own_levels.sel(year=slice(base_year, None)).notnull().any("year").to_series()
        for index, code in enumerate(self.baseline.departments, 1):
            if not ahead[code]:
                continue
            own = known_values(own_levels, department=code).loc[base_year : self.years[-1]]
            own = own * shift.loc[own.index]
            path = pd.Series(tfr[index], self.years)
            # One past year of a department is too unsteady to move its whole path.
            later = self.named.usual(later_than(own, base_year))
            if (
                since_base
                and len(later)
                and later.index[-1] not in known_values(self.known_tfr, department=code).index
            ):
                later = self._with_lasting_level(later, index, own_levels, since_base)
            met = trend.meet(path, later, fade=not self._keeps_gaps, until=self.convergence_year)
            tfr[index] = own.combine_first(met).loc[self.years] if len(own) else met
        rates = self._labelled(tfr[..., None] * patterns)
        seen = since_base.fertility_rates() if since_base else None
        if seen is not None:
            seen = seen.reindex(year=self.years).where(rates["year"] > last)
            rates = seen.fillna(rates)
        return rates.copy(data=held(rates.values, self.years, self.settings.held_from))

    def _with_lasting_level(
        self, later: pd.Series, region: int, levels: xr.DataArray, vital: VitalRates
    ) -> pd.Series:
        """A department's TFRs since the base, the last weighed against its earlier years."""
        code, last, totals = self.baseline.regions[region], later.index[-1], vital.totals("births")
        assert totals is not None
        own, country = (known_values(levels, department=c) for c in (code, self.baseline.country))
        ratios = self.named.usual(own / country).loc[:last].dropna()
        # A year with no births has no logarithm, and counts as half a birth.
        births = known_values(total_over(totals, "sex"), department=code).clip(lower=0.5)
        ratios = ratios[(ratios > 0) & np.isfinite(ratios) | (ratios.index == last)]
        if last not in ratios.index or not (before := self.relative[region, 0]) > 0:
            return later
        births = births.reindex(ratios.index, method="nearest")
        if ratios.index[0] >= self.years[0]:  # The base period stands for the years before.
            ratios[self.years[0] - 1], births[self.years[0] - 1] = before, 5 * births.iloc[0]
        if not ratios[last] > 0:
            ratios[last] = before * births[last] / max(births.median(), 1)
        ratios, births = ratios.sort_index(), births.sort_index()
        level = last_level(np.log(ratios.to_numpy()), births.to_numpy(), ratios.index.to_numpy())
        shift = later[last] / own[last] if own[last] > 0 else 1
        return later.where(later.index < last, country[last] * np.exp(level) * shift)

    def history(self) -> tuple[xr.DataArray | None, xr.DataArray]:
        """The rates and the TFR known for the years before the base."""
        before = {"year": slice(None, self.baseline.timeline.base_year - 1)}
        tfr = self.known_tfr.sel(before)
        if self.known_rates is None:
            return None, tfr
        rates = self.known_rates.sel(before)
        total = total_over(rates, "age")
        return rates * tfr.reindex_like(total) / total.where(total > 0, 1), tfr

    def charts(self, rates: xr.DataArray) -> list[Chart]:
        path = self.level.path()
        path.loc[self.years] = rates.values[0].sum(axis=-1)
        ages = np.arange(OLDEST + 1)[method.FERTILE_AGES]
        patterns = {
            Text("Starting pattern"): self.start,
            Text("Pattern at the horizon"): self.patterns[0, -1],
        }
        return [
            Chart(
                title=Text("Total fertility rate"),
                x_label=YEAR.label,
                y_label=CHILDREN_PER_WOMAN,
                series=self.level.series(path, Text("TFR")),
            ),
            Chart(
                title=Text("Age pattern of fertility"),
                x_label=AGE.label,
                y_label=Text("per cent of the TFR"),
                series=[
                    Series.of(label, ages, 100 * p[method.FERTILE_AGES])
                    for label, p in patterns.items()
                ],
            ),
        ]

    def _labelled(self, values: Array) -> xr.DataArray:
        coords = {
            "department": self.baseline.regions,
            "year": self.years,
            "age": np.arange(OLDEST + 1),
        }
        return labelled(values, coords)

    def _for_births(self, observed: VitalRates) -> Array:
        """Each region's pattern in each year of registered births."""
        years = self.years if observed.births is None else observed.births["year"].values
        return self.patterns[:, np.clip(years - self.years[0], 0, len(self.years) - 1)]

    def _starting_pattern(self) -> tuple[Array, int]:
        """The country's pattern, and the year from which it moves toward the target's."""
        rates = None if self.known_rates is None else self.known_rates[0].dropna("year")
        if rates is None or not rates.sizes["year"]:
            self.baseline.report.note(
                Text(
                    "No fertility by age was given, so a model pattern with a mean age of {age:g} "
                    "was used."
                ),
                age=self.settings.mean_age,
            )
            return method.model_pattern(self.settings.mean_age, OLDEST + 1), int(self.years[0])
        known = self.named.usual_years(rates["year"].values) or rates["year"].values.tolist()
        # Rates that are held, or that are a hypothesis already, go on as they are.
        as_given = not self.settings.pattern_years and (
            known[-1] > self.years[0] or self.settings.method == "constant"
        )
        years = (
            [known[-1]]
            if as_given
            else self.named.base_period(self.settings.pattern_years, known, 3)
        )
        total = reindexed(rates, year=years).sum("year").values
        if not total.any():
            raise ProjectionError(
                Text(
                    "There are no fertility rates for the starting pattern's years, {first}-{last}."
                ),
                first=years[0],
                last=years[-1],
            )
        pattern = method.pattern_of(total) if as_given else method.smooth_pattern(total)
        return pattern, min(int(years[-1]), int(known[-1]))

    def _fit(self, observed: pd.Series, years: np.ndarray) -> pd.Series:
        if self.settings.tfr_floor is None:
            raise ProjectionError(
                Text(
                    "The logistic trend of fertility needs {floor}. "
                    "Give it, type a path, or hold it constant."
                ),
                floor=setting_name("fertility.tfr_floor"),
            )
        return trend.fit_logistic(
            observed,
            years,
            floor=self.settings.tfr_floor,
            ceiling=self.settings.tfr_ceiling,
            name=TFR,
        )

    def _shifted(self, path: pd.Series, last_known: int) -> pd.Series:
        # A series given to the horizon is a hypothesis too, so a shift applies from the base.
        since = last_known if last_known < self.baseline.timeline.starts[-1] else self.years[0]
        shifted = path + self.settings.tfr_shift * np.clip(
            (self.years - since) / self.settings.shift_years, 0, 1
        )
        if (shifted < 0).any():
            raise ProjectionError(
                Text("A shift of {shift:g} makes the TFR negative in {year}."),
                shift=self.settings.tfr_shift,
                year=shifted.index[shifted < 0][0],
            )
        return shifted

    def _patterns(self) -> Array:
        """By (region, year, age): as known, and else on a straight line to the target's."""
        starts = self._starting_patterns()
        left = fading(self.years, since=self.since, until=self.named.target_year)[:, None]
        national = left * self.start + (1 - left) * self.final
        left = fading(self.years, since=np.mean(self.department_years), until=self.convergence_year)
        # Departments head for the pattern that the country has when they meet it, or later.
        ahead = np.maximum(self.years, self.convergence_year)
        far = fading(ahead, since=self.since, until=self.named.target_year)[:, None]
        goal = far * self.start + (1 - far) * self.final
        patterns = left[:, None] * starts[:, None] + (1 - left[:, None]) * goal
        patterns[0] = national
        if self._keeps_gaps and self.baseline.departments:
            patterns[1:] = method.pattern_of(
                starts[1:, None] * (patterns[0] + 1e-12) / (self.start + 1e-12)
            )
        if self.known_rates is not None:
            every_year = self.known_rates["year"].values
            for region, known in zip(patterns, self.known_rates.values, strict=True):
                given = known.sum(axis=-1) > 0
                years, shares = every_year[given], method.pattern_of(known[given])
                usual = ~np.isin(years, self.named.excluded)
                if usual.any() and years[usual][-1] >= self.years[0]:
                    within = self.years <= years[usual][-1]
                    region[within] = between(shares[usual], years[usual], self.years[within])
                region[np.isin(self.years, years)] = shares[np.isin(years, self.years)]
            given = every_year[self.known_rates.values.sum(axis=-1).min(axis=0) > 0]
            if len(given) and given[-1] >= self.years[-1]:
                self.baseline.report.pass_over(
                    Text("the rates by age are given up to the horizon"),
                    *(f"fertility.{key}" for key in ("gompertz_alpha", "gompertz_beta")),
                )
        return patterns

    def _starting_patterns(self) -> Array:
        """The country's, then each department's: its own, or the country's at its mean age."""
        baseline = self.baseline
        patterns = np.tile(self.start, (len(baseline.regions), 1))
        lacking = np.arange(len(patterns)) > 0
        if self.known_rates is not None:
            chosen = np.isin(self.known_rates["year"].values, self.department_years)
            own = np.nansum(self.known_rates.values[:, chosen], axis=1)
            has_own = lacking & own.any(axis=-1)
            patterns[has_own] = method.smooth_pattern(own[has_own])
            lacking &= ~has_own
        if not lacking.any() or (given := of_departments(baseline, "mean_age")) is None:
            return patterns
        mean_ages = given.values
        moved = np.flatnonzero(lacking & np.isfinite(mean_ages))
        if len(moved):
            patterns[moved] = method.with_mean_age(self.start, mean_ages[moved])
        if len(failed := np.flatnonzero(np.isnan(patterns).any(axis=-1))):
            raise ProjectionError(
                Text(
                    "The country's pattern cannot be moved to {name}'s mean age at childbearing, "
                    "{age:g}."
                ),
                name=baseline.names([baseline.regions[failed[0]]]),
                age=float(mean_ages[failed[0]]),
            )
        return patterns

    def _relative_levels(self) -> Array:
        """Each region's TFR as a multiple of the country's, by (region, year)."""
        national = self.level.usual_path()
        relative = np.ones((len(self.baseline.regions), len(self.years)))
        if not self.baseline.departments:
            return relative
        base = self._base_levels(national)
        path, floor = national.loc[self.years].to_numpy(), self.settings.tfr_floor
        if (
            self.level.logistic is not None
            and self.settings.convergence_year is None
            and floor is not None
            and (path > floor).all()
            and national[self.named.target_year] < base[0]
        ):
            relative[1:] = (
                method.converge(base[1:], path, national_base=base[0], floor=floor) / path
            )
        else:
            # With no floor ahead, the gaps close evenly instead; a constant level keeps them.
            left = fading(
                self.years, since=np.mean(self.department_years), until=self.convergence_year
            )
            relative[1:] += np.outer(
                base[1:] / max(base[0], 1e-9) - 1,
                np.ones_like(left) if self._keeps_gaps else left,
            )
        return np.maximum(relative, 0)

    def _base_levels(self, national: pd.Series) -> Array:
        baseline = self.baseline
        base = self.known_tfr.reindex(year=self.department_years).to_pandas().mean(axis=1)
        if (summary := of_departments(baseline, "tfr")) is not None:
            base = summary.to_series().fillna(base)
        if np.isnan(base[baseline.country]):
            base[baseline.country] = np.interp(
                np.mean(self.department_years), national.index, national
            )
        if base.isna().any():
            baseline.report.warn(
                Text(
                    "No fertility of their own was given for {names}, so they take the country's."
                ),
                names=baseline.names(base.index[base.isna()]),
            )
        return base.fillna(base[baseline.country]).to_numpy()
