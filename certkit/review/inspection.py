"""A certificate's ledger, and one step's full dual tuple and margins, as floats for display and for other tools.

The figures come from the checker's own rules, so they are the ones that it compares.
"""

import math
from fractions import Fraction
from typing import Any

from certkit.core.errors import InputError
from proofs_check.arithmetic import Ball
from proofs_check.certificate import Certificate, Enclosure, State, Step, Walk
from proofs_check.checker import DEFAULT_PRECISION, Settings
from proofs_check.plan import plan
from proofs_check.potential import SIDES, Potential
from proofs_check.rules import dual, ledger, primal
from proofs_check.verdict import outward
from proofs_check.verifier import Visit
from proofs_check.walking import WalkVerifier

Record = dict[str, Any]


def ledger_rows(certificate: Certificate) -> list[Record]:
    """One row for each state, as the certificate states it. A walk's start has the step None."""
    rows = []
    for number, walk in enumerate((walk for piece in certificate.pieces for walk in piece.walks), 1):
        for index, state in enumerate(walk.states):
            arrival = (walk.states[index - 1], walk.steps[index - 1]) if index else None
            rows.append({"walk": number, **_row(walk, state, arrival)})
    return rows


def step_record(certificate: Certificate, number: int, settings: Settings) -> Record:
    """Step `number`, or for 0 the first walk's start. Raises the checker's `Failure` if its state does not hold."""
    if certificate.blocks or not certificate.problem.weights:
        what = "holds its steps in blocks" if certificate.blocks else "is detached from its vectors"
        raise InputError(f"This certificate {what}, so --step cannot work one out.")
    if not certificate.walks:
        raise InputError("This certificate has no steps.")
    verifier, tasks = plan(certificate, "arb", DEFAULT_PRECISION, settings.limits)
    visits = [task for task in tasks if isinstance(task, Visit)]
    index = next((i for i, visit in enumerate(visits) if (visit.reached_by or 0) == number), None)
    if index is None or not isinstance(verifier, WalkVerifier):
        total = sum(len(walk.steps) for walk in certificate.walks)
        raise InputError(f"--step takes 0 to {total}, not {number}." if visits else "This certificate has no steps.")
    visit, previous = visits[index], visits[index - 1]
    walk = certificate.walks[visit.walk]
    arrival = (previous.state, previous.leaving) if number and previous.leaving else None
    precision = max(verifier.run(Visit(visit.walk, visit.state, visit.reached_by, None)), 256)
    space = verifier.space(min(precision, settings.limits.precision))
    with space.arithmetic.working():
        state = _state_record(verifier.potential(visit.walk, space, precision), visit.state)
    record = {"walk": visit.walk + 1, **_row(walk, visit.state, arrival), **state}
    record["labels"], record["x"] = list(walk.labels), [value / walk.denominator for value in visit.state.x]
    return record | ({"segment": None, "curvature": None, "secant": None} if arrival is None else _bounds(arrival[1]))


def _pair(enclosure: Enclosure) -> list[float]:
    return [_float(enclosure.lower, -1), _float(enclosure.upper, 1)]


def _float(value: Fraction, direction: int) -> float:
    return outward(value, direction) if abs(value) < 10**300 else math.inf if value > 0 else -math.inf


def _row(walk: Walk, state: State, arrival: tuple[State, Step] | None) -> Record:
    entry = ledger.entry(state)
    return {
        "step": arrival[1].number if arrival else None,
        "move": arrival[1].move if arrival else "start",
        "live": sum(abs(value) < walk.denominator for value in state.x),
        "potential": _pair(state.potential),
        "allowance": _pair(state.allowance),
        "deficit": _pair(state.deficit),
        "ledger": _pair(entry),
        "margin": _float(ledger.entry(arrival[0]).lower - entry.upper, -1) if arrival else None,
        "ceiling": _float(arrival[1].segment.ceiling, 1) if arrival else None,
    }


def _bounds(step: Step) -> Record:
    segment, model = step.segment, step.curvature
    return {
        "segment": {name: _float(getattr(segment, name), 1) for name in ("level", "remainder", "ceiling")},
        "secant": step.secant and _pair(step.secant),
        "curvature": model
        and {
            "reach": _float(model.reach, -1),
            "level": _float(model.level, 1),
            "coefficients": [_pair(coefficient) for coefficient in model.coefficients],
            "fourth": _float(model.fourth, 1),
        },
    }


def _state_record(potential: Potential, state: State) -> Record:
    space, arithmetic = potential.space, potential.arithmetic

    def middle(ball: Ball) -> float:
        return _float(sum(arithmetic.ends(ball), Fraction(0)) / 2, 1)

    def entries(matrix: Any) -> Record:
        rows = [list(map(middle, row[: space.m])) for row in matrix.tolist()]
        return {"real": rows[: space.m], "imag": rows[space.m :] or None}

    point = potential.point(state.x)
    witness = dual.verify(potential, point, state)
    lower, _ = arithmetic.ends(primal.primal_value(potential, point, witness))
    _, upper = arithmetic.ends(witness.value)
    matrices = {
        "P": witness.transports.inverses,
        "Z": witness.transports.matrices,
        "Q": [slack.floor for slack in witness.slacks],
        "R": [slack.inverse * (potential.theta * potential.theta) for slack in witness.slacks],
    }
    sides = {name: dict(zip(SIDES, map(entries, pair), strict=True)) for name, pair in matrices.items()}
    return {
        "theta": middle(potential.theta),
        "dual": {"lambda": _float(state.level, 1), **sides},
        "computed_potential": _pair(Enclosure(lower, upper)),
        "dual_margin": _float(state.potential.upper - upper, -1),
        "primal_margin": _float(lower - state.potential.lower, -1),
    }
