"""The bounds that a certificate claims for an answer on a whole graph, once the checker's rule has rehearsed them."""

import math
import random
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from certkit.certificate.document import SHARED, Answer, graph_document
from certkit.certificate.encoding import Document
from certkit.core.compiled import Progress
from certkit.core.linalg import Array
from certkit.core.problem import compact
from certkit.graphs.graph import NARROW, Graph
from certkit.graphs.measuring import ROUGH, Extreme, Range, is_within, measure
from certkit.graphs.solving import Solver
from certkit.readers import Dataset
from proofs_check.arithmetic import load_backend
from proofs_check.failures import Rejected, Undecided
from proofs_check.limits import Limits
from proofs_check.rules import graph as rule
from proofs_check.rules.graph.edges import Edges, Sum
from proofs_check.rules.graph.gradients import Trial

LEAST_CLAIM = 1e-9
"""A smaller error is lost in rounding."""
_REHEARSAL = Limits(iterations=Limits.iterations * 3 // 4)
"""The check has other starts, which may take a few more steps."""
_EASY_STEPS = Limits.iterations / 8
"""The random test takes about the root of twice the solver's slowness over the claim's margin."""


@dataclass(frozen=True, eq=False)
class Claim:
    worst: Extreme | None
    upper: float

    def document(self, dataset: Dataset, graph: Graph, answer: Answer, detach: bool) -> Document:
        if self.worst is None or self.worst.error < 100 * LEAST_CLAIM:
            return graph_document(dataset, answer, 0, self.upper, None, detach)
        witness = np.zeros(dataset.problem.d)
        witness[graph.columns] = self.worst.potentials
        return graph_document(dataset, answer, self.worst.error * (1 - 1e-5), self.upper, witness, detach)


def margin(graph: Graph) -> float:
    """The share by which a claim exceeds the error that was found. The random test is slower with less."""
    return 0.001 if graph.rank <= rule.CHEAP_WIDTH["float"] else 0.01 if len(graph) < 300_000 else 0.015


def plain_bound(graph: Graph, answer: Answer) -> float:
    """The largest coefficient, which bounds the error with no test."""
    bound = max(max(1 - least, most - 1) for _, least, most in _reweightings(graph, answer))
    return float(bound) if float(bound) >= bound else math.nextafter(float(bound), math.inf)


def claim(
    dataset: Dataset, solver: Solver, answer: Answer, progress: Progress, known: Range | None = None
) -> tuple[Claim, bool]:
    """Also whether the upper bound is close. If the checker could not decide a close one, it is the plain bound.

    `known` is near the range of a thinning.
    """
    graph, plain, worst = solver.graph, plain_bound(solver.graph, answer), None
    error = -1.0
    for attempt in range(4):  # A rehearsal is rejected if the measure has missed a direction.
        progress("Measuring the error", 0, 0)
        found, factors = _worst(solver, answer, margin(graph) / 30 / 10**attempt, None if attempt else known, attempt)
        if found.error > error:
            error, worst = found.error, _witness(graph, found, factors)
        room = error * margin(graph) * max(1, 4 ** (attempt - 1))
        room = min(room, (1 - error) / 3) if error < 1 - 1e-6 else room  # A bound below 1 shows that no cut is lost.
        if (upper := max(error + room, LEAST_CLAIM)) >= plain:
            return Claim(worst, plain), True
        progress("Rehearsing the check", 0, 0)
        try:
            if _passes(dataset, solver, answer, upper, upper / (upper - error)):
                return Claim(worst, upper), True
        except Undecided:
            break
    return Claim(worst, plain), False


def _worst(solver: Solver, answer: Answer, tolerance: float, known: Range | None, seed: int) -> tuple[Extreme, Array]:
    """With the factors that it is for. Every part is measured roughly, and those that may be the worst again."""
    makers = [make for make, _, _ in _reweightings(solver.graph, answer)]
    if len(makers) > 1:
        errors = [measure(solver, make(), ROUGH, seed=seed).worst.error for make in makers]
        makers = [
            makers[part] for part in np.argsort(errors)[::-1][: 3 << 2 * seed] if errors[part] > 0.9 * max(errors)
        ]
    found = ((measure(solver, factors := make(), tolerance, known, seed).worst, factors) for make in makers)
    return max(found, key=lambda one: one[0].error)


def _witness(graph: Graph, worst: Extreme, factors: Array) -> Extreme:
    """The potentials as whole numbers, and their quotient under the true weights.

    Where a gap was narrowed, the parts on its sides should be flatter than they were found, so few digits may be best.
    """
    true, exponent = replace(graph, weights=graph.true_weights), math.frexp(np.abs(worst.potentials).max())[1]
    roundings = (np.rint(np.ldexp(worst.potentials, digits - exponent)) for digits in (52, 12, 9))
    return max((Extreme.at(true, factors, whole) for whole in roundings), key=lambda one: one.error)


def _reweightings(graph: Graph, answer: Answer) -> Iterator[tuple[Callable[[], Array], Fraction, Fraction]]:
    """For each part that may be the worst: what makes its edges' factors, and exactly the least and the greatest."""
    if answer.weights is not None:
        factors = answer.weights[graph.labels]
        yield lambda: factors, Fraction(factors.min(initial=1)), Fraction(factors.max(initial=1))
        return
    assert answer.parts is not None
    parts, shares = answer.parts[graph.labels], answer.constraints.shares_of(answer.count or 2)
    for part in [shares.index(min(shares))] if len(shares) == 2 else range(len(shares)):
        yield partial(_of_part, parts, part, float(1 / shares[part])), Fraction(0), 1 / shares[part]


def _of_part(parts: Array, part: int, factor: float) -> Array:
    factors: Array = factor * (parts == part) + (parts == SHARED)
    return factors


def _passes(dataset: Dataset, solver: Solver, answer: Answer, upper: float, closeness: float) -> bool:
    """Raises `Undecided` as the checker would. Where it surely decides, the search's faster solver stands in for it."""
    graph = solver.graph
    if graph.spread <= NARROW and upper > 1e-6 and 2 * closeness * solver.slowness < _EASY_STEPS**2:
        return all(is_within(solver, make(), upper) for make, _, _ in _reweightings(graph, answer))
    try:
        _rehearse(dataset, graph, answer, upper)
    except Rejected:
        return False
    return True


def _rehearse(dataset: Dataset, graph: Graph, answer: Answer, upper: float) -> None:
    """The checker's own test, from one start that is always the same. It proves nothing."""
    problem, on, labels = dataset.problem, load_backend("float", 0), np.sort(graph.labels)
    assert problem.columns is not None
    back, parts = np.argsort(graph.labels), list(_reweightings(graph, answer))
    with on.working():
        tails, heads = (on.integers(compact(end, "q")) for end in problem.columns[labels].T)
        weights = on.integers(problem.weight_numerators)[on.integers(compact(labels, "q"))]
        edges = Edges(problem.d, on.integers(range(len(labels))), tails, heads, weights)

        def attempt(trial: Trial) -> None:
            sums = (
                Sum(on.numbers(array("d", make()[back].tobytes())) - 1, least - 1, most - 1)
                for make, least, most in parts
            )
            trial = trial._replace(starts=1, draw=random.Random(0).randbytes)
            rule.Attempt("float", 0, _REHEARSAL, trial).verify_upper(on, edges, sums, len(parts), Fraction(upper))

        try:
            attempt(rule.QUICK)
        except Undecided as failure:
            if failure.rule == "limits":
                raise
            attempt(rule.TOLERANT)
