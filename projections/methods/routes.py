"""Where movers go, by where they come from.

The share of an origin's movers that a destination takes is the product of three things: the flow
between the two in a broad band of age, and a factor of each by sex and single age. Only pairs that
have a flow are held, so memory follows the flows and not the square of the regions.

In the formulas, i is an origin and j a destination. w(i, j) is the weight of their link, A(j) the
attraction and E(i) the movers, all for one sex and age.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from projections.ages import Array

_TINY = 1e-12
_AT_ONCE = 4096


@dataclass(frozen=True)
class Links:
    """The pairs of regions between which people move, sorted by origin."""

    origins: np.ndarray
    destinations: np.ndarray
    weights: Array
    """By (sex, band of age, pair), all above zero."""
    bands: np.ndarray
    """The place on the age axis at which each band starts."""
    regions: int

    def matrix(self, values: Array) -> csr_array:
        """Values by pair, as (origin, destination).

            M(origins(p), destinations(p)) = values(p), and 0 elsewhere

        Source: standard arithmetic.
        """
        starts = np.searchsorted(self.origins, np.arange(self.regions + 1))
        return csr_array((values, self.destinations, starts), shape=(self.regions, self.regions))

    @cached_property
    def _matrices(self) -> list[list[csr_array]]:
        return [[self.matrix(band) for band in sex] for sex in self.weights]

    def blocks(self, first: int, stop: int) -> Iterator[tuple[int, int, slice]]:
        """Each sex and band with ages from `first` to `stop`, and those ages, from `first`."""
        edges = np.clip(np.append(self.bands, stop), first, stop) - first
        for band in np.flatnonzero(np.diff(edges) > 0):
            for sex in range(len(self.weights)):
                yield sex, int(band), slice(edges[band], edges[band + 1])

    def carry(self, values: Array, *, back: bool = False, first: int = 0) -> Array:
        """Weighted sums over each destination's origins, or `back` over each origin's destinations.

        `values` are by (..., region, sex, age), with ages from `first`.

            carried(j) = Σi w(i, j)·v(i),   or back: carried(i) = Σj w(i, j)·v(j)

        Source: standard arithmetic.
        """
        carried = np.empty_like(values)
        source, target = np.moveaxis(values, -3, 0), np.moveaxis(carried, -3, 0)
        for sex, band, ages in self.blocks(first, first + values.shape[-1]):
            matrix, block = self._matrices[sex][band], source[..., sex, ages]
            summed = (matrix if back else matrix.T) @ block.reshape(self.regions, -1)
            target[..., sex, ages] = summed.reshape(block.shape)
        return carried


@dataclass(frozen=True)
class Routes:
    links: Links
    attraction: Array
    """Each destination's factor, by (region, sex, age)."""

    @cached_property
    def reach(self) -> Array:
        """What divides an origin's weights, so that its shares add up to 1.

            R(i) = Σj w(i, j)·A(j), or 1 where that is zero

        Source: ours.
        """
        reach = self.links.carry(self.attraction, back=True)
        return np.where(reach > 0, reach, 1)

    def arrivals(self, movers: Array, first: int = 0) -> Array:
        """Where `movers` end up. Both are by (..., region, sex, age), with ages from `first`.

            I(j) = A(j)·Σi w(i, j)·E(i) / R(i)

        Source: ours.
        """
        ages = slice(first, first + movers.shape[-1])
        carried = self.links.carry(movers / self.reach[..., ages], first=first)
        carried *= self.attraction[..., ages]
        return carried

    def flows(self, movers: Array) -> csr_array:
        """All ages and both sexes together, by (origin, destination).

            F(i, j) = Σ E(i)·w(i, j)·A(j) / R(i), over sex and age

        Source: ours.
        """
        links, sent = self.links, movers / self.reach
        totals = np.zeros(len(links.origins))
        for sex, band, ages in links.blocks(0, movers.shape[-1]):
            left, drawn = (np.ascontiguousarray(a[:, sex, ages]) for a in (sent, self.attraction))
            for first in range(0, len(totals), _AT_ONCE):
                own = slice(first, first + _AT_ONCE)
                ends = left.take(links.origins[own], 0), drawn.take(links.destinations[own], 0)
                totals[own] += links.weights[sex, band, own] * np.einsum("pa,pa->p", *ends)
        return links.matrix(totals)


def fit_routes(links: Links, departures: Array, arrivals: Array, rounds: int = 50) -> Routes:
    """Routes that take `departures` to `arrivals`, as nearly as the links allow.

        A'(j) = A(j)·arrivals(j) / I(j), from A = 1, with I the arrivals that A gives

    This is iterative proportional fitting of the flows to both margins. It stops after `rounds`, or
    when all but a millionth of the arrivals are met.

    Source: Deming and Stephan (1940).
    """
    routes = Routes(links, np.ones_like(arrivals))
    for _ in range(rounds):
        got = routes.arrivals(departures)
        if np.abs(got - arrivals).sum() <= 1e-6 * arrivals.sum():
            break
        factor = (arrivals + _TINY) / (got + _TINY)
        routes = replace(routes, attraction=np.clip(routes.attraction * factor, 1e-9, 1e9))
    return routes


def shrink(counts: Array, pattern: Array, weight: float) -> Array:
    """Move each row's shares toward a pattern worth `weight` people, and keep the row's total.

    Rows are the first axis. A row of many people stays as it is, and one of few takes the pattern.

        c'(k) = n·(c(k) + weight·p(k)) / (n + weight),   n = Σ c,   p = pattern / Σ pattern

    That is the posterior mean under a Dirichlet prior. A row with an empty pattern is unchanged.

    Source: standard statistics.
    """
    within = tuple(range(1, counts.ndim))
    pattern = np.broadcast_to(pattern, counts.shape)
    total, whole = counts.sum(axis=within, keepdims=True), pattern.sum(axis=within, keepdims=True)
    prior = np.divide(pattern, whole, out=np.zeros(counts.shape), where=whole > 0) * weight
    return (counts + prior) * total / np.maximum(total + weight * (whole > 0), _TINY)


def pattern_weight(counts: Array, pattern: Array) -> float:
    """How many people a pattern is worth, judged by how far rows stray from it beyond chance.

    It is the Dirichlet-multinomial's estimate by moments. Rows are the first axis.

        weight = Σi f(i)·(n(i) − 1) / (χ² − Σi f(i)) − 1, within [0, 1e9]
        χ² = Σ (c − n·p)² / (n·p), over the cells with p > 0.001

    Row i has n(i) people, and f(i) + 1 such cells. Leaving out the other cells is ours.

    Source: standard statistics.
    """
    counts, pattern = counts.reshape(len(counts), -1), pattern.reshape(len(counts), -1)
    total = counts.sum(axis=1, keepdims=True)
    expected = total * pattern / (pattern.sum(axis=1, keepdims=True) + _TINY)
    # Cells that hardly anyone is expected in would swamp the sum.
    counted = expected > 1e-3 * total
    chi_square = ((counts - expected)[counted] ** 2 / expected[counted]).sum()
    freedom = np.maximum(counted.sum(axis=1) - 1, 0)
    room = freedom @ np.maximum(total[:, 0] - 1, 0)
    if room == 0:
        return 0.0
    return float(np.clip(room / max(chi_square - freedom.sum(), _TINY) - 1, 0, 1e9))
