"""The optimiser of the potential in the paper's own variables S, Z and lambda, in float64.

Everything commutes with J, so a 2m x 2m matrix is held as the stack of its two m x m blocks, + first.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certkit.core.linalg import Array, adjoint, probes
from certkit.potential import DualPoint, Position
from certkit.potential.dual import SIDES


@dataclass(frozen=True, eq=False)
class Optimum:
    """The multiplier lambda and the transport Z, which is written in the orthonormal columns of `support`."""

    position: Position
    support: Array
    level: float
    transports: Array

    @classmethod
    def from_dual(cls, point: DualPoint, support: Array | None = None) -> "Optimum":
        support = support_basis(point.position) if support is None else support
        roots = adjoint(support) @ point.factor
        return cls(point.position, support, point.level, roots @ adjoint(roots))

    @cached_property
    def rows(self) -> Array:
        """The live vectors, in the coordinates of the support."""
        result: Array = self.position.atoms.vectors @ self.support.conj()
        return result

    @cached_property
    def root_densities(self) -> Array:
        """The square root of the density S, from stationarity (eq:9)."""
        position = self.position
        load = self.extend(np.linalg.inv(self.transports)) + source(position, self.extend(self.transports))
        slacks = self.level * np.eye(position.scales.m) - SIDES * position.centre - load
        result: Array = position.scales.theta * np.linalg.inv(slacks)
        return result

    @cached_property
    def densities(self) -> Array:
        result: Array = self.root_densities @ self.root_densities
        return result

    @cached_property
    def density_probes(self) -> Array:
        """p_i on the live labels."""
        return self.position.atoms.probe(self.densities.sum(axis=0))

    @cached_property
    def transport_probes(self) -> Array:
        """q_i on the live labels."""
        return probes(self.rows, self.transports.sum(axis=0))

    @property
    def slopes(self) -> Array:
        """c'(x_i) on the live labels."""
        return self.position.scales.slopes(self.position.x[self.position.live])

    def compress(self, blocks: Array) -> Array:
        result: Array = adjoint(self.support) @ blocks @ self.support
        return result

    def extend(self, blocks: Array) -> Array:
        result: Array = self.support @ blocks @ adjoint(self.support)
        return result


def support_basis(position: Position) -> Array:
    """Orthonormal columns that span the live vectors."""
    return np.eye(position.scales.m) if position.support is None else position.support


def source(position: Position, blocks: Array) -> Array:
    """Either block of Omega_x(blocks): the two are equal."""
    return position.atoms.combine(position.source_weights * position.atoms.probe(blocks.sum(axis=0)))
