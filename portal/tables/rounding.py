"""Round counts up or down so that every sum that can be asked for stays close to its true value.

Figures are by batch (such as years), place, sex and age. Ages are taken one at a time, from the
oldest, and each place and set of places, for each sex and for both, carries its error so far. The
error of any range of ages is the difference between two of those, so they must span less than 2.
Only sums, products and stable sorts decide, which give the same answer on every machine.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from projections.ages import Array

LIMIT = 1.95
"""Under 2 by enough for a stored total that is not quite the sum of its parts."""
_RIVALS = (1, 6, 32, 256)
_MOST_RIVAL_PLACES = 8000
_CELLS_AT_A_TIME = 4_000_000
_FIXED = 1e12
_GRAND_TOTAL = 1e4

Places = NDArray[np.intp]


@dataclass(frozen=True)
class Rest:
    """What the figures must leave of a whole that is rounded already."""

    exact: Array
    rounded_whole: Array

    def __getitem__(self, batches: Places) -> "Rest":
        return Rest(self.exact[batches], self.rounded_whole[batches])


def round_together(exact: Array, sets: Sequence[Places], rest: Rest | None = None) -> Array:
    """Each figure goes to the whole number below or above it. `sets` end with all the places.

    No rule is known that always keeps sums in three directions within the limit. A batch that
    misses it is done again by more and more rivals, which decide close calls differently.
    """
    rounded, worst = np.floor(exact), np.full(len(exact), np.inf)
    pending = np.flatnonzero((rounded != exact).any(axis=(1, 2, 3)))
    for rivals in _RIVALS[:-1] if rest else _RIVALS:
        if not len(pending) or (rivals > 1 and rivals * exact.shape[1] > _MOST_RIVAL_PLACES):
            break
        lots = min(len(pending), 1 + len(pending) * rivals * exact[0].size // _CELLS_AT_A_TIME)
        for lot in np.array_split(pending, lots):
            found, span = _sweep(exact[lot], sets, rest and rest[lot], rivals)
            better = span < worst[lot]
            rounded[lot[better]], worst[lot[better]] = found[better], span[better]
        pending = pending[worst[pending] >= LIMIT]
    return rounded


class _Errors:
    """Rounded less exact over the ages so far, by sex (then both), batch and place (then set)."""

    def __init__(self, batches: int, places: int, sexes: int, sets: Sequence[Places]) -> None:
        self.sets = sets
        self.now = np.zeros((sexes + 1, batches, places + len(sets)))
        self.high, self.low = self.now.copy(), self.now.copy()
        self.close_age()

    def add(self, sex: int, change: Array) -> None:
        sums = [change[:, members].sum(axis=1) for members in self.sets]
        change = np.column_stack([change, *sums])
        self.now[sex] += change
        self.now[-1] += change

    def close_age(self) -> None:
        np.maximum(self.high, self.now, out=self.high)
        np.minimum(self.low, self.now, out=self.low)
        high, low = np.maximum(self.high, 0.5), np.minimum(self.low, -0.5)
        self._middle = (high + low) / 2
        room = np.maximum(2 - (high - low) / 2, 0.9)
        self._weight = 1 / np.square(np.square(room))

    def cost(self, sex: int, where: slice, steps: Array | int, sign: int) -> Array:
        """What one more person adds to the fourth powers of the errors, after `steps` others."""
        total: Array = np.zeros(())
        for row in (sex, -1):
            halfway = sign * (self.now[row, :, where] - self._middle[row, :, where]) + (steps + 0.5)
            total = total + halfway * (halfway * halfway + 0.25) * self._weight[row, :, where]
        return total

    def drift(self, sex: int) -> Array:
        """How far each place is from the middle of the errors that it may have."""
        off = self.now[[sex, -1]] - self._middle[[sex, -1]]
        return (off[0] + off[1])[:, : -len(self.sets)] / 2

    @property
    def span(self) -> Array:
        return (self.high - self.low).max(axis=(0, 2))

    @property
    def strain(self) -> Array:
        """Grows steeply as any span nears the limit."""
        spans = np.square(np.square(np.square(self.high - self.low)))
        return (spans * spans).sum(axis=2).sum(axis=0)

    def follow(self, rows: Places) -> None:
        for name, values in vars(self).items():
            if name != "sets":
                setattr(self, name, values[:, rows])


def _sweep(
    exact: Array, sets: Sequence[Places], rest: Rest | None, rivals: int
) -> tuple[Array, Array]:
    """The rounded figures, and the largest error of any sum in each batch.

    After each age the worse half of a batch's rivals give way to copies of the better half.
    """
    batches, places, sexes, ages = exact.shape
    rows, first = batches * rivals, np.arange(batches)[:, None] * rivals
    sides = [(_Errors(rows, places, sexes, sets), sign) for sign in ((1, -1) if rest else (1,))]
    history = []
    for age in reversed(range(ages)):
        given = (exact, rest.exact, rest.rounded_whole) if rest else (exact,)
        figures = [np.moveaxis(each[..., age], 2, 0).repeat(rivals, axis=1) for each in given]
        rounded, parents = _round_age(sides, figures, age, rivals), np.arange(rows)
        if rivals > 1:
            strain = sum(errors.strain for errors, _ in sides)
            ranked = first + np.argsort(np.reshape(strain, (-1, rivals)), axis=1, kind="stable")
            parents = ranked[:, np.arange(rivals) // 2].ravel()
            for errors, _ in sides:
                errors.follow(parents)
        history.append((rounded, parents))
    spans = np.max([errors.span for errors, _ in sides], axis=0).reshape(-1, rivals)
    best, by_age = first[:, 0] + spans.argmin(axis=1), []
    for rounded, parents in reversed(history):
        best = parents[best]
        by_age.append(rounded[:, best])
    return np.array(by_age).transpose(2, 3, 1, 0), spans.min(axis=1)


def _round_age(
    sides: Sequence[tuple[_Errors, int]], figures: Sequence[Array], age: int, rivals: int
) -> Array:
    """`figures` are the exact ones, and then those of any `Rest`, by sex, row and place."""
    exact, *rest = figures
    low, high = np.floor(exact), np.ceil(exact)
    gaps = [-exact]
    if rest:
        left, whole = rest
        low, high = _bounds_within(exact, left, whole)
        gaps.append(whole - left)
    # Until it is decided, a sex counts as exact.
    rounded, sexes = np.clip(exact, low, high), len(exact)
    for sex in range(sexes):
        for (errors, sign), gap in zip(sides, gaps, strict=True):
            errors.add(sex, gap[sex] + sign * rounded[sex])
    turns = sexes + (sexes > 1 and (rivals > 1 or bool(rest)))
    for turn in range(turns):
        sex = (age + turn) % sexes
        below = low[sex]
        if rest:
            drift = sum(sign * errors.drift(sex) for errors, sign in sides) / len(sides)
            below = np.maximum(np.minimum(np.floor(rounded[sex] - drift), high[sex] - 1), below)
        for errors, sign in sides:
            errors.add(sex, sign * (below - rounded[sex]))
        nudges = np.tile(_nudges(rivals, low.shape[2], age * 3 + turn), (low.shape[1] // rivals, 1))
        is_last = age == 0 and turn == turns - 1 and not rest and rivals < _RIVALS[-1]
        rise = _choose(sides, sex, np.where(below < high[sex], nudges, _FIXED), is_last)
        rounded[sex] = below + rise
        for errors, sign in sides:
            errors.add(sex, sign * rise)
    for errors, _ in sides:
        errors.close_age()
    return rounded


def _bounds_within(exact: Array, left: Array, whole: Array) -> tuple[Array, Array]:
    """The whole's own error must be shared out too, so a figure gets one more step each way."""

    def bounds(values: Array) -> tuple[Array, Array]:
        low, high = np.floor(values), np.ceil(values)
        is_free = low < high
        return low - (is_free & (low != 0)), high + (is_free & (high != 0))

    (low, high), (least_left, most_left) = bounds(exact), bounds(left)
    low = np.maximum(low, whole - most_left)
    return low, np.maximum(low, np.minimum(high, whole - least_left))


