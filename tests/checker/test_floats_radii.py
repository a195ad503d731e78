"""Each radius is the formula that docs/floats.md proves, worked out here in fractions.

No random input comes near the worst case, so a lost term would pass the containment tests. Here it cannot: a radius
must match to 2^-38, of a formula that has 2^-21 to spare, and each term is far more than that share in some case.
"""

import math
import random
from collections import namedtuple
from fractions import Fraction
from functools import partial
from itertools import product
from unittest import mock

import numpy as np
import pytest

from proofs_check.arithmetic import float_rows, load_backend
from proofs_check.arithmetic.float_balls import Balls, Matrix
from proofs_check.arithmetic.float_rows import Rows
from tests.checker.exact import gram, identity, integer_matrix
from tests.checker.test_floats import ON, drawn, exact, graph, whitened

U, HAIR = Fraction(1, 2**52), Fraction(1, 2**38)
WIDTHS = [(0, 0), (0.4, 0), (0, 0.3), (0.2, 0.7)]
Model = namedtuple("Model", "middle size radius")


def up(value):
    return value * (1 + Fraction(1, 2**20)) + Fraction(1, 2**300)


@partial(np.frompyfunc, nin=1, nout=1)
def root(value):
    return Fraction(math.isqrt(int(value * 4**500)), 2**500)


def frobenius(middle):
    return root((middle * middle).sum())


def magnitude(middle):
    return up(min(frobenius(middle), root(max(abs(middle).sum(axis=0)) * max(abs(middle).sum(axis=1)))))


def ball(middle, radius=0):
    return Model(middle, abs(middle), up(radius + U * abs(middle)))


def matrix(middle, radius=0):
    return Model(middle, magnitude(middle), up(radius + U * up(frobenius(middle))))


def rows(middle, radii):
    sizes = up(root((middle * middle).sum(axis=1)))
    return Model(middle, sizes, up(radii + U * sizes))


def spread(x, y, length=0):
    return x.radius * y.size + x.size * y.radius + x.radius * y.radius + length * U * x.size * y.size


def times(x, y):
    return matrix(x.middle @ y.middle, spread(x, y, len(y.middle)))


def transposed(x):
    return matrix(x.middle.T, x.radius)


def summed(x):
    return ball(x.middle.sum(), x.radius.sum() + x.middle.size * U * x.size.sum())


def totals(x, bins, count):
    parts = [summed(Model(*(field[bins == index] for field in x))) for index in range(count)]
    return Model(*(np.array(field, dtype=object) for field in zip(*parts, strict=True)))


def model(found):
    """An input, as it is."""
    if isinstance(found, Rows):
        return Model(*map(exact, (found.middle, found.sizes, found.radii)))
    middle = exact(found.middle)
    return Model(middle, (magnitude if isinstance(found, Matrix) else abs)(middle), exact(found.radius))


def close(found, formula):
    return np.all(abs(exact(found) - formula) <= HAIR * abs(formula))


def pinned(found, formula):
    return close(model(found).radius, formula.radius) and close(model(found).size, formula.size)


def some_rows(generator, count, width, spread=0):
    return Rows.around(drawn(generator, count, width), spread * np.abs(drawn(generator, count)))


@pytest.mark.parametrize("scale", [0, -262, -1060, 150])
@pytest.mark.parametrize("radius", [0, 2.0**-50, 3])
@ON.working()
def test_constructors(scale, radius):
    middle, radius = drawn(random.Random(0), 3, 4, scale=scale), radius * 2.0**scale
    assert pinned(Balls(middle, radius), ball(exact(middle), Fraction(radius)))
    for shaped in (middle, middle * np.eye(3, 4) + middle / 99):  # Each bound in `magnitude` is the less for one.
        assert pinned(Matrix(shaped, radius), matrix(exact(shaped), Fraction(radius)))
        entries = Balls(middle.ravel(), radius * np.abs(np.ldexp(shaped, -scale)).ravel())
        assert pinned(ON.matrix(entries, 4), matrix(exact(middle), magnitude(exact(entries.radius).reshape(3, 4))))
    assert pinned(Rows.around(middle, radius), rows(exact(middle), Fraction(radius)))
    assert pinned(load_backend("float", 0).zero_to_one, ball(Fraction(1, 2), Fraction(1, 2))) and pinned(
        ON.ball(7), ball(Fraction(7))
    )


