"""Survival over each step: from the calendar years' death rates, or as given."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.department_mortality import DepartmentMortality
from projections.analyses.projection.ground import Ground
from projections.analyses.projection.mortality import Mortality
from projections.analyses.projection.variants import varied
from projections.memory import kept
from projections.methods import life_table
from projections.text import ProjectionError, Text, listed

_TABLE_KINDS = ("mortality_rates", "death_probabilities", "deaths", "deaths_by_birth_year")


@kept("mortality")
def fitted_mortality(ground: Ground) -> tuple[Mortality, Array]:
    """The country's, with its rates before any variant."""
    mortality = Mortality(ground)
    return mortality, mortality.rates()


class Survival:
    def __init__(self, ground: Ground) -> None:
        self.ground = ground
        self.given = self._given()
        self.national: Mortality | None = None
        self.local: DepartmentMortality | None = None
        if np.isnan(self.given[:, 0]).any():
            self.national, self._country = fitted_mortality(ground)
            self.local = DepartmentMortality(self.national) if ground.departments else None
            if np.isfinite(self.given).any():
                ground.report.warn(
                    Text(
                        "Survival ratios are given for only some steps or places. They are used "
                        "there, but the published life tables and life expectancy do not follow "
                        "them."
                    ),
                    about=("survival_ratios",),
                )
        elif np.isnan(self.given).any():
            lacking = np.isnan(self.given).any(axis=(0, 2, 3))
            ground.report.warn(
                Text(
                    "No survival ratios of their own were given for {names}, so they take the "
                    "country's."
                ),
                names=ground.names(np.array(ground.regions)[lacking]),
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
        timeline = self.ground.timeline
        table = life_table.from_rates(timeline.over_steps(rates.swapaxes(0, 1)) / timeline.step)
        derived = life_table.survival_ratios(self.ground.in_groups(table.Lx), timeline.step)
        return np.where(np.isnan(self.given), derived, self.given)

    def _given(self) -> Array:
        ground, starts = self.ground, self.ground.timeline.starts
        given = ground.context.inputs.get("survival_ratios")
        if given is None:
            return np.full((len(starts), len(ground.regions), 2, len(ground.ages)), np.nan)
        if given["age"].values.tolist() != ground.ages:
            raise ProjectionError(
                Text(
                    "Survival ratios must have the projection's own ages ({ages}, … {last}). They "
                    "end in {given}: check the step and the open age group."
                ),
                ages=listed(ground.ages[:2]),
                last=ground.ages[-1],
                given=listed(given["age"].values[-2:]),
            )
        if not (
            (given > 0) & ((given < 1) | (given["age"] != ground.ages[-1])) | given.isnull()
        ).all():
            raise ProjectionError(
                Text(
                    "A survival ratio is 0, or is 1 in the open age group. No life table has those."
                )
            )
        given = ground.by_region(given).reindex(year=starts).transpose("year", ...)
        ratios = given.values.copy()
        if ground.departments:
            weights = ground.in_groups(ground.base.values[1:]) + 1e-9
            mean = (ratios[:, 1:] * weights).sum(axis=1) / weights.sum(axis=0)
            ratios[:, 0] = np.where(np.isnan(ratios[:, 0]), mean, ratios[:, 0])
        if not any(kind in ground.context.inputs for kind in _TABLE_KINDS):
            self._hold_last(ratios)
        return ratios

    def _hold_last(self, ratios: Array) -> None:
        for step, year in enumerate(self.ground.timeline.starts):
            if step and self.ground.settings.mortality.method == "constant":
                ratios[step] = np.where(np.isnan(ratios[step]), ratios[step - 1], ratios[step])
            if np.isnan(ratios[step, 0]).any():
                raise ProjectionError(
                    Text(
                        "Survival ratios are missing for the step that starts in {year}. Give "
                        "them for both sexes, or hold mortality constant."
                    ),
                    year=year,
                )
