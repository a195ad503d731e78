"""The proof that a matrix is positive, on either side of singular."""

import random
from fractions import Fraction

import numpy as np
import pytest

from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Dyadic
from proofs_check.failures import Failure, Rejected, Undecided
from proofs_check.space import Space
from tests.checker.exact import (
    ARITHMETICS,
    balls,
    contains,
    encloses,
    gram,
    identity,
)

SHAPES = [(1, False), (2, False), (3, True), (5, True), (11, False)]
NEAR = Fraction(1, 3 * 10**30)


def outcome(space, matrix):
    try:
        space.require_positive(matrix, "rule", "M")
    except Failure as failure:
        return type(failure)
    return None


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize(("m", "is_complex"), SHAPES)
@pytest.mark.parametrize("side", [1, 0, -1])
def test_nearly_singular_matrix_is_never_misjudged(backend, m, is_complex, side):
    generator = random.Random(f"{m} {side}")
    right = None if side > 0 else Rejected
    for precision in [*(generator.randint(2, 200) for _ in range(2 if backend == "mpmath" else 12)), 600]:
        singular = gram(generator, m, generator.choice([m - 1, m - 1, generator.randrange(m)]), is_complex)
        matrix = (singular + identity(len(singular)) * side * NEAR) * Fraction(1, 7)
        space = Space(load_backend(backend, precision), m, is_complex)
        with space.arithmetic.working():
            found = outcome(space, balls(space.arithmetic, matrix))
        assert found is right if precision == 600 and side and backend != "float" else found in (right, Undecided)


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("place", range(12))
def test_one_negative_direction_is_found_anywhere(backend, place):
    space, matrix = Space(load_backend(backend, 64), 12, False), identity(12)
    matrix[place, place] = -1 if place % 2 else 0
    with space.arithmetic.working():
        assert outcome(space, balls(space.arithmetic, matrix)) is (
            Undecided if backend == "float" and not place % 2 else Rejected
        )


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize(("m", "is_complex"), SHAPES[:3])
@pytest.mark.parametrize("low", [Fraction(-1, 1000), Fraction(-999, 1000)])
def test_wide_ball_with_members_of_both_kinds_is_undecided(backend, m, is_complex, low):
    space = Space(load_backend(backend, 64), m, is_complex)
    with space.arithmetic.working():
        assert outcome(space, space.identity * (space.arithmetic.zero_to_one + space.arithmetic.ball(low))) is Undecided


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("size", [Fraction(1, 1000), Fraction(1000)])
def test_floor_and_gap_bracket_every_member(backend, size):
    space = Space(load_backend(backend, 64), 1, False)
    arithmetic = space.arithmetic
    with arithmetic.working():
        floor, gap = space.require_positive(
            space.identity * (arithmetic.zero_to_one + 5) * arithmetic.ball(size), "", ""
        )
        assert 0 < arithmetic.ends(floor.trace())[0] <= 5 * size
        assert arithmetic.ends(floor.trace() + gap)[1] >= 6 * size


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("low", [-1, Fraction(-1, 2)])
def test_root_of_a_ball_that_reaches_below_zero(backend, low):
    space = Space(load_backend(backend, 64), 1, False)
    arithmetic = space.arithmetic
    with arithmetic.working():
        across, above = (space.root(arithmetic.zero_to_one * 5 + arithmetic.ball(shift)) for shift in (low, 4))
        assert all(contains(arithmetic, *pair) for pair in [(across, 0), (across, 2), (above, 2), (above, 3)])
        assert not contains(arithmetic, above, Fraction(199, 100)) and not contains(
            arithmetic, above, Fraction(301, 100)
        )


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_triangle_is_read_as_a_hermitian_matrix(backend):
    real = np.array([[1, 2, 4, 7], [2, 3, 5, 8], [4, 5, 6, 9], [7, 8, 9, 10]], dtype=object)
    imag = np.array([[0, -1, -2, -4], [1, 0, -3, -5], [2, 3, 0, -6], [4, 5, 6, 0]], dtype=object)
    space = Space(load_backend(backend, 64), 4, True)
    with space.arithmetic.working():
        matrix = space.hermitian(Dyadic(-3, list(range(1, 11)), list(range(1, 7))))
        assert encloses(space.arithmetic, matrix, np.block([[real, -imag], [imag, real]]) * Fraction(1, 8))


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("order", [1, -1])
def test_wide_balls_have_the_ends_of_their_largest_and_straddle_a_threshold(backend, order):
    """They are [4, 5] and [1, 9]."""
    on = load_backend(backend, 64)
    with on.working():
        wide = on.balls(on.integers([1, 8][::order])) * on.zero_to_one + on.balls(on.integers([4, 1][::order]))
        lower, upper = on.ends(wide)
        assert 3.99 < lower <= 4 and 9 <= upper < 9.01
        assert [on.exceeding(wide, Fraction(bound)).tolist() for bound in (0, 10)] == [[0, 1], []]
        with pytest.raises(Undecided):
            on.exceeding(wide, Fraction(7))


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_norm_and_doubt_take_the_worse_end(backend):
    space = Space(on := load_backend(backend, 8), 1, False)
    with on.working():
        assert on.norm(space.identity * (on.zero_to_one + 1)) >= 2
        assert on.norm(space.matrix([[1, 1]])) ** 2 >= 2
        assert on.doubt(space.identity * (on.zero_to_one * 4 - 1)) is not None
