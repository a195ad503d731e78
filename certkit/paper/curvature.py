"""How Algorithm 1 picks a direction: the value stencils, the tangent frame and the eigendecomposition."""

import itertools
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath

State: TypeAlias = tuple[Fraction, ...]


def live_labels(state: State) -> list[int]:
    return [label for label, coordinate in enumerate(state) if abs(coordinate.numerator) < coordinate.denominator]


def outward_sign(coordinate: Fraction) -> int:
    """sgn_+, which is 1 at zero."""
    return -1 if coordinate < 0 else 1


def shifted(state: State, *moves: tuple[int, Fraction]) -> State:
    """`state` with each (label, amount) added."""
    coordinates = list(state)
    for label, amount in moves:
        coordinates[label] += amount
    return tuple(coordinates)


def stencil_hessian(value: Callable[[State], Fraction], state: State, spacing: Fraction) -> list[list[Fraction]]:
    """The Hessian on the live labels by eq:algorithmstencils, from 2 k^2 + 1 values."""
    live, center, both = live_labels(state), value(state), (spacing, -spacing)
    hessian = [[Fraction(0)] * len(live) for _ in live]
    for p, i in enumerate(live):
        hessian[p][p] = (sum(value(shifted(state, (i, t))) for t in both) - 2 * center) / spacing**2
    for (p, i), (q, j) in itertools.combinations(enumerate(live), 2):
        plus_plus, plus_minus, minus_plus, minus_minus = (
            value(shifted(state, (i, s), (j, t))) for s in both for t in both
        )
        hessian[p][q] = hessian[q][p] = (plus_plus - plus_minus - minus_plus + minus_minus) / (4 * spacing**2)
    return hessian


def tangent_frame(coordinates: Sequence[Fraction]) -> Any:
    """Orthonormal columns that span the vectors orthogonal to `coordinates`, at mpmath's precision."""
    identity = mpmath.eye(len(coordinates))
    if not any(coordinates):
        return identity
    normal = mpmath.matrix([_number(coordinate) for coordinate in coordinates])
    normal /= mpmath.norm(normal)
    normal[0] += outward_sign(coordinates[0])
    return (identity - normal * normal.T * (2 / mpmath.norm(normal) ** 2))[:, 1:]


def least_direction(hessian: Sequence[Sequence[Fraction]], coordinates: Sequence[Fraction], bits: int) -> State:
    """The unit vector orthogonal to `coordinates` that has the least curvature, to `bits` binary places.

    The decomposition is deterministic, and among equal eigenvalues the first column wins.
    """
    with mpmath.workprec(bits + 32):
        frame = tangent_frame(coordinates)
        half = mpmath.matrix([[_number(entry / 2) for entry in row] for row in hessian])
        values, vectors = mpmath.eigsy(frame.T * half * frame)
        first = min(range(len(values)), key=lambda column: values[column])
        direction = frame * vectors[:, first]
        return tuple(Fraction(int(mpmath.nint(mpmath.ldexp(entry, bits))), 1 << bits) for entry in direction)


def _number(value: Fraction) -> Any:
    return mpmath.mpf(value.numerator) / value.denominator
