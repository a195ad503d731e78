"""What the pictures are drawn from. Everything computed here is floating-point illustration, not proof."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, spectral_norm
from certkit.core.problem import Problem
from certkit.core.whitening import whiten
from certkit.readers import Column, Dataset
from certkit.review.inspection import Record, ledger_rows
from certkit.review.rivals import Rivals
from certkit.review.stored import stored_columns
from proofs_check.certificate import Certificate, Walk
from proofs_check.verdict import Verdict

DRAWS = 20
_MOST_STATES, _MOST_POSITIONS, _MOST_PARTS = 300, 10**7, 12
_LARGE = 5 * 10**6


@dataclass(frozen=True)
class Subject:
    """A verified certificate. The pictures of a walk show its first that has steps."""

    certificate: Certificate
    verdict: Verdict
    dataset: Dataset | None = None
    """The input, if the certificate was found to be about it."""

    @cached_property
    def rivals(self) -> Rivals:
        return Rivals(self.certificate)

    @property
    def problem(self) -> Problem:
        return self.rivals.problem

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
        most = min(max(_MOST_POSITIONS // len(self.walk.labels), 12), _MOST_STATES)
        steps = np.unique(np.linspace(0, len(states) - 1, min(len(states), most)).round().astype(int))
        kind = float if denominator < 2**63 else object
        return steps, np.array([np.array(states[step].x, kind) / denominator for step in steps], float)

    @cached_property
    def path_discrepancies(self) -> Array:
        labels, coefficients, norms = np.array(self.walk.labels), np.zeros(self.problem.n), []
        for x in self.path[1]:
            coefficients[labels] = x - float(self.walk.bias)
            spread = coefficients if self.together is None else coefficients[self.together]
            norms.append(spectral_norm(self.atoms.combine(spread * self.light)))
        return np.array(norms)

    @cached_property
    def parts(self) -> Array:
        return np.array(self.certificate.parts)

    @cached_property
    def together(self) -> Array | None:
        leaders = self.certificate.constraints.together
        return np.array(leaders) if leaders else None

    @cached_property
    def light(self) -> Array:
        """Which vectors `rest_error` is about; or all, if there is no such claim."""
        result: Array = self.rivals.masses <= float(self.certificate.claims.rest_above or np.inf)
        return result

    @property
    def coordinates(self) -> Sequence[str]:
        return (self.dataset or self.certificate).coordinates

    @cached_property
    def columns(self) -> Sequence[Column]:
        """The input's own columns; or without the input, the problem's coordinates that vary."""
        if self.dataset is not None:
            return (*self.dataset.variables, *self.dataset.outcomes)
        return stored_columns(self.problem, self.coordinates)

    @cached_property
    def factors(self) -> list[Array]:
        """For each of the first parts, or for the kept subset, the factor on every vector."""
        if self.certificate.weights is not None:
            return [np.array([float(min(weight, 1e100)) for weight in self.certificate.weights])]
        shares = (self.verdict.shares or ())[:_MOST_PARTS]
        return [np.where(self.parts < 0, share, self.parts == part) for part, share in enumerate(shares)]

    def spectra(self) -> tuple[Array, Array]:
        """The sorted deviations of the answer's parts from their targets, and the same for each random rival."""
        rng, draws = np.random.default_rng(0), DRAWS if self.problem.real.size < _LARGE else DRAWS // 4
        own = (self.parts, None) if self.verdict.parts else (np.zeros(self.problem.n, int), self.factors[0])
        answers = [own, *(self.rivals.drawn(rng) for _ in range(draws))]
        spectra = np.array([self.rivals.deviations(*answer, self.light) for answer in answers])
        return spectra[0], spectra[1:]
