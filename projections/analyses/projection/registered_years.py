"""Update a projection with the births and deaths registered since its base date (INE 2005)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import xarray as xr

from projections.ages import Array, age_group
from projections.analyses.projection.model import Model, Outcome, populations, stacked
from projections.arrays import to_single_ages, total_over, with_country
from projections.catalogue.dimensions import SEXES
from projections.methods import lexis, life_table
from projections.methods.graduation import split_counts, split_deaths
from projections.observed.baseline import Baseline
from projections.observed.mortality.life_tables import registered_e0
from projections.observed.registers.counts import EVENTS
from projections.observed.registers.fitting import fit_to_register
from projections.observed.registers.joining import deaths_by_cohort
from projections.observed.registers.months import share_between
from projections.observed.vital_rates import VitalRates
from projections.text import Text

# Above this age single cohorts of a split base population are too rough to take their own deaths.
_POOLED_FROM = 85
_RAKING_ROUNDS = 5


class RegisteredYears:
    """Events by step, with NaN for a step or region that the registers do not wholly cover."""

    def __init__(self, baseline: Baseline) -> None:
        self.baseline, self.timeline = baseline, baseline.timeline
        births, deaths = (
            baseline.vital_rates.totals("births"),
            baseline.vital_rates.totals("deaths"),
        )
        self._yearly = {"births": births, "deaths": deaths}
        self.births, self.death_totals = (
            self._by_step(births, "births"),
            self._by_step(deaths, "deaths"),
        )
        self.deaths = self._by_step(self._by_cohort(baseline.vital_rates.deaths), "deaths")
        known = [
            counts["year"].values[counts.notnull().any([d for d in counts.dims if d != "year"])]
            for counts in (births, deaths)
            if counts is not None
        ]
        self.years = [year for year in self.timeline.years if any(year in years for years in known)]
        # The base year's events are history, unless a whole step's worth is there to be used.
        self.any = bool(self.years) and (
            self.years[-1] > self.timeline.base_year or self._steps() > 0
        )

    def calibrate(self, model: Model) -> Model:
        """The model with its rates scaled, step by step, until they give the registered events."""
        if not (steps := self._steps()):
            return model
        fitted = replace(
            model,
            survival=model.survival.copy(),
            fertility=model.fertility.copy(),
            sex_ratio_at_birth=model.sex_ratio_at_birth.copy(),
        )

        def scale() -> float:
            outcomes = list(islice(fitted.outcomes(), steps))
            return max(self._fit_births(fitted, outcomes), self._fit_deaths(fitted, outcomes))

        kinds = [kind for kind, counts in self._yearly.items() if counts is not None]
        fit_to_register(self.baseline.context, kinds, scale, tolerance=1e-9)
        return fitted

    def observe(self, model: Model) -> VitalRates:
        """Registered events against the model's own populations, as if those were estimates."""
        values = populations(model, list(model.outcomes()))
        coords = {
            "department": list(model.regions),
            "year": self.timeline.stocks,
            "sex": list(SEXES),
            "age": list(model.ages),
        }
        return self.baseline.rates_in(
            to_single_ages(xr.DataArray(values, coords, name="projected"), split_counts)
        )

    def implied_e0(self, vital: VitalRates, rates: Array) -> xr.DataArray:
        """By (department, year, sex). Deaths without ages scale the model's own `rates`."""
        years = self.timeline.years
        e0 = registered_e0(vital, years.tolist())
        if vital.deaths is None or (totals := vital.totals("deaths")) is None:
            return e0
        if {"sex", "age"} <= set(vital.deaths.dims):
            totals = totals.where(vital.deaths.isnull().all("age"))
        deaths = self.baseline.by_region(totals).reindex(year=years).values
        if np.isnan(deaths).all():
            return e0
        expected = (vital.exposure(years).values * rates).sum(axis=-1)
        scale = (
            deaths / expected
            if deaths.ndim == 3
            else (deaths / expected.sum(axis=-1))[..., None] * np.ones(2)
        )
        table = life_table.from_rates(rates * np.where(scale > 0, scale, 1)[..., None])
        return e0.fillna(np.where(scale > 0, table.e0, np.nan))

    def compare(self, model: Model) -> None:
        """Warn where the rates, as they will be published, are far from the registered events."""
        # Rates are of whole calendar years, so they cannot be held against the months.
        evenly = [self._by_step(counts, None) for counts in self._yearly.values()]
        for name, wanted, got in self._totals(model, list(model.outcomes()), evenly):
            gaps = np.nan_to_num(np.abs(got[0] / np.maximum(wanted[0], 1) - 1))
            if gaps.max() > 0.05:
                self.baseline.report.warn(
                    Text(
                        "The registered {name} of {year} differ by {gap:.0%} from what the "
                        "published rates would give. The population follows the registers."
                    ),
                    name=name,
                    year=self.timeline.starts[gaps.argmax()],
                    gap=float(gaps.max()),
                )

    def report(self, model: Model, outcomes: Sequence[Outcome]) -> None:
        """Say which periods rest on the registers, and check that they were met."""
        for name, wanted, got in self._totals(model, outcomes, [self.births, self.death_totals]):
            steps = np.flatnonzero(np.isfinite(wanted).any(axis=0))
            self.baseline.report.note(
                Text(
                    "From {first} to {last}, {name} are those registered; after that they go on "
                    "by rates."
                ),
                first=self.timeline.stocks[steps[0]],
                last=self.timeline.stocks[steps[-1] + 1],
                name=name,
            )
            self.baseline.report.check(
                Text(
                    "Largest share of a period's registered {name} that the projection misses"
                ).format(name=name),
                value=np.nan_to_num(np.abs(got - wanted) / np.maximum(wanted, 100)).max(),
                limit=0.01,
            )

    def _totals(
        self, model: Model, outcomes: Sequence[Outcome], events: Sequence[Array | None]
    ) -> Iterator[tuple[Text, Array, Array]]:
        """Each registered kind of event, with its totals by (region, step) as given and as met."""
        for field, wanted in zip(EVENTS, events, strict=True):
            if wanted is not None and np.isfinite(totals := wanted.sum(axis=(2, 3))).any():
                if self.baseline.departments and model.consistency == "scale":
                    # Events of no known department are shared among them all.
                    totals[1:] *= _ratios(totals[:1], totals[1:].sum(axis=0, keepdims=True))
                yield (
                    EVENTS[field],
                    totals,
                    stacked(model, outcomes, field).reshape(*totals.shape, -1).sum(axis=-1),
                )

    def _steps(self) -> int:
        known = [
            np.isfinite(counts).reshape(*counts.shape[:2], -1).any(axis=(0, 2))
            for counts in (self.births, self.death_totals)
            if counts is not None
        ]
        return max(
            (int(np.flatnonzero(steps)[-1]) + 1 for steps in known if steps.any()), default=0
        )

    def _by_step(self, counts: xr.DataArray | None, kind: str | None) -> Array | None:
        """By (region, step, sex or 1, age band or 1): by that register's months, or else evenly."""
        if counts is None:
            return None
        counts = self.baseline.by_region(counts).reindex(year=self.timeline.years)
        counts = counts.expand_dims([dim for dim in ("sex", "age") if dim not in counts.dims])
        yearly = counts.transpose("year", "department", "sex", "age").values
        covered = self.timeline.over_steps(np.isnan(yearly).astype(float)) == 0
        yearly = np.nan_to_num(yearly)
        steps, timeline = self.timeline.over_steps(yearly), self.timeline
        for step in np.flatnonzero(covered.any(axis=(1, 2, 3))) if kind else ():
            start = timeline.starts[step] + timeline.offset
            shares = share_between(
                self.baseline.context, str(kind), timeline.years, start, start + timeline.step
            )
            steps[step] = np.einsum("dy,ydsa->dsa", shares[: counts.sizes["department"]], yearly)
        return np.where(covered, steps, np.nan).swapaxes(0, 1)

    def _by_cohort(self, deaths: xr.DataArray | None) -> xr.DataArray | None:
        """Deaths in bands of age at the end of the year. Five-year steps take only their totals."""
        if deaths is None or "age" not in deaths.dims:
            return deaths
        if self.timeline.step > 1:
            return total_over(deaths, "age")
        single = to_single_ages(deaths, split_deaths)
        cohorts = lexis.deaths_by_cohort(single.values)
        if (given := deaths_by_cohort(self.baseline.context)) is not None:
            own = to_single_ages(with_country(given, self.baseline.context.territory), split_deaths)
            # Scaled, since the deaths by age may have been corrected for omission.
            own = own.reindex_like(single) * single.sum("age") / own.sum("age").reindex_like(single)
            cohorts = np.where(np.isfinite(own.values), own.values, cohorts)
        bands = np.add.reduceat(cohorts, self._bands(), axis=-1)
        return single[..., : bands.shape[-1]].copy(data=bands)

    def _bands(self) -> np.ndarray:
        return np.arange(min(_POOLED_FROM, age_group(self.baseline.ages[-1]).first) + 1)

    def _fit_births(self, model: Model, outcomes: Sequence[Outcome]) -> float:
        if self.births is None:
            return 0
        steps = len(outcomes)
        wanted = self.births[:, :steps, :, 0]
        scale = _ratios(wanted.sum(axis=-1), _own(model, outcomes, "births").sum(axis=-1))
        model.fertility[:steps] *= scale.T[..., None]
        if wanted.shape[-1] == 2:
            ratios = model.sex_ratio_at_birth[:steps].T
            np.divide(wanted[..., 0], wanted[..., 1], out=ratios, where=wanted[..., 1] > 0)
        return float(np.abs(scale - 1).max())

    def _fit_deaths(self, model: Model, outcomes: Sequence[Outcome]) -> float:
        if self.deaths is None or self.death_totals is None:
            return 0
        steps = len(outcomes)
        wanted, got = self.deaths[:, :steps], _own(model, outcomes, "deaths")
        starts = self._bands()[: wanted.shape[-1]]
        got = np.add.reduceat(got, starts, axis=-1)
        got = got if wanted.shape[2] == 2 else got.sum(axis=2, keepdims=True)
        scale = _ratios(_with_ages(wanted, self.death_totals[:, :steps], got), got)
        by_age = np.repeat(scale, np.diff(starts, append=len(model.ages)), axis=-1).swapaxes(0, 1)
        before = model.survival[:steps].copy()
        model.survival[:steps] = np.maximum(1 - (1 - before) * by_age, 0)
        return float(np.abs(model.survival[:steps] - before).max())


