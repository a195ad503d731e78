"""The error of a thinning or a split of a whole graph, with no whitening."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial

from proofs_check.arithmetic import Arithmetic, load_backend
from proofs_check.certificate import Certificate, Norm
from proofs_check.comparisons import require_at_least
from proofs_check.failures import Undecided, require
from proofs_check.limits import Limits
from proofs_check.rules.graph import gradients
from proofs_check.rules.graph.edges import RULE, Edges, Sum, coordinates, edges_of, sums_of
from proofs_check.rules.graph.gradients import Trial
from proofs_check.space import Space

QUICK, TOLERANT = Trial(Fraction(1, 2**14), 5), Trial(Fraction(1, 2**5), 15)
"""The second has more room for rounding, and is slower. Each has a chance below 2e-20."""
CHEAP_WIDTH = {"float": 1000, "arb": 100, "mpmath": 16}
"""Two dense tests of this width take about a second."""
FEW_EDGES, MOST_BITS = 10_000, 512
"""How far the checker goes unasked: from floats to Arb, and in doubling the precision."""

Progress = Callable[[int, int], None]


def prove(
    certificate: Certificate, backend: str, precision: int, limits: Limits, certain: bool, progress: Progress
) -> tuple[int, Fraction]:
    """Returning proves `error`, and gives the precision (0 for floats) and the chance that a false one gets so far.

    There are 11 attempts at most, so the chance is below 1e-18.
    """
    ladder = [(backend, 0, QUICK), (backend, 0, TOLERANT)][: 1 if certain else 2] if backend == "float" else []
    if backend != "float" or certificate.problem.n <= FEW_EDGES:
        doubled = [precision << j for j in range(1, 9) if precision << j <= min(MOST_BITS, limits.precision)]
        ladder += [("arb" if backend == "float" else backend, bits, QUICK) for bits in (precision, *doubled)]
    chance = Fraction(0)
    while True:
        name, bits, trial = ladder.pop(0)
        chance += trial.chance
        try:
            is_random = Attempt(name, bits, limits, None if certain else trial).run(certificate, progress)
            return bits, chance * is_random
        except Undecided as failure:
            if failure.rule == "limits" or not ladder:
                raise


@dataclass(frozen=True)
class Attempt:
    """A false bound has a matrix that is not positive, and all must pass. So `trial` is risked once for them all."""

    backend: str
    bits: int
    limits: Limits
    trial: Trial | None

    def run(self, certificate: Certificate, progress: Progress) -> bool:
        """Returning proves both bounds on `error`, and tells whether that took the random test."""
        self.limits.admit("precision", self.bits, "the precision")
        self._hold(10 * (certificate.problem.n + certificate.problem.dimension), "the graph")
        on, claim = load_backend(self.backend, self.bits), certificate.claims.norms["error"]
        with on.working():
            edges = edges_of(on, certificate.problem)
            count, sums = sums_of(on, certificate, edges)
            if claim.bounds.lower > 0:
                verify_lower(on, edges, sums(), claim)
            return self.verify_upper(on, edges, _reported(sums(), count, progress), count, claim.bounds.upper)

    def verify_upper(self, on: Arithmetic, edges: Edges, sums: Iterable[Sum], count: int, upper: Fraction) -> bool:
        """Returning proves -upper G <= H <= upper G for each of `count` sums H, as `run` does."""
        basis, is_random = cache(partial(coordinates, on, edges, self.limits)), False
        for coefficients, least, most in sums:
            for sign, extreme, name in ((-1, most, "(stated error) G - H"), (1, least, "(stated error) G + H")):
                if upper + sign * extreme >= 0:
                    continue
                terms, width, weights = basis()
                matrix = on.gram(terms, weights * (coefficients * sign + on.ball(upper)), width)
                if self.trial is None or count * width**3 <= CHEAP_WIDTH[self.backend] ** 3:
                    self.limits.admit("dimension", width, "the number of vertices in a test that is certain")
                    self._hold(8 * width**2, "a test that is certain")
                    space = Space(on, width, False)
                    space.require_positive(matrix * space.identity, RULE, name)
                else:
                    self._hold(8 * width * self.trial.starts, "the random test")
                    gradients.require_positive(on, matrix, width, self.trial, self.limits, name)
                    is_random = True
        return is_random

    def _hold(self, balls: int, what: str) -> None:
        self.limits.admit("memory", balls * (100 + self.bits // 2 if self.bits else 24), what)


def verify_lower(on: Arithmetic, edges: Edges, sums: Iterable[Sum], claim: Norm) -> None:
    """Returning proves that some sum's Rayleigh quotient at the witness is as large as the stated lower bound."""
    witness = on.integers(claim.witness or ())
    drops = abs(witness[edges.tails] - witness[edges.heads])
    require(bool(drops.above(0)), RULE, "the witness of error is the same at both ends of every edge")
    slopes = on.balls(drops)
    energies = on.balls(edges.weights, edges.weights.size) * slopes * slopes
    quotients = (abs((energies * one.coefficients).sum() / energies.sum()) for one in sums)
    best = max(quotients, key=lambda quotient: on.ends(quotient)[1])  # If this one is too low, all are.
    require_at_least(on, best, claim.bounds.lower, RULE, "stated lower bound <= error along its witness")


def _reported(sums: Iterable[Sum], count: int, progress: Progress) -> Iterator[Sum]:
    progress(0, count)
    for done, one in enumerate(sums, 1):
        yield one
        progress(done, count)
