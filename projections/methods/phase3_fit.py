"""Fit the world's phase III parameters by Markov chain Monte Carlo.

Countries' parameters and σε have Gibbs steps. Each of the other four has two Metropolis steps: one
holds the countries' values, and one holds their quantiles and carries the values along. The first
alone stalls when σμ or σρ is near zero, where much of the posterior lies. All chains move at once.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import gammaincc, gammainccinv

from projections.ages import Array
from projections.methods.phase3 import Transitions, World

PRIOR_CEILINGS = {"mu": 2.1, "sigma_mu": 0.318, "rho": 1.0, "sigma_rho": 0.289, "sigma_eps": 0.5}
"""Every prior is uniform from zero."""
CHAINS = 8
_FLOOR = 1e-6
_BEST_ACCEPTANCE = 0.44
_SPREADS = {"levels": ("mu", "sigma_mu"), "persistences": ("rho", "sigma_rho")}


def fit_world(
    data: Transitions, *, iterations: int, seed: int, pulse: Callable[[], None] = lambda: None
) -> World:
    """Draws by (chain, iteration), after a warm-up a third as long. `pulse` shows life.

        posterior ∝ Πc p(μc | μ, σμ)·p(ρc | ρ, σρ)·Πt N(ε(c, t); 0, σε²)
        ε(c, t) = f(c, t + 1) − μc − ρc·(f(c, t) − μc)

    The priors are uniform from zero to `PRIOR_CEILINGS`. The model is the source's, and the sampler
    is ours.

    Source: Raftery and others (2014); ours.
    """
    chains = _Chains(data, np.random.default_rng(seed))
    draws = np.empty((len(World._fields), CHAINS, iterations))
    warm_up = iterations // 3
    for iteration in range(-warm_up, iterations):
        chains.sweep(tuning=(iteration + warm_up + 1) ** -0.5 if iteration < 0 else 0)
        if iteration >= 0:
            draws[..., iteration] = np.array(chains.world)[..., 0]
        if iteration % 1000 == 0:
            pulse()
    return World(*draws)


class _Chains:
    """World parameters are by (chain, 1), and the countries' by (chain, country)."""

    def __init__(self, data: Transitions, rng: np.random.Generator) -> None:
        self.data, self.rng = data, rng
        self.shape = (CHAINS, len(data.n))
        # Starts scattered over the prior let R-hat show a chain that is stuck.
        self.world = World(
            *(PRIOR_CEILINGS[name] * rng.uniform(0.1, 0.9, (CHAINS, 1)) for name in World._fields)
        )
        self.countries = {
            kind: getattr(self.world, kind).quantile(rng.random(self.shape)) for kind in _SPREADS
        }
        self.strides = {
            (name, carried): np.full((CHAINS, 1), ceiling / 10)
            for name, ceiling in PRIOR_CEILINGS.items()
            for carried in (False, True)
        }

    def sweep(self, tuning: float) -> None:
        self._draw_countries()
        self._draw_noise()
        for kind, names in _SPREADS.items():
            for name in names:
                self._move(kind, name, carried=False, tuning=tuning)
                self._move(kind, name, carried=True, tuning=tuning)

    def _draw_countries(self) -> None:
        first, second = self.rng.random((2, *self.shape))
        levels = self.data.level_given(self.countries["persistences"], self.world).quantile(first)
        persistences = self.data.persistence_given(levels, self.world).quantile(second)
        self.countries = {"levels": levels, "persistences": persistences}

    def _draw_noise(self) -> None:
        """Under a uniform prior on σε, its precision is a gamma cut at the prior's ceiling.

            1 / σε² ~ Gamma(shape (n − 1) / 2, rate Σ ε² / 2), over all n transitions

        Source: standard statistics.
        """
        shape, rate = (
            (self.data.n.sum() - 1) / 2,
            np.maximum(self._error(self.countries), 1e-12) / 2,
        )
        ceiling = PRIOR_CEILINGS["sigma_eps"]
        beyond = gammaincc(shape, rate / ceiling**2) * self.rng.random((CHAINS, 1))
        noise = np.sqrt(rate / gammainccinv(shape, beyond))
        self.world = self.world._replace(sigma_eps=np.where(beyond > 0, noise, ceiling))

    def _move(self, kind: str, name: str, *, carried: bool, tuning: float) -> None:
        now, stride = getattr(self.world, name), self.strides[name, carried]
        proposed = now + stride * self.rng.standard_normal(now.shape)
        allowed = (proposed > _FLOOR) & (proposed < PRIOR_CEILINGS[name])
        proposed = np.where(allowed, proposed, now)
        old = getattr(self.world, kind)
        new = getattr(self.world._replace(**{name: proposed}), kind)
        values = moved = self.countries[kind]
        if carried:
            moved = new.quantile(old.share_below(values))
            saved = self._error(self.countries) - self._error(self.countries | {kind: moved})
            gain = saved / (2 * self.world.sigma_eps**2)
        else:
            gain = (new.log_density(values) - old.log_density(values)).sum(axis=1, keepdims=True)
        accepted = allowed & (gain > -self.rng.standard_exponential(now.shape))
        self.world = self.world._replace(**{name: np.where(accepted, proposed, now)})
        self.countries[kind] = np.where(accepted, moved, values)
        if tuning:
            stride *= np.exp(tuning * (accepted - _BEST_ACCEPTANCE))

    def _error(self, countries: dict[str, Array]) -> Array:
        by_country = self.data.squared_error(countries["levels"], countries["persistences"])
        return by_country.sum(axis=1, keepdims=True)
