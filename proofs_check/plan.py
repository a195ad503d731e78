"""The rules that exact integers decide, which run at once; and the tasks that are left."""

from dataclasses import dataclass, replace

from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Certificate
from proofs_check.failures import Failure, require
from proofs_check.limits import Limits
from proofs_check.problem import Problem
from proofs_check.rules import blocks, claims, constraints, design, gaps, rounds, whitening
from proofs_check.verifier import Robustness, Task, Verifier


def plan(
    certificate: Certificate, backend: str, precision: int, limits: Limits, final_only: bool = False
) -> tuple[Verifier, list[Task]]:
    """Apply the exact rules. The certificate is proved once the verifier has also run every task.

    That is but for the error of a whole graph, which has a rule of its own; and with `final_only`, for the walks.
    """
    arithmetic, proof = load_backend(backend, precision), certificate.claims.proof
    whitening.verify_range(certificate.whitening)
    constraints.verify(arithmetic, certificate)
    multiplicities = rounds.verify(arithmetic, certificate, limits) if proof == "walk" else []
    claims.verify_counts(certificate)
    tasks: list[Task] = [None] if proof in ("walk", "answer") else []
    if (listed := certificate.design) is not None:
        design.verify(certificate, listed)
        gaps.verify(certificate, listed, limits)
        tasks += [] if listed.robustness is None else [Robustness(listed, listed.robustness)]
    verifier = Verifier(certificate, backend, precision, limits)
    if proof != "walk" or final_only:
        return verifier, tasks
    from proofs_check.walking import plan_walks

    verifier, visits = plan_walks(arithmetic, verifier, multiplicities)
    return verifier, tasks + visits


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
            verifier, tasks = plan(task[1], self.backend, self.precision, self.limits, self.final_only)
            return max(map(verifier.run, tasks))
        except Failure as failure:
            failure.where = ", ".join(filter(None, [f"block {task[0]}", failure.where]))
            raise
