from fractions import Fraction

import numpy as np
import pytest

from certkit.core.integers import Multiplier, exact_gram
from certkit.core.problem import python_integers

RNG = np.random.default_rng(0)
WORDS = RNG.integers(-(2**63), 2**63, size=(5000, 3))
KINDS = {
    "bytes": np.full((5000, 3), -128, dtype=np.int8),
    "words": WORDS,
    "full limbs": np.full((5000, 3), 2**60 - 1),
    "floats": np.rint(RNG.normal(size=(5000, 3)) * 2.0 ** RNG.integers(0, 90, size=(5000, 3))),
    "integers": WORDS.astype(object) ** 3,
    "long integers": WORDS[:50].astype(object) ** 19,
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_gram_matrix_is_exact(kind):
    exact = python_integers(KINDS[kind])
    assert (exact_gram(KINDS[kind]) == exact.T @ exact).all()


@pytest.mark.parametrize("kind", KINDS)
def test_a_product_is_accurate_however_much_cancels(kind):
    rows = KINDS[kind][:20]
    a, b, _ = python_integers(rows)[0]
    matrix = np.array([[b << 30, b, 1], [1 - (a << 30), -a, 2], [0, 0, -(3**40)]], dtype=object)
    power = -max(abs(a).bit_length() * 2 - 500, 0)
    found = Multiplier(matrix).times(rows, np.array(power))
    for value, exact in zip(found.ravel(), (python_integers(rows) @ matrix).ravel(), strict=True):
        assert abs(Fraction(value) / Fraction(2) ** power - exact) <= Fraction(5 * abs(exact), 2**53)
