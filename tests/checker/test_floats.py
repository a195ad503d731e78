"""Each operation on float balls contains the exact result for every member of its inputs, or is undecided."""

import operator
import random
from array import array
from contextlib import suppress
from fractions import Fraction
from itertools import chain, product
from unittest import mock

import numpy as np
import pytest
from flint import fmpq, fmpq_mat

from proofs_check.arithmetic import float_balls, load_backend
from proofs_check.arithmetic.float_balls import Balls, Matrix, in_range
from proofs_check.certificate import Dyadic
from proofs_check.failures import Undecided
from proofs_check.limits import Limits
from proofs_check.problem import Problem
from tests.checker.exact import contains, encloses, gram, identity, integer_matrix, sparse_vectors, vector

ON = load_backend("float", 0)
SEEDS = range(2)
WIDTHS = (0, 2.0**-45, 0.3)
EDGES = [0, 1, -1, 2**31, 2**53 + 1, 3037000500, 2**62, 2**63 - 1, -(2**63), 2**63, 2**64 + 1, -(10**40) - 1]
exact = np.frompyfunc(Fraction, 1, 1)


def drawn(generator, *shape, scale=0):
    """Floats with every bit in use, and sizes around 2^scale."""
    draws = [generator.uniform(-1, 1) * 2.0 ** generator.randint(-4, 4) for _ in range(int(np.prod(shape)))]
    return np.ldexp(np.reshape(draws, shape), scale)


def members(generator, found):
    """Two opposite points on the boundary. For a matrix the offset is orthogonal, and so long in every direction."""
    if isinstance(found, Matrix):
        offset = np.eye(*found.middle.shape, dtype=int).astype(object) * Fraction(found.radius)
    else:
        offset = exact(found.radius) * np.reshape(generator.choices([1, -1], k=found.middle.size), found.middle.shape)
    return exact(found.middle) + offset, exact(found.middle) - offset


def holds(found, values):
    if isinstance(found, Matrix):
        return found.middle.shape == values.shape and encloses(ON, found, values)
    inside = abs(exact(found.middle) - values) <= exact(found.radius)
    return np.shape(found.middle) == np.shape(values) and np.all(inside)


def wide(kind, middle, width):
    return kind(middle, width * (np.abs(middle) if kind is Balls else np.abs(middle).max()))


def whitened(sources, transform, exponent=0, columns=None, pack=list):
    """The rows, and their exact values. `sources` and `transform` list a real part, and then any imaginary one."""
    n, d, flat = len(sources[0]), transform[0].shape[1], [part.ravel().tolist() for part in transform]
    problem = Problem(n, [pack(part.ravel().tolist()) for part in sources], [1] * d, [1] * n, 1, "", columns)
    rows = ON.rows(problem, Dyadic(exponent, flat[0], flat[1] if flat[1:] else None), Limits())
    real, *imag = transform
    factor = np.block([[real, -imag[0]], [imag[0], real]]) if imag else real
    return rows, np.array([problem.row(i) for i in range(n)], dtype=object) @ factor.T * Fraction(2) ** exponent


def graph(generator, edges, vertices, size=9, entries=2):
    """Its last vertex has no edge."""
    columns = [sorted(generator.sample(range(vertices - 1), entries)) for _ in range(edges)]
    sources, transform = integer_matrix(generator, edges, entries, size), integer_matrix(generator, 4, vertices, 2**60)
    return whitened([sources], [transform], -60, array("b", chain(*columns)), lambda values: array("q", values))


def rows_hold(rows, values):
    misses = ((exact(rows.middle) - values) ** 2).sum(axis=1)
    return rows.middle.shape == values.shape and all(misses <= exact(rows.radii) ** 2)


