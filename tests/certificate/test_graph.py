"""The certificate of a whole graph holds its weights exactly, and is refused if it is damaged."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from certkit.certificate.document import Answer, graph_document
from certkit.core.constraints import Constraints
from certkit.readers import ReadOptions, adapt
from tests.checker.forge import check, parsed, put
from tests.checker.spelling import packed

N = 40


def path_graph(weights=(1.0,) * N):
    """On a tree the error is the largest coefficient, and the step across that edge is its witness."""
    return adapt(sparse.diags([weights, weights], [1, -1]).tocsr(), ReadOptions(kind="graph"))


def thinned(first=1.25, dataset=None):
    answer, step = Answer(weights=np.array([first] + [1.0] * (N - 1))), np.arange(N + 1) == 0
    return graph_document(dataset or path_graph(), answer, (first - 1) * 0.999, (first - 1) * 1.001, step * 1e-30)


@pytest.mark.parametrize(("first", "kind"), [(1.25, "float32"), (1.1, "float64")])
def test_weights_are_packed_in_the_narrowest_float_that_holds_them(first, kind):
    document = thinned(first)
    assert document["weights"]["type"] == kind and parsed(document).weights[0] == first
    verdict = check(document)
    assert (verdict.kept, verdict.chance, verdict.m, verdict.epsilon, verdict.ceiling) == (N, 0, None, None, None)
    assert verdict.error_lower < first - 1 < verdict.error


def test_weights_of_the_problem_over_many_orders_are_packed_and_keep_the_digest():
    dataset = path_graph(np.logspace(-6, 6, N))
    document = thinned(dataset=dataset)
    assert document["problem"]["weights"]["type"] == "float64"
    assert check(document).digest == dataset.problem.digest and check(document)


def test_split_is_held_to_its_constraints():
    parts, shares = np.array([-1, 0] + [1] * (N - 2)), (Fraction(1, 4), Fraction(3, 4))
    document = graph_document(path_graph(), Answer(parts, 2, constraints=Constraints(shares, slack=8)), 0, 3, None)
    verdict = check(document)
    assert (verdict.sizes, verdict.shared, verdict.error, verdict.discrepancy) == ((1, N - 2), 1, 3, None)
    assert check(put(document, "constraints.slack", 7)).rule == "constraints"


@pytest.mark.parametrize(
    ("path", "value", "rule"),
    [
        *(("weights", packed([bad] + [1] * (N - 1), kind="float64"), "format") for bad in (-1, math.nan, math.inf)),
        *(("problem.weights", packed([bad] + [1] * (N - 1), kind="float64"), "format") for bad in (-1, 0.5)),
        ("weights", [1] * N, "format"),
        ("claims.error.witness", "1 0", "format"),
        ("version", 2, "format"),
        ("claims.kept", N - 1, "claims"),
        ("claims.error.bounds.1", "0.2499", "graph"),
    ],
)
def test_damage_is_rejected(path, value, rule):
    verdict = check(put(thinned(), path, value))
    assert (verdict.verdict, verdict.rule, verdict.chance) == ("rejected", rule, None)
