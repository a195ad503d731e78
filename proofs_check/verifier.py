"""The rules that need balls, as tasks. Each is tried in ever finer arithmetic until it is decided."""

from dataclasses import dataclass, field
from fractions import Fraction

from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Certificate, Design, State, Step
from proofs_check.failures import Failure, Rejected
from proofs_check.frame import Frame
from proofs_check.limits import Limits
from proofs_check.rules import claims, floor, robustness, rounds, whitening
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


@dataclass(frozen=True)
class Robustness:
    """The task of checking a design's robustness."""

    design: Design
    bound: Fraction


Task = Visit | Robustness | None
"""None stands for the task of checking the whitening and the final claims."""


@dataclass
class Verifier:
    """Proves an answer. `walking.WalkVerifier` adds the walks."""

    certificate: Certificate
    backend: str
    precision: int
    limits: Limits
    rest_count: int | None = field(default=None, init=False)
    """How many vectors are above `rest_above`, once this very object has proved the final claims."""
    _frames: dict[int, Frame] = field(default_factory=dict, init=False)

    def run(self, task: Task) -> int:
        """Returning proves the task's rules, and gives the precision that did it."""
        attempts = [(FLOATS, False), (FLOATS, True)] if self.backend == "float" else []
        attempts.append((self.precision, False))
        while True:
            precision, careful = attempts.pop(0)
            try:
                space = self.space(precision)
                with space.arithmetic.working():
                    self._attempt(task, space, precision, careful)
                return precision
            except Failure as failure:
                # Only `primal` can reject in one arithmetic what another accepts, since each finds its own density.
                settled = isinstance(failure, Rejected) and (precision != FLOATS or failure.rule != "primal")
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
        self._admit(entries, precision)
        return space

    def _admit(self, entries: int, precision: int) -> None:
        bits = 800 + 4 * precision if precision else 256
        self.limits.admit("memory", entries * bits // 8, f"the work at {precision or 53} bits")

    def frame(self, space: Space, precision: int) -> Frame:
        if precision not in self._frames:
            self._frames[precision] = Frame(space, self.certificate, self.limits)
        return self._frames[precision]

    def _attempt(self, task: Task, space: Space, precision: int, careful: bool) -> None:
        if isinstance(task, Robustness):
            self._admit(10 * robustness.side(self.certificate) ** 2, precision)
            robustness.verify(space.arithmetic, self.certificate, task.design, task.bound, self.limits)
        else:
            self._final(space, precision)

    def _final(self, space: Space, precision: int) -> None:
        certificate, frame = self.certificate, self.frame(space, precision) if space.m else None
        if frame is not None:
            whitening.verify_error(space, certificate.whitening, frame.whole)
        whitening.verify_rank(space.arithmetic, certificate.problem, space.m, self.limits)
        claims.verify_leverages(space.arithmetic, certificate, frame)
        claims.verify_norms(certificate, frame)
        if frame is not None and certificate.floor is not None:
            signed = frame.clusters.select(rounds.signed_labels(space.arithmetic, certificate))
            floor.verify(signed, certificate.floor, certificate.whitening.error)
        self.rest_count = len(frame.aside) if frame else 0