@pytest.mark.parametrize("seed", SEEDS)
@ON.working()
def test_balls(seed):
    generator = random.Random(seed)
    for width, scale, other in [*product(WIDTHS, (0, -1060, -520, 110), (0, 110)), (0, 230, -5), (0, -80, -200)]:
        x, y = (wide(Balls, drawn(generator, 5, scale=power), width if power < 100 else 0) for power in (scale, other))
        near = Balls(x.middle * (1 + 2.0**-50), x.radius)
        for a, b, c in product(*(members(generator, found) for found in (x, y, near))):
            for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
                assert holds(operation(x, y), operation(a, b)) and holds(operation(x, 3), operation(a, 3))
            assert holds(x - near, a - c) and holds(abs(x), abs(a)) and holds(x.sum(), a.sum())
            assert holds(x[ON.integers([4, 0])], a[[4, 0]]) and contains(ON, x, a.max())
            assert holds(x.totals(ON.integers([2, 0, 2, 2, 0]), 4), np.array([a[1] + a[4], 0, a[[0, 2, 3]].sum(), 0]))


@pytest.mark.parametrize("seed", SEEDS)
@ON.working()
def test_roots(seed):
    generator = random.Random(seed)
    for scale, width in product((-1070, -300, 0, 190), (*WIDTHS, 1, 5)):
        squares = wide(Balls, np.append(drawn(generator, 6, scale=scale), [0.0, -0.0]), width)
        roots = ON.sqrt(squares)
        lower, upper = (exact(roots.middle) + sign * exact(roots.radius) for sign in (-1, 1))
        for value in (exact(squares.middle) + sign * exact(squares.radius) for sign in (-1, 1)):
            assert all((value < 0) | ((np.maximum(lower, 0) ** 2 <= value) & (value <= upper**2) & (upper > 0)))
        assert all((lower <= 0) | (exact(squares.size) > exact(squares.radius)))


@ON.working()
def test_numbers_round_on_the_way_in():
    for value in (*EDGES, 2**250 + 1, Fraction(1, 3), Fraction(10**400 + 1, 3 * 10**400), Fraction(-1, 2**1070 * 3)):
        assert contains(ON, ON.ball(value), value)
    for values in (EDGES, EDGES[:9], array("q", EDGES[:9])):
        assert holds(ON.balls(ON.integers(values)), np.array(list(values), dtype=object))
    assert all(contains(ON, load_backend("float", 0).zero_to_one, end) for end in (0, 1))


@ON.working()
def test_long_sums():
    """Summed in order, every small term is lost or doubled."""
    values, count = np.array([1.0, *[2.0**-53] * 20_000, -1.0]), 20_002
    total, bins = np.array([Fraction(20_000, 2**53)]), ON.integers([0] * count)
    assert holds(Balls(values).totals(bins, 1), total) and holds(Balls(values).sum(), total[0])
    ones, column = Matrix(np.ones((count, 1))), Matrix(values[:, None])
    assert holds(ones.transpose() * column, total[None]) and holds(ON.inner(ones, column), total[0])
    rows = ON.rows(Problem(count, [array("b", [1] * count)], [1], [1] * count, 1), Dyadic(0, [1], None), Limits())
    assert holds(rows.combine(Balls(values), rows), total[None]) and rows.crowding >= count
    assert holds(rows.probe(Matrix(np.eye(1) * 3)).sum(), 3 * count)


def test_integers_are_exact():
    for a, b in product(EDGES, repeat=2):
        x, y = ON.integers([a, a, 0]), ON.integers([b, -1, b])
        for operation in (operator.add, operator.sub, operator.mul):
            assert operation(x, y).tolist() == [operation(a, b), operation(a, -1), operation(0, b)]
            assert operation(x, b).tolist() == [operation(a, b), operation(a, b), operation(0, b)]
            assert operation(ON.integers([]), b).tolist() == []
        assert abs(x).tolist() == [abs(a), abs(a), 0] and x.sum() == 2 * a and len(x) == 3
        assert x.above(b).tolist() == [index for index, value in enumerate([a, a, 0]) if value > b]
        x[ON.integers([1])] = y[ON.integers([2])]
        assert x.tolist() == [a, b, 0] and (x * x).sum() == a * a + b * b and type(x.sum()) is int
    assert (ON.integers([2**31]) * 2**31).values.dtype == np.int64 and ON.integers([2**62] * 2).sum() == 2**63


