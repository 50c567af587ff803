import numpy as np
import pytest

from projections.methods import life_table, topals

AGES = np.arange(121)
# Not the standard's shape: Siler's law, with no accident hump.
TRUE = np.outer([1.3, 0.8], 0.0005 + 0.02 * np.exp(-2.0 * AGES) + 4e-5 * np.exp(0.09 * AGES))
LIVED = life_table.from_rates(TRUE).Lx
ABRIDGED = [0, 1, *range(5, 91, 5)]


def sampled(people, starts, draws=20):
    exposure = np.broadcast_to(LIVED * people / LIVED.sum(), (draws, *LIVED.shape))
    deaths = np.random.default_rng(1).poisson(exposure * TRUE)
    grouped = (np.add.reduceat(counts, starts, axis=-1) for counts in (deaths, exposure))
    return life_table.from_deaths(*grouped, starts)


def error(rates):
    return np.sqrt(np.mean(np.log(rates / TRUE)[..., 20:95] ** 2))


@pytest.mark.parametrize("starts", [ABRIDGED, list(range(91)), list(range(0, 86, 5))])
@pytest.mark.parametrize(("people", "most"), [(20_000, 0.3), (20_000_000, 0.03)])
def test_it_keeps_life_expectancy_and_nears_the_true_rates(people, most, starts):
    observed = sampled(people, starts)
    rates = topals.smooth(observed)
    kept = observed.ex[..., np.searchsorted(starts, [0, 65, 80])]
    np.testing.assert_allclose(life_table.from_rates(rates).ex[..., [0, 65, 80]], kept, atol=1e-4)
    assert error(rates) < most
    assert (np.diff(rates[..., 85:]) > 0).all()


def test_a_table_without_its_deaths_is_trusted_as_far_as_it_is_smooth():
    assert error(topals.smooth(life_table.from_rates(TRUE))) < 0.02
    rough = sampled(100_000, list(range(91))).mx
    assert error(topals.smooth(life_table.from_rates(rough))) < 0.2


def test_no_deaths_before_old_age_still_give_a_table():
    exposure = np.add.reduceat(LIVED, ABRIDGED, axis=-1) * 3
    deaths = np.zeros_like(exposure)
    deaths[:, -3:] = 1
    rates = topals.smooth(life_table.from_deaths(deaths, exposure, ABRIDGED))
    assert np.isfinite(rates).all()
    assert (rates > 0).all()


def test_a_table_is_smoothed_alike_alone_and_among_others():
    many = sampled(50_000, ABRIDGED, draws=3)
    alone = life_table.from_deaths(many.mx[0] * many.exposure[0], many.exposure[0], ABRIDGED)
    np.testing.assert_allclose(topals.smooth(alone), topals.smooth(many)[0], rtol=1e-6)
