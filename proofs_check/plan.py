"""The rules that exact integers decide, which run at once; and the tasks that are left."""

from dataclasses import replace

from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Certificate
from proofs_check.limits import Limits
from proofs_check.rules import ledger, path, profile, rounds, segment, whitening
from proofs_check.verifier import Task, Verifier, Visit, at


def plan(certificate: Certificate, backend: str, precision: int, limits: Limits) -> tuple[Verifier, list[Task]]:
    """Apply the exact rules. The certificate is proved once the verifier has also run every task."""
    arithmetic = load_backend(backend, precision)
    whitening.verify_range(certificate.whitening)
    multiplicities = rounds.verify(arithmetic, certificate, limits)
    tasks: list[Task] = [None]
    for index, walk in enumerate(certificate.walks):
        with at(index, None):
            profile.verify(walk.profile)
            path.verify_ends(arithmetic, walk)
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
