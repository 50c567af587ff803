"""The cohort-component step for many trajectories of fertility at once.

Fertility cannot touch people who are already born, so only the cohorts born since it became
uncertain are carried. They lie in one array by (cohort, region, sex, trajectory), youngest first,
which is changed in place and never shifted. `cohort_component.project_step` is the reference.

Sums run over outer axes and nothing goes through BLAS, so in any batch of two or more a trajectory
comes out the same to the last bit.
"""

import numpy as np

from projections.ages import Array
from projections.methods.cohort_component import Rates, Step, Timing, a_step_earlier, age_on

_WOMEN = 1


def turned(array: Array) -> Array:
    """A view with ages first and trajectories last, of an array in a `Step`'s order; or back.

        turned(a, ..., t) = array(t, ..., a)

    Source: standard arithmetic.
    """
    return array.swapaxes(0, -1)


def _by_age(array: Array) -> Array:
    """From (region, sex, age) to the cohorts' order."""
    return array[None].swapaxes(0, -1)


class YoungCohorts:
    def __init__(self, *, steps: int, ages: int, regions: int, trajectories: int) -> None:
        self._cohorts = np.empty((steps + 1, regions, 2, trajectories))
        self._deaths = np.empty((min(steps, ages), regions, 2, trajectories))
        self._internal = np.empty(self._deaths.shape)
        self._zeros, self._not_kept = (
            np.broadcast_to(v, self._deaths.shape) for v in (0.0, np.nan)
        )
        self._ages, self._youngest, self._count = ages, steps, 0
        self._stayed: list[tuple[np.ndarray, Array]] = []
        # A step's emigrants by rates, by age at its end: all of them, and those who wait for it.
        self._gone: Array | None = None
        self._going: Array = np.empty(0)

    @property
    def people(self) -> Array:
        """By (age, region, sex, trajectory), as far as the oldest cohort that varies."""
        return self._cohorts[self._youngest : self._youngest + self._count]

    @np.errstate()  # Which also restores the size of NumPy's buffer.
    def step(self, rates: Rates, timing: Timing, scale: Array, start: Array, end: Array) -> Step:
        """Take a step with fertility multiplied by `scale`, which is by (region, trajectory).

        `start` and `end` are everyone around the same step without `scale`: the older cohorts
        are read from them. The result has the young ages alone, as views that the next step
        overwrites, and keeps neither the adjustment nor unmet emigration.

            B = scale·Σx F(x)·(W(x, start) + W(x, end)) / 2

        W is the women, and all else is as in `cohort_component.project_step`.

        Source: Ciganda (2024); ours.
        """
        # With a buffer longer than a row of trajectories, NumPy copies out each rate that it
        # broadcasts, which doubles the time.
        np.setbufsize(64)
        wanted = np.zeros(start.shape) if rates.net_migration is None else rates.net_migration
        early = wanted / 2 if timing == "even" else 0 * wanted
        late, self._stayed = wanted - early, []
        if self._count == self._ages - 1:
            # The oldest of the young are about to join the open group, which varies from now on.
            self._count += 1
            self.people[-1] = _by_age(start)[-1]
        self._gone = None
        if rates.emigration is not None:
            start = start - self._emigrate(rates.emigration, start, timing)
        self._join(early, slice(self._count), ageing=1)
        start = np.maximum(start + early, 0)
        bearing = np.flatnonzero(rates.fertility.any(axis=0))
        fertile = slice(max(bearing[0], 1), bearing[-1] + 1) if len(bearing) else slice(0, 0)
        born = self._born_to(start, rates, fertile)

        self._age_on()
        older, newborn = slice(1, self._count), slice(1)
        dying = _by_age(1 - rates.survival)
        self._survive(dying, older)
        if timing == "end":
            born += self._born_to(age_on(start) * rates.survival, rates, fertile)
        self._migrate(rates, late, older)
        if timing == "even":
            born += self._born_to(end, rates, fertile)

        boys = np.ravel(rates.sex_ratio_at_birth / (1 + rates.sex_ratio_at_birth))
        halves = np.array([boys, 1 - boys]).T[..., None] / 2
        self.people[0] = births = halves * (born * scale)[:, None]
        if rates.emigration is not None and self._gone is not None:
            self._gone[0] = self._going[0] = births * _by_age(rates.emigration)[0]
        self._survive(dying, newborn)
        self._migrate(rates, late, newborn)
        return self._result(rates, births, age_on(early) + late)

    def _emigrate(self, rates: Array, everyone: Array, timing: Timing) -> Array:
        """Take out the young who go abroad at the start, and return those of `everyone`."""
        rates, first = a_step_earlier(rates), 0.5 if timing == "even" else 0.0
        leavers = self.people * _by_age(rates)[: self._count]
        self.people[...] -= first * leavers
        gone = np.concatenate([np.zeros((1, *leavers.shape[1:])), leavers])
        if len(gone) > self._ages:
            gone[-2] += gone[-1]
        self._gone = gone[: self._ages]
        self._going = (1 - first) * self._gone
        return first * rates * everyone

    def _born_to(self, everyone: Array, rates: Rates, fertile: slice) -> Array:
        """Births at these rates to the young women, and to the older ones of `everyone`."""
        older = (rates.fertility * everyone[:, _WOMEN])[:, self._count :].sum(axis=-1)
        ages = slice(fertile.start, min(fertile.stop, self._count))
        young = np.einsum("art,ra->rt", self.people[ages, :, _WOMEN], rates.fertility[:, ages])
        young += older[:, None]
        return young

    def _age_on(self) -> None:
        if self._count == self._ages:
            self.people[-2] += self.people[-1]
        self._youngest -= 1
        self._count = min(self._count + 1, self._ages)

    def _survive(self, dying: Array, ages: slice) -> None:
        people = self.people[ages]
        people -= np.multiply(people, dying[ages], out=self._deaths[ages])

    def _migrate(self, rates: Rates, from_abroad: Array, ages: slice) -> None:
        if rates.leaving is not None and rates.destinations is not None:
            people, net = self.people[ages], self._internal[ages]
            movers = people * _by_age(rates.leaving)[ages]
            if rates.routes is None:
                everyone = movers.sum(axis=1, keepdims=True)
                np.multiply(_by_age(rates.destinations)[ages], everyone, out=net)
            else:
                net[...] = turned(rates.routes.arrivals(turned(movers), ages.start or 0))
            net -= movers
            people += net
        if self._gone is not None:
            self.people[ages] -= self._going[ages]
        self._join(from_abroad, ages)

    def _join(self, migrants: Array, ages: slice, *, ageing: int = 0) -> None:
        """Add migrants. Those whom a cell is too small to lose are noted by age at the end."""
        people, migrants = self.people[ages], _by_age(migrants)[ages]
        by_rates = self._gone is not None and people.size > 0
        if migrants.any() or by_rates:
            people += migrants
            if (by_rates or migrants.min() < 0) and people.min() < 0:
                stayed = np.maximum(-people, 0)
                people += stayed
                at_end = np.minimum(np.arange(self._count)[ages] + ageing, self._ages - 1)
                self._stayed.append((at_end, stayed))

    def _result(self, rates: Rates, births: Array, wanted: Array) -> Step:
        young = slice(self._count)
        international = np.broadcast_to(_by_age(wanted)[young], self.people.shape)
        if self._gone is not None:
            international = international - self._gone
        if self._stayed:
            international = international.copy()
            for ages, stayed in self._stayed:
                np.add.at(international, ages, stayed)
        moves = rates.leaving is not None and rates.destinations is not None
        return Step(
            population=turned(self.people),
            births=births.transpose(2, 0, 1),
            deaths=turned(self._deaths[young]),
            international=turned(international),
            internal=turned((self._internal if moves else self._zeros)[young]),
            adjustment=turned(self._not_kept[young]),
            unmet_emigration=turned(self._not_kept[young]),
        )
