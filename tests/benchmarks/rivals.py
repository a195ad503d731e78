"""What a user might do instead, given a Parseval frame. Most return the error that they reach."""

import numpy as np

from certkit.core.linalg import gram, leverages, probes, spectral_norm


def error(frame, coefficients):
    return spectral_norm(gram(frame, coefficients))


def random_parts(frame, count, draws):
    rng = np.random.default_rng(0)
    assignments = (rng.permutation(len(frame)) % count for _ in range(draws))
    return min(max(error(frame, count * (parts == k) - 1) for k in range(count)) for parts in assignments)


def greedy_signs(frame):
    """Each vector in turn, heaviest first, takes the sign that keeps the Frobenius norm smaller."""
    total, signs = np.zeros((frame.shape[1],) * 2, dtype=frame.dtype), np.zeros(len(frame))
    for label in np.argsort(-leverages(frame)):
        vector = frame[label]
        signs[label] = -1 if np.vdot(vector, total @ vector).real > 0 else 1
        total += np.outer(vector, vector.conj()) * signs[label]
    return signs


def twinning(frame):
    try:
        from twinning import twin
    except ImportError:
        return "not installed"
    columns = np.hstack([frame.real, frame.imag])
    return _half_error(frame, twin(np.ascontiguousarray(columns[:, columns.std(axis=0) > 1e-12]), 2, u1=0))


def goodpoints(frame):
    try:
        from goodpoints import kt
    except ImportError:
        return "not installed"
    kernel = np.abs(frame @ frame.conj().T) ** 2
    return _half_error(frame, kt.thin_K(kernel, kernel, 1, seed=0, unique=True))


def _half_error(frame, members):
    return error(frame, 2 * np.isin(np.arange(len(frame)), members) - 1)


def leverage_samples(frame, keep, draws):
    """Samples of exactly `keep` distinct vectors, by systematic sampling with chances proportional to leverage."""
    rng, masses = np.random.default_rng(0), leverages(frame)
    chances = masses * keep / masses.sum()
    while chances.max() > 1:
        light = chances < 1
        chances = np.where(light, masses * (keep - (~light).sum()) / masses[light].sum(), 1)

    def draw():
        order = rng.permutation(len(frame))
        chosen = np.diff(np.floor(np.cumsum([rng.random(), *chances[order]]))) > 0
        return error(frame[order], chosen / chances[order] - 1)

    return min(draw() for _ in range(draws))


def barrier(frame, keep):
    """The two-barrier method of Batson, Spielman and Srivastava, for `keep` steps, then scaled at its best."""
    m = frame.shape[1]
    root = np.sqrt(keep / m)
    lower, upper, upper_step = -m * root, m * (keep / m + root) / (root - 1), (root + 1) / (root - 1)
    total = np.zeros((m, m), dtype=frame.dtype)
    for _ in range(keep):
        values, axes = np.linalg.eigh(total)
        above, below = 1 / (upper + upper_step - values), 1 / (values - lower - 1)
        cost = above**2 / (1 / (upper - values) - above).sum() + above
        gain = below**2 / (below - 1 / (values - lower)).sum() - below
        costs, gains = (probes(frame, (axes * weights) @ axes.conj().T) for weights in (cost, gain))
        best = np.argmax(gains - costs)
        total += np.outer(frame[best], frame[best].conj()) * 2 / (costs[best] + gains[best])
        lower, upper = lower + 1, upper + upper_step
    least, *_, most = np.linalg.eigvalsh(total)
    return float((most - least) / (most + least))
