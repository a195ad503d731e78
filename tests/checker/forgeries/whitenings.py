"""Certificates that break one requirement of the rule `whitening`."""

from fractions import Fraction

from tests.checker.forge import (
    SLACK,
    joined,
    put,
    sample,
    shift,
)
from tests.checker.forgeries.answers import thinning_in_no_rounds
from tests.checker.forgeries.registry import forgery, honest
from tests.checker.reference import integers
from tests.checker.spelling import packed, sparse


@forgery("whitening", "0 <= eta < 1")
def negative_eta():
    document = sample("real")
    return put(document, "whitening.error", -Fraction(document["whitening"]["error"]))


@forgery("whitening", "0 <= eta < 1", cases=["real", "zero"], alone=False)
def eta_of_one(name):
    return put(sample(name), "whitening.error", "1")


@forgery("whitening", "<= eta^2", cases=["real", "complex", "thin"])
def understated_eta(name):
    return shift(sample(name), "whitening.error", -2 * SLACK)


def with_columns(name, part, entries):
    """More columns, which only the first vector has, and which T ignores."""
    document = sample(name)
    problem, matrix, zeros = document["problem"], document["whitening"]["matrix"], " 0" * len(entries)
    d = len(integers(problem["denominators"]))
    problem["denominators"] += " 1" * len(entries)
    document["source"]["coordinates"] = []
    for key in ("real", "imag") if problem["imag"] else ("real",):
        first = f" {joined(entries)}" if key == part else zeros
        problem[key] = [row + (zeros if label else first) for label, row in enumerate(problem[key])]
        flat = integers(matrix[key])
        matrix[key] = " ".join(joined(flat[i : i + d]) + zeros for i in range(0, len(flat), d))
    return document


@forgery("whitening", "rank G <= m", cases=[(n, "real") for n in ("real", "three", "zero")] + [("complex", "imag")])
def dropped_direction(name, part):
    return with_columns(name, part, [1])


@forgery("whitening", "rank G <= m", cases=["real", "complex"])
def dropped_direction_of_wide_vectors(name):
    return with_columns(name, "real", [0] * 8 + [1])


@forgery("whitening", "rank G <= m")
def rank_zero_for_one_vector():
    return put(with_columns("zero", "real", [1]), "problem.weights", "1 0 0")


@honest(cases=["real", "complex", "zero"])
def wide_vectors(name):
    return with_columns(name, "real", [0] * 9)


def graph(rows, weights=None):
    """Sparse vectors in 5 columns, with a whitening of rank 2 that holds of the first three columns."""
    document, n = thinning_in_no_rounds(), len(rows)
    document["problem"].update(real=rows, denominators="1 1 1 1 1", weights=weights or joined([1] * n))
    document["problem"]["weight_denominator"], document["source"]["coordinates"] = "1", []
    document["whitening"]["matrix"] = {"exponent": -3, "real": "3 -3 0 0 0 2 2 -4 0 0", "imag": None}
    document["whitening"]["error"] = "0.5"
    document["claims"].update(kept=n, epsilon=["0", "2"])
    return sparse(document | {"signs": [0] * n, "weights": [1] * n})


TRIANGLE = ["1 -1 0 0 0", "0 1 -1 0 0", "1 0 -1 0 0"]


@honest(cases=["0 0 0 1 -1", "0 0 1 -1 0", "0 0 0 0 0"])
def edge_of_no_weight(row):
    return graph([*TRIANGLE, row], "1 1 1 0")


@honest()
def edge_of_no_length():
    document = graph([*TRIANGLE, "0 0 0 0 0"])
    return put(document, "problem.columns", "0 1 1 2 0 2 3 4")


@honest()
def edges_of_three_entries():
    document = graph([*TRIANGLE[:2], "1 0 -1 0 0", "0 0 0 0 0"], "1 1 1 0")
    entries = packed([1, -1, 0, 1, -1, 0, 1, -1, 0, 0, 0, 0], [4, 3])
    return put(put(document, "problem.real", entries), "problem.columns", "0 1 3 1 2 3 0 2 4 0 1 2")


@forgery("whitening", "span 3 dimensions", cases=["0 0 0 1 -1", "0 0 0 -2 2", "0 0 0 1 1", "0 0 0 1 0"])
def dropped_edge(row):
    return graph([row, *TRIANGLE])


@forgery("whitening", "span 3 dimensions", cases=["1 0 1 0 0", "1 0 -2 0 0", "2 0 -1 0 0"])
def cycle_that_does_not_close(row):
    """Its columns are those of a triangle, but its entries are not an edge's."""
    return put(graph([*TRIANGLE, row], "64 64 64 1"), "problem.weight_denominator", "64")
