from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import linalg

from certkit.core.problem import Problem


@pytest.fixture(scope="session")
def problem_of():
    def problem(ends, weights=None):
        ends = np.sort(np.array(list(ends)), axis=1)
        exact = tuple(map(Fraction, [1] * len(ends) if weights is None else weights))
        return Problem.from_edges(ends, int(ends.max()) + 1, exact)

    return problem


@pytest.fixture(scope="session")
def true_error():
    """Of one NetworkX graph against another, by dense eigenvalues.

    The coordinates are the edges of a heaviest forest, in which the pencil is well scaled whatever the weights.
    """

    def error(whole, thinned):
        places, paths = {vertex: index for index, vertex in enumerate(whole)}, np.zeros((len(whole),) * 2)
        forest = nx.maximum_spanning_tree(whole)
        forest.remove_edges_from([(u, v) for u, v, weight in forest.edges(data="weight") if weight == 0])
        branches = list(nx.dfs_edges(forest))
        for index, (parent, child) in enumerate(branches):
            paths[places[child]] = paths[places[parent]]
            paths[places[child], index] = forest[parent][child].get("weight", 1) ** -0.5

        def form(graph):
            edges = graph.edges(data="weight", default=1)
            rows = np.array([(paths[places[u]] - paths[places[v]]) * weight**0.5 for u, v, weight in edges])
            return rows[:, : len(branches)].T @ rows[:, : len(branches)]

        return np.abs(linalg.eigvalsh(form(thinned), form(whole)) - 1).max()

    return error
