"""What the pictures are drawn from. Everything computed here is floating-point illustration, not proof."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, spectral_norm
from certkit.core.problem import Problem, python_integers
from certkit.core.whitening import whiten
from certkit.readers import Column, Dataset
from certkit.review.inspection import Record, ledger_rows
from certkit.review.stored import stored_problem
from proofs_check.certificate import Certificate, Walk
from proofs_check.limits import Limits
from proofs_check.verdict import Verdict

DRAWS = 20
_MOST_STATES, _MOST_POSITIONS, _MOST_PARTS = 300, 10**7, 12
_LARGE = 5 * 10**6
_HEAVIEST = Fraction(10**100)


@dataclass(frozen=True)
class Subject:
    """A verified certificate. The pictures of a walk show its first that has steps."""

    certificate: Certificate
    verdict: Verdict
    limits: Limits
    dataset: Dataset | None = None
    """The input, if the certificate was found to be about it."""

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
        result: Array = self.atoms.masses <= (np.inf if self.verdict.rest_above is None else self.verdict.rest_above)
        return result

    @property
    def coordinates(self) -> Sequence[str]:
        return (self.dataset or self.certificate).coordinates

    @cached_property
    def columns(self) -> Sequence[Column]:
        """The input's own columns; or without the input, the problem's coordinates that vary."""
        if self.dataset is not None:
            return self.dataset.variables
        problem, columns = self.problem.dense(), []
        for name, entries, denominator in zip(self.coordinates, problem.real.T, problem.denominators, strict=False):
            if (entries == entries[0]).all() or (values := _quotients(entries, denominator)) is None:
                continue
            flag = ("=" in name or name.endswith(" is missing")) and ((values == 0) | (values == 1)).all()
            columns.append(Column(name, values.astype(int), ("no", "yes")) if flag else Column(name, values))
        return columns

    @cached_property
    def factors(self) -> list[Array]:
        """For each of the first parts, or for the kept subset, the factor on every vector."""
        if self.certificate.weights is not None:
            return [np.array([float(min(weight, _HEAVIEST)) for weight in self.certificate.weights])]
        return self._part_factors(self.parts)

    def spectra(self) -> tuple[Array, Array]:
        """The sorted deviations of the answer's parts from their targets, and the same for each random rival."""
        rng, shares = np.random.default_rng(0), self.verdict.shares or (1.0,)
        shares = shares[:1] if shares == (0.5, 0.5) else shares

        def spectrum(factors: list[Array]) -> Array:
            coefficients = ((each / share - 1) * self.light for each, share in zip(factors, shares, strict=False))
            return np.sort(np.concatenate([np.linalg.eigvalsh(self.atoms.combine(each)) for each in coefficients]))

        draws = DRAWS if self.atoms.vectors.size < _LARGE else DRAWS // 4
        return spectrum(self.factors), np.array([spectrum(self._random_factors(rng)) for _ in range(draws)])

    def _part_factors(self, parts: Array) -> list[Array]:
        shares = (self.verdict.shares or ())[:_MOST_PARTS]
        return [np.where(parts < 0, share, parts == part) for part, share in enumerate(shares)]

    def _random_factors(self, rng: np.random.Generator) -> list[Array]:
        if shares := self.verdict.shares:
            drawn = rng.choice(len(shares), len(self.parts), p=shares)
            drawn = drawn if self.together is None else drawn[self.together]
            return self._part_factors(np.where(self.parts < 0, -1, drawn))
        masses = self.atoms.masses
        chances = np.minimum(1, masses * max(self.verdict.kept or 0, 1) / masses.sum())
        return [(rng.random(len(masses)) < chances) / np.maximum(chances, 1e-300)]


def _quotients(entries: Array, denominator: int) -> Array | None:
    """As floats, or None if floats cannot hold them."""
    plain = entries.dtype != object and denominator < 2**1000
    try:
        return np.asarray(entries / float(denominator) if plain else python_integers(entries) / denominator, float)
    except OverflowError:
        return None
