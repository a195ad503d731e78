"""Real coordinates of Hermitian matrices, in which the Euclidean norm is the Frobenius norm."""

import numpy as np

from certkit.core.linalg import Array


def flatten(matrices: Array) -> Array:
    """The coordinates of a matrix, or of each matrix in a stack."""
    i, j = np.triu_indices(matrices.shape[-1])
    upper: Array = matrices[..., i, j] * np.where(i == j, 1, np.sqrt(2))
    return np.concatenate([upper.real, upper[..., i < j].imag], axis=-1) if np.iscomplexobj(upper) else upper


def flat_atoms(vectors: Array) -> Array:
    """Row i is `flatten(A_i)`."""
    blocks = np.array_split(vectors, 1 + vectors.size * vectors.shape[1] // 1_000_000)
    return np.concatenate([flatten(block[:, :, None] * block[:, None].conj()) for block in blocks])


def flat_spectra(points: Array, vectors: Array) -> Array:
    """The eigenvalues of the matrix behind each row of `points`, which is shaped like an atom of `vectors`."""
    m = vectors.shape[1]
    i, j = np.triu_indices(m)
    lower = np.zeros((len(points), m, m), vectors.dtype)
    lower[:, j, i] = points[:, : len(i)] / np.where(i == j, 1, np.sqrt(2))
    if np.iscomplexobj(vectors):
        lower[:, j[i < j], i[i < j]] -= 1j * points[:, len(i) :] / np.sqrt(2)
    return np.linalg.eigvalsh(lower)