@pytest.mark.parametrize("widths", [*WIDTHS, (9, 0)])
@ON.working()
def test_balls(widths):
    generator = random.Random(1)
    a, b = (Balls(middle := drawn(generator, 6), width * np.abs(middle)) for width in widths)
    x, y, bins = model(a), model(b), np.array([2, 0, 2, 2, 0, 3])
    assert pinned(a + b, ball(x.middle + y.middle, x.radius + y.radius))
    assert pinned(a - b, ball(x.middle - y.middle, x.radius + y.radius))
    assert pinned(a * b, ball(x.middle * y.middle, spread(x, y)))
    reciprocal = ball(1 / y.middle, y.radius / y.size / (y.size - y.radius))
    assert pinned(a / b, ball(x.middle / y.middle, spread(x, reciprocal)))
    assert pinned(abs(a), ball(x.middle, x.radius)) and pinned(a[ON.integers(range(6))], ball(x.middle, x.radius))
    assert pinned(a.sum(), summed(x)) and pinned(a.totals(ON.integers(bins), 5), totals(x, bins, 5))
    assert pinned(ON.sqrt(a), ball(root(x.size), np.minimum(x.radius / root(x.size), root(x.radius))))
    reach = ball(x.middle, x.radius).radius
    for end, formula in zip(ON.ends(a), (max(x.middle - reach), max(x.middle + reach)), strict=True):
        assert abs(end - formula) <= U * abs(formula) / 2 + HAIR * max(reach)


@pytest.mark.parametrize("widths", WIDTHS)
@ON.working()
def test_matrices(widths):
    generator = random.Random(2)
    (a, b), scalar = (Matrix(drawn(generator, 3, 5), width) for width in widths), Balls(drawn(generator), widths[1])
    x, y, z = model(a), model(b), model(scalar)
    assert pinned(a + b, matrix(x.middle + y.middle, x.radius + y.radius))
    assert pinned(a - b, matrix(x.middle - y.middle, x.radius + y.radius))
    assert pinned(a * scalar, matrix(x.middle * z.middle, spread(x, z)))
    assert pinned(a * b.transpose(), times(x, transposed(y))) and pinned(a.transpose() * b, times(transposed(x), y))
    assert pinned(a.trace(), summed(ball(x.middle.diagonal(), x.radius)))
    assert pinned(ON.midpoint(a), matrix(x.middle)) and close(ON.norm(a), up(x.size + x.radius))
    joined = np.block([[x.middle, y.middle], [y.middle, x.middle]])
    assert pinned(ON.blocks(a, b, a), matrix(joined, 2 * x.radius + y.radius))
    flat = (Model(None, up(frobenius(one.middle)), root(3) * one.radius) for one in (x, y))
    assert pinned(ON.inner(a, b), ball((x.middle * y.middle).sum(), spread(*flat, 3 + 5)))


@pytest.mark.parametrize(("error", "radius"), [(1.05, 0), (1.05, 2), (1, 5)])
@ON.working()
def test_inverse(error, radius):
    middle = (gram(random.Random(3), 3, 2, False) + identity(3) * 60).astype(float)
    found, lower = Matrix(middle, radius), np.linalg.cholesky(middle) * error
    with mock.patch.object(np.linalg, "cholesky", lambda _: lower):
        factor = matrix(exact(found.root[0].middle))
    inner, one = times(times(factor, model(found)), transposed(factor)), matrix(exact(np.eye(3)))
    excess, near = matrix(inner.middle - one.middle, inner.radius + one.radius), times(transposed(factor), factor)
    defect = up(excess.size + excess.radius)
    assert close(found.root[1], defect)
    assert pinned(
        ON.inverse(found), matrix(near.middle, near.radius + (near.size + near.radius) * defect / (1 - defect))
    )


@ON.working()
def test_the_inverse_carries_the_rounding_of_its_midpoint():
    """A defect that is stated as 0 leaves only that term, and one of 1/2 shows it beside the size."""
    found, factor = Matrix(np.eye(3)), Matrix(drawn(random.Random(4), 3, 3), 0.5)
    near = times(transposed(model(factor)), model(factor))
    for defect, formula in ((0.0, near.radius), (0.5, 2 * near.radius + near.size)):
        found.root = factor, defect
        assert pinned(ON.inverse(found), matrix(near.middle, formula))


