import itertools

import networkx as nx
import numpy as np
import pytest

from certkit.core.errors import InputError
from certkit.core.linalg import gram, spectral_norm
from certkit.frames.floor import MOST_LABELS, find_floor


def frame(n, m, kind):
    rng = np.random.default_rng(n + m)
    return np.linalg.qr(rng.normal(size=(n, m)) + (1j * rng.normal(size=(n, m)) if kind is complex else 0))[0]


def edges(graph):
    incidence = nx.incidence_matrix(graph, oriented=True).toarray().T
    return np.linalg.svd(incidence, full_matrices=False)[0][:, : len(graph) - 1]


def rounded(array):
    unit = 2.0**-30 * np.abs(array).max()
    return np.round(array / unit) * unit


def checked_floor(vectors, owner=None):
    """The floor, once its witness has passed the definition after rounding."""
    factor, y, value = find_floor(vectors, owner)
    factor, y, owner = rounded(factor), rounded(y), np.arange(len(vectors)) if owner is None else owner
    atoms = np.array([gram(vectors, 1.0 * (owner == a)) for a in range(len(y))])
    density = factor @ factor.conj().T
    couplings = np.einsum("aik,bki->ab", density @ atoms, atoms).real
    assert np.linalg.eigvalsh(couplings - np.diag(y))[0] > 5e-7 * spectral_norm(couplings)
    assert value**2 == pytest.approx(max(y.sum(), 0) / density.trace().real, abs=1e-7)
    return value


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize(("n", "m", "labels"), [(1, 1, 1), (9, 4, 9), (10, 5, 10), (12, 6, 9), (30, 6, 5), (9, 1, 9)])
def test_no_signing_goes_below_the_floor(kind, n, m, labels):
    vectors, owner = frame(n, m, kind), np.arange(n) % labels
    signings = map(np.array, itertools.product([-1, 1], repeat=labels))
    best = min(spectral_norm(gram(vectors, signs[owner])) for signs in signings)
    assert (0.7 * best if m > 1 else 0) <= checked_floor(vectors, None if labels == n else owner) <= best


def test_zero_rows_keep_the_margin():
    vectors = frame(9, 4, float)
    assert checked_floor(np.vstack([vectors, np.zeros((3, 4))])) == pytest.approx(checked_floor(vectors), rel=0.01)
    assert checked_floor(np.zeros((3, 2))) == 0


def test_known_floors():
    assert 0.99 < checked_floor(edges(nx.barbell_graph(6, 0))) <= 1
    assert checked_floor(edges(nx.complete_graph(12))) == pytest.approx((1 / 12) ** 0.5, rel=0.01)
    assert checked_floor(np.tile(np.eye(4), (2, 1)) / 2**0.5) == 0


def test_too_many_labels_are_refused():
    with pytest.raises(InputError, match="4,097"):
        find_floor(np.ones((MOST_LABELS + 1, 1)))