def _own(model: Model, outcomes: Sequence[Outcome], field: str) -> Array:
    """Events as each region's own rates give them."""
    return stacked(
        model, [outcome._replace(departments=outcome.unadjusted) for outcome in outcomes], field
    )


def _with_ages(wanted: Array, totals: Array, got: Array) -> Array:
    """Rows that have only a total take the ages that their rates and the country's deaths give."""
    lacking = np.isnan(wanted) & np.isfinite(totals)
    if not lacking.any():
        return wanted
    fitted = np.where(np.isnan(wanted), got, wanted)
    for _ in range(_RAKING_ROUNDS):
        fitted[1:] *= _ratios(wanted[:1], fitted[1:].sum(axis=0, keepdims=True))
        sums = fitted.sum(axis=-1, keepdims=True)
        fitted *= np.divide(totals, sums, out=np.ones(sums.shape), where=(sums > 0) & (totals >= 0))
        fitted = np.where(np.isnan(wanted), fitted, wanted)
    return np.where(lacking, fitted, wanted)


def _ratios(wanted: Array, got: Array) -> Array:
    """By (region, ...). A department with no register of its own follows the country's."""
    ratios = np.divide(wanted, got, out=np.full(got.shape, np.nan), where=got > 0)
    return np.nan_to_num(np.where(np.isnan(ratios), ratios[:1], ratios), nan=1)