@ON.working()
def test_a_defect_of_one_proves_nothing():
    radius = 0.0
    for bit in range(1, 54):
        radius += 2.0**-bit * bool(Matrix(np.eye(1), radius + 2.0**-bit).root)
    assert 1 - 2.0**-16 < radius < 1 - 2.0**-20 and Matrix(np.eye(1), radius).root[1] < 1


def combined(x, c, y):
    """With exact coefficients."""
    count = len(c)
    length = min(count, 1024) + math.ceil(count / 1024) + 1
    return matrix(x.middle.T * c @ y.middle, (abs(c) * spread(x, y, length)).sum())


def widened(fixed, x, c, y, crowded=math.inf):
    return matrix(
        fixed.middle, fixed.radius + min(crowded, (c.radius * (x.size + x.radius) * (y.size + y.radius)).sum())
    )


def probed(fixed, x, m):
    return ball(fixed.middle, fixed.radius + m.radius * (x.size + x.radius) ** 2)


@pytest.mark.parametrize("widths", WIDTHS)
@ON.working()
def test_rows(widths):
    generator = random.Random(5)
    a, b = (some_rows(generator, 5, 3, width) for width in widths)
    square, factors = Matrix(drawn(generator, 3, 3), widths[1]), Balls(drawn(generator, 5), widths[1])
    x, y, m, c = map(model, (a, b, square, factors))
    assert pinned(a.times(square), rows(x.middle @ m.middle, spread(x, m, 3)))
    assert pinned(a.probe(None), ball((x.middle * x.middle).sum(axis=1), spread(x, x, 3)))
    fixed = ball((x.middle @ m.middle * x.middle).sum(axis=1), m.size * spread(x, x, 6))
    assert pinned(a.probe(square), probed(fixed, x, m))
    upright = Model(None, x.size[:, None], x.radius[:, None])
    assert pinned(a.pairings(b), ball((x.middle @ y.middle.T).ravel(), spread(upright, y, 3).ravel()))
    assert pinned(a.combine(factors, b), widened(combined(x, c.middle, y), x, c, y))
    a, b = (Rows(one.middle, one.sizes, one.radii, crowding) for one, crowding in ((a, 0.5), (b, 1 / 32)))
    assert pinned(a.combine(factors, b), widened(combined(x, c.middle, y), x, c, y, max(c.radius) / 8))


@pytest.mark.parametrize("count", [1024, 1026])
@ON.working()
def test_long_combinations(count):
    middle, size, radius = 1.5, 1.75, 2.0**-48
    found, factors = (
        Rows(*(np.full(*field) for field in (((count, 1), middle), (count, size), (count, radius)))),
        Balls(np.ones(count)),
    )
    x, c = model(found), model(factors)
    assert pinned(found.combine(factors, found), widened(combined(x, c.middle, x), x, c, x))


@pytest.mark.parametrize("parts", [1, 2])
@pytest.mark.parametrize("d", [1, 3, 4, 16])
@ON.working()
def test_whitening(parts, d):
    generator, length = random.Random(d), parts * d
    sources, transform = (
        [integer_matrix(generator, count, d, size) for _ in range(parts)] for count, size in ((4, 2**70), (3, 2**40))
    )
    for source, part in zip(sources, transform, strict=True):
        source[:, 1:2], part[:, 1:2] = 2**200, 0
    found, values = whitened(sources, transform, -100)
    scales = [2 ** int(top).bit_length() * bool(top) for top in abs(np.vstack(transform)).max(axis=0)] * parts
    tops = up(abs(np.hstack(sources) * np.array(scales, dtype=object)).max(axis=1) * Fraction(1, 2**100))
    bits = max(b for b in range(27) if (length + 1) * 4**b <= 2**53)
    assert pinned(found, rows(values, 4 * (length + 4) * U * length * tops * root(3 * parts) / 2**bits))
    whole = combined(model(found), exact(np.ones(4)), model(found))
    assert close(found.crowding, up(whole.size + whole.radius))
    for chosen, repeats in (([], 1), ([1, 2], 1), ([0, 3, 3], 2)):
        some = found.select(ON.integers(chosen), False)
        assert some.crowding == found.crowding * repeats and pinned(some, Model(*(f[chosen] for f in model(found))))


