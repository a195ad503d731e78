"""The free operator X_x of eq:free:model: its matrix Dyson equation, and its truncations to short words."""

from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

from certkit.core.errors import InputError, SearchError
from certkit.core.linalg import Array, spectral_norm
from certkit.paper.optimum import source
from certkit.potential import Position
from certkit.potential.dual import SIDES

_PAULI = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_MAX_FOCK_ORDER = 10**6
_MAX_DYSON_ITERATIONS = 100_000
_BISECTIONS = 44


def dyson_solution(position: Position, point: float) -> Array:
    """The blocks of G(t) in eq:free:dyson, at t = `point` above the spectrum."""
    resolvents = np.zeros_like(SIDES * position.centre)
    for _ in range(_MAX_DYSON_ITERATIONS):
        deeper = _deepen(position, point, resolvents)
        if deeper is None:
            raise InputError(f"The point {point} is not above the spectrum of the free operator.")
        if np.linalg.norm(deeper - resolvents) <= 1e-13 * np.linalg.norm(deeper):
            return deeper
        resolvents = deeper
    raise SearchError(f"The Dyson equation did not converge at {point}, which is too near the edge of the spectrum.")


def fock_edge(position: Position, depth: int) -> float:
    """The largest eigenvalue of X_x on words of at most `depth` letters, from the operator itself."""
    factors = [
        np.sqrt(weight / 2) * np.kron(sigma, np.outer(vector, vector.conj()))
        for weight, vector in zip(position.source_weights, position.atoms.vectors, strict=True)
        for sigma in _PAULI
    ]
    words = sum(len(factors) ** length for length in range(depth + 1))
    order = 2 * position.scales.m * words
    if order > _MAX_FOCK_ORDER:
        raise InputError(f"At depth {depth} the Fock model has order {order}; `truncated_edge` avoids it.")
    centre = scipy.linalg.block_diag(*SIDES * position.centre)
    if words == 1:
        return spectral_norm(centre)
    operator: Any = scipy.sparse.kron(centre, scipy.sparse.eye_array(words), format="csr")
    # Words are numbered as the nodes of a heap: a letter joins word w to one of its len(factors) children.
    parents = np.arange((words - 1) // len(factors))
    for letter, factor in enumerate(factors, 1):
        children = len(factors) * parents + letter
        creation = scipy.sparse.csr_array((np.ones(len(parents)), (children, parents)), shape=(words, words))
        operator = operator + scipy.sparse.kron(factor, creation + creation.T, format="csr")
    start = np.random.default_rng(0).standard_normal(operator.shape[0])
    return float(scipy.sparse.linalg.eigsh(operator, k=1, which="LA", v0=start, return_eigenvectors=False)[0])


def truncated_edge(position: Position, depth: int) -> float:
    """What `fock_edge` gives, at any depth: the least t at which every Schur complement of t - X_x is positive."""
    low = spectral_norm(position.centre)
    high = low + 2 * np.sqrt(spectral_norm(source(position, np.stack(2 * [np.eye(position.scales.m)]))))
    for _ in range(_BISECTIONS):
        point = (low + high) / 2
        resolvents: Array | None = np.zeros_like(SIDES * position.centre)
        for _ in range(depth + 1):
            resolvents = None if resolvents is None else _deepen(position, point, resolvents)
        low, high = (point, high) if resolvents is None else (low, point)
    return float(low)


def _deepen(position: Position, point: float, resolvents: Array) -> Array | None:
    """The vacuum resolvent with one more letter allowed, or None if `point` is not above that truncation."""
    complements = point * np.eye(position.scales.m) - SIDES * position.centre - source(position, resolvents)
    return np.linalg.inv(complements) if np.linalg.eigvalsh(complements).min() > 0 else None
