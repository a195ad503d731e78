"""Proposes a forest on a graph's vertices. A poor one costs steps, but no forest can make a false claim pass.

A tree that hangs on the graph stays as it is. A cluster that hangs by weak edges gets one root, so that moving all of
it is one coordinate. Last of all each component gets one root, which grounds it.
"""

from typing import NamedTuple

from proofs_check.arithmetic import Arithmetic, Integers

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
    roots, rank = [vertex for vertex in range(d) if parents[vertex] == vertex], d
    groups, in_core = on.integers(range(d)), on.integers([int(parents[vertex] == vertex) for vertex in range(d)])
    between = (in_core[tails] * in_core[heads]).above(0)
    for root in roots:
        ranks[root] = rank
    while between:
        heavy = between[weights[between].above(weights[between].size // _BAND)]
        groups, rank = _joined(groups, tails[heavy], heads[heavy]), rank + 1
        between = between[abs(groups[tails[between]] - groups[heads[between]]).above(0)]
        one, other = (weights[between].totals(groups[ends[between]], d) for ends in (tails, heads))
        leaving, group = (one + other).tolist(), groups.tolist()
        heaviest = {group[root]: root for root in sorted(roots, key=cuts.__getitem__)}
        leaders = {key: root for key, root in heaviest.items() if leaving[key] < cuts[root]}
        for root in roots:
            parents[root] = leaders.get(group[root], root)
        for key, root in leaders.items():
            ranks[root], cuts[root] = rank, leaving[key]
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


def _joined(groups: Integers, tails: Integers, heads: Integers) -> Integers:
    """Each vertex's group, named by a member, once these edges join groups. They hook downward and upward in turn."""
    way = 1
    while apart := abs(groups[tails] - groups[heads]).above(0):
        tails, heads, way = groups[tails[apart]], groups[heads[apart]], -way
        for one, other in ((tails, heads), (heads, tails)):
            hooked = ((one - other) * way).above(0)
            groups[one[hooked]] = other[hooked]
        while abs(groups[groups] - groups).above(0):
            groups = groups[groups]
    return groups
