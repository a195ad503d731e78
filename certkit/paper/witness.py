"""States and steps of the literal walk as a certificate holds them, in as many digits as each one needs."""

import math
from dataclasses import replace
from decimal import Context
from fractions import Fraction
from typing import cast

import numpy as np
from flint import arb_mat, ctx

from certkit.certificate.encoding import Document, above, matrix_document
from certkit.paper.algorithm import Move
from certkit.paper.curvature import State
from certkit.paper.face import Frame, Matrix, adjoint, ball, from_floats, midpoint
from certkit.paper.scales import places
from certkit.paper.value import Solution, ValueOracle
from certkit.potential import PAPER
from certkit.potential.dual import bound_segment
from proofs_check import certificate as form
from proofs_check.arithmetic import Rows, load_backend
from proofs_check.arithmetic.lists import ListedRows
from proofs_check.frame import Atoms
from proofs_check.potential import Potential
from proofs_check.rules import curvature, dual
from proofs_check.space import Space

_SPARE_BITS = 16
"""How far the witness's own error is kept below the width of its enclosure."""


def state_witness(oracle: ValueOracle, solution: Solution, stride: Fraction) -> form.State:
    """A state next to a step of length `stride`, with its `x` left empty until the walk's denominator is known.

    The step lowers W by at least 5/24 of beta stride^2 (lem:movement). Each end's enclosures use under 1/16 of it.
    """
    scales = oracle.scales
    radius = scales.drift * stride**2 / 128
    error = radius / 2**_SPARE_BITS
    if error < scales.accuracy:
        solution = oracle.solve(solution.state, error, solution)
    live = solution.face.live
    allowance = scales.margin * sum(oracle.exact.masses[i] for i in live)
    resolution = places(error) // 2 + _SPARE_BITS  # Both bounds are stationary in lambda and Z.
    with ctx.workprec(2 * oracle.precision):
        drift = midpoint(ball(scales.epsilon).sqrt()) / (100 * len(solution.state))
        transports = [_dyadic(z, resolution, oracle.is_complex) for z in _full_transports(solution, 1 << places(error))]
    return form.State(
        x=[],
        level=_around(midpoint(solution.level), Fraction(2) ** -resolution).upper,
        transports=transports,
        potential=_around(solution.value, radius),
        allowance=_around(allowance, radius),
        deficit=_around(drift * sum(1 - solution.state[i] ** 2 for i in live), radius),
    )


def state_document(witness: form.State) -> Document:
    ledger = {"potential": witness.potential, "allowance": witness.allowance, "deficit": witness.deficit}
    return {
        "level": _decimal(witness.level),
        "transports": list(map(_matrix_document, witness.transports)),
        "ledger": {name: list(map(_decimal, ends)) for name, ends in ledger.items()},
    }


def step_document(oracle: ValueOracle, move: Move, before: form.State) -> Document:
    """All of a step but its `state`."""
    secant = None
    if move.kind == "outward":
        [start] = (x for x, y in zip(move.before.state, move.after.state, strict=True) if x != y)
        secant = list(map(_decimal, _around(oracle.secant(start), oracle.scales.outward_step / 100)))
    return {
        "move": "curvature" if move.kind == "curvature" else "outward",
        "segment": _segment(move),
        "curvature": _taylor_model(oracle, move, before) if move.kind == "curvature" else None,
        "secant": secant,
    }


