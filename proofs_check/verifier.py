"""Which rules apply where. The exact rules run at once; the others are tasks, each retried at rising precision."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Certificate, State, Step
from proofs_check.failures import Failure, Undecided
from proofs_check.frame import Frame, whiten
from proofs_check.limits import Limits
from proofs_check.potential import Potential
from proofs_check.rules import (
    claims,
    curvature,
    dual,
    ledger,
    path,
    primal,
    profile,
    rounds,
    secant,
    segment,
    whitening,
)
from proofs_check.space import Space


@dataclass(frozen=True)
class Visit:
    """The task of checking one state of a walk, and the step that leaves it."""

    walk: int
    state: State
    reached_by: int | None
    leaving: Step | None


Task = Visit | None
"""None stands for the task of checking the whitening and the final claims."""


@contextmanager
def _at(walk: int, step: int | None) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        failure.where, failure.step = f"walk {walk + 1}" if step is None else f"step {step}", step
        raise


def plan(certificate: Certificate, backend: str, precision: int, limits: Limits) -> tuple["Verifier", list[Task]]:
    """Apply the exact rules. The certificate is proved once the verifier has also run every task."""
    whitening.verify_range(certificate.whitening)
    multiplicities = rounds.verify(certificate, limits)
    tasks: list[Task] = [None]
    for index, walk in enumerate(certificate.walks):
        with _at(index, None):
            profile.verify(walk.profile)
            path.verify_ends(walk)
            if walk.start is not None:
                ledger.verify_start(certificate, walk.start)
                segment.verify_ceiling(certificate, walk.start.potential.upper)
        for before, step in zip(walk.states, walk.steps, strict=False):
            with _at(index, step.number):
                path.verify_step(walk, before, step)
                ledger.verify_descent(before, step.state)
                segment.verify_ceiling(certificate, step.segment.ceiling)
        arrivals = [None, *(step.number for step in walk.steps)]
        tasks += [Visit(index, *visit) for visit in zip(walk.states, arrivals, [*walk.steps, None], strict=False)]
    headers = replace(certificate, walks=[replace(walk, steps=[]) for walk in certificate.walks])
    return Verifier(headers, multiplicities, backend, precision, limits), tasks


@dataclass
class Verifier:
    """Holds no steps, so that it is cheap to send to a worker."""

    certificate: Certificate
    multiplicities: list[list[Fraction]]
    backend: str
    precision: int
    limits: Limits
    _potentials: dict[tuple[int, int], Potential] = field(default_factory=dict)
    """Those of the latest walk, by its index and the precision."""

    @cached_property
    def frame(self) -> Frame:
        arithmetic = load_backend(self.backend, self.precision)
        return whiten(self.certificate.problem, self.certificate.whitening, arithmetic, self.limits)

    def run(self, task: Task) -> int:
        """Returning proves the task's rules, and gives the precision that did it."""
        precision = self.precision
        while True:
            space = self.space(precision)
            try:
                with space.arithmetic.working():
                    self._final(space) if task is None else self._visit(task, space, precision)
                return precision
            except Undecided as failure:
                if failure.rule == "limits" or precision >= self.limits.precision:
                    raise
            precision = min(2 * precision, self.limits.precision)

    def space(self, precision: int) -> Space:
        problem, m = self.certificate.problem, self.certificate.whitening.rank
        self.limits.admit("precision", precision, "the precision")
        space = Space(load_backend(self.backend, precision), m, problem.is_complex)
        entries = (len(problem.rows) + 16 * space.width) * (space.width + 4)
        self.limits.admit("memory", entries * (100 + precision // 2), f"the work at {precision} bits")
        return space

    def potential(self, index: int, space: Space, precision: int) -> Potential:
        if (index, precision) not in self._potentials:
            self._potentials = {key: kept for key, kept in self._potentials.items() if key[0] == index}
            walk = self.certificate.walks[index]
            path.verify_atoms(walk, self.frame)
            self._potentials[index, precision] = Potential(space, self.frame, walk, self.multiplicities[index])
        return self._potentials[index, precision]

    def _final(self, space: Space) -> None:
        certificate, frame = self.certificate, self.frame
        whole = frame.combine(space, dict.fromkeys(range(len(frame.rows)), 1)) if space.m else None
        if whole is not None:
            whitening.verify_error(space, certificate.whitening, whole)
        whitening.verify_rank(space.arithmetic, certificate.problem, space.m, self.limits)
        claims.verify_counts(certificate, frame)
        claims.verify_norms(space, certificate, frame, whole)
        for index, walk in enumerate(certificate.walks):
            with _at(index, None):
                path.verify_atoms(walk, frame)

    def _visit(self, visit: Visit, space: Space, precision: int) -> None:
        state, step = visit.state, visit.leaving
        with _at(visit.walk, visit.reached_by):
            potential = self.potential(visit.walk, space, precision)
            point = potential.point(state.x)
            witness = dual.verify(potential, point, state)
            primal.verify(potential, point, state, witness)
            ledger.verify_entry(potential, point, state)
        if step is None:
            return
        with _at(visit.walk, step.number):
            segment.verify(potential, point, state, witness, step)
            if step.curvature is not None:
                curvature.verify(potential, point, state, witness, step.state, step.curvature)
            if step.secant is not None:
                secant.verify(potential, state, step.state, step.secant)
