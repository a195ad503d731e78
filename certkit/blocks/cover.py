"""Dividing the vectors into blocks: a graph's edges into dense pieces, and a matrix into ranges of rows."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from certkit.core.linalg import Array


def dense_pieces(ends: Array, size: int, passes: tuple[tuple[int, float], ...]) -> list[Array]:
    """Disjoint sets of edges, each on `size` vertices at most, the largest first. A vertex may be in many.

    Each of `passes` gives the fewest edges that any vertex of a piece may have in it, and the piece's least number
    of edges for each vertex. A later pass works on what the earlier ones left.
    """
    pieces, pack, packed = [], list[Array](), 0
    for labels in _grown(ends, size, passes):
        vertices = len(np.unique(ends[labels]))
        if 2 * vertices > size:
            pieces.append(labels)
            continue
        if 2 * (packed + vertices) > size:  # Small pieces share a block, which has a cost of its own.
            pieces.append(np.concatenate(pack))
            pack, packed = [], 0
        pack.append(labels)
        packed += vertices
    if pack:
        pieces.append(np.concatenate(pack))
    return sorted(map(np.sort, pieces), key=len, reverse=True)


def _grown(ends: Array, size: int, passes: tuple[tuple[int, float], ...]) -> Iterator[Array]:
    """Grow a piece from the vertex with the most free edges, take its core, and repeat."""
    from certkit.blocks import kernels

    flat = ends.astype(np.int64).ravel()
    order, degrees = np.argsort(flat, kind="stable"), np.bincount(flat)
    graph = np.cumsum(degrees) - degrees, degrees, flat[order ^ 1], order // 2
    links, inside = np.zeros_like(degrees), np.zeros(len(degrees), dtype=bool)
    members, taken = np.empty(size + 1, dtype=np.int64), np.empty(size * size // 2, dtype=np.int64)
    for least, density in passes:
        barren = degrees < max(least, 2 * density)
        seeds = [(-int(degrees[vertex]), vertex) for vertex in np.flatnonzero(~barren).tolist()]
        heapq.heapify(seeds)
        while seeds:
            listed, seed = heapq.heappop(seeds)
            degree = int(degrees[seed])
            if barren[seed] or degree < max(least, 2 * density):
                continue
            if degree == -listed:
                for low in (size // 16, size):  # The second try is for hubs that their leaves would crowd out.
                    piece = members[: kernels.grow(graph, seed, size, low, links, inside, members)]
                    if count := kernels.take_core(graph, piece, least, density, links, inside, taken):
                        yield taken[:count].copy()
                        break
                else:
                    barren[piece[: size // 4]] = True  # Seeds that are this close would fail alike.
                if degrees[seed] == degree:
                    continue
            heapq.heappush(seeds, (-int(degrees[seed]), seed))


def row_ranges(n: int, count: int, grain: int) -> list[Array]:
    """About `count` ranges of nearly one length. The length of all but the last is a multiple of `grain`."""
    cuts = sorted({n * index // count // grain * grain for index in range(count)})
    return [np.arange(start, stop) for start, stop in pairwise([*cuts, n])]
