"""Running the rules of a walk. Nothing that proves an answer imports this file, or those rules."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from proofs_check.arithmetic import Arithmetic
from proofs_check.failures import Failure
from proofs_check.frame import Atoms, Frame
from proofs_check.potential import Potential
from proofs_check.rules import curvature, dual, ledger, path, primal, profile, secant, segment
from proofs_check.rules.rounds import Multiplicities
from proofs_check.space import Space
from proofs_check.verifier import Task, Verifier, Visit


@contextmanager
def at(walk: int, step: int | None) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        failure.where, failure.step = f"walk {walk + 1}" if step is None else f"step {step}", step
        raise


def plan_walks(
    arithmetic: Arithmetic, answer: Verifier, multiplicities: list[Multiplicities]
) -> tuple["WalkVerifier", list[Task]]:
    """Apply the walks' exact rules. What is left of the walks is a task for each state."""
    certificate = answer.certificate
    pinned = path.pinned_labels(arithmetic, certificate)
    tasks: list[Task] = []
    for index, walk in enumerate(certificate.walks):
        with at(index, None):
            profile.verify(walk.profile)
            path.verify_ends(arithmetic, walk, pinned)
            if walk.start is not None:
                ledger.verify_start(certificate, walk.start)
                segment.verify_ceiling(certificate, walk.start.potential.upper)
        for before, step in zip(walk.states, walk.steps, strict=False):
            with at(index, step.number):
                path.verify_step(arithmetic, walk, before, step)
                ledger.verify_descent(before, step.state)
                segment.verify_ceiling(certificate, step.segment.ceiling)
        arrivals = [None, *(step.number for step in walk.steps)]
        tasks += [Visit(index, *visit) for visit in zip(walk.states, arrivals, [*walk.steps, None], strict=False)]
    headers = replace(certificate, walks=[replace(walk, steps=[]) for walk in certificate.walks])
    return WalkVerifier(headers, answer.backend, answer.precision, answer.limits, multiplicities), tasks


@dataclass
class WalkVerifier(Verifier):
    """Holds no steps, so that it is cheap to send to a worker."""

    multiplicities: list[Multiplicities]
    _potentials: dict[tuple[int, int], Potential] = field(default_factory=dict, init=False)
    """Those of the latest walk, by its index and the precision."""

    def potential(self, index: int, space: Space, precision: int) -> Potential:
        if (index, precision) not in self._potentials:
            self._potentials = {key: kept for key, kept in self._potentials.items() if key[0] == index}
            [atoms] = self._atoms(index, self.frame(space, precision) if space.m else None)
            self._potentials[index, precision] = Potential(
                atoms, self.certificate.walks[index], self.multiplicities[index]
            )
        return self._potentials[index, precision]

    def _attempt(self, task: Task, space: Space, precision: int, careful: bool) -> None:
        if isinstance(task, Visit):
            self._visit(task, space, precision, careful)
            return
        super()._attempt(task, space, precision, careful)
        for index in range(len(self.certificate.walks)):
            with at(index, None):
                self._atoms(index, self.frame(space, precision) if space.m else None)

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
