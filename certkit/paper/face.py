"""The exact atoms on one face of the cube, as Arb matrices at the current precision."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import acb, acb_mat, arb, ctx, fmpz_mat

from certkit.core import whitening
from certkit.core.linalg import Array
from certkit.core.problem import python_integers

Ball: TypeAlias = Any
Matrix: TypeAlias = Any


@dataclass(frozen=True, eq=False)
class Face:
    m: int
    live: list[int]
    frozen_centre: Matrix
    """The frozen labels' part of H."""
    atoms: Matrix
    """A column for each live label: its atom, flattened."""
    atoms_adjoint: Matrix
    support: Matrix
    """Orthonormal columns B that span the live vectors. Their number is the exact rank."""
    support_adjoint: Matrix
    off_support: Matrix
    """I - B B*, at twice the precision, since a witness multiplies it by the reciprocal of its tolerance."""

    def combine(self, coefficients: Sequence[Ball]) -> Matrix:
        """The sum of each live atom times its coefficient."""
        return acb_mat(self.m, self.m, (self.atoms * acb_mat(len(self.live), 1, coefficients)).entries())

    def probes(self, matrix: Matrix) -> list[Ball]:
        """Tr(A_i matrix) for each live label."""
        return [entry.real for entry in (self.atoms_adjoint * acb_mat(self.m * self.m, 1, matrix.entries())).entries()]

    def compress(self, matrix: Matrix) -> Matrix:
        return self.support_adjoint * matrix * self.support

    def extend(self, matrix: Matrix) -> Matrix:
        return self.support * matrix * self.support_adjoint


@dataclass(frozen=True)
class Frame:
    """The atom of label i is `unit` weights[i] v_i v_i*, exactly as the checker has it."""

    rows: list[list[int]]
    """v_i = T N_i: real parts, then any imaginary parts."""
    weights: list[int]
    unit: Fraction
    masses: list[Fraction]
    """Tr A_i."""


def exact_frame(frame: whitening.Frame) -> Frame:
    problem, transform = frame.problem.exact(), python_integers(frame.real)
    rows = problem.real
    if problem.imag is not None and frame.imag is not None:
        imag = python_integers(frame.imag)
        rows, transform = np.hstack([rows, problem.imag]), np.block([[transform, -imag], [imag, transform]])
    whitened, weights = (rows @ transform.T).tolist(), problem.weight_numerators
    unit = Fraction(4) ** frame.exponent / problem.weight_denominator
    masses = [
        unit * weight * sum(entry * entry for entry in row) for row, weight in zip(whitened, weights, strict=True)
    ]
    return Frame(whitened, weights, unit, masses)


def build_face(frame: Frame, m: int, signs: Sequence[int]) -> Face:
    """The face on which label i is frozen at signs[i], or is live if that is 0."""
    columns = [_column(row, m) for row in frame.rows]
    atoms = [v * adjoint(v) * ball(frame.unit * weight) for v, weight in zip(columns, frame.weights, strict=True)]
    centre = sum((atom * sign for atom, sign in zip(atoms, signs, strict=True) if sign), acb_mat(m, m))
    live = [label for label, sign in enumerate(signs) if not sign]
    flat = acb_mat(len(live), m * m, [entry for label in live for entry in atoms[label].entries()]).transpose()
    basis: list[Matrix] = []
    with ctx.workprec(2 * ctx.prec):
        for label in _independent(frame, m, [label for label in live if frame.masses[label]]):
            rest = columns[label]
            for unit in basis:
                rest = rest - unit * (adjoint(unit) * rest)
            basis.append(rest / (adjoint(rest) * rest).trace().real.sqrt())
        support = acb_mat(len(basis), m, [entry for unit in basis for entry in unit.entries()]).transpose()
        return Face(
            m, live, centre, flat, adjoint(flat), support, adjoint(support), identity(m) - support * adjoint(support)
        )


def ball(value: Fraction) -> Ball:
    return arb(value.numerator) / value.denominator


def midpoint(value: Ball) -> Fraction:
    mantissa, exponent = map(int, value.mid().man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def adjoint(matrix: Matrix) -> Matrix:
    return matrix.conjugate().transpose()


def identity(size: int) -> Matrix:
    return acb_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


def to_floats(matrix: Matrix, is_complex: bool) -> Array:
    array = np.array(list(map(complex, matrix.entries())), complex).reshape(matrix.nrows(), matrix.ncols())
    return array if is_complex else array.real


def from_floats(array: Array) -> Matrix:
    return acb_mat(*array.shape, array.ravel().tolist())


def _column(row: Sequence[int], m: int) -> Matrix:
    return acb_mat(m, 1, [acb(*row[i::m]) for i in range(m)])


def _independent(frame: Frame, m: int, labels: list[int]) -> list[int]:
    """The first labels whose vectors are a basis of the span of them all, over the complex numbers if need be."""
    if not labels:
        return []
    rows = [frame.rows[label] for label in labels]
    copies = len(rows[0]) // m
    if copies == 2:
        rows = [real for row in rows for real in (row, [*(-entry for entry in row[m:]), *row[:m]])]
    echelon, _, rank = fmpz_mat(rows).transpose().rref()
    pivots = [next(column for column, entry in enumerate(row) if entry) for row in echelon.tolist()[:rank]]
    return [labels[pivot // copies] for pivot in pivots[::copies]]
