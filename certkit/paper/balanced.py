"""The balanced variables of eq:sm:balanced, and the quadratic forms of the curvature estimate."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from certkit.core.linalg import Array, adjoint
from certkit.paper.optimum import Optimum

_RANK_TOLERANCE = 1e-11


@dataclass(frozen=True, eq=False)
class Balanced:
    """Each vector and square matrix has an entry for each live label, all of whose atoms must be nonzero."""

    density: Array
    """P, in blocks."""
    factors: Array
    """For each block, the rows f_i with D_i = f_i f_i*."""
    traces: Array
    """r"""
    masses: Array
    """mu"""
    slopes: Array
    """z"""
    overlaps: Array
    """For each block, Tr D_i D_j. Their sum is T and their difference is T_J."""
    weighted_overlaps: Array
    """For each block, Re Tr P D_i D_j. Their sum is Gamma."""

    @property
    def transfer(self) -> Array:
        """T"""
        result: Array = self.overlaps[0] + self.overlaps[1]
        return result

    @property
    def signed_transfer(self) -> Array:
        """T_J"""
        result: Array = self.overlaps[0] - self.overlaps[1]
        return result

    @property
    def ratios(self) -> Array:
        """The diagonal of R."""
        result: Array = self.masses / self.traces
        return result

    def legal_pairs(self, constraint: Array | None = None) -> tuple[Array, Array]:
        """The omega and the y of a basis of the legal pairs (eq:sm:legal) with y orthogonal to `constraint`.

        The columns are orthonormal once multiplied by R^(1/2), so a sum over them is the paper's average.
        """
        k, root = len(self.masses), np.sqrt(self.ratios)
        legality = np.hstack([np.eye(k) - self.transfer, self.transfer * self.slopes - self.signed_transfer])
        equations = root[:, None] * legality / np.tile(root, 2)
        if constraint is not None and constraint.any():
            row = np.concatenate([np.zeros(k), constraint / root])
            equations = np.vstack([equations, row / np.linalg.norm(row)])
        _, singular_values, right = scipy.linalg.svd(equations)
        kernel = right[np.count_nonzero(singular_values > _RANK_TOLERANCE) :].T
        return kernel[:k] / root[:, None], kernel[k:] / root[:, None]

    def response_square(self, omega: Array, y: Array) -> Array:
        """The quadratic form Tr P (J D y - D Z_c y + D omega)^2, on the columns of `omega` and `y`."""
        plus, minus = ((sign - self.slopes)[:, None] * y + omega for sign in (1, -1))
        result: Array = plus.T @ self.weighted_overlaps[0] @ plus + minus.T @ self.weighted_overlaps[1] @ minus
        return result


def balance(optimum: Optimum) -> Balanced:
    root_weights = np.sqrt(optimum.position.source_weights)
    # With Z = L L*, congruence by L differs from that by Z^(1/2) by a unitary, which no trace can see.
    roots = np.linalg.cholesky(optimum.transports)
    inverse_roots = np.linalg.inv(roots)
    density = inverse_roots @ optimum.compress(optimum.densities) @ adjoint(inverse_roots)
    factors = np.sqrt(root_weights)[:, None] * optimum.rows @ roots.conj()
    columns = factors.swapaxes(1, 2)
    inner, weighted = factors.conj() @ columns, factors.conj() @ density @ columns
    return Balanced(
        density=density,
        factors=factors,
        traces=root_weights * optimum.transport_probes,
        masses=root_weights * optimum.density_probes,
        slopes=-optimum.slopes * optimum.transport_probes,
        overlaps=np.abs(inner) ** 2,
        weighted_overlaps=(inner * weighted.conj()).real,
    )
