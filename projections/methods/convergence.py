"""Whether Markov chains have converged, by split chains and ranks (Vehtari and others, 2021).

Draws are by (chain, iteration).
"""

import numpy as np
from scipy.special import ndtri

from projections.ages import Array


def r_hat(draws: Array) -> float:
    """Near 1 when the chains agree, both in their centres and in their spreads."""
    folded = np.abs(draws - np.median(draws))
    variances = (_variances(_split_scores(values)) for values in (draws, folded))
    return max(float(np.sqrt(pooled / within)) for within, pooled in variances)


def effective_size(draws: Array) -> float:
    """How many independent draws would tell as much about the bulk of the distribution."""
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
    half = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :half], draws[:, -half:]])
    ordered = np.sort(halves, axis=None)
    ranks = (ordered.searchsorted(halves) + ordered.searchsorted(halves, "right") + 1) / 2
    return ndtri((ranks - 3 / 8) / (halves.size + 1 / 4))


def _variances(scores: Array) -> tuple[float, float]:
    """Within the chains, and of all of them together."""
    within = max(scores.var(axis=1, ddof=1).mean(), 1e-300)
    return within, within * (1 - 1 / scores.shape[1]) + scores.mean(axis=1).var(ddof=1)