def _nudges(rivals: int, places: int, step: int) -> Array:
    """Small arbitrary preferences. Every other rival, from the first, has none."""
    rival = np.arange(rivals)[:, None]
    mixed = (np.arange(places) * 7919 + step * 104_729 + rival * 1_299_709) % 65_521
    return (mixed * mixed % 251 / 250 - 0.5) * (rival % 2) * 0.3


def _choose(sides: Sequence[tuple[_Errors, int]], sex: int, costs: Array, is_last: bool) -> Array:
    """Which places round up: the cheapest choice there is, if no two sets cross.

    Within a set the cheapest places go first, so the nth of them also bears the set's nth step.
    """
    own, (batches, places) = sides[0][0], costs.shape
    costs = costs + sum(errors.cost(sex, slice(places), 0, sign) for errors, sign in sides)
    rows = np.arange(batches)[:, None]
    for column, members in enumerate(own.sets, places):
        order = members[np.argsort(costs[:, members], axis=1, kind="stable")]
        steps, where = np.arange(len(members), dtype=float), slice(column, column + 1)
        added = sum(errors.cost(sex, where, steps, sign) for errors, sign in sides)
        if is_last and members is own.sets[-1]:
            # The total of everyone, which is the figure most quoted, goes to the nearest person.
            added = added + _GRAND_TOTAL * np.sign(own.now[-1, :, where] + steps + 0.5)
        costs[rows, order] += np.clip(added, -_FIXED / 1e4, _FIXED / 1e4)
    return (costs < 0).astype(float)
