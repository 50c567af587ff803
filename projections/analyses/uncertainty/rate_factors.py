"""Turn the country's trajectories into each step's changes of rates, with the departments' own."""

from collections.abc import Callable, Collection

import numpy as np

from projections.ages import Array
from projections.analyses.uncertainty.calibration import stored
from projections.analyses.uncertainty.deviations import Deviations
from projections.analyses.uncertainty.mortality_and_migration import PREFIX
from projections.analysis import Tables
from projections.catalogue.uncertainty import Uncertainty
from projections.methods import life_table
from projections.methods.calibrated import shocks
from projections.methods.regional_errors import Straying
from projections.methods.whole_cohorts import Change

_LOG_HAZARDS = np.linspace(3, -3, 61)


class RateFactors:
    """For the first `count` trajectories. Paths have years first and trajectories last."""

    def __init__(
        self,
        main: Deviations,
        levels: Tables,
        settings: Uncertainty,
        components: Collection[str],
        count: int,
    ) -> None:
        self.main, self.model, self.timeline = main, main.model, main.model.timeline
        self.seed, self.count, tfr_trajectories = settings.seed, count, main.tfr_trajectories
        self._levels = {name.removeprefix(PREFIX): array for name, array in levels.items()}
        self.tfr = self.own_fertility = self.e0 = self.migration = self.own_growth = None
        known = []
        if "fertility" in components:
            self.tfr = tfr_trajectories.fertility_scale(tfr_trajectories.tfr[:, :count])
            known.append(tfr_trajectories.last_known)
            if settings.model == "calibrated" and len(self.model.regions) > 1:
                self.own_fertility = self._own_fertility()
        if "mortality" in components:
            self.e0 = self._array("e0")[..., :count]
            known.append(self._levels["e0"].attrs["last_known"])
        if "migration" in components:
            self.migration = self._array("migration")[..., :count]
            known.append(last := self._levels["migration"].attrs["last_known"])
            if len(self.model.regions) > 1:
                self.own_growth = np.diff(self._strayed("growth", last), axis=0, prepend=0)
        certain = ~self.timeline.overlap[:, self.timeline.years > min(known)].any(axis=1)
        self.first_step = int(certain.sum())

    def is_registered(self, step: int, kind: str) -> bool:
        last = self._array("registered")[("births", "deaths").index(kind)]
        return not self.timeline.overlap[step, self.timeline.years > last].any()

    def of_step(self, step: int, people: Array) -> Callable[[slice, slice], Change]:
        """The change for some trajectories and regions, given each one's total at the start."""
        outcome = self.main.batch.central[step]
        regions = len(self.model.regions) if outcome.departments else 1
        fertility, hazard = self._fertility(step, regions), self._hazard(step, regions)
        migrants, births = self._migrants(step, regions, people), None
        if self.is_registered(step, "births"):
            parts = (outcome.country, outcome.unadjusted)
            births = np.concatenate([part.births for part in parts if part])
        ages = None if migrants is None else self._array("ages")

        def change(chosen: slice, where: slice) -> Change:
            moved = None
            if migrants is not None and ages is not None:
                precision = np.float32 if where.start else float
                moved = migrants[chosen, where, :, None].astype(precision) * ages.astype(precision)
            return Change(
                None if fertility is None else fertility[chosen, where],
                None if hazard is None else hazard[chosen, where],
                moved,
                None if births is None else births[where],
            )

        return change

    def relative_tfr(self, year: int) -> Array:
        """The departments' own multiples of the country's path, by (territory, trajectory)."""
        relative = np.ones((len(self.main.territories), self.count))
        if self.own_fertility is not None and year < len(self.own_fertility):
            relative[1 : len(self.model.regions)] = self.own_fertility[year]
            weights = np.append(0, self._births)
            for row, members in enumerate(self.main.groups.values(), len(self.model.regions)):
                relative[row] = np.average(relative[members], axis=0, weights=weights[members])
        return relative

    def _array(self, name: str) -> Array:
        return np.ascontiguousarray(self._levels[name].values)

    def _over_step(self, step: int, yearly: Array) -> Array:
        """A matrix product would round differently from one number of trajectories to another."""
        shares = self.timeline.overlap[step]
        return sum((shares[y] * yearly[y] for y in np.flatnonzero(shares)), np.zeros(1))

    def _fertility(self, step: int, regions: int) -> Array | None:
        if self.tfr is None:
            return None
        scale = self.tfr[step, :regions].copy()
        if self.own_fertility is not None and regions > 1:
            scale[1:] *= self._over_step(step, self.own_fertility) / self.timeline.step
        return scale.T

    def _hazard(self, step: int, regions: int) -> Array | None:
        """What multiplies each region's death rates to move its e0 as far as the country's."""
        if self.e0 is None:
            return None
        gain = self._over_step(step, self.e0) / self.timeline.step
        ratios = np.clip(self.model.survival[step, :regions, :, None], 1e-12, 1 - 1e-12)
        tried = ratios ** np.exp(_LOG_HAZARDS)[:, None]
        e0 = life_table.years_lived(tried, self.timeline.step).sum(axis=-1)
        e0 -= e0[..., [len(_LOG_HAZARDS) // 2]]
        hazard = [[np.interp(gain[s], own[s], _LOG_HAZARDS) for s in (0, 1)] for own in e0]
        return np.exp(np.moveaxis(np.array(hazard), -1, 0))

    def _migrants(self, step: int, regions: int, totals: Array) -> Array | None:
        """Beyond the main scenario's, by (trajectory, region, sex), before the sexes' shares."""
        if self.migration is None:
            return None
        outcome = self.main.batch.central[step]
        abroad = self._over_step(step, self.migration) / 1000 * totals
        shares = np.ones((1, 2))
        if regions > 1:
            shares = np.concatenate([shares, self._array("shares")])
        migrants = abroad[:, None, None] * shares
        if self.own_growth is not None and outcome.departments:
            people = outcome.departments.population.sum(axis=(1, 2))[:, None]
            moved = self._over_step(step, self.own_growth) * people * (totals / people.sum())
            moved -= moved.sum(axis=0) * people / people.sum()
            migrants[:, 1:] += moved.T[..., None]
        return migrants

    @property
    def _births(self) -> Array:
        departments = self.main.batch.central[0].departments
        assert departments is not None
        return departments.births.sum(axis=-1) + 1e-9

    def _own_fertility(self) -> Array:
        """Multiples that leave the country's births as they were."""
        own = np.exp(self._strayed("fertility", self.main.tfr_trajectories.last_known))
        return own / np.average(own, axis=1, weights=self._births)[:, None]

    def _strayed(self, what: str, last_known: int) -> Array:
        """By (year, department, trajectory), up to the departments' horizon."""
        years = self.timeline.years[self.timeline.years <= self.timeline.department_horizon]
        paths = np.zeros((len(years), len(self.model.regions) - 1, self.count))
        straying, stream = Straying(*stored()["departments"][what]), 20 + (what == "growth")
        if uncertain := int((years > last_known).sum()):
            for department in range(paths.shape[1]):
                draws = shocks(self.seed, (stream, department), uncertain, self.count)
                paths[-uncertain:, department] = straying.paths(draws)
        return paths
