"""Scale expected events until they are those of a register, at whatever detail it has."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analysis import Context
from projections.arrays import groups_of
from projections.labelled import reindexed
from projections.methods.consistency import share_out
from projections.methods.graduation import OLDEST
from projections.naming import input_name
from projections.observed.registers.counts import occurred, with_country_by_age
from projections.observed.registers.joining import by_age
from projections.observed.vital_rates import VitalRates
from projections.text import Text, listed


def fit_to_register(
    context: Context,
    kinds: Sequence[str],
    scale: Callable[[], float],
    *,
    rounds: int = 200,
    tolerance: float = 1e-7,
) -> None:
    """Scale until nothing moves. `scale` takes one round, and says how far figures moved."""
    if not any(scale() < tolerance for _ in range(rounds)):
        context.report.warn(
            Text(
                "The fit to {names} had not settled after {rounds} rounds, so some published "
                "figures may differ from the register's. Check that its departments, sexes and "
                "ages agree with each other and with the population."
            ),
            about=kinds,
            names=listed(map(input_name, kinds)),
            rounds=rounds,
        )


class Register:
    """A register over the observed regions and some years. Events are by (region, year, sex, age).

    Ages outside `span` count with its nearest end.
    """

    def __init__(
        self,
        vital: VitalRates,
        kind: str,
        years: Sequence[int] | np.ndarray,
        span: tuple[int, int] = (0, OLDEST),
    ) -> None:
        cells = {"department": vital.regions, "year": list(years)}
        self.totals = np.full((len(vital.regions), len(years), 1), np.nan)
        """By (region, year, sex or both)."""
        self.has_ages = np.zeros(self.totals.shape[:2], dtype=bool)
        self.has_infants = self.has_ages.copy()
        self._blocks: list[tuple[tuple[np.ndarray, ...], np.ndarray, Array]] = []
        self.context, self.kind = vital.context, kind
        register, totals = occurred(self.context, kind), vital.totals(kind)
        if register is None or totals is None:
            return
        self.totals = with_sex(reindexed(totals, **cells)).values
        if "age" in (register := by_age(reindexed(register, year=cells["year"]))).dims:
            aged = with_country_by_age(self.context, register)
            self._read_ages(with_sex(reindexed(aged, **cells)), span)

    @property
    def known(self) -> np.ndarray:
        """By (region, year)."""
        return np.asarray(np.isfinite(self.totals).all(axis=-1))

    def scaled(self, events: Array) -> Array:
        """Each region's events scaled to its own rows of the register."""
        got = events if self.totals.shape[-1] == 2 else events.sum(axis=2, keepdims=True)
        ratios = np.ones(got.shape)
        for rows, starts, wanted in self._blocks:
            by_group = ratio(wanted, np.add.reduceat(got[rows], starts, axis=-1))
            ratios[rows] = np.repeat(by_group, np.diff(starts, append=got.shape[-1]), axis=-1)
        ratios *= ratio(self.totals, (got * ratios).sum(axis=-1))[..., None]
        return events * ratios

    def fitted(self, events: Array, *, bottom_up: bool = False) -> Array:
        """Scaled, and with departments that add up to the country, whose figures prevail.

        The country starts from its departments if they are all registered, or if `bottom_up`.
        """
        events = self.scaled(events)
        whole = np.isfinite(events[1:, :, 0, 0]).all(axis=0) & (len(events) > 1)
        summed = whole & (self.known[1:].all(axis=0) | bottom_up)
        events[0, summed] = events[1:, summed].sum(axis=0)
        events[0] = country = self.scaled(events)[0]
        parts = events[1:, whole]

        def scale() -> float:
            nonlocal parts
            events[1:, whole] = share_out(country[whole], parts, axis=0)
            if not self.known[1:].any():
                return 0
            before, parts = parts, self.scaled(events)[1:, whole]
            return np.abs(parts - before).max()

        if whole.any():
            fit_to_register(self.context, [self.kind], scale, rounds=500)
        return events

    def _read_ages(self, aged: xr.DataArray, span: tuple[int, int]) -> None:
        given = np.isfinite(aged.values)
        self.has_ages = given.any(axis=-1).all(axis=-1)
        if "0" in aged["age"]:
            self.has_infants = aged.sel(age="0").notnull().all("sex").values
        rows = np.nonzero(given.any(axis=-1))
        packed, values = np.packbits(given[rows], axis=-1), aged.values[rows]
        _, firsts, which = np.unique(packed, axis=0, return_index=True, return_inverse=True)
        for index, first in enumerate(firsts):
            pattern, own = np.isfinite(values[first]), which == index
            groups = groups_of(aged, pattern)
            # No events lie before the first group or after the last.
            edges = [0, *(group.first for group in groups), groups[-1].stop or OLDEST + 1]
            counts = np.pad(values[own][:, pattern], [(0, 0), (1, 1)])
            if groups[-1].stop is None:
                edges, counts = edges[:-1], counts[:, :-1]
            starts, at = np.unique(np.clip(edges, *span), return_index=True)
            wanted = np.add.reduceat(counts, at, axis=-1)
            self._blocks.append((tuple(r[own] for r in rows), np.append(0, starts[1:]), wanted))


def with_sex(counts: xr.DataArray) -> xr.DataArray:
    counts = counts if "sex" in counts.dims else counts.expand_dims("sex")
    return counts.transpose("department", "year", "sex", ...)


def ratio(wanted: Array, got: Array) -> Array:
    return np.divide(wanted, got, out=np.ones(got.shape), where=(got > 0) & np.isfinite(wanted))