@pytest.mark.parametrize("seed", SEEDS)
@ON.working()
def test_matrices(seed):
    generator = random.Random(seed)
    for width, scale in product(WIDTHS, (0, -1060, -520, 90)):
        x, y = (wide(Matrix, drawn(generator, 3, 4, scale=power), width) for power in (scale, abs(scale) % 100))
        factor, entries = wide(Balls, drawn(generator), width), wide(Balls, x.middle.ravel(), width)
        square, near = x * y.transpose(), Matrix(x.middle * (1 + 2.0**-50))
        for a, b in product(members(generator, x), members(generator, y)):
            assert holds(x + y, a + b) and holds(x - y, a - b) and holds(x - near, a - exact(near.middle))
            assert holds(square, a @ b.T) and holds(square.trace(), np.trace(a @ b.T)) and holds(x * 3, a * 3)
            assert all(holds(x * factor, a * c) for c in members(generator, factor))
            assert holds(ON.inner(x, y), (a * b).sum()) and ON.norm(x) >= np.linalg.norm(a.astype(float), 2)
            joined = np.block([[a, b], [b, -a]])
            assert holds(ON.blocks(x, y, x * -1), joined) and holds(ON.midpoint(x), exact(x.middle))
        assert all(holds(ON.matrix(entries, 4), a.reshape(3, 4)) for a in members(generator, entries))


def inverted(matrix):
    found = fmpq_mat([[fmpq(*entry.as_integer_ratio()) for entry in row] for row in matrix]).inv()
    return np.array([[Fraction(int(entry.p), int(entry.q)) for entry in row] for row in found.tolist()])


@pytest.mark.parametrize("seed", SEEDS)
@ON.working()
def test_positivity_and_inverses_near_a_singular_matrix(seed):
    generator = random.Random(seed)
    for size, power, sign in product((2, 5), (1, 6, 11, 13, 14, 15, 16, 17, 30), (1, 0, -1)):
        singular = gram(generator, size, size - 1, False)
        least = Fraction(sign, 10**power)
        matrix = singular * Fraction(1, int(np.trace(singular))) + identity(size) * least
        found = ON.matrix(vector(ON, matrix.ravel()), size)
        if (value := ON.doubt(found)) is None:
            assert sign > 0 and holds(ON.inverse(found), inverted(matrix))
        else:
            assert (power > 11 or sign <= 0) and ON.ends(value)[1] > least - abs(least) / 1000
            assert power > 11 or sign == 0 or ON.ends(value)[1] < 0
            with pytest.raises(Undecided):
                ON.inverse(found)


@pytest.mark.parametrize("size", [1, 4, 33])
@ON.working()
def test_inverses_of_wide_matrices(size):
    generator = random.Random(size)
    middle = (gram(generator, size, size - 1, False) + identity(size) * 64).astype(float)
    assert all(holds(ON.inverse(Matrix(middle, 0.5)), inverted(middle + np.eye(size) * end)) for end in (0.5, -0.5))
    assert ON.doubt(Matrix(middle, 64.0)) is not None


@pytest.mark.parametrize("proposal", [np.eye(2), np.zeros((2, 2)), np.full((2, 2), np.nan), np.eye(2) * 1e-300])
@ON.working()
def test_lapack_only_proposes(proposal):
    lies = {"cholesky": lambda _: proposal, "eigh": lambda _: (None, proposal)}
    with mock.patch.multiple(np.linalg, **lies):
        for diagonal in ([1.0, 0.0], [1.0, -1.0], [5.0, 5.0]):
            with pytest.raises(Undecided):
                ON.working()(ON.inverse)(Matrix(np.diag(diagonal)))
            with suppress(Undecided):
                assert ON.ends(ON.doubt(Matrix(np.diag(diagonal))))[1] > 0


