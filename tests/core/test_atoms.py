import numpy as np
import pytest

from certkit.core import atoms as module
from certkit.core.atoms import Atoms

RNG = np.random.default_rng(0)
VECTORS = RNG.normal(size=(40, 3)) + 1j * RNG.normal(size=(40, 3))
OUTER = VECTORS[:, :, None] * VECTORS[:, None, :].conj()


def assert_acts_as(atoms, matrices):
    coefficients, axes = np.arange(len(matrices)) / 3, np.linalg.qr(VECTORS[:3])[0][:, :2]
    total = np.tensordot(coefficients, matrices, 1)
    assert len(atoms) == len(matrices)
    assert atoms.masses == pytest.approx(np.einsum("ijj->i", matrices).real)
    assert atoms.combine(coefficients) == pytest.approx(total)
    assert atoms.coarse.combine(coefficients) == pytest.approx(total, rel=1e-4)
    assert atoms.probe(total) == pytest.approx(np.einsum("ijk,kj->i", matrices, total).real)
    root = atoms.components(axes, coefficients)
    assert root.conj().T @ root == pytest.approx(axes.conj().T @ total @ axes)


def test_a_large_selection_shares_its_vectors(monkeypatch):
    monkeypatch.setattr(module, "_WORTH_SHARING", 0)
    vectors, rows = VECTORS.copy(), np.arange(39, 9, -1)
    selection = Atoms(vectors).select(rows)
    assert_acts_as(selection, OUTER[rows])
    assert_acts_as(selection.select(rows % 2 == 0), OUTER[rows][rows % 2 == 0])
    assert_acts_as(selection.select(np.array([3, 1])), OUTER[[36, 38]])
    vectors[:] = 0
    assert not selection.vectors.any()


def test_a_cluster_is_the_sum_of_its_rows():
    owner = RNG.permutation(40) % 7
    clusters, sums = Atoms(VECTORS).clustered(owner), np.array([OUTER[owner == k].sum(axis=0) for k in range(7)])
    assert_acts_as(clusters, sums)
    assert_acts_as(clusters.select(np.array([5, 0, 2])), sums[[5, 0, 2]])
    assert_acts_as(clusters.select(np.arange(7) > 3), sums[4:])
    assert_acts_as(clusters.scaled(np.arange(7.0)), sums * np.arange(7)[:, None, None])
    assert not clusters.select(np.zeros(7, dtype=bool)).combine(np.zeros(0)).any()
