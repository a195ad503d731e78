"""Each primitive of each back end contains the exact result, at random precisions."""

import operator
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy

from proofs_check.arithmetic import load_backend
from proofs_check.failures import Undecided
from tests.checker.exact import (
    PRECISE,
    balls,
    contains,
    contains_each,
    encloses,
    fraction,
    gram,
    identity,
    integer_matrix,
    rows_of,
    vector,
)


@pytest.fixture(params=[(backend, seed) for backend in PRECISE for seed in range(10)], ids=str)
def trial(request):
    backend, seed = request.param
    generator = random.Random(seed)
    arithmetic = load_backend(backend, generator.randint(2 + 2**seed // 2, 2 + 2**seed))
    with arithmetic.working():
        yield arithmetic, generator


def fractions(generator, rows, columns):
    return np.array([[fraction(generator) for _ in range(columns)] for _ in range(rows)])


def holds_or_undecided(test, *arguments):
    try:
        return test(*arguments)
    except Undecided:
        return True


def test_scalars(trial):
    arithmetic, generator = trial
    assert contains(arithmetic, arithmetic.zero_to_one, 0) and contains(arithmetic, arithmetic.zero_to_one, 1)
    for _ in range(30):
        a, b, whole = fraction(generator), fraction(generator), generator.randint(1, 10**50)
        x, y = arithmetic.ball(a), arithmetic.ball(b)
        assert contains(arithmetic, x, a) and contains(arithmetic, x * -1, -a) and contains(arithmetic, abs(x), abs(a))
        for operation in (operator.add, operator.sub, operator.mul):
            assert contains(arithmetic, operation(x, y), operation(a, b))
            assert contains(arithmetic, operation(x, whole), operation(a, whole))
        assert holds_or_undecided(contains, arithmetic, x / y, a / b) and contains(arithmetic, x / whole, a / whole)
        assert contains(arithmetic, arithmetic.sqrt(arithmetic.ball(a * a)), abs(a))
        assert a > b or not arithmetic.ends(x - y)[0] > 0
        assert not arithmetic.ends(x - arithmetic.ball(a))[0] > 0


def test_root_of_a_negative_number_has_no_ends(trial):
    arithmetic, _ = trial
    with pytest.raises(Undecided):
        arithmetic.ends(arithmetic.sqrt(arithmetic.zero_to_one * 2 - 1))


def test_matrices(trial):
    arithmetic, generator = trial
    a, b, scale = fractions(generator, 3, 4), fractions(generator, 3, 4), fraction(generator)
    x, y, whole = balls(arithmetic, a), balls(arithmetic, b), integer_matrix(generator, 2, 2, 10**40)
    product = x * y.transpose()
    pairs = [
        (x + y, a + b),
        (x - y, a - b),
        (x * 3, a * 3),
        (x * arithmetic.ball(scale), a * scale),
        (product, a @ b.T),
    ]
    assert all(encloses(arithmetic, *pair) for pair in [*pairs, (balls(arithmetic, whole), whole)])
    assert contains(arithmetic, product.trace(), np.trace(a @ b.T))
    assert contains(arithmetic, arithmetic.inner(x, y), (a * b).sum())
    assert arithmetic.norm(x) >= np.linalg.norm(a.astype(float), 2) * (1 - 1e-15)
    square = a @ b.T
    assert encloses(
        arithmetic,
        arithmetic.blocks(product, product * 2, product * 3),
        np.block([[square, 2 * square], [2 * square, 3 * square]]),
    )
    centre = arithmetic.midpoint(product)
    assert all(arithmetic.ends(entry) == (0, 0) for row in (centre - centre).tolist() for entry in row)


@pytest.mark.parametrize("shift", [1, Fraction(1, 10**30), Fraction(-1, 10**30), 0])
def test_inverse(trial, shift):
    arithmetic, generator = trial
    size = generator.randint(1, 5)
    matrix = (gram(generator, size, size - 1, False) + identity(size) * shift) * Fraction(1, 3)
    try:
        found = arithmetic.inverse(balls(arithmetic, matrix))
        ends = [arithmetic.ends(entry) for row in found.tolist() for entry in row]
    except Undecided:
        assert not shift or arithmetic.ends(arithmetic.ball(Fraction(1, 3)))[1] - Fraction(1, 3) > 1e-70
    else:
        exact = [Fraction(entry.p, entry.q) for entry in sympy.Matrix(matrix).inv()]
        assert all(lower <= entry <= upper for (lower, upper), entry in zip(ends, exact, strict=True))


@pytest.mark.parametrize(("count", "width"), [(3, 3), (40, 3), (5, 9)])
def test_rows(trial, count, width):
    arithmetic, generator = trial
    transform = integer_matrix(generator, width, width + 1, 10 ** generator.choice([1, 20]))
    sources = integer_matrix(generator, count, width + 1, 10 ** generator.choice([1, 40]))
    sources[0] = 0
    exact, rows = sources @ transform.T * Fraction(1, 8), rows_of(arithmetic, sources, transform, -3)
    coefficients, probe = fractions(generator, 1, count)[0], fractions(generator, width, width)
    for chosen in ([], [0], [1, 2], list(range(1, count)), list(range(count))):
        some, held, factors = rows.select(arithmetic.integers(chosen), False), exact[chosen], coefficients[chosen]
        assert encloses(arithmetic, some.combine(vector(arithmetic, factors), some), held.T * factors @ held)
        moved = some.times(balls(arithmetic, probe))
        assert encloses(arithmetic, moved.combine(vector(arithmetic, factors), some), (held @ probe).T * factors @ held)
        assert contains_each(arithmetic, some.probe(balls(arithmetic, probe)), (held @ probe * held).sum(axis=1))
        assert contains_each(arithmetic, some.probe(None), (held * held).sum(axis=1))


@pytest.mark.parametrize("count", [1, 9])
def test_rows_carry_the_width_of_their_arguments(trial, count):
    arithmetic, _ = trial
    rows = rows_of(arithmetic, np.array([[3, 1]] * count), np.eye(2, dtype=int))
    wide, square = (vector(arithmetic, [1] * length) * arithmetic.zero_to_one for length in (count, 4))
    for end in (0, 1):
        assert encloses(arithmetic, rows.combine(wide, rows), np.array([[9, 3], [3, 1]], dtype=object) * count * end)
        assert contains(arithmetic, rows.probe(arithmetic.matrix(square, 2)), 16 * end)


def test_exact_products_and_rank(trial):
    arithmetic, generator = trial
    rank = generator.randint(1, 4)
    left, right = integer_matrix(generator, 6, rank, 10**30), integer_matrix(generator, 5, rank, 10**30)
    product = left @ right.T
    assert arithmetic.products(left.tolist(), right.tolist()) == product.tolist()
    assert arithmetic.rank(product.tolist()) == rank
    product[0, 0] += 1
    assert arithmetic.rank(product.tolist()) == rank + 1
    assert arithmetic.rank([[0, 0], [0, 0]]) == 0 and arithmetic.rank([[0, 2**61 - 1], [0, 0], [1, 0]]) == 2
