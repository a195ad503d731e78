"""Improve the weights of a subset."""

import numpy as np

from certkit.linalg import Array, gram, leverages, probes, spectral_norm


def polish_weights(vectors: Array, weights: Array, keep: int, *, effort: float = 1.0, seed: int = 0) -> Array:
    """Weights that make |sum weights_i A_i - G| small, and never larger than `weights` does."""
    total, support = gram(vectors, np.ones(len(vectors))), np.flatnonzero(weights * leverages(vectors))
    rows, current, best = vectors[support], weights[support].astype(float), weights.astype(float)
    lowest = spectral_norm(gram(rows, current) - total)
    for _ in range(int(300 * effort) if lowest > 0 else 0):
        values, basis = np.linalg.eigh(gram(rows, current) - total)
        norm = np.abs(values).max()
        if norm < lowest:
            best[support], lowest = current, norm
        if norm == 0:
            break
        slope = gram(basis.T, (values / norm) ** 15)
        current = current * np.exp(-0.05 * norm * probes(rows, slope) / leverages(rows))
    return best
