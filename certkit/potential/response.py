"""U's second derivatives in x and in the transports, which move as L (I + E + E^2/2) L*."""

from collections.abc import Callable

import numpy as np

from certkit.core.atoms import single
from certkit.core.linalg import Array, adjoint
from certkit.potential.dual import SIDES, DualPoint, diagonal


def conjugate_gradients(
    apply: Callable[[Array], Array], target: Array, scaling: Array, reduction: float, limit: int
) -> Array:
    """Solve apply(z) = target until the residual has shrunk by `reduction`. `scaling` is a diagonal preconditioner.

    SciPy's version takes flat vectors of one real or complex field, and its overhead dominates on small matrices.
    """
    solution, residual = np.zeros_like(target), target
    direction = scaling * residual
    size = np.vdot(residual, direction).real
    goal = size * reduction**2
    for _ in range(limit):
        if not size > goal:
            break
        image = apply(direction)
        curvature = np.vdot(direction, image).real
        if not curvature > 0:
            break
        solution = solution + size / curvature * direction
        residual = residual - size / curvature * image
        scaled = scaling * residual
        size, previous = np.vdot(residual, scaled).real, size
        direction = scaled + size / previous * direction
    return solution


class Response:
    """Hessian products at a dual point. With `coarse` they are in single precision, where that is safe."""

    def __init__(self, point: DualPoint, coarse: bool = False) -> None:
        position, balanced = point.position, point.balanced_density
        coarse = coarse and balanced.size > 0 and max(balanced.max() / 1e4, 1e-12) < balanced.min()
        self._cast: Callable[[Array], Array] = single if coarse else np.asarray
        self.point, self.atoms = point, position.atoms.coarse if coarse else position.atoms
        inverses = 1 / point.gaps
        rows, columns = inverses[:, :, None], inverses[:, None, :]
        self._kernel = self._cast(position.scales.theta**2 * rows * columns * (rows + columns))
        self._level_rates = self._kernel.diagonal(axis1=1, axis2=2)
        self._level_shift = diagonal(self._level_rates)
        self._factor, self._axes = self._cast(point.factor), self._cast(point.axes)
        self._bridge = adjoint(self._cast(point.cofactor)) @ self._axes
        self._mean = self._cast(point.residual / 2 + diagonal(balanced))
        self._weights = self._cast(position.source_weights)
        self._overlap = np.abs(self._bridge) ** 2
        self._own = self._cast(balanced[:, :, None] + balanced[:, None, :])
        self._scaling = 1 / (self._own + self._overlap @ self._kernel @ adjoint(self._overlap))

    def newton_step(self, reduction: float) -> Array:
        """The E that minimises U's quadratic model at fixed x."""
        return self._solve(-self.point.residual, reduction).astype(self.point.factor.dtype)

    def follow(self, direction: Array, reduction: float = 1e-10) -> tuple[Array, float, Array]:
        """Along a direction of the live coordinates: F's Hessian times it, and the optimum's rates lambda_1 and E."""
        point, position = self.point, self.point.position
        x, p, q = position.x[position.live], point.density_probes, point.transport_probes
        slopes = position.scales.slopes(x)
        drive = SIDES * self.atoms.combine(direction) + self.atoms.combine(slopes * direction * q)
        forcing = self._differentiate(np.zeros_like(self._mean), drive, slopes * direction * p)[0]
        response = self._solve(-forcing, reduction)
        _, level, density, dp, dq = self._differentiate(response, drive)
        product = self.atoms.probe(density[0] - density[1]) + slopes * (dp * q + p * dq)
        return product + position.scales.bends(x) * direction * p * q, level, response

    def stiffness(self) -> Callable[[Array], Array]:
        """A cheap positive model of what moving H costs once the transports have given way, as a map of directions."""
        compliance = adjoint(self._overlap) @ (1 / self._own) @ self._overlap
        kernel = 1 / (1 / self._kernel + compliance)

        def apply(direction: Array) -> Array:
            change = adjoint(self._axes) @ self.atoms.combine(direction) @ self._axes
            pressure = self._axes @ (kernel * change) @ adjoint(self._axes)
            return self.atoms.probe(pressure[0] + pressure[1])

        return apply

    def _solve(self, target: Array, reduction: float) -> Array:
        limit = 20 + min(target.size, 400)
        step = conjugate_gradients(
            lambda e: self._differentiate(e)[0], self._cast(target), self._scaling, reduction, limit
        )
        result: Array = (step + adjoint(step)) / 2
        return result

    def _differentiate(
        self, step: Array, drive: Array | float = 0.0, extra_source: Array | float = 0.0
    ) -> tuple[Array, float, Array, Array, Array]:
        """The changes of the residual, lambda, S, p and q, when E is `step` and -Q also moves by `drive`."""
        factor, axes, bridge = self._factor, self._axes, self._bridge
        transports = factor @ step @ adjoint(factor)
        dq = self.atoms.probe(transports[0] + transports[1])
        change = adjoint(axes) @ (self.atoms.combine(self._weights * dq) + drive) @ axes
        change = self._kernel * (change - adjoint(bridge) @ step @ bridge)
        level = change.diagonal(axis1=1, axis2=2).sum().real / self._level_rates.sum()
        change -= level * self._level_shift
        density = axes @ change @ adjoint(axes)
        dp = self.atoms.probe(density[0] + density[1])
        source = self.atoms.combine(self._weights * dp + extra_source)
        own = self._mean @ step
        residual = adjoint(factor) @ source @ factor - bridge @ change @ adjoint(bridge) + own + adjoint(own)
        return self._cast(residual), float(level), density, dp, dq
