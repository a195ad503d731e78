"""The paper's Value: the potential under its own profile, to any accuracy.

The structured solver gives a float64 start. Each pass then measures the KKT residuals in ball arithmetic and corrects
them with the float64 linearised system, which gains about twelve digits. It stops on a duality gap. With tau = Tr S,
w = theta^2 Tr Q^-1, M = Omega(S) and the residual D = Z^-1 S Z^-1 - M,

    0  <=  lambda + w - F  <=  w (1 - tau^-1/2)^2 + sum over the signs of Tr(M Z D M^-1 Z^-1 M^-1 D Z) / tau.

This is L at the density S / tau. The sum bounds how far Z is from attaining the fidelity: by the square in the proof of
lem:transport that excess is |B^-1/2 (B - A^1/2)|_F^2, for A = M^1/2 S M^1/2 and B = M^1/2 Z M^1/2, and the Sylvester
equation of B - A^1/2 bounds it by |B^-3/2 (B^2 - A)|_F^2.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import ctx

from certkit.core.errors import SearchError
from certkit.core.linalg import Array
from certkit.core.whitening import Frame
from certkit.paper.curvature import State
from certkit.paper.face import (
    Ball,
    Face,
    Matrix,
    adjoint,
    ball,
    build_face,
    exact_frame,
    from_floats,
    identity,
    midpoint,
    to_floats,
)
from certkit.paper.kkt import ILL_CONDITIONED, LinearisedKkt, linearise, require_dense
from certkit.paper.optimum import Optimum
from certkit.paper.scales import literal_scales, places, scientific
from certkit.potential import PAPER, DualPoint, Potential

_GUARD_BITS = 128
_FLOAT_GAP = 1e-24
"""Below this gap, a correction is too small to change the float64 system."""
_NEARBY = Fraction(1, 10**14)


@dataclass(frozen=True, eq=False)
class Solution:
    """The optimiser at `state`. `transports` is Z on the face's support, and `value` is F to the accuracy asked."""

    state: State
    face: Face
    level: Ball
    transports: list[Matrix]
    densities: list[Matrix]
    value: Fraction
    kkt: LinearisedKkt
    rough: DualPoint


@dataclass(frozen=True, eq=False)
class _Residuals:
    densities: list[Matrix]
    transports: list[Matrix]
    trace: Ball
    value: Ball
    gap: Ball


