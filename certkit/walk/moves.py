"""Proposals for the next position. None is trusted: a step is kept only if the ledger falls."""

import itertools

import numpy as np

from certkit.core.linalg import Array, spectral_norm
from certkit.potential import DualPoint, Position, Response
from certkit.potential.response import conjugate_gradients

ENUMERATED = 6
"""With this many live labels or fewer, every vertex of the face is tried."""


class LocalModel:
    """F near a point, as its gradient, the stiffness of H, and a friction on each live coordinate.

    Friction grows more slowly with an atom's trace than the source's pull does, so heavy atoms reach their faces first
    and light ones remain to correct them.
    """

    def __init__(self, point: DualPoint, bias: float) -> None:
        self._evenness = min(1.0, 2 * (1 - abs(bias)))
        position, q = point.position, point.transport_probes
        self.point, self.x = point, position.x[position.live]
        self._stiffness = Response(point, coarse=True).stiffness()
        weight = float(position.scales.source_weights(np.zeros(1))[0])
        pull = 2 * weight * point.density_probes * q
        self._mobility = np.sqrt(np.maximum(q / q.max(), 1e-12) * np.maximum(1 - self.x**2, 1e-2))
        self.friction = np.maximum(pull, 1e-24 * pull.max()) / self._mobility

    def descent(self, damping: float) -> Array:
        """A damped Newton direction, among those that do not shorten x."""
        direction = self._yielding(-self.point.gradient, damping, 8)
        if direction @ self.x < 0:
            outward = self.outward(damping)
            direction = direction - (direction @ self.x) / max(outward @ self.x, 1e-300) * outward
        return direction

    def outward(self, damping: float) -> Array:
        """The direction that lengthens x at the least cost."""
        return self._yielding(self.x, damping, 8)

    def soft_direction(self, rng: np.random.Generator) -> Array:
        """A random direction with its stiff components filtered out: two steps of inverse iteration."""
        direction: Array = rng.choice([-1.0, 1.0], len(self.x)) * self._mobility
        for _ in range(2):
            direction = self._yielding(self.friction * direction, 0.5, 12)
        return direction

    def least_curvature(self, rng: np.random.Generator) -> Array:
        """The Lanczos estimate of the true Hessian's lowest eigenvector, relative to the friction."""
        response, scale = Response(self.point), self.friction**-0.5
        start = (self.soft_direction(rng) + 0.1 * rng.normal(size=len(scale)) * self._mobility) / scale
        basis, images = [start / np.linalg.norm(start)], []
        while True:
            images.append(scale * response.follow(scale * basis[-1], 1e-5)[0])
            stacked = np.array(basis)
            fresh = images[-1] - stacked.T @ (stacked @ images[-1])
            fresh -= stacked.T @ (stacked @ fresh)
            if len(basis) == min(len(scale), 16) or not np.linalg.norm(fresh) > 1e-8 * np.linalg.norm(images[-1]):
                break
            basis.append(fresh / np.linalg.norm(fresh))
        result: Array = scale * (np.linalg.eigh(stacked @ np.array(images).T)[1][:, 0] @ stacked)
        return result

    def _yielding(self, force: Array, damping: float, iterations: int) -> Array:
        """The displacement under `force`, with the friction times `damping`."""
        friction = damping * self.friction
        reduction = 0.1 * self._evenness
        iterations = iterations * (1 if self._evenness == 1 else 2)
        return conjugate_gradients(
            lambda d: self._stiffness(d) + friction * d, force, 1 / friction, reduction, iterations
        )


def best_vertex(position: Position) -> Array:
    """A vertex of the current face: the nearest, with the best signs for the few labels that matter most."""
    x, atoms = position.x[position.live], position.atoms
    signs = np.where(x < 0, -1.0, 1.0)
    count = ENUMERATED if atoms.m <= 64 or len(x) <= ENUMERATED else 1  # Each choice costs m^3.
    chosen = np.argsort(-atoms.masses * (1 - np.abs(x)), kind="stable")[:count]
    few = atoms.select(chosen)
    rest = position.centre + atoms.combine(signs - x) - few.combine(signs[chosen])
    choices = map(np.array, itertools.product([1.0, -1.0], repeat=len(chosen)))
    signs[chosen] = min(choices, key=lambda choice: spectral_norm(rest + few.combine(choice)))
    vertex = position.x.copy()
    vertex[position.live] = signs
    return vertex
