"""Sparse matrices, and the quick sums over rows, contain the exact results in Arb and mpmath."""

import random
from array import array
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from proofs_check.arithmetic import load_backend
from proofs_check.arithmetic.arb_rows import RoundedRows, rounded
from proofs_check.arithmetic.lists import FactoredRows, Vector
from proofs_check.failures import Undecided
from tests.checker.exact import (
    ARITHMETICS,
    PRECISE,
    balls,
    contains_each,
    encloses,
    fraction,
    integer_matrix,
    rows_of,
    sparse_vectors,
    vector,
)


def fractions(generator, *shape):
    return np.reshape([fraction(generator) for _ in range(np.prod(shape))], shape)


@pytest.mark.parametrize("backend", PRECISE)
@pytest.mark.parametrize("precision", [3, 20, 70, 300])
def test_gram(backend, precision):
    on, generator = load_backend(backend, precision), random.Random(precision)
    terms, vectors = sparse_vectors(on, generator, 7, 5, 10**20)
    coefficients, block = fractions(generator, 7), fractions(generator, 5, 2)
    with on.working():
        found = on.gram(terms, on.numbers(coefficients), 5) * balls(on, block)
        assert encloses(on, found, vectors.T * coefficients @ vectors @ block)


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_numbers_quotients_and_totals(backend):
    on = load_backend(backend, 30)
    with on.working():
        for values in (
            array("f", [0.1, 0, 1e-45]),
            array("d", [0.1, 5e-324]),
            array("q", [2**63 - 1]),
            [Fraction(1, 3)],
        ):
            assert contains_each(on, on.numbers(values), map(Fraction, values))
        for values, divisor in [([1, -(2**53)], 3), ([2**53 + 1], 7), ([5], 2**53 + 1), ([1, -(10**400)], 7 * 10**399)]:
            assert contains_each(on, on.balls(on.integers(values), divisor), [Fraction(v, divisor) for v in values])
    for size in (5, 2**62, 2**70):
        whole = on.integers([size, -3, size, 1])
        assert whole.totals(on.integers([2, 0, 2, 0]), 4).tolist() == [-2, 0, 2 * size, 0]
        assert (whole * -1).size == size and (whole * 0).size == 1


def holds_for_rows(on, generator, sources, transform, kind):
    width, count = len(transform), len(sources)
    exact, rows = sources @ transform.T * Fraction(1, 8), rows_of(on, sources, transform, -3)
    coefficients, probe = fractions(generator, count), fractions(generator, width, width)
    assert rows.select(on.integers(range(count)), True).shortcut is None
    for chosen in (list(range(count)), [0, 0, *range(count - 1, 2, -1)]):
        some, held, factors = rows.select(on.integers(chosen), False), exact[chosen], coefficients[chosen]
        assert isinstance(some.shortcut, kind)
        assert encloses(on, some.combine(vector(on, factors), some), held.T * factors @ held)
        assert contains_each(on, some.probe(balls(on, probe)), (held @ probe * held).sum(axis=1))
        moved = some.times(balls(on, probe))
        assert encloses(on, some.combine(vector(on, factors), moved), held.T * factors @ held @ probe)


@pytest.mark.parametrize(("precision", "count"), [(64, 11), (128, 35), (300, 11)])
def test_rounded_rows(precision, count):
    on, generator = load_backend("arb", precision), random.Random(precision)
    sources = integer_matrix(generator, count, 9, 10**30)
    sources[0], sources[1] = 0, sources[1] // 10**25
    with on.working():
        holds_for_rows(on, generator, sources, integer_matrix(generator, 8, 9, 10**20), RoundedRows)


@pytest.mark.parametrize("backend", PRECISE)
def test_factored_rows(backend):
    on, generator, sources = load_backend(backend, 40), random.Random(0), np.zeros((11, 9), dtype=object)
    for row in sources[1:]:
        row[generator.sample(range(9), 2)] = integer_matrix(generator, 1, 2, 10**20)[0]
    with on.working():
        holds_for_rows(on, generator, sources, integer_matrix(generator, 8, 9, 10**20), FactoredRows)


@pytest.mark.parametrize("radius", [0, 0.25])
def test_rounded_rows_hold_where_every_error_is_at_its_worst(radius):
    """Every number but the first has the largest size, is cut by almost a whole unit, and is at the end of its ball."""
    on, almost, top = load_backend("arb", 128), 1 - Fraction(1, 2**80), Fraction(radius)
    exact = np.array([1, *[almost] * 7]) + top
    with on.working():
        row, wide = ([arb(on.ball(value - top), radius) for value in exact] * times for times in (1, 8))
        rows = RoundedRows(lambda _: rounded(row), range(64))
        assert encloses(on, rows.combine(Vector(wide)), np.outer(exact, exact) * exact.sum() * 8)
        assert contains_each(on, rows.probe(on.matrix(Vector(wide), 8)), [exact.sum() * (exact @ exact)] * 2)
        assert radius or on.ends(arb(rows.combine(Vector(wide))[1, 1].rad()))[1] < 200 * 2.0**-60


def test_rounding_needs_finite_balls():
    with load_backend("arb", 128).working(), pytest.raises(Undecided):
        rounded([arb(1), arb(1) / 0])
