"""An array keeps its exact values, whatever holds them."""

from fractions import Fraction

import numpy as np
import pytest

from certkit.core.problem import Problem

GAUSSIAN = np.random.default_rng(0).standard_normal((9, 3))


@pytest.mark.parametrize(
    ("array", "kind"),
    [
        (GAUSSIAN * [1e-200, 1, 1e200], "f"),
        (GAUSSIAN.astype(np.float32), "f"),
        (np.array([[0.0, -0.0, 5e-324], [4.0, 0.0, 1e-320]]), "f"),
        (np.array([[1e-200], [1e200]]), "O"),
        (np.array([[2**64 - 1], [3]], dtype=np.uint64), "O"),
        (np.array([[200], [3]], dtype=np.uint8), "i"),
        (np.array([[True], [False]]), "i"),
    ],
)
def test_values_are_exact_and_in_lowest_terms(array, kind):
    problem = Problem.from_array(array)
    values = [list(map(Fraction, row)) for row in array.tolist()]
    assert problem.real.dtype.kind == kind
    assert [list(map(Fraction, row, problem.denominators)) for row in problem.exact().real.tolist()] == values
    assert problem.denominators == tuple(max(v.denominator for v in column) for column in zip(*values, strict=True))


def test_a_graph_has_the_digest_of_its_incidence_matrix():
    weights = (Fraction(1), Fraction(1, 2), Fraction(3))
    graph = Problem.from_edges(np.array([[0, 1], [1, 3], [2, 3]]), 4, weights)
    assert graph.digest == Problem.from_array(np.array([[1, -1, 0, 0], [0, 1, 0, -1], [0, 0, 1, -1]]), weights).digest
    part = graph.select(np.array([1, 2]))
    assert (part.exact().real.tolist(), part.weights) == ([[1, 0, -1], [0, 1, -1]], weights[1:])


def test_the_sign_of_a_zero_is_no_part_of_a_large_problem():
    rows = np.random.default_rng(0).standard_normal((2, 600))
    digests = {Problem.from_array(np.where(np.arange(600) == 5, zero, rows)).digest for zero in (0.0, -0.0)}
    assert len(digests) == 1 and Problem.from_array(rows).digest not in digests
