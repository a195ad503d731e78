"""The errors of random answers to a certificate's problem. They are estimates, in floats, and the same in every run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.review.stored import stored_problem
from proofs_check.certificate import Certificate

_WORK, _MOST_WORK = 2e8, 2e11
"""The multiplications that are spent on more than the fewest draws, and the most that one draw may take."""
_FEWEST, _MOST = 3, 40


@dataclass(frozen=True)
class Rivals:
    """Random splits by the same shares and clusters, or random samples of as many vectors, drawn by importance."""

    certificate: Certificate

    def errors(self, light: Array | bool = True) -> Array:
        """Of the vectors that `light` marks. Without `vectors`, only along the coordinates, which understates them."""
        n, m, rng = self.certificate.problem.n, self.certificate.whitening.rank, np.random.default_rng(0)
        work = n * 1000 if self.vectors is None else n * m**2 + (10 * m**3 + 10**5) * len(self.certificate.shares)
        draws = int(np.clip(_WORK // work, _FEWEST, _MOST))
        return np.array([np.abs(self.deviations(*self.drawn(rng), light)).max(initial=0) for _ in range(draws)])

    def drawn(self, rng: np.random.Generator) -> tuple[Array, Array | None]:
        """Parts; or all in part 0, and weights."""
        certificate = self.certificate
        if certificate.parts is None:
            chances = self._chances
            return np.zeros(len(chances), int), (rng.random(len(chances)) < chances) / chances.clip(1e-300)
        parts = np.array(certificate.parts)
        leaders = np.array(certificate.constraints.together or np.arange(len(parts)))
        units = np.flatnonzero((leaders == np.arange(len(parts))) & (parts >= 0))
        ends = np.cumsum(np.array(certificate.shares[:-1], float)) * len(units)
        parts[units] = np.searchsorted(ends, rng.permutation(len(units)) + 0.5)
        return parts[leaders], None

    def deviations(self, parts: Array, weights: Array | None, light: Array | bool = True) -> Array:
        """The eigenvalues of what each part holds over its share, less 1. Two halves mirror each other."""
        counted, shares = (parts >= 0) & light, [float(share) for share in self.certificate.shares] or [1.0]
        whole = self._whole if counted.all() else self._held(np.flatnonzero(counted), None)
        found = []
        for part, share in enumerate(shares[:1] if shares == [0.5, 0.5] else shares):
            excess = self._held(np.flatnonzero(counted & (parts == part)), weights) / share - whole
            found.append(excess if self.vectors is None else np.linalg.eigvalsh(excess))
        return np.sort(np.concatenate(found))

    @cached_property
    def problem(self) -> Problem:
        return stored_problem(self.certificate.problem)

    @cached_property
    def vectors(self) -> Array | None:
        """The whitened vectors. None if the certificate has no whitening, or floats cannot apply it."""
        problem, m, matrix = self.problem, self.certificate.whitening.rank, self.certificate.whitening.matrix
        if not m or 10 * m**3 * len(self.certificate.shares) > _MOST_WORK:
            return None
        with np.errstate(all="ignore"):
            transform = np.ldexp(_floats(matrix.real), matrix.exponent).reshape(m, -1).T
            if matrix.imag is not None:
                transform = transform + 1j * np.ldexp(_floats(matrix.imag), matrix.exponent).reshape(m, -1).T
            rows = _floats(problem.real) if problem.imag is None else _floats(problem.real) + 1j * _floats(problem.imag)
            at = problem.columns
            vectors = rows @ transform if at is None else np.einsum("ic,icm->im", rows, transform[at])
            stated = self.certificate.problem
            vectors *= np.sqrt(_floats(stated.weights) / _floats([stated.weight_denominator]))[:, None]
            gram = vectors.conj().T @ vectors
            return vectors if np.abs(gram - np.eye(m)).sum(axis=0).max() < 0.01 else None

    @cached_property
    def masses(self) -> Array:
        """Each vector's leverage; or without `vectors` the sum of its shares of each coordinate, which is like it."""
        masses: Array = self._shares[0].sum(axis=1) if self.vectors is None else (np.abs(self.vectors) ** 2).sum(axis=1)
        return masses

    @cached_property
    def _shares(self) -> tuple[Array, Array]:
        """What each entry holds of its coordinate's whole, and that coordinate."""
        problem = self.problem
        at = np.broadcast_to(np.arange(problem.d), problem.real.shape) if problem.columns is None else problem.columns
        with np.errstate(all="ignore"):
            squares = sum(_floats(part) ** 2 for part in (problem.real, problem.imag) if part is not None)
            squares = squares * _floats(self.certificate.problem.weights)[:, None]
            return np.nan_to_num(squares / np.bincount(at.ravel(), squares.ravel(), problem.d)[at]), at

    @cached_property
    def _chances(self) -> Array:
        chances = self.masses
        for _ in range(20):
            chances = np.minimum(1, chances * ((self.certificate.claims.kept or 0) / (chances.sum() or 1)))
        return chances

    @cached_property
    def _whole(self) -> Array:
        return self._held(np.arange(self.problem.n), None)

    def _held(self, rows: Array, weights: Array | None) -> Array:
        factors = 1.0 if weights is None else weights[rows, None]
        if self.vectors is None:
            shares, at = self._shares
            return np.bincount(at[rows].ravel(), (shares[rows] * factors).ravel(), self.problem.d)
        chosen = self.vectors[rows] * np.sqrt(factors)
        held: Array = chosen.conj().T @ chosen
        return held


def _floats(whole: object) -> Array:
    """NaN throughout, if floats cannot hold them."""
    try:
        return np.asarray(whole, float)
    except OverflowError:
        return np.full(np.shape(np.asarray(whole, object)), np.nan)
