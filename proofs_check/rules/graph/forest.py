"""Proposes a forest on a graph's vertices. A poor one costs steps, but no forest can make a false claim pass.

A tree that hangs on the graph stays as it is. A cluster that hangs by weak edges gets one root, so that moving all of
it is one coordinate. Last of all each component gets one root, which grounds it.
"""

from typing import NamedTuple

from proofs_check.arithmetic import Arithmetic, Integers
from proofs_check.problem import chunks

_BAND = 16
"""Edges are joined from the heaviest down, in bands of weights within this factor."""


class Forest(NamedTuple):
    parents: list[int]
    ranks: list[int]
    """They rise from child to parent."""
    cuts: list[int]
    """The weight of the edges that leave a vertex and its descendants: 0 for a root."""


def propose(on: Arithmetic, d: int, tails: Integers, heads: Integers, weights: Integers) -> Forest:
    """For edges of positive weight."""
    parents, ranks, cuts = _pendant(d, tails, heads, weights)
    groups, roots, rank = list(range(d)), [vertex for vertex in range(d) if parents[vertex] == vertex], d
    loose = on.integers([int(parents[vertex] == vertex) for vertex in range(d)])
    for root in roots:
        ranks[root] = rank
    core = (loose[tails] * loose[heads]).above(0)
    tails, heads, weights = tails[core], heads[core], weights[core]
    while len(weights):
        for heavy in map(on.integers, chunks(weights.above(max(weights.tolist()) // _BAND).tolist())):
            for tail, head in zip(tails[heavy].tolist(), heads[heavy].tolist(), strict=True):
                if groups[tail] != groups[head]:
                    groups[_find(groups, tail)] = _find(groups, head)
        joined = on.integers(groups := [_find(groups, vertex) for vertex in range(d)])
        apart = abs(joined[tails] - joined[heads]).above(0)
        tails, heads, weights = joined[tails[apart]], joined[heads[apart]], weights[apart]
        leaving, rank = (weights.totals(tails, d) + weights.totals(heads, d)).tolist(), rank + 1
        heaviest = {groups[root]: root for root in sorted(roots, key=cuts.__getitem__)}
        leaders = {group: root for group, root in heaviest.items() if leaving[group] < cuts[root]}
        for root in roots:
            parents[root] = leaders.get(groups[root], root)
        for group, root in leaders.items():
            ranks[root], cuts[root] = rank, leaving[group]
        roots = [root for root in roots if parents[root] == root]
    return Forest(parents, ranks, cuts)


def _pendant(d: int, tails: Integers, heads: Integers, weights: Integers) -> Forest:
    """Peels off leaves. The sum of a leaf's neighbours is its parent."""
    ones, parents, ranks = tails * 0 + 1, list(range(d)), [0] * d
    pairs = ((ones, ones), (heads, tails), (weights, weights))
    degrees, neighbours, cuts = ((one.totals(tails, d) + other.totals(heads, d)).tolist() for one, other in pairs)
    for leaf in range(d):
        while degrees[leaf] == 1:
            parents[leaf] = parent = neighbours[leaf]
            degrees[leaf], degrees[parent], neighbours[parent] = 0, degrees[parent] - 1, neighbours[parent] - leaf
            cuts[parent], ranks[parent] = cuts[parent] - cuts[leaf], max(ranks[parent], ranks[leaf] + 1)
            leaf = parent
    return Forest(parents, ranks, cuts)


def _find(groups: list[int], vertex: int) -> int:
    while (above := groups[vertex]) != vertex:
        groups[vertex] = vertex = groups[above]
    return vertex
