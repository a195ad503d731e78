"""The rules that need balls, as tasks. Each is tried in ever finer arithmetic until it is decided."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Certificate, State, Step
from proofs_check.failures import Failure, Rejected
from proofs_check.frame import Atoms, Frame
from proofs_check.limits import Limits
from proofs_check.potential import Multiplicities, Potential
from proofs_check.rules import claims, curvature, dual, floor, ledger, path, primal, rounds, secant, segment, whitening
from proofs_check.space import Space

FLOATS = 0
"""In place of a precision, this stands for the float back end."""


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
def at(walk: int, step: int | None) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        failure.where, failure.step = f"walk {walk + 1}" if step is None else f"step {step}", step
        raise


@dataclass
class Verifier:
    """Holds no steps, so that it is cheap to send to a worker."""

    certificate: Certificate
    multiplicities: list[Multiplicities]
    backend: str
    precision: int
    limits: Limits
    _frames: dict[int, Frame] = field(default_factory=dict)
    _potentials: dict[tuple[int, int], Potential] = field(default_factory=dict)
    """Those of the latest walk, by its index and the precision."""

    def run(self, task: Task) -> int:
        """Returning proves the task's rules, and gives the precision that did it."""
        attempts = [(FLOATS, False), (FLOATS, True)] if self.backend == "float" else []
        attempts.append((self.precision, False))
        while True:
            precision, careful = attempts.pop(0)
            try:
                space = self.space(precision)
                with space.arithmetic.working():
                    self._final(space, precision) if task is None else self._visit(task, space, precision, careful)
                return precision
            except Failure as failure:
                # Only `primal` can reject in one arithmetic what another accepts, since each finds its own density.
                settled = isinstance(failure, Rejected) and (precision != FLOATS or failure.rule != primal.RULE)
                if settled or failure.rule == "limits" or precision >= self.limits.precision:
                    raise
            attempts = attempts or [(min(2 * precision, self.limits.precision), False)]

    def space(self, precision: int) -> Space:
        problem, m = self.certificate.problem, self.certificate.whitening.rank
        self.limits.admit("precision", precision, "the precision")
        backend = "arb" if self.backend == "float" and precision != FLOATS else self.backend
        space = Space(load_backend(backend, precision), m, problem.is_complex)
        entries = (problem.n + 16 * space.width) * (space.width + 4)
        entries += 8 * problem.n**2 if self.certificate.floor else 0
        bits = 800 + 4 * precision if precision else 256
        self.limits.admit("memory", entries * bits // 8, f"the work at {precision or 53} bits")
        return space

    def frame(self, space: Space, precision: int) -> Frame:
        if precision not in self._frames:
            self._frames[precision] = Frame(space, self.certificate, self.limits)
        return self._frames[precision]

    def potential(self, index: int, space: Space, precision: int) -> Potential:
        if (index, precision) not in self._potentials:
            self._potentials = {key: kept for key, kept in self._potentials.items() if key[0] == index}
            [atoms] = self._atoms(index, self.frame(space, precision) if space.m else None)
            self._potentials[index, precision] = Potential(
                atoms, self.certificate.walks[index], self.multiplicities[index]
            )
        return self._potentials[index, precision]

    def _final(self, space: Space, precision: int) -> None:
        certificate, frame = self.certificate, self.frame(space, precision) if space.m else None
        if frame is not None:
            whitening.verify_error(space, certificate.whitening, frame.whole)
        whitening.verify_rank(space.arithmetic, certificate.problem, space.m, self.limits)
        claims.verify_leverages(space.arithmetic, certificate, frame)
        claims.verify_norms(certificate, frame)
        for index in range(len(certificate.walks)):
            with at(index, None):
                self._atoms(index, frame)
        if frame is not None and certificate.floor is not None:
            signed = frame.clusters.select(rounds.signed_labels(space.arithmetic, certificate))
            floor.verify(signed, certificate.floor, certificate.whitening.error)

    def _atoms(self, index: int, frame: Frame | None) -> list[Atoms]:
        """Those of a walk, unless m = 0."""
        walk = self.certificate.walks[index]
        found = [frame.walking.select(frame.atoms.space.arithmetic.integers(walk.labels))] if frame else []
        path.verify_atoms(walk, self.certificate.problem, found[0].labels.tolist() if found else [])
        return found

    def _visit(self, visit: Visit, space: Space, precision: int, careful: bool) -> None:
        state, step = visit.state, visit.leaving
        with at(visit.walk, visit.reached_by):
            potential = self.potential(visit.walk, space, precision)
            point = potential.point(state.x, careful)
            witness = dual.verify(potential, point, state)
            primal.verify(potential, point, state, witness)
            ledger.verify_entry(potential, point, state)
        if step is None:
            return
        with at(visit.walk, step.number):
            segment.verify(potential, point, witness, step)
            if step.curvature is not None:
                curvature.verify(potential, point, state, witness, step.state, step.curvature)
            if step.secant is not None:
                secant.verify(potential, point, step.state, step.secant)
