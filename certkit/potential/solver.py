"""Minimising the dual objective over the transports, by Newton's method with conjugate gradients."""

import math

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, adjoint
from certkit.potential.dual import SIDES, DualPoint, Position, evaluate, secular_level
from certkit.potential.profile import Profile, Scales
from certkit.potential.response import Response

_NEWTON_STEPS = 60


class Potential:
    """F for a set of atoms that are not all zero, with H(x) the sum of (x_i - bias) A_i."""

    def __init__(self, atoms: Atoms, profile: Profile, bias: float = 0.0) -> None:
        self.atoms, self.bias = atoms, bias
        self.scales = Scales(profile, len(atoms), atoms.m, math.sqrt(atoms.masses.max()))

    def position(self, x: Array, earlier: Position | None = None) -> Position:
        """`earlier` saves work; x must agree with it on its frozen labels."""
        live = np.flatnonzero(np.abs(x) < 1)
        if earlier is None:
            atoms = self.atoms.select(live)
            centre, coverage = self.atoms.combine(x - self.bias), _coverage(atoms)
            return Position(self.scales, x, live, atoms, centre, coverage, _support(atoms, coverage))
        centre = earlier.centre + earlier.atoms.combine((x - earlier.x)[earlier.live])
        staying = np.abs(x[earlier.live]) < 1
        if staying.all():
            return Position(self.scales, x, live, earlier.atoms, centre, earlier.coverage, earlier.support)
        atoms = earlier.atoms.select(staying)
        few = len(live) < 4 * self.scales.m
        coverage = _coverage(atoms) if few else earlier.coverage - _coverage(earlier.atoms.select(~staying))
        return Position(self.scales, x, live, atoms, centre, coverage, _support(atoms, coverage))

    def solve(self, position: Position, tolerance: float, warm: DualPoint | None = None) -> DualPoint:
        """A dual point whose gap is at most `tolerance`, or as near to that as floating point allows."""
        if warm is None:
            point = self._cold(position)
        elif warm.position is position:
            point = warm
        elif warm.position.support is position.support:
            point = evaluate(position, warm.factor, warm.cofactor)
        else:
            point = self._from_roots(position, warm.factor)
        for _ in range(_NEWTON_STEPS):
            better = None if point.gap <= tolerance else self._improve(point, tolerance)
            if better is None:
                break
            point = better
        return point

    def value(self, x: Array, tolerance: float = 1e-10) -> float:
        """F(x), within `tolerance`."""
        return self.solve(self.position(x), tolerance).upper

    def from_transports(self, position: Position, transports: Array) -> DualPoint:
        """The dual point of two given m x m matrices, which must be positive on the live support."""
        support = np.eye(self.scales.m) if position.support is None else position.support
        return self._from_roots(position, support @ np.linalg.cholesky(adjoint(support) @ transports @ support))

    def _from_roots(self, position: Position, roots: Array) -> DualPoint:
        support = np.eye(self.scales.m) if position.support is None else position.support
        triangle = np.asarray(np.linalg.qr(adjoint(roots) @ support, mode="r"))
        return evaluate(position, support @ adjoint(triangle), support @ np.linalg.inv(triangle))

    def _cold(self, position: Position) -> DualPoint:
        """Start from Z = (lambda - sH - source)^-1, scaled so as to be optimal if M is a multiple of I.

        Where the source is far from that, its inverse square root shapes Z instead, as is optimal if all commutes.
        """
        m, faintest = self.scales.m, self.scales.faintest
        source = position.atoms.combine(2 * position.source_weights * position.atoms.masses)
        values, axes = np.linalg.eigh(source)
        values = np.maximum(values, faintest**2)
        typical, even = math.sqrt(values.mean()), values[-1] < 8 * values[0]
        shape = np.eye(m) / typical**0.5 if even else axes / values**0.25 @ adjoint(axes)
        heights, axes = np.linalg.eigh(SIDES * position.centre + source * (even / typical))
        softness = self.scales.theta + typical / math.sqrt(2 * m)
        tilt = np.sqrt(softness * math.sqrt(2 * m) / (secular_level(heights, softness) - heights))
        return self._from_roots(position, shape @ (axes * tilt[:, None, :]))

    def _improve(self, point: DualPoint, tolerance: float) -> DualPoint | None:
        relative = point.gap / self.scales.unit
        reduction = min(0.3, max(0.5 * relative**0.4, 0.3 * math.sqrt(tolerance / point.gap)))
        step = Response(point, coarse=reduction > 1e-2).newton_step(reduction)
        slope = float(np.vdot(point.residual, step).real)
        identity = np.eye(step.shape[1])
        for length in 0.5 ** np.arange(12):
            half = step * (length / 2)
            even = identity + half @ half / 2
            stretch = even + half  # Positive for every Hermitian step, and exp(half) to second order.
            trial = evaluate(point.position, point.factor @ stretch, point.cofactor @ np.linalg.inv(stretch))
            if trial.upper <= point.upper + 1e-2 * length * slope < point.upper:
                return trial
            if -slope < 1e-12 * abs(point.upper):  # U no longer resolves the gain, but the gap does.
                return trial if trial.gap < point.gap / 2 else None
        return None


def _inverse_masses(atoms: Atoms) -> Array:
    result: Array = np.divide(1, atoms.masses, out=np.zeros(len(atoms)), where=atoms.masses > 1e-300)
    return result


def _coverage(atoms: Atoms) -> Array:
    return atoms.combine(_inverse_masses(atoms))


def _support(atoms: Atoms, coverage: Array) -> Array | None:
    """`coverage` squares the atoms' components, so the faint directions are measured again on the vectors."""
    try:
        np.linalg.cholesky(coverage - 1e-8 * np.eye(atoms.m))
    except np.linalg.LinAlgError:
        values, axes = np.linalg.eigh(coverage)
        faint = axes[:, values < 1e-6]
        _, sizes, rotation = np.linalg.svd(atoms.components(faint, _inverse_masses(atoms)), full_matrices=False)
        support = np.hstack([axes[:, values >= 1e-6], faint @ adjoint(rotation[sizes > 1e-11])])
        return support if support.shape[1] < atoms.m else None
    return None
