"""Whether Markov chains have converged, by split chains and ranks (Vehtari and others, 2021).

Draws are by (chain, iteration).
"""

import numpy as np
from scipy.special import ndtri

from projections.ages import Array


def r_hat(draws: Array) -> float:
    """Near 1 when the chains agree, both in their centres and in their spreads.

        R = max of √(V / W) for the draws θ and for |θ − median(θ)|

    W and V are the `_variances` of the `_split_scores`.

    Source: Vehtari and others (2021).
    """
    folded = np.abs(draws - np.median(draws))
    variances = (_variances(_split_scores(values)) for values in (draws, folded))
    return max(float(np.sqrt(pooled / within)) for within, pooled in variances)


def effective_size(draws: Array) -> float:
    """How many independent draws would tell as much about the bulk of the distribution.

        ESS = S / max(2·Σk P(k) − 1, 1 / log10(S))
        P(k) = ρ(2k) + ρ(2k + 1),   ρ(t) = 1 − (W − c(t)) / V

    S is the number of draws, and c(t) the split chains' mean autocovariance of scores at lag t.
    Each P is cut to the least before it, and to zero. c divides by the chain's length n and W by
    n − 1, so ρ(0) is about 1/n under the paper's 1.

    Source: Vehtari and others (2021).
    """
    scores = _split_scores(draws)
    length = scores.shape[1]
    within, pooled = _variances(scores)
    spectrum = np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2)[:, :length].mean(axis=0) / length
    correlation = 1 - (within - covariance) / pooled
    # Geyer's rule: sums of neighbouring lags are positive and falling, until noise takes over.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    pairs = np.maximum(np.minimum.accumulate(pairs), 0)
    return float(scores.size / max(2 * pairs.sum() - 1, 1 / np.log10(scores.size)))


def _split_scores(draws: Array) -> Array:
    """Each chain as two halves, with the ranks r among all S draws made normal.

        z = Φ⁻¹((r − 3/8) / (S + 1/4))

    Source: Vehtari and others (2021).
    """
    half = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :half], draws[:, -half:]])
    ordered = np.sort(halves, axis=None)
    ranks = (ordered.searchsorted(halves) + ordered.searchsorted(halves, "right") + 1) / 2
    return ndtri((ranks - 3 / 8) / (halves.size + 1 / 4))


def _variances(scores: Array) -> tuple[float, float]:
    """Within the chains, and of all of them together.

        W = mean of the chains' variances,   V = W·(n − 1) / n + variance of the chains' means

    Source: Vehtari and others (2021).
    """
    within = max(scores.var(axis=1, ddof=1).mean(), 1e-300)
    return within, within * (1 - 1 / scores.shape[1]) + scores.mean(axis=1).var(ddof=1)