@pytest.mark.parametrize("seed", SEEDS)
@ON.working()
def test_whitening(seed):
    generator = random.Random(seed)
    packs = {2**7 - 1: "b", 2**24: "f", 2**53: "d", 2**54: "q", 2**63 - 1: "q"}
    for parts, size, bits in product((1, 2), (*packs, 2**64, 2**900), (3, 53, 70)):
        sources, transform = (
            [integer_matrix(generator, *shape) for _ in range(parts)] for shape in ((5, 3, size), (2, 3, 2**bits))
        )
        sources[0][0] = 0
        pack = (lambda values, size=size: array(packs[size], values)) if size in packs else tuple
        assert rows_hold(*whitened(sources, transform, -bits - size.bit_length(), None, pack))
    sources, transform = integer_matrix(generator, 4, 3), integer_matrix(generator, 3, 3)
    assert all(rows_hold(*whitened([sources], [transform], exponent)) for exponent in (100, -1070, -(2**14)))
    assert rows_hold(*graph(generator, 1030, 5)) and rows_hold(*graph(generator, 4, 99, 2**62, 7))


@pytest.mark.parametrize("seed", SEEDS)
@ON.working()
def test_whitening_that_cancels(seed):
    """The columns nearly agree, and T takes their differences."""
    generator = random.Random(seed)
    for bits, d, code in product((20, 50, 53, 62), (2, 7, 64), ("q", None)):
        pack = (lambda values: array("q", values)) if code else list
        sources = integer_matrix(generator, 3, d) + generator.randint(2 ** (bits - 1), 2**bits)
        sources[0] = 2**bits + 1 - np.arange(d) % 2
        transform = integer_matrix(generator, 2, d, 2**bits)
        transform[0] = [(2**bits - 1) * (1 if j < d // 2 else -1) for j in range(d)]
        transform[:, -1] -= transform.sum(axis=1)
        assert rows_hold(*whitened([sources], [transform], -bits, None, pack))
    assert rows_hold(*whitened([np.array([[2**63 + 1, -(2**63)]], dtype=object)], [np.array([[1, 1]])], 0, None, tuple))


@pytest.mark.parametrize("kind", ["real", "complex", "sparse", "long entries"])
@ON.working()
def test_rows(kind):
    generator, parts = random.Random(kind), 1 + (kind == "complex")
    if kind in ("real", "complex"):
        shapes = ((18, 5, 2**70), (4 // parts, 5, 2**40))
        rows, values = whitened(*([integer_matrix(generator, *s) for _ in range(parts)] for s in shapes), -110)
    else:
        rows, values = graph(generator, 18, 5, 9 if kind == "sparse" else 2**30)
    for chosen, width in [([], 0), ([3], 0.3), ([7] * 17, 0.3), ([*range(1, 18)], 0), ([*range(18)], 0.3)]:
        some, held = rows.select(ON.integers(chosen), False), values[chosen]
        factors, matrix = wide(Balls, drawn(generator, len(chosen)), width), wide(Matrix, drawn(generator, 4, 4), width)
        moved = some.times(matrix)
        assert bool(some.shortcut) == (kind == "sparse" and len(chosen) > 16)
        for sign, a in zip((1, -1), members(generator, matrix), strict=True):
            c, far = exact(factors.middle) + sign * exact(factors.radius), held @ a
            assert holds(some.combine(factors, some), held.T * c @ held) and rows_hold(moved, far)
            assert holds(some.combine(factors, moved), held.T * c @ far)
            assert holds(some.probe(matrix), (far * held).sum(axis=1))
        assert holds(moved.probe(None), (far * far).sum(axis=1)) and holds(some.pairings(moved), (held @ far.T).ravel())


@ON.working()
def test_thresholds():
    values = Balls(np.array([1.0, 2.5, -4.0, 2.0 + 2.0**-40]), 2.0**-45)
    assert ON.exceeding(values, Fraction(2)).tolist() == [1, 3]
    assert ON.exceeding(values, Fraction(5, 2) + Fraction(1, 2**40)).tolist() == []
    for bound in (Fraction(1), 1 + Fraction(1, 2**45), -4 - Fraction(1, 2**45)):
        with pytest.raises(Undecided):
            ON.exceeding(values, bound)


def one_row(entry, factor, exponent):
    return ON.rows(Problem(1, [[entry]], [1], [1], 1), Dyadic(exponent, [factor], None), Limits())


BEYOND = {
    "large": lambda: ON.ball(2**252),
    "too large for a float": lambda: ON.ball(Fraction(10**400, 3)),
    "large integers": lambda: ON.balls(ON.integers([1, 10**400])),
    "wide": lambda: Balls(np.zeros(2), np.array([0, 2.0**200])),
    "the largest float": lambda: Matrix(np.full((2, 2), np.finfo(float).max)),
    "not a number": lambda: Balls(np.array([1, np.nan])),
    "not a matrix": lambda: Matrix(np.array([[1, np.nan]])),
    "product": lambda: ON.ball(2**200) * 2**200,
    "zero divisor": lambda: ON.ball(1) / 0,
    "wide divisor": lambda: ON.ball(1) / Balls(np.array([1.0, 9.0]), 1.0),
    "tiny divisor": lambda: ON.ball(0) / Fraction(1, 2**290),
    "long array": lambda: in_range(np.float64(1), np.broadcast_to(0.0, 2**30 + 1)),
    "long entry": lambda: one_row(10**400, 1, -1400),
    "long factor": lambda: one_row(1, 10**400, -1400),
    "large terms that cancel": lambda: whitened([np.array([[1, -1]])], [np.array([[1, 1]])], 201),
    "large rows": lambda: one_row(1, 1, 100).times(Matrix(np.eye(1) * 2.0**200)),
    **{f"exponent {power}": lambda power=power: one_row(1, 1, power) for power in (300, 1100, 2**31 - 1, 10**17)},
}


@pytest.mark.parametrize("name", BEYOND)
def test_what_is_out_of_range_is_undecided(name):
    with pytest.raises(Undecided), ON.working():
        BEYOND[name]()


def test_long_vectors_are_undecided():
    with mock.patch.object(float_balls, "LONGEST", 50), pytest.raises(Undecided):
        whitened([np.ones((1, 51), dtype=int)], [np.ones((1, 51), dtype=int)])


def test_the_range_includes_its_ends():
    assert in_range(np.float64(2**200), np.broadcast_to(0.0, 2**30)) == 2**200


@pytest.mark.parametrize("seed", SEEDS)
@ON.working()
def test_gram(seed):
    generator = random.Random(seed)
    for width, (size, scale) in product(WIDTHS, [(9, 0), (2**70, -140), (2**70, -1060)]):
        terms, vectors = sparse_vectors(ON, generator, 9, 4, size)
        factors, block = (
            wide(Balls, drawn(generator, 9, scale=scale), width),
            wide(Matrix, drawn(generator, 4, 2), width),
        )
        found = ON.gram(terms, factors, 4) * block
        for c, x in product(members(generator, factors), members(generator, block)):
            assert holds(found, vectors.T * c @ vectors @ x)


@ON.working()
def test_quotients_and_totals_of_integers():
    for value, divisor in product([*EDGES, 10**400], [1, 3, 2**53 - 1, 2**53 + 1, 10**390]):
        if abs(value) < divisor * 2**200:
            assert holds(ON.balls(ON.integers([value]), divisor), np.array([Fraction(value, divisor)]))
        assert ON.integers([value, 1, value]).totals(ON.integers([1, 0, 1]), 3).tolist() == [1, 2 * value, 0]
    assert holds(ON.numbers([Fraction(1, 3), 0.1, 2**63 - 1]), exact([Fraction(1, 3), 0.1, 2**63 - 1]))


@ON.working()
def test_a_gram_matrix_beyond_the_range_is_undecided():
    terms = [tuple(map(ON.integers, ([0], [0], [2**101])))]
    with pytest.raises(Undecided):
        ON.gram(terms, Balls(np.ones(1)), 1)