def numerators(state: State, denominator: int) -> list[int]:
    return [x.numerator * (denominator // x.denominator) for x in state]


def _full_transports(solution: Solution, off_support: int) -> list[Matrix]:
    """Z on the whole space. Extending it along S B (B* S B)^-1, not along B, keeps the primal bound tight."""
    face, transports = solution.face, []
    for transport, density in zip(solution.transports, solution.densities, strict=True):
        extension = density.mid() * face.support * face.compress(density.mid()).inv()
        transports.append(extension * transport * adjoint(extension) + face.off_support * off_support)
    return transports


def _segment(move: Move) -> Document:
    """No claim needs the ceiling to many digits, so floats will do."""
    here, there = move.before.rough, move.after.rough.position
    inverses, room = here.cofactor @ here.cofactor.conj().mT, 1e-4 * there.scales.delta
    level, far_value, remainder = bound_segment(
        here.position, there, here.position.atoms, inverses, here.transport_probes
    )
    remainder = 1.01 * remainder + room
    ceiling = max(here.upper, far_value) + remainder + room
    return {"level": above(level), "remainder": above(remainder, 3), "ceiling": above(ceiling, 8)}


def _taylor_model(oracle: ValueOracle, move: Move, before: form.State) -> Document:
    """The model on all of x +- h g. Its coefficients are beyond floats, so the checker's own expansion finds them."""
    here, there, shift = move.before, move.after, places(oracle.scales.step)
    kkt = oracle.relinearise(here.kkt, here.level, here.transports)
    response = kkt.response(np.array([float((there.state[i] - here.state[i]) * 2**shift) for i in here.face.live]))
    level = _around(Fraction(response.level) / 2**shift, Fraction(2) ** -(shift + 64)).upper
    transports = [
        replace(_dyadic(from_floats(block), 64, oracle.is_complex), exponent=-64 - shift)
        for block in kkt.optimum.extend(response.transports)
    ]
    model = form.Curvature(Fraction(1), level, transports, [], Fraction(0))

    n, denominator = len(here.state), math.lcm(*(x.denominator for x in here.state + there.state))
    before = replace(before, x=numerators(here.state, denominator))
    profile = form.Profile(PAPER.name, PAPER.weight, PAPER.smoothing)
    walk = form.Walk(list(range(n)), Fraction(0), profile, denominator, None, [], None, None)
    arithmetic = load_backend("arb", 4 * oracle.precision)
    with arithmetic.working():
        potential = Potential(_atoms(Space(arithmetic, oracle.m, oracle.is_complex), oracle.exact), walk, [])
        point = potential.point(before.x)
        direction = arithmetic.integers(numerators(there.state, denominator))[point.live] - point.x
        expansion = curvature.expand(potential, point, before, dual.verify(potential, point, before), direction, model)
        fourth = midpoint(curvature.fourth_derivative_bound(potential, expansion, model.reach))
    radii = [oracle.scales.drift * oracle.scales.step**order / 10**9 for order in (1, 2, 3)]
    coefficients = [before.potential, *map(_around, map(midpoint, expansion.coefficients[1:]), radii)]
    return {
        "reach": "1",
        "level": _decimal(level),
        "transports": list(map(_matrix_document, transports)),
        "coefficients": [list(map(_decimal, ends)) for ends in coefficients],
        "fourth": _decimal(_around(fourth, fourth / 100).upper),
    }


def _atoms(space: Space, exact: Frame) -> Atoms:
    arithmetic = space.arithmetic
    rows = ListedRows(arb_mat, [list(map(arithmetic.ball, row)) for row in exact.rows], space.width)
    scales = arithmetic.balls(arithmetic.integers(exact.weights)) * arithmetic.ball(exact.unit)
    return Atoms(space, cast(Rows, rows), scales, arithmetic.integers(range(len(exact.rows))), len(exact.rows))


def _around(value: Fraction, radius: Fraction) -> form.Enclosure:
    """Short decimals on each side of `value`, between one and two times `radius` away."""
    unit = Fraction(10) ** -math.ceil(places(radius) * math.log10(2))
    return form.Enclosure(math.floor((value - radius) / unit) * unit, math.ceil((value + radius) / unit) * unit)


def _decimal(value: Fraction) -> str:
    """The digits of a fraction that has finitely many."""
    return str(
        Context(value.numerator.bit_length() + value.denominator.bit_length()).divide(
            value.numerator, value.denominator
        )
    )


def _dyadic(matrix: Matrix, bits: int, is_complex: bool) -> form.Dyadic:
    """The lower triangle, to `bits` binary places."""
    rows = matrix.tolist()
    real = [round(midpoint(entry.real) * 2**bits) for i, row in enumerate(rows) for entry in row[: i + 1]]
    imag = [round(midpoint(entry.imag) * 2**bits) for i, row in enumerate(rows) for entry in row[:i]]
    return form.Dyadic(-bits, real, imag if is_complex else None)


def _matrix_document(matrix: form.Dyadic) -> Document:
    imag = None if matrix.imag is None else np.array(matrix.imag, dtype=object)
    return matrix_document(matrix.exponent, np.array(matrix.real, dtype=object), imag)
