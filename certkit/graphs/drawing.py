"""A draw of edges that keeps every weighted degree right, and every component whole."""

from dataclasses import replace

import numpy as np

from certkit.core.linalg import Array
from certkit.graphs import kernels
from certkit.graphs.graph import Graph

_SCALINGS = 15


def sample(graph: Graph, chances: Array, keep: int, rng: np.random.Generator) -> Array:
    """Factors for `keep` edges. If the draw has too few or too many, the edges that the degrees ask for decide."""
    factors = drawn(graph, chances, rng)
    excess = graph.at_vertices(graph.weights * factors) / graph.degrees - 1
    wanted = np.log(chances) - 10 * excess[graph.ends].sum(axis=1).clip(-0.2, 0.2) + rng.gumbel(size=len(graph))
    return matched(graph, chosen(graph, wanted + 1e3 * (factors > 0) + 1e3 * (chances == 1), keep) / chances)


def drawn(graph: Graph, chances: Array, rng: np.random.Generator) -> Array:
    """For each edge, 0 or 1/chance. The least likely go first, so that finer ones can make up for them."""
    order = rng.permutation(np.flatnonzero(chances < 1))
    order = order[np.argsort(np.floor(np.log2(chances[order])).astype(np.int16), kind="stable")]
    factors, luck = np.ones(len(graph)), rng.random(len(graph))
    kernels.draw(graph.ends, graph.shares(), order, chances, luck, np.zeros(graph.vertices), factors)
    return factors


def chosen(graph: Graph, priorities: Array, keep: int) -> Array:
    """Whether each edge is among the `keep` of the highest priority that leave no component in pieces."""
    order = np.argsort(-priorities, kind="stable")
    kept = np.zeros(len(graph), dtype=bool)
    kept[order[:keep]] = True
    if graph.components(kept).max() > graph.members.max():
        kept[:] = False
        kept[graph.forest(order)] = True
        kept[order[~kept[order]][: keep - graph.rank]] = True
    return kept


def matched(graph: Graph, factors: Array) -> Array:
    """The factors, scaled at the vertices until the weighted degrees are nearly the graph's."""
    kept = np.flatnonzero(factors)
    part, scaled = replace(graph, ends=graph.ends[kept], weights=graph.weights[kept]), factors[kept]
    least, most = scaled / 2, scaled * 2  # On a tree the degrees may be out of reach, and factors would vanish.
    for _ in range(_SCALINGS):
        scales = np.sqrt(graph.degrees / np.maximum(part.at_vertices(part.weights * scaled), graph.degrees / 4))
        scaled = np.clip(scaled * scales[part.ends[:, 0]] * scales[part.ends[:, 1]], least, most)
    result = np.zeros(len(graph))
    result[kept] = scaled
    return result
