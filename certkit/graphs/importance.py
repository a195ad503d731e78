"""How much each edge matters, and so its chance of being kept."""

import numpy as np

from certkit.core.linalg import Array
from certkit.graphs.solving import Solver

PROBES = 16


def sketch(solver: Solver, rng: np.random.Generator) -> tuple[Array, Array]:
    """Estimates of each edge's leverage, which is its weight times its effective resistance; and the probes for that.

    A probe is a column of random values on the vertices, whose covariance is the inverse of the Laplacian. So its
    squared difference along an edge estimates the resistance. Most of the noise in that is shared by the estimate that
    takes the degrees for the Laplacian, whose mean is known, and so it can be taken off.
    """
    graph = solver.graph
    probes, full, local = np.empty((graph.vertices, PROBES)), np.zeros(len(graph)), np.zeros(len(graph))
    for column in range(PROBES):
        currents = graph.currents(rng)
        probes[:, column] = potentials = solver.gradients(graph.whole, currents, 4, 1e-3)[0]
        full += (graph.incidence @ potentials) ** 2
        local += (graph.incidence @ (currents / graph.degrees)) ** 2
    full, local = (squares * graph.weights / PROBES for squares in (full, local))
    first, second = graph.shares().T
    noise = local - (first + second + 2 * first * second)
    leverages = full - noise * np.minimum(1, full / np.maximum(local, 1e-300))
    return np.clip(leverages, np.maximum(first, second), 1), probes


def chances_of(importance: Array, keep: int) -> Array:
    """In proportion to the importance, but 1 at most, and adding up to `keep`, which is less than their number."""
    rising = np.sort(importance).astype(float)
    sure = np.arange(keep)
    units = np.cumsum(rising)[-1 - sure] / (keep - sure)
    chances: Array = np.minimum(importance / units[np.argmax(rising[-1 - sure] <= units)], 1)
    return chances


def variance(leverages: Array, keep: int) -> float:
    """Of a draw of `keep` edges. A thinning's error goes about with its root."""
    return float(leverages**2 @ (1 / chances_of(leverages, keep) - 1))
