"""A lower bound on the discrepancy of every signing. docs/polish.md has the method.

For a density S put J_ab = Re Tr(S A_a A_b), the *couplings*. Then |H|^2 >= Tr(S H^2) = sigma' J sigma, which is at
least sum(y) if J - diag(y) is positive. This module proposes S and y in floating point; the checker proves the rest.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from certkit.core.errors import InputError
from certkit.core.linalg import Array, adjoint, gram, leverages, spectral_norm

MOST_LABELS = 4096
# Clusters of more rows than MOST_LABELS in all are held as matrices, with at most this many entries together.
MOST_ENTRIES = 2**26
ROUNDS = 12
# The least eigenvalue of J - diag(y), over the norm of J.
MARGIN = 1e-6


@dataclass(frozen=True)
class _Products:
    """The map from a factor F to the couplings of F F*, and its adjoint, from a mixture U to sum_k H(U[:, k])^2."""

    couplings: Callable[[Array], Array]
    mean_square: Callable[[Array], Array]


def _from_rows(vectors: Array, owner: Array | None) -> _Products:
    overlaps, n = vectors.conj() @ vectors.T, len(vectors)
    members = None if owner is None else sparse.csr_array((np.ones(n), (owner, np.arange(n))))

    def couplings(factor: Array) -> Array:
        images = vectors @ factor.conj()
        between: Array = np.ascontiguousarray((images @ adjoint(images) * overlaps).real)
        return between if members is None else members @ (members @ between).T

    def mean_square(mixture: Array) -> Array:
        spread = mixture if owner is None else mixture[owner]
        result: Array = vectors.T @ (spread @ spread.T * overlaps) @ vectors.conj()
        return result

    return _Products(couplings, mean_square)


def _from_matrices(vectors: Array, owner: Array) -> _Products:
    clusters = np.split(np.argsort(owner, kind="stable"), np.cumsum(np.bincount(owner))[:-1])
    atoms = np.array([gram(vectors[rows], np.ones(len(rows))) for rows in clusters])

    def couplings(factor: Array) -> Array:
        images = (atoms @ factor).reshape(len(atoms), -1).view(float)
        result: Array = images @ images.T
        return result

    def mean_square(mixture: Array) -> Array:
        sums = np.tensordot(mixture.T, atoms, 1)
        result: Array = (sums @ sums).sum(axis=0)
        return result

    return _Products(couplings, mean_square)


def _care(labels: int) -> int:
    """How many times the usual number of steps a problem of this size can afford."""
    return 3 if labels <= 600 else 1


def _units(rows: Array) -> Array:
    result: Array = rows / np.sqrt(leverages(rows))[:, None]
    return result


def _least_mixture(couplings: Array, mixture: Array, steps: int, rng: np.random.Generator) -> tuple[Array, float]:
    """Unit rows U with a small Tr(U' J U), and that trace. Its minimum is the largest sum(y) that J allows."""
    unit = couplings.diagonal().mean()
    rough = (couplings / unit).astype(np.float32)

    def objective(point: Array) -> tuple[float, Array]:
        rows = point.reshape(mixture.shape)
        lengths = np.sqrt(leverages(rows))[:, None]
        units = rows / lengths
        pull = rough @ units.astype(np.float32)
        along = np.vecdot(pull, units)
        return float(along.sum()), (2 * (pull - along[:, None] * units) / lengths).ravel()

    # Noise frees a start of too low a rank from its saddle. These lengths give each row a curvature near 1.
    mixture = mixture + 0.05 * _units(rng.standard_normal(mixture.shape))
    start = (mixture * np.sqrt(rough.diagonal() + 1e-6, dtype=float)[:, None]).ravel()
    point, value, _ = optimize.fmin_l_bfgs_b(objective, start, m=4, factr=3e9, pgtol=0, maxiter=steps)
    return _units(point.reshape(mixture.shape)), float(value * unit)


def _factor(logarithm: Array) -> Array:
    """A factor of the density that is proportional to exp(logarithm), without its negligible columns."""
    values, basis = np.linalg.eigh(logarithm)
    weights = np.exp(values - values[-1])
    kept = weights > 1e-8
    return np.ascontiguousarray(basis[:, kept] * np.sqrt(weights[kept] / weights[kept].sum()))


def _best_density(products: _Products, m: int, mixture: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Mirror ascent on the density, with a step that grows while it gains. Returns a factor and its mixture."""
    logarithm, rate, steps = np.zeros((m, m)), 2.0, 30 * _care(len(mixture))
    mixture, value = _least_mixture(products.couplings(_factor(logarithm)), mixture, 2 * steps, rng)
    slope = products.mean_square(mixture)
    for _ in range(ROUNDS * _care(len(mixture))):
        top = np.linalg.eigvalsh(slope)[-1]
        # No density does better than `top` against this mixture.
        if top - value <= 2e-3 * top:
            break
        trial = logarithm + rate / top * slope
        answer, reached = _least_mixture(products.couplings(_factor(trial)), mixture, steps, rng)
        if reached > value:
            logarithm, mixture, value, rate = trial, answer, reached, 1.5 * rate
            slope = products.mean_square(mixture)
        else:
            slope, rate = (slope + products.mean_square(answer)) / 2, rate / 2
    return _factor(logarithm), mixture


def _diagonal(couplings: Array, mixture: Array) -> Array:
    """The multipliers of the mixture's unit rows, lowered until J - diag(y) is positive with its margin."""
    multipliers, own = np.vecdot(couplings @ mixture, mixture), couplings.diagonal()
    scales = np.sqrt(own + own.mean())
    least = np.linalg.eigvalsh((couplings - np.diag(multipliers)) / scales / scales[:, None])[0]
    repaired = multipliers + least * scales**2
    # J is semidefinite, so y = 0 always serves.
    result: Array = repaired * (repaired.sum() > 0) - MARGIN * spectral_norm(couplings)
    return result


def find_floor(vectors: Array, owner: Array | None = None, *, seed: int = 0) -> tuple[Array, Array, float]:
    """A factor F, numbers y, and the floor sqrt(sum(y) / Tr F F*), which is 0 where that sum is negative.

    `owner` numbers the cluster of each row from 0, and y has one entry for each cluster. The couplings of F F*, less
    diag(y), are positive with a margin, unless every row is zero. Raises `InputError` for too large a problem.
    """
    n, m = vectors.shape
    count = n if owner is None else int(owner.max(initial=-1)) + 1
    if count > MOST_LABELS:
        raise InputError(f"A floor takes at most {MOST_LABELS:,} vectors or clusters, and there are {count:,}.")
    if n > MOST_LABELS and count * m * m > MOST_ENTRIES:
        raise InputError(f"A floor takes at most {MOST_ENTRIES // m**2:,} clusters in dimension {m}, not {count:,}.")
    if not vectors.any():
        return np.eye(m, 1, dtype=vectors.dtype), np.full(count, -MARGIN), 0.0
    as_matrices = owner is not None and count * m * m <= MOST_ENTRIES and (n > MOST_LABELS or count**2 * m < n * n)
    products = _from_matrices(vectors, owner) if owner is not None and as_matrices else _from_rows(vectors, owner)
    rng = np.random.default_rng(seed)
    mixture = _units(rng.standard_normal((count, 2 + math.isqrt(count))))
    factor, mixture = _best_density(products, m, mixture, rng)
    couplings = products.couplings(factor)
    y = _diagonal(couplings, _least_mixture(couplings, mixture, 300 * _care(count), rng)[0])
    return factor.astype(vectors.dtype), y, math.sqrt(max(y.sum(), 0))
