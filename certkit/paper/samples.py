"""States at which the matrix lemmas are tested, and how a test's outcome is reported."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certkit.core.linalg import Array
from certkit.paper.algorithm import prepare
from certkit.paper.balanced import Balanced, balance
from certkit.paper.kkt import LinearisedKkt
from certkit.paper.optimum import Optimum
from certkit.paper.value import Solution, ValueOracle
from certkit.potential import PAPER
from proofs_check.lemmas import LemmaResult

BITS = 200
ACCURACY = Fraction(1, 2**BITS)
WEIGHT = float(PAPER.weight)
TOLERANCE = 1e-8
"""By how much, relative to the size of its terms, rounding may break a tested relation."""

Excesses = Mapping[str, float]
"""For each relation whose hypothesis holds at a state: its left side less its right, relative to their size."""


@dataclass(frozen=True, eq=False)
class Sample:
    """A prepared state whose live atoms are nonzero, with its optimiser."""

    oracle: ValueOracle
    solution: Solution
    kkt: LinearisedKkt

    @property
    def optimum(self) -> Optimum:
        return self.kkt.optimum

    @cached_property
    def balanced(self) -> Balanced:
        return balance(self.optimum)

    @cached_property
    def stretch(self) -> Array:
        """The diagonal of D_d^(1/2)."""
        result: Array = np.sqrt(self.optimum.position.source_weights / WEIGHT)
        return result

    @property
    def radial(self) -> Array:
        """b, to which y is orthogonal exactly when the movement is orthogonal to x."""
        position = self.optimum.position
        result: Array = self.stretch * position.x[position.live]
        return result

    @cached_property
    def curvature(self) -> Array:
        """K of eq:sm:hessian, with c'' at -2u. That is the most the lemmas allow, so the true K is no larger."""
        result: Array = np.outer(self.stretch, self.stretch) * self.kkt.hessian(bends=-2 * WEIGHT) / 2
        return result


def take_sample(oracle: ValueOracle, coordinates: Iterable[float | Fraction]) -> Sample:
    """The sample at a point of the cube, once it is prepared and its zero atoms are sent to +1."""
    masses = oracle.potential.atoms.masses
    state = tuple(Fraction(x if mass > 1e-100 else 1) for x, mass in zip(coordinates, masses, strict=True))
    solution = oracle.solve(prepare(state, oracle.scales), ACCURACY)
    return Sample(oracle, solution, oracle.relinearise(solution.kkt, solution.level, solution.transports))


def numerical_test(
    name: str, statement: str, samples: Sequence[Sample], measure: Callable[[Sample], Excesses], unless: str = ""
) -> LemmaResult:
    """Apply `measure` at each sample. `unless` says why it might apply at none."""
    measured = [(number, measure(sample)) for number, sample in enumerate(samples, 1)]
    counts = Counter(relation for _, excesses in measured for relation in excesses)
    if not counts:
        return LemmaResult(name, statement, "numerical test", None, f"Not tested: {unless or 'no label is live'}.")
    failed = [
        f"{relation} fails by {excess:.3g} at state {number}"
        for number, excesses in measured
        for relation, excess in excesses.items()
        if not excess <= TOLERANCE
    ]
    groups = {count: [relation for relation in counts if counts[relation] == count] for count in counts.values()}
    held = [f"At {count} of {len(samples)} states: {'; '.join(names)}." for count, names in groups.items()]
    return LemmaResult(name, statement, "numerical test", not failed, "; ".join(failed) or " ".join(held))


def above(left: Array | float, right: Array | float) -> float:
    """The relative excess of the entrywise claim left <= right."""
    return float(np.max((left - right) / np.maximum(np.abs(left) + np.abs(right), np.finfo(float).tiny)))


def apart(left: Array | float, right: Array | float) -> float:
    """The relative excess of the claim left = right."""
    return float(np.max(np.abs(left - right)) / np.max(np.abs(right)))


def loewner_above(left: Array, right: Array) -> float:
    """The relative excess of the claim left <= right between Hermitian matrices."""
    return float(np.linalg.eigvalsh(left - right).max() / (np.linalg.norm(left) + np.linalg.norm(right) or 1))
