"""The compiled loops that grow a dense piece of a graph."""

import heapq

import numpy as np

from certkit.core.compiled import compiled, lean
from certkit.core.linalg import Array

Adjacency = tuple[Array, Array, Array, Array]
"""For each vertex, where its list starts and how many free edges it holds; for each entry, the far end and the edge."""
_PROPOSED = 4
"""A hub puts forward only this many pieces' worth of its neighbours."""


@lean
def _score(links: int, degree: int, low: int, high: int) -> float:
    """Many links into the piece, and few left for other pieces. Degrees count only between `low` and `high`."""
    return links * links / min(max(degree, low), high) * (1 + 1e-9 * degree)


@compiled
def grow(graph: Adjacency, seed: int, size: int, low: int, links: Array, inside: Array, members: Array) -> int:
    """Put up to `size` well-joined vertices in `members`, mark them `inside`, and return their number.

    The outsider with the best score joins, and once the piece is full the worst member leaves. But if far fewer of
    its edges led out at an earlier size, the piece goes back to that.
    """
    starts, degrees, far, _ = graph
    count, waiting = 0, [(0.0, seed)]
    volume, leaving, tightest, tightest_count = 0, 0, 1.0, 0
    for step in range(1, 2 * size + 1):
        joiner = -1
        while joiner < 0 and len(waiting):
            score, vertex = heapq.heappop(waiting)
            now = -_score(links[vertex], degrees[vertex], low, size)
            if inside[vertex] or (count and not links[vertex]):
                continue
            if now <= score * (1 - 1e-12):
                joiner = vertex
            else:
                heapq.heappush(waiting, (now, vertex))
        if joiner < 0:
            break
        members[count], inside[joiner] = joiner, True
        count += 1
        for entry in range(starts[joiner], starts[joiner] + degrees[joiner]):
            other = far[entry]
            links[other] += 1
            if not inside[other] and entry < starts[joiner] + _PROPOSED * size:
                heapq.heappush(waiting, (-_score(links[other], degrees[other], low, size), other))
        volume, leaving = volume + degrees[joiner], leaving + degrees[joiner] - 2 * links[joiner]
        if leaving < tightest * volume:
            tightest, tightest_count = leaving / volume, count
        if step == size and 2 * tightest * volume < leaving:
            for place in range(tightest_count, count):
                _leave(graph, members[place], links, inside)
            return tightest_count
        if count > size:
            worst, least = 0, np.inf
            for place in range(count):
                score = _score(links[members[place]], degrees[members[place]], low, size)
                if score <= least:
                    worst, least = place, score
            count -= 1
            leaver, members[worst] = members[worst], members[count]
            _leave(graph, leaver, links, inside)
            if leaver == joiner:
                break
    return count


@lean
def _leave(graph: Adjacency, vertex: int, links: Array, inside: Array) -> None:
    starts, degrees, far, _ = graph
    inside[vertex] = False
    for entry in range(starts[vertex], starts[vertex] + degrees[vertex]):
        links[far[entry]] -= 1


@lean
def take_core(
    graph: Adjacency, members: Array, least: int, density: float, links: Array, inside: Array, taken: Array
) -> int:
    """Peel off the members with fewer than `least` links. If the rest has `density` edges a vertex, move them to
    `taken` and return their number, and otherwise 0. `links` and `inside` are left clear.
    """
    starts, degrees, far, edges = graph
    peeling = True
    while peeling:
        peeling, surplus = False, 0.0
        for vertex in members:
            if inside[vertex] and links[vertex] < least:
                _leave(graph, vertex, links, inside)
                peeling = True
            elif inside[vertex]:
                surplus += links[vertex] / 2 - density
    count = 0
    for vertex in members:
        if inside[vertex]:
            free = starts[vertex]
            for entry in range(starts[vertex], starts[vertex] + degrees[vertex]):
                other = far[entry]
                links[other] = 0
                if surplus < 0 or not inside[other]:
                    far[free], edges[free] = other, edges[entry]
                    free += 1
                elif vertex < other:
                    taken[count] = edges[entry]
                    count += 1
            degrees[vertex] = free - starts[vertex]
    for vertex in members:
        inside[vertex] = False
    return count
