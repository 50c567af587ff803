import numpy as np
import pytest

from projections.methods.migration import at_the_move
from projections.methods.net_targets import solve_pull
from projections.methods.routes import Links, fit_routes, pattern_weight


def ring(regions, rng):
    """Each region sends people to its two neighbours."""
    origins = np.repeat(np.arange(regions), 2)
    destinations = (origins + np.tile([-1, 1], regions)) % regions
    weights = rng.uniform(50, 100, (2, 2, len(origins)))
    return Links(origins, destinations, weights, np.array([0, 3]), regions)


def test_routes_keep_every_mover_and_meet_the_arrivals_that_they_were_fitted_to():
    rng = np.random.default_rng(1)
    links = ring(5, rng)
    departures = rng.uniform(90, 110, (5, 2, 6))
    arrivals = rng.permuted(departures, axis=0)
    routes = fit_routes(links, departures, arrivals, rounds=500)
    assert routes.arrivals(departures) == pytest.approx(arrivals, rel=1e-4)
    movers = rng.uniform(0, 9, (3, 5, 2, 6))
    assert routes.arrivals(movers).sum(axis=1) == pytest.approx(movers.sum(axis=1))
    assert routes.flows(departures).sum(axis=0) == pytest.approx(
        arrivals.sum(axis=(1, 2)), rel=1e-4
    )


def test_targets_are_met_along_a_long_chain_of_neighbours():
    rng = np.random.default_rng(2)
    links = ring(400, rng)
    flows = links.matrix(links.weights[0, 0])
    wanted = rng.normal(0, 1, 400)
    wanted -= wanted.mean()
    pull = solve_pull(flows, wanted, np.ones(400))
    bent = flows.toarray() * pull / pull[:, None]
    assert bent.sum(axis=0) - bent.sum(axis=1) == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize("weight", [20, 500])
def test_a_patterns_weight_is_recovered_from_simulated_rows(weight):
    rng, pattern = np.random.default_rng(3), np.arange(1, 11) / 55
    rows = rng.multinomial(rng.integers(5, 900, 600), rng.dirichlet(weight * pattern, 600))
    assert pattern_weight(rows, np.tile(pattern, (600, 1))) == pytest.approx(weight, rel=0.1)


def test_the_same_movers_at_every_age_stay_so_though_the_census_lacks_the_youngest():
    at_census = np.where(np.arange(60) >= 5, 10.0, 0)
    assert at_the_move(at_census, 5)[:50] == pytest.approx(10)