@ON.working()
def test_heads_have_the_bits_that_make_their_product_exact():
    """For 7 columns that is 25 bits. The entries are all ones in binary, so that every bit that is kept shows."""
    ones, cut, heads = np.array([[2**53 - 2**40 - 1] * 7], dtype=object), float_rows._cut, []
    with mock.patch.object(float_rows, "_cut", lambda *given: heads.append(cut(*given)[1]) or cut(*given)):
        whitened([-ones], [ones], -106)
    assert [(head * 2**25).tolist() for head in heads] == [[[sign * (2**25 - 2**12 - 1)] * 7] for sign in (1, -1)]


@ON.working()
def test_crowding_counts_the_radii():
    found, _ = whitened([np.array([[2**60 + 3, 2**60]], dtype=object)], [np.array([[2**20, -(2**20)]], dtype=object)])
    whole = combined(model(found), exact(np.ones(1)), model(found))
    assert whole.radius > whole.size / 10**4 and close(found.crowding, up(whole.size + whole.radius))


@pytest.mark.parametrize("width", [0, 0.3])
@ON.working()
def test_the_sparse_shortcut(width):
    generator = random.Random(7)
    found, _ = graph(generator, 17, 5)
    square, factors = Matrix(drawn(generator, 4, 4), width), Balls(drawn(generator, 17), width)
    x, m, c, places = model(found), model(square), model(factors), found.shortcut[1]
    factor, products = matrix(exact(found.shortcut[0].middle)), exact(found.shortcut[2])
    core = totals(ball(products * c.middle[:, None, None]), places, 25)
    fixed = times(
        times(factor, matrix(core.middle.reshape(5, 5), magnitude(core.radius.reshape(5, 5)))), transposed(factor)
    )
    assert pinned(found.combine(factors, found), widened(fixed, x, c, x, max(c.radius) * Fraction(found.crowding)))
    pulled = times(times(transposed(factor), matrix(m.middle)), factor)
    entries = ball(pulled.middle.ravel()[places], pulled.radius)
    terms = ball(entries.middle * products, spread(entries, ball(products)))
    assert pinned(found.probe(square), probed(totals(terms, np.arange(17).repeat(4).reshape(17, 2, 2), 17), x, m))


@ON.working()
def test_the_shortcut_is_taken_only_where_it_is_exact_and_saves_work():
    def sparse(entry, width, entries=2):
        sources = np.array([[entry] + [1] * (entries - 1)] * 20, dtype=object)
        return whitened([sources], [np.ones((width, 3), dtype=int)], 0, [*range(entries)] * 20)[0]

    assert sparse(2**26 - 1, 4).shortcut and not sparse(2**26, 4).shortcut and not sparse(-(2**26), 4).shortcut
    assert not sparse(1, 3).shortcut and sparse(1, 9, 3).shortcut and not sparse(1, 8, 3).shortcut
    for count, careful in product((16, 17), (False, True)):
        assert bool(sparse(1, 4).select(ON.integers(range(count)), careful).shortcut) == (count > 16 and not careful)


@pytest.mark.parametrize("widths", WIDTHS)
@ON.working()
def test_gram(widths):
    """The second vector has three terms, place 1 is used four times, and its row has three entries."""
    generator, vectors = random.Random(8), np.array([[3, -5, 0, 0], [0, 2, 7, 0], [0, 4, 0, 0], [0, 0, 0, 1]])
    labels, places, values = [0, 0, 1, 1, 1, 2, 3], [0, 1, 1, 2, 1, 1, 3], [3, -5, 8, 7, -6, 4, 1]
    factors, block = Balls(drawn(generator, 5), widths[0]), Matrix(drawn(generator, 4, 2), widths[1])
    found = ON.gram([tuple(map(ON.integers, (labels, places, values)))], factors, 4)
    c, x = model(factors), model(block)

    def norm(weights):
        sums = [0] * 4
        for label, place, value in zip(labels, places, values, strict=True):
            sums[place] += weights[label] * labels.count(label) * value**2
        return up(max(sums))

    radius = norm(c.radius + (2 * 4 + 3) * U * c.size)
    formula = Model(vectors.T * c.middle[:4] @ vectors, up(norm(c.size) + radius), radius)
    assert close(found.radius, radius) and close(found.size, formula.size)
    assert pinned(found * block, matrix(formula.middle @ x.middle, spread(formula, x, 3)))
