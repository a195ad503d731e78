"""A graph's edges and their coefficients, and coordinates in which its Laplacian is definite and well scaled."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from proofs_check.arithmetic import Arithmetic, Balls, Integers, Terms
from proofs_check.certificate import Certificate
from proofs_check.failures import require
from proofs_check.limits import Limits
from proofs_check.problem import Problem
from proofs_check.rules.graph import forest

RULE = "graph"


class Edges(NamedTuple):
    """The vectors that are not zero and have weight. Up to one factor, x^T G x sums weight (x_tail - x_head)^2."""

    vertices: int
    labels: Integers
    tails: Integers
    heads: Integers
    weights: Integers


class Sum(NamedTuple):
    """The k_i of the edges, and exact bounds on them all."""

    coefficients: Balls
    least: Fraction
    most: Fraction


def edges_of(on: Arithmetic, problem: Problem) -> Edges:
    """Returning proves that every vector's numerators are a, -a and zeros."""
    columns = problem.columns or ()
    require(len(columns) == 2 * problem.n, RULE, "the problem is not sparse with two entries in each vector")
    [entries] = problem.parts
    whole = list(map(int, entries)) if getattr(entries, "typecode", "d") in "fd" else entries
    first, second = on.integers(whole[::2]), on.integers(whole[1::2])
    require(not abs(first + second).above(0), RULE, "a vector is not an edge: its numerators are not a and -a")
    labels = (weights := on.integers(problem.weights) * first * first).above(0)
    tails, heads = (on.integers(columns[side::2])[labels] for side in (0, 1))
    return Edges(problem.dimension, labels, tails, heads, weights[labels])


def sums_of(on: Arithmetic, certificate: Certificate, edges: Edges) -> tuple[int, Callable[[], Iterator[Sum]]]:
    """The number of sums whose largest relative norm is `error`, and a function that makes them one by one."""
    weights, shares = certificate.weights or (), certificate.shares
    # Of two parts, the larger has the other's coefficients times a number from -1 to 0, and so no greater error.
    tested = [shares.index(min(shares))] if len(shares) == 2 else range(len(shares))

    def thinned() -> Iterator[Sum]:
        live = weights if len(weights) == len(edges.labels) else [weights[label] for label in edges.labels.tolist()]
        yield Sum(on.numbers(live) - 1, Fraction(min(live, default=1)) - 1, Fraction(max(live, default=1)) - 1)

    def split() -> Iterator[Sum]:
        owners = on.integers(certificate.parts or ())[edges.labels] + 1
        present = set(owners.tolist()) or {0}
        for part in tested:
            table = [Fraction(0), *((owner == part) / shares[part] - 1 for owner in range(len(shares)))]
            yield Sum(on.numbers(table)[owners], min(table[j] for j in present), max(table[j] for j in present))

    return (1, thinned) if certificate.claims.task == "thin" else (len(tested), split)


def coordinates(on: Arithmetic, edges: Edges, limits: Limits) -> tuple[list[Terms], int, Balls]:
    """Integer vectors f_i, their length, and the weights over a common divisor.

    With y_v = (x_v - x_parent(v)) / scale_v, every x has f_i^T y = x_tail - x_head. For the two ends of an edge climb
    until they meet, and each step is one term.
    """
    proposed = forest.propose(on, edges.vertices, edges.tails, edges.heads, edges.weights)
    parents, ranks, unit = on.integers(proposed.parents), on.integers(proposed.ranks), max(proposed.cuts) << 16
    scales = on.integers([1 + isqrt(unit // cut) if cut else 1 for cut in proposed.cuts])
    labels, one, other = on.integers(range(len(edges.labels))), edges.tails, edges.heads
    steps: list[Terms] = []
    signs, places, entries = labels * 0 + 1, scales * 0, 0
    while apart := abs(one - other).above(0):
        entries += len(apart) * (2 * len(steps) + 1)
        limits.admit("memory", 32 * entries, "the graph's matrix")
        labels, one, other, signs = labels[apart], one[apart], other[apart], signs[apart]
        turned = (ranks[one] - ranks[other]).above(0)
        one[turned], other[turned], signs[turned] = other[turned], one[turned], signs[turned] * -1
        steps.append((labels, one, signs * scales[one]))
        places[one] = one * 0 + 1
        one = parents[one]
    used = places.above(0)
    places[used] = on.integers(range(len(used)))
    terms = [(labels, places[vertices], values) for labels, vertices, values in steps]
    return terms, len(used), on.balls(edges.weights, unit)
