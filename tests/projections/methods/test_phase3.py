import numpy as np
import pandas as pd
import pytest
from scipy import signal, special, stats

from projections.methods.convergence import effective_size, r_hat
from projections.methods.phase3 import Transitions, World, five_year_means, phase3_start, simulate
from projections.methods.phase3_fit import PRIOR_CEILINGS, fit_world
from projections.methods.truncated_normal import TruncatedNormal

NO_PAST = Transitions.of([pd.Series(dtype=float)], 1)


def periods(*values):
    return pd.Series(values, range(1983, 1983 + 5 * len(values), 5))


def fixed_world(mu=1.8, sigma_mu=1e-6, rho=0.8, sigma_rho=1e-6, sigma_eps=0.1):
    return World(*np.array([[mu], [sigma_mu], [rho], [sigma_rho], [sigma_eps]]))


@pytest.mark.parametrize("mean", [-30, -0.2, 0.4, 0.99, 40])
@pytest.mark.parametrize("high", [1, np.inf])
def test_the_truncated_normal_is_scipys_even_far_in_a_tail(mean, high):
    shares = np.array([0.001, 0.3, 0.5, 0.999])
    theirs = stats.truncnorm(-mean / 0.3, (high - mean) / 0.3, mean, 0.3)
    ours = TruncatedNormal(np.array(mean), np.array(0.3), 0, high)
    values = ours.quantile(shares)
    assert values == pytest.approx(theirs.ppf(shares), abs=1e-9)
    if 0 < mean < high:
        assert ours.share_below(values) == pytest.approx(shares)
        assert ours.log_density(values) - np.log(2 * np.pi) / 2 == pytest.approx(
            theirs.logpdf(values)
        )


@pytest.mark.parametrize(
    ("series", "start"),
    [
        (periods(2.4, 1.5, 1.6, 1.7, 1.2, 1.3, 1.4), 1993),
        (periods(1.8, 1.9, 2.0), None),
        (periods(1.5, 1.6, 1.6, 1.7), None),
        (periods(1.5, 1.6), None),
        (periods(1.5, 1.6, 1.1, 1.7).drop(1993), None),
    ],
)
def test_phase_3_starts_in_the_middle_of_two_rises_under_2(series, start):
    assert phase3_start(series, 5) == start


def test_a_yearly_series_is_judged_on_five_year_means():
    annual = pd.Series(np.repeat([1.9, 1.4, 1.5, 1.6], 5), range(1991, 2011))
    annual += np.tile([0.2, -0.2, 0, 0.1, -0.1], 4)
    assert five_year_means(annual).to_dict() == pytest.approx(
        {1993: 1.9, 1998: 1.4, 2003: 1.5, 2008: 1.6}
    )
    assert phase3_start(annual, 1) == 2003
    assert phase3_start(annual.loc[:2007], 1) is None


def test_the_sums_give_the_squared_error_and_skip_gaps():
    data = Transitions.of([periods(1.5, 1.7, 9, 1.4, 1.6).drop(1993)], 5)
    errors = np.array([1.7, 1.6]) - (1.8 + 0.7 * (np.array([1.5, 1.4]) - 1.8))
    assert data.squared_error(1.8, 0.7) == pytest.approx([(errors**2).sum()])


def test_the_sampler_agrees_with_weighted_draws_from_the_prior():
    """With so little data, importance sampling gives the same posterior by another road."""
    countries = [periods(1.3, 1.55, 1.5, 1.8), periods(1.9, 1.7, 1.95), periods(1.2, 1.5, 1.3)]
    rng, count = np.random.default_rng(0), 400_000
    prior = World(*(rng.uniform(0, PRIOR_CEILINGS[name], count) for name in World._fields))

    def cut(mean, sd, high):
        low, top = special.ndtr(-mean / sd), special.ndtr((high - mean) / sd)
        return mean + sd * special.ndtri(rng.uniform(low, top))

    log_weight = 0
    for tfr in countries:
        level, pace = cut(prior.mu, prior.sigma_mu, np.inf), cut(prior.rho, prior.sigma_rho, 1)
        for x, y in zip(tfr.values[:-1], tfr.values[1:], strict=True):
            log_weight += stats.norm.logpdf(y, level + pace * (x - level), prior.sigma_eps)
    chains = fit_world(Transitions.of(countries, 5), iterations=1200, seed=1)
    weights = np.exp(log_weight)
    for ours, draws in zip(chains, prior, strict=True):
        mean = np.average(draws, weights=weights)
        sd = np.average((draws - mean) ** 2, weights=weights) ** 0.5
        assert ours.mean() == pytest.approx(mean, abs=0.12 * sd)
        assert ours.std() == pytest.approx(sd, rel=0.12)


def test_trajectories_have_the_mean_and_spread_of_an_autoregression():
    paths = simulate(fixed_world(), NO_PAST, 1.2, periods=10, count=4000, seed=1)
    ahead = np.arange(1, 11)
    assert paths.mean(axis=1) == pytest.approx(1.8 - 0.6 * 0.8**ahead, abs=0.01)
    assert paths.std(axis=1) == pytest.approx(0.1 * np.sqrt((1 - 0.64**ahead) / 0.36), rel=0.05)


def test_trajectories_stay_above_half_a_child():
    paths = simulate(fixed_world(mu=0.3), NO_PAST, 0.6, periods=20, count=300, seed=1)
    assert 0.5 < paths.min() < 0.501


def test_a_countrys_own_past_moves_its_level():
    world = fixed_world(sigma_mu=0.3, rho=0.3)
    own = Transitions.of([periods(*[1.3] * 30)], 5)
    paths = simulate(world, own, 1.3, periods=20, count=500, seed=1)
    assert paths[-1].mean() == pytest.approx(1.3, abs=0.02)


def test_more_trajectories_or_years_leave_the_first_ones_alone_and_a_seed_does_not():
    world = fixed_world(sigma_mu=0.2, sigma_rho=0.1)
    few = simulate(world, NO_PAST, 1.4, periods=5, count=7, seed=3)
    assert np.array_equal(few, simulate(world, NO_PAST, 1.4, periods=9, count=30, seed=3)[:5, :7])
    assert not np.isin(few, simulate(world, NO_PAST, 1.4, periods=5, count=7, seed=4)).any()


@pytest.mark.parametrize("correlation", [0, 0.9])
def test_effective_size_of_an_autoregression_is_the_known_one(correlation):
    noise = np.random.default_rng(1).standard_normal((4, 20_000))
    draws = signal.lfilter([1], [1, -correlation], noise)
    expected = draws.size * (1 - correlation) / (1 + correlation)
    assert effective_size(draws) == pytest.approx(expected, rel=0.12)
    assert r_hat(draws) < 1.005


@pytest.mark.parametrize(
    "spoil",
    [
        lambda draws: draws + np.array([[0], [0], [0], [1.5]]),
        lambda draws: draws * np.array([[1], [1], [1], [5]]),
        lambda draws: draws + np.linspace(0, 3, 1000),
        lambda draws: 0 * draws + np.arange(4)[:, None],
    ],
    ids=["apart", "wider", "drifting", "stuck"],
)
def test_r_hat_shows_chains_that_disagree(spoil):
    assert r_hat(spoil(np.random.default_rng(1).standard_normal((4, 1000)))) > 1.05
