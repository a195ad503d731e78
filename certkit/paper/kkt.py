"""The linearised KKT system (lem:coupledresponse), and the Hessian that it gives (lem:hessian).

The regulariser's operator has the explicit inverse Y -> (S Y sqrt S + sqrt S Y S) / theta. Eliminating the density's
response X with it leaves one dense positive definite system in the transport's response U and the multiplier's.
Operators act on a pair of blocks flattened row by row, so Y -> A Y B is the Kronecker product of A and B transposed.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.linalg

from certkit.core.errors import SearchError
from certkit.core.linalg import Array, adjoint, gram
from certkit.paper.optimum import Optimum
from certkit.potential.dual import SIDES

MAX_DIMENSION = 40
"""The dense system has order 2 m^2 + 1."""
ILL_CONDITIONED = "the live vectors are nearly dependent, or of vastly different lengths"


@dataclass(frozen=True, eq=False)
class Response:
    """A change of the multiplier lambda and of the supported transport Z."""

    level: float
    transports: Array


@dataclass(frozen=True, eq=False)
class LinearisedKkt:
    optimum: Optimum
    atoms: Array
    """A column for each live label: its atom on the support, flattened, in both blocks."""
    compliance: Array
    """The inverse of the regulariser's operator, compressed to the support."""
    coupling: Array
    """How a force on the density enters the equations for U and for the multiplier."""
    factor: Any

    def hessian(self, bends: Array | float | None = None) -> Array:
        """The Hessian of F on the live labels: eq:second-envelope, polarised. `bends` replaces the profile's c''."""
        optimum, position = self.optimum, self.optimum.position
        bends = position.scales.bends(position.x[position.live]) if bends is None else bends
        forces, loads = self._loads()
        direct = np.diag(bends * optimum.density_probes * optimum.transport_probes)
        reoptimised = adjoint(forces) @ self.compliance @ forces - adjoint(loads) @ self._solve(loads)
        result: Array = direct + (reoptimised + reoptimised.T).real / 2
        return result

    def response(self, direction: Array) -> Response:
        """The derivative of the optimiser along `direction`, which has an entry for each live label."""
        return self._unpack(self._solve(self._loads()[1] @ direction))

    def correction(self, transport_residuals: Array, trace_residual: float) -> Response:
        """Newton's step against the residuals Z^-1 S Z^-1 - Omega(S) and Tr S - 1."""
        return self._unpack(self._solve(np.append(transport_residuals, trace_residual)))

    def _loads(self) -> tuple[Array, Array]:
        """For each live label's unit vector h: B_h + V_h, and the right side of the reduced system."""
        optimum = self.optimum
        slopes, signs = optimum.slopes, np.broadcast_to(SIDES, optimum.transports.shape).reshape(-1, 1)
        forces = self.atoms * (signs + slopes * optimum.transport_probes)
        loads = self.coupling @ forces
        loads[:-1] -= self.atoms * (slopes * optimum.density_probes)
        return forces, loads

    def _solve(self, loads: Array) -> Array:
        result: Array = scipy.linalg.cho_solve(self.factor, loads, check_finite=False)
        return result

    def _unpack(self, solution: Array) -> Response:
        blocks = solution[:-1].reshape(self.optimum.transports.shape)
        return Response(float(solution[-1].real), (blocks + adjoint(blocks)) / 2)


def require_dense(m: int) -> None:
    if m > MAX_DIMENSION:
        raise SearchError(f"The paper's dense KKT system is built only up to m = {MAX_DIMENSION}, and here m = {m}.")


def linearise(optimum: Optimum) -> LinearisedKkt:
    """Factor the system. Raises `SearchError` if it is too large, or too near singular for float64."""
    scales, weights, rows = optimum.position.scales, optimum.position.source_weights, optimum.rows
    require_dense(scales.m)
    atoms = np.tile((rows[:, :, None] * rows.conj()[:, None, :]).reshape(len(rows), rows.shape[1] ** 2).T, (2, 1))
    inverses = np.linalg.inv(optimum.transports)
    sources = np.stack(2 * [gram(rows, weights * optimum.density_probes)])
    roots, densities = optimum.compress(optimum.root_densities), optimum.compress(optimum.densities)
    unit_response = 2 * optimum.densities @ optimum.root_densities / scales.theta

    stability = _sandwich(inverses, inverses) - (atoms * weights) @ adjoint(atoms)
    compliance = (_sandwich(densities, roots) + _sandwich(roots, densities)) / scales.theta
    coupling = np.vstack([stability @ compliance, optimum.compress(unit_response).ravel().conj()])
    system = np.empty((len(coupling), len(coupling)), coupling.dtype)
    system[:, :-1] = coupling @ stability
    system[:-1, :-1] += _sandwich(inverses, sources) + _sandwich(sources, inverses)
    system[:-1, -1] = system[-1, :-1].conj()
    system[-1, -1] = np.trace(unit_response.sum(axis=0)).real
    try:
        factor = scipy.linalg.cho_factor(system)
    except (np.linalg.LinAlgError, ValueError) as error:
        raise SearchError(f"The KKT system is singular in float64: {ILL_CONDITIONED}.") from error
    return LinearisedKkt(optimum, atoms, compliance, coupling, factor)


def _sandwich(left: Array, right: Array) -> Array:
    """The matrix of Y -> left Y right, block by block."""
    result: Array = np.einsum("st,sac,sdb->sabtcd", np.eye(2), left, right).reshape(left.size, left.size)
    return result
