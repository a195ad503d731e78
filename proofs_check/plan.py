"""The rules that exact integers decide, which run at once; and the tasks that are left."""

from dataclasses import dataclass, replace

from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Certificate
from proofs_check.failures import Failure, require
from proofs_check.limits import Limits
from proofs_check.problem import Problem
from proofs_check.rules import blocks, claims, constraints, ledger, path, profile, rounds, segment, whitening
from proofs_check.verifier import Task, Verifier, Visit, at


def plan(certificate: Certificate, backend: str, precision: int, limits: Limits) -> tuple[Verifier, list[Task]]:
    """Apply the exact rules. The certificate is proved once the verifier has also run every task."""
    arithmetic = load_backend(backend, precision)
    whitening.verify_range(certificate.whitening)
    constraints.verify(arithmetic, certificate)
    multiplicities = rounds.verify(arithmetic, certificate, limits) if certificate.claims.proof == "walk" else []
    claims.verify_counts(certificate)
    pinned = path.pinned_labels(arithmetic, certificate)
    tasks: list[Task] = [None]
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
    return Verifier(headers, multiplicities, backend, precision, limits), tasks


def attach(certificate: Certificate, problem: Problem, rule: str) -> Certificate:
    """The certificate with `problem` in place of its own, which must have the same shape and digest."""
    own, given = ((one.n, one.dimension, one.is_complex, one.digest) for one in (certificate.problem, problem))
    require(own == given, rule, "the vectors are not the problem that the certificate states")
    return replace(certificate, problem=problem)


def plan_blocks(certificate: Certificate, verifier: "BlockVerifier") -> list[tuple[int, Certificate]]:
    """Apply the exact rules to a certificate of blocks. It is proved once the verifier has also run every block."""
    blocks.verify(certificate)
    claims.verify_counts(certificate)
    pieces = (attach(block, certificate.problem.select(labels), blocks.RULE) for labels, block in certificate.blocks)
    return list(enumerate(pieces, 1))


@dataclass(frozen=True)
class BlockVerifier:
    backend: str
    precision: int
    limits: Limits
    final_only: bool

    def run(self, task: tuple[int, Certificate]) -> int:
        """Returning proves a numbered block, and gives the highest precision that it took."""
        try:
            verifier, tasks = plan(task[1], self.backend, self.precision, self.limits)
            return max(map(verifier.run, tasks[:1] if self.final_only else tasks))
        except Failure as failure:
            failure.where = ", ".join(filter(None, [f"block {task[0]}", failure.where]))
            raise