class ValueOracle:
    """Values for the exact atoms of `frame`, to an accuracy of `bits` binary places at best; by default the paper's."""

    def __init__(self, frame: Frame, bits: int | None = None) -> None:
        require_dense(frame.m)
        n, m, exact = frame.problem.n, frame.m, exact_frame(frame)
        self.exact, self.m, self.is_complex = exact, m, frame.imag is not None
        self.scales = literal_scales(n, m, max(exact.masses))
        self.precision = (bits or self.scales.bits) + _GUARD_BITS
        self.potential = Potential(frame.dense, PAPER)
        self._face = lru_cache(4)(lambda signs: build_face(exact, m, signs))
        self._coordinate = lru_cache(4 * n)(self._position_and_weight)
        with ctx.workprec(self.precision):
            self._theta_squared, self._identity = ball(self.scales.epsilon / (2 * m)), identity(m)

    def solve(self, state: State, accuracy: Fraction, near: Solution | None = None) -> Solution:
        """F within `accuracy`. `near` is the solution at any earlier state whose frozen labels agree with this one."""
        with ctx.workprec(self.precision):
            face = self._face(tuple(x.numerator if x.denominator == 1 else 0 for x in state))
            coordinates = [self._coordinate(state[i].numerator, state[i].denominator) for i in face.live]
            centre = face.frozen_centre + face.combine([x for x, _ in coordinates])
            weights = [weight for _, weight in coordinates]
            if near is not None and near.face is face and _within(state, near.state, face.live):
                level, transports, kkt, rough = near.level, near.transports, near.kkt, near.rough
            else:
                rough, kkt = self._rough(state, face, near)
                level, transports = ball(Fraction(rough.level)), [_hermitian(z) for z in kkt.optimum.transports]
            goal = ball(accuracy)
            for _ in range(20 + places(accuracy) // 4):
                residuals = self._residuals(face, centre, weights, level, transports)
                if residuals is None:
                    break
                if abs(residuals.gap) + residuals.value.rad() < goal:
                    value = midpoint(residuals.value)
                    return Solution(state, face, level, transports, residuals.densities, value, kkt, rough)
                level, transports = self._correct(kkt, residuals, level, transports)
                if residuals.gap > _FLOAT_GAP:
                    kkt = self.relinearise(kkt, level, transports)
        raise SearchError(f"The potential could not be found to within {scientific(accuracy)}: {ILL_CONDITIONED}.")

    def relinearise(self, kkt: LinearisedKkt, level: Ball, transports: Sequence[Matrix]) -> LinearisedKkt:
        """The system at the same position, about a better estimate of the optimiser."""
        blocks = np.stack([to_floats(z, self.is_complex) for z in transports])
        return linearise(replace(kkt.optimum, level=float(level), transports=blocks))

    def secant(self, coordinate: Fraction) -> Fraction:
        """(c(r) - c(r + a)) / a at r = |coordinate|."""
        length = self.scales.outward_step
        with ctx.workprec(self.precision):
            near, far = (self._coordinate(*(abs(coordinate) + step).as_integer_ratio())[1] for step in (0, length))
            return midpoint(near - far) / length

    def _rough(self, state: State, face: Face, near: Solution | None) -> tuple[DualPoint, LinearisedKkt]:
        warm = None if near is None else near.rough
        position = self.potential.position(np.array(state, dtype=float), None if warm is None else warm.position)
        rough = self.potential.solve(position, 1e-12 * position.scales.delta, warm)
        if rough.factor.shape[2] != face.support.ncols():
            raise SearchError(f"Float64 cannot find the rank of the source: {ILL_CONDITIONED}.")
        return rough, linearise(Optimum.from_dual(rough, to_floats(face.support, self.is_complex)))

    def _residuals(
        self, face: Face, centre: Matrix, weights: Sequence[Ball], level: Ball, transports: Sequence[Matrix]
    ) -> _Residuals | None:
        """None if a matrix cannot be inverted."""

        def source(matrix: Matrix) -> Matrix:
            return face.combine([weight * probe for weight, probe in zip(weights, face.probes(matrix), strict=True)])

        try:
            inverses = [z.inv() for z in transports]
            common = self._identity * level - source(face.extend(transports[0] + transports[1]))
            resolvents = [
                (side - face.extend(inverse)).inv()
                for side, inverse in zip((common - centre, common + centre), inverses, strict=True)
            ]
            densities = [resolvent * resolvent * self._theta_squared for resolvent in resolvents]
            mass = face.compress(source(densities[0] + densities[1]))
            inverse_mass = mass.inv()
        except ZeroDivisionError:
            return None
        tau = (densities[0] + densities[1]).trace().real
        penalty = (resolvents[0] + resolvents[1]).trace().real * self._theta_squared
        excess = 1 - tau.rsqrt()
        gap, residuals = penalty * excess * excess, []
        for transport, inverse, density in zip(transports, inverses, densities, strict=True):
            residuals.append(inverse * face.compress(density) * inverse - mass)
            half = inverse_mass * residuals[-1] * transport
            gap += (mass * adjoint(half) * inverse * half).trace().real / tau
        return _Residuals(densities, residuals, tau - 1, level + penalty, gap)

    def _correct(
        self, kkt: LinearisedKkt, residuals: _Residuals, level: Ball, transports: Sequence[Matrix]
    ) -> tuple[Ball, list[Matrix]]:
        size = residuals.gap.abs_upper().sqrt().mid()  # The residuals themselves would underflow a float.
        scaled = np.stack([to_floats(residual / size, self.is_complex) for residual in residuals.transports])
        step = kkt.correction(scaled, float(residuals.trace / size))
        moved = [(z + from_floats(change) * size).mid() for z, change in zip(transports, step.transports, strict=True)]
        return (level + size * step.level).mid(), moved

    def _position_and_weight(self, numerator: int, denominator: int) -> tuple[Ball, Ball]:
        x, zeta = ball(Fraction(numerator)) / denominator, ball(self.scales.smoothing)
        return x, ball(PAPER.weight) * (1 - x * x + (1 + zeta * zeta).sqrt() - (x * x + zeta * zeta).sqrt())


def _within(state: State, other: State, labels: Sequence[int]) -> bool:
    return all(state[i] is other[i] or abs(state[i] - other[i]) < _NEARBY for i in labels)


def _hermitian(block: Array) -> Matrix:
    return from_floats((block + block.conj().T) / 2)
