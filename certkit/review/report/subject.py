"""What the pictures are drawn from. Everything computed here is floating-point illustration, not proof."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, spectral_norm
from certkit.core.problem import Problem
from certkit.core.whitening import whiten
from certkit.review.inspection import Record, ledger_rows
from certkit.review.stored import stored_problem
from proofs_check.certificate import Certificate, Walk
from proofs_check.limits import Limits
from proofs_check.verdict import Verdict

DRAWS = 20
_MOST_STATES = 300


@dataclass(frozen=True)
class Subject:
    """A verified certificate. The pictures of a walk show its first that has steps."""

    certificate: Certificate
    verdict: Verdict
    limits: Limits

    @cached_property
    def problem(self) -> Problem:
        return stored_problem(self.certificate.problem)

    @cached_property
    def atoms(self) -> Atoms:
        return whiten(self.problem).dense

    @cached_property
    def walk_number(self) -> int | None:
        return next((number for number, walk in enumerate(self.certificate.walks, 1) if walk.steps), None)

    @property
    def walk(self) -> Walk:
        return self.certificate.walks[(self.walk_number or 1) - 1]

    @cached_property
    def ledger(self) -> list[Record]:
        return [row for row in ledger_rows(self.certificate) if row["walk"] == self.walk_number]

    @cached_property
    def path(self) -> tuple[Array, Array]:
        """Evenly spread step numbers, and the position after each."""
        states, denominator = self.walk.states, self.walk.denominator
        steps = np.unique(np.linspace(0, len(states) - 1, min(len(states), _MOST_STATES)).round().astype(int))
        return steps, np.array([[value / denominator for value in states[step].x] for step in steps])

    @cached_property
    def path_discrepancies(self) -> Array:
        atoms = self.atoms.select(np.array(self.walk.labels))
        return np.array([spectral_norm(atoms.combine(x - float(self.walk.bias))) for x in self.path[1]])

    @cached_property
    def shares(self) -> list[Array]:
        """For each of the first parts, or for the kept subset, the factor on every vector."""
        if self.certificate.weights is not None:
            return [np.array([float(min(weight, Fraction(10**100))) for weight in self.certificate.weights])]
        return self._part_shares(np.array(self.certificate.parts))

    def spectra(self) -> tuple[Array, Array]:
        """The sorted deviations of the answer's parts from their targets, and the same for each random rival."""
        rng, count = np.random.default_rng(0), self.verdict.parts or 1

        def spectrum(shares: list[Array]) -> Array:
            sums = (self.atoms.combine(count * share - 1) for share in shares[: 1 if count == 2 else None])
            return np.sort(np.concatenate([np.linalg.eigvalsh(one) for one in sums]))

        return spectrum(self.shares), np.array([spectrum(self._random_shares(rng)) for _ in range(DRAWS)])

    def _part_shares(self, parts: Array) -> list[Array]:
        count = self.verdict.parts or 1
        return [np.where(parts < 0, 1 / count, parts == part) for part in range(min(count, 12))]

    def _random_shares(self, rng: np.random.Generator) -> list[Array]:
        if self.certificate.parts is not None:
            parts = np.array(self.certificate.parts)
            return self._part_shares(np.where(parts < 0, -1, rng.integers(self.verdict.parts or 1, size=len(parts))))
        masses = self.atoms.masses
        chances = np.minimum(1, masses * max(self.verdict.kept or 0, 1) / masses.sum())
        return [(rng.random(len(masses)) < chances) / np.maximum(chances, 1e-300)]
