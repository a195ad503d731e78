"""The dual objective U at one position and one pair of transports. Stacks of two matrices are the + and - sides."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, adjoint
from certkit.potential.profile import Scales

SIDES = np.array([1, -1], dtype=np.int8)[:, None, None]


@dataclass(frozen=True, eq=False)
class Position:
    """A point x of the cube, with all that depends on x alone."""

    scales: Scales
    x: Array
    live: Array
    """The indices of the live labels."""
    atoms: Atoms
    """The live atoms."""
    centre: Array
    """H(x)."""
    coverage: Array
    """The sum of the live atoms, each scaled to trace 1."""
    support: Array | None
    """An orthonormal basis of the live atoms' span, as columns; None if they span everything."""

    @cached_property
    def source_weights(self) -> Array:
        return self.scales.source_weights(self.x[self.live])

    @property
    def allowance(self) -> float:
        return self.scales.rho * float(self.atoms.masses.sum())

    @property
    def deficit(self) -> float:
        return self.scales.beta * float((1 - self.x) @ (1 + self.x))


@dataclass(frozen=True, eq=False)
class DualPoint:
    """Transports Z = L L* on the live support, with the best level for them.

    L is `factor`, and `cofactor` is L^-*, both m x r. L is rotated so that the density is diagonal in balanced
    coordinates, L^-1 S L^-*.
    """

    position: Position
    factor: Array
    cofactor: Array
    transport_probes: Array
    """q_i, for the live labels."""
    level: float
    gaps: Array
    """The eigenvalues of Q."""
    axes: Array
    """The eigenvectors of Q."""
    balanced_density: Array
    """The diagonal of L^-1 S L^-*."""

    @cached_property
    def upper(self) -> float:
        """U, which is at least F."""
        scales = self.position.scales
        penalty = scales.faintest**2 * float(np.vdot(self.factor, self.factor).real)
        return dual_value(self.level, self.gaps, scales.theta) + penalty

    @property
    def lower(self) -> float:
        """The primal bound from this point's density, which is at most F."""
        return self.upper - self.gap

    @property
    def ledger(self) -> float:
        """The upper end of W."""
        return self.upper + self.position.allowance + self.position.deficit

    @cached_property
    def gap(self) -> float:
        return float((np.abs(self.residual) ** 2 / self.balanced_density[:, :, None]).sum())

    @cached_property
    def density(self) -> Array:
        """S."""
        root = self.axes * (self.position.scales.theta / self.gaps[:, None, :])
        result: Array = root @ adjoint(root)
        return result

    @cached_property
    def density_probes(self) -> Array:
        """p_i, for the live labels."""
        return self.position.atoms.probe(self.density[0] + self.density[1])

    @cached_property
    def residual(self) -> Array:
        """U's gradient in balanced coordinates: the balanced source less the balanced density."""
        source = self.position.atoms.combine(self.position.source_weights * self.density_probes)
        result: Array = adjoint(self.factor) @ (source @ self.factor + self.position.scales.faintest**2 * self.factor)
        return result - diagonal(self.balanced_density)

    @cached_property
    def gradient(self) -> Array:
        """F's gradient in the live coordinates."""
        position = self.position
        slopes = position.scales.slopes(position.x[position.live])
        pull = position.atoms.probe(self.density[0] - self.density[1])
        result: Array = pull + slopes * self.density_probes * self.transport_probes
        return result

    @cached_property
    def extension(self) -> Array:
        """`factor`, with the components off the support that make the primal bound tight."""
        if self.position.support is None:
            return self.factor
        result: Array = self.density @ self.cofactor / self.balanced_density[:, None, :]
        return result

    @property
    def transports(self) -> Array:
        """The m x m matrices Z, without their part off the live atoms' span, where the best Z is infinite."""
        result: Array = self.extension @ adjoint(self.extension)
        return result


def diagonal(values: Array) -> Array:
    """A stack of diagonal matrices."""
    result: Array = values[:, :, None] * np.eye(values.shape[1], dtype=values.dtype)
    return result


def dual_value(level: float, gaps: Array, theta: float) -> float:
    return level + theta**2 * float((1 / gaps).sum())


def secular_level(eigenvalues: Array, theta: float) -> float:
    """The lambda above all the eigenvalues at which the sum of (theta / (lambda - eigenvalue))^2 is 1.

    Newton's method on that sum to the power -1/2, which is concave and nearly linear, rises to it monotonically.
    """
    top = float(eigenvalues.max())
    depths, height = (top - eigenvalues.ravel()) / theta, 1.0
    for _ in range(100):
        inverses = 1 / (height + depths)
        squares = inverses * inverses
        total = squares.sum()
        rise = total * (total**0.5 - 1) / (squares @ inverses)
        height += rise
        if rise < 1e-9 * height:
            break
    return top + theta * float(height)


def evaluate(position: Position, factor: Array, cofactor: Array) -> DualPoint:
    atoms, theta = position.atoms, position.scales.theta
    transports = factor @ adjoint(factor)
    probes = atoms.probe(transports[0] + transports[1])
    source = atoms.combine(position.source_weights * probes)
    eigenvalues, axes = np.linalg.eigh(SIDES * position.centre + cofactor @ adjoint(cofactor) + source)
    level = secular_level(eigenvalues, theta)
    gaps = level - eigenvalues
    root = adjoint(cofactor) @ axes * (theta / gaps[:, None, :])
    balanced, rotation = np.linalg.eigh(root @ adjoint(root))
    balanced = np.maximum(balanced, 1e-16 * balanced.max(initial=0.0))
    return DualPoint(position, factor @ rotation, cofactor @ rotation, probes, level, gaps, axes, balanced)


def bound_segment(
    here: Position, there: Position, atoms: Atoms, inverses: Array, probes: Array
) -> tuple[float, float, float]:
    """lambda', U' and e for a step that holds the transports, given their inverses and their probes by `atoms`."""
    scales, x, y = here.scales, here.x[here.live], there.x[here.live]
    eigenvalues = np.linalg.eigvalsh(SIDES * there.centre + inverses + atoms.combine(scales.source_weights(y) * probes))
    level = secular_level(eigenvalues, scales.theta)
    remainder = np.linalg.eigvalsh(atoms.combine(scales.chord_gaps(x, y) * probes))[-1]
    return level, dual_value(level, level - eigenvalues, scales.theta), float(remainder)
