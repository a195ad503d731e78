"""Certificates that break one requirement of the rule `floor`."""

from fractions import Fraction
from itertools import product

from tests.checker.forge import SLACK, get, joined, put, sample, shift, written
from tests.checker.forgeries.answers import every_vector_shared
from tests.checker.forgeries.constraints import cluster_wholly_shared, constrained, dealt
from tests.checker.forgeries.registry import forgery, honest
from tests.checker.reference import hermitian, integers, mp, number, pairings, spectrum, trace

SPLITS = {
    "real": lambda: sample("real"),
    "complex": lambda: sample("complex"),
    "shared": lambda: dealt("shared", "-1 0 1 1 0", together="0 1 2 2 4"),
    "shared-cluster": cluster_wholly_shared,
    "heavy": lambda: sample("clustered"),
    "complex-clusters": lambda: dealt("unequal", "0 0 1 1 1 1 1", together="0 0 2 3 2 3 3", shares=None),
}
CASES = [(name, exponent) for name in SPLITS for exponent in (26, 70)]
"""y is within 1 of the most that J allows. Floats can tell that apart where S is 2^26 times small integers."""


def with_floor(document, exponent=26, real="7 2 5", imag="3"):
    """A floor for this S, whose y is the better of two guesses, raised evenly as far as it can be."""
    stored = {"exponent": exponent, "real": real, "imag": document["problem"]["imag"] and imag}
    density = hermitian(stored, 2)
    matrix = pairings(document, density)
    signings = map(mp.matrix, product((1, -1), repeat=matrix.rows))
    best = min(signings, key=lambda signs: (signs.T * matrix * signs)[0])
    guesses = [[int(sign * row) for sign, row in zip(best, matrix * best, strict=True)], [0] * matrix.rows]
    raised = [[y + int(mp.ceil(spectrum(matrix - mp.diag(guess))[0] - 1.001)) for y in guess] for guess in guesses]
    diagonal = max(raised, key=sum)
    bound = mp.sqrt(max(sum(diagonal), 0) / trace(density)) / (1 + number(document["whitening"]["error"]))
    floor = {"bound": written(bound, -SLACK) if bound else "0", "density": stored, "diagonal": joined(diagonal)}
    return document | {"version": 2, "floor": floor}


def with_diagonal(document, change):
    return put(document, "floor.diagonal", joined(change(integers(get(document, "floor.diagonal")))))


@honest(cases=CASES)
def highest_floor(name, exponent):
    document = with_floor(SPLITS[name](), exponent)
    assert Fraction(document["floor"]["bound"]) > 0.01
    return document


@honest()
def floor_for_halves_that_are_stated():
    return constrained(highest_floor("real", 26), shares=["1/2", "0.5"])


@forgery("floor", "Tr S <= sum y", cases=CASES)
def floor_overstated(name, exponent):
    return shift(highest_floor(name, exponent), "floor.bound", SLACK * 3 / 2)


@forgery("floor", "J - diag(y) > 0", cases=CASES)
def diagonal_overstated(name, exponent):
    return with_diagonal(highest_floor(name, exponent), lambda diagonal: [y + 2 for y in diagonal])


@forgery("floor", "J - diag(y) > 0")
def diagonal_in_another_order():
    return with_diagonal(highest_floor("heavy", 26), reversed)


@forgery("floor", "J - diag(y) > 0")
def floor_of_the_conjugate_density():
    return put(with_floor(sample("complex"), imag="-3"), "floor.density.imag", "3")


@forgery("floor", "Tr S <= sum y")
def negative_sum_under_a_floor_of_zero():
    return put(with_diagonal(highest_floor("real", 26), lambda diagonal: [-1] * len(diagonal)), "floor.bound", "0")


@forgery("floor", "S > 0", cases=[("heavy", "1000 0 -1"), ("complex", "9 0 1")])
def indefinite_density(name, real):
    return with_floor(sample(name), real=real, imag="4")


@forgery("floor", "one entry for each", cases=[("real", -1), ("real", 1), ("shared", 1), ("heavy", 3)], alone=False)
def diagonal_of_another_length(name, more):
    return with_diagonal(highest_floor(name, 26), lambda diagonal: (diagonal + [-1] * 3)[: len(diagonal) + more])


@forgery("floor", "one entry for each", alone=False)
def floor_under_nothing():
    return every_vector_shared() | {"version": 2, "floor": highest_floor("real", 26)["floor"] | {"diagonal": ""}}


@honest()
def floor_under_one_cluster():
    return with_floor(dealt("three", "0 0 0 0 0", together="0 0 0 0 0"))
