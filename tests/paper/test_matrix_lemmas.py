"""The matrix lemmas hold, and each test fails when its constant or its optimiser is made wrong."""

from dataclasses import replace

import numpy as np
import pytest

from certkit.paper import matrix_lemmas as lemmas
from certkit.paper.samples import BITS, numerical_test, take_sample
from certkit.paper.value import ValueOracle


@pytest.fixture(scope="module")
def small(parseval, whitened):
    """Complex vectors and a zero one, at 0, inside, at a singular source and at a vertex."""
    oracle = ValueOracle(whitened(np.vstack([parseval(5, 2, "complex"), np.zeros(2)])), BITS)
    states = [[0] * 6, [0.5, -0.2, 0.7, -0.9, 0.1, 0.3], [0.4, 1, -1, 1, 1, 1], [1, -1, 1, 1, -1, 1]]
    return [take_sample(oracle, state) for state in states]


@pytest.fixture(scope="module")
def crowded(whitened):
    """So many equal vectors in the plane that no outward step is certified."""
    angles = np.pi * np.arange(160) / 160
    oracle = ValueOracle(whitened(np.column_stack([np.cos(angles), np.sin(angles)]) / np.sqrt(80)), BITS)
    return [take_sample(oracle, size * np.sin(7 * angles)) for size in (0, 0.02)]


@pytest.fixture(scope="module")
def lopsided(whitened):
    """Every outward step raises F."""
    return [take_sample(ValueOracle(whitened(np.full((256, 1), 1 / 16)), BITS), [0] * 48 + [1] * 208)]


@pytest.mark.parametrize("test", lemmas.TESTS)
def test_each_lemma_holds(small, crowded, lopsided, test):
    result = test(small[2:] + crowded[1:] + lopsided)
    assert (result.holds, result.method) == (True, "numerical test"), result.detail


def test_both_branches_of_the_alternative_are_met(small, crowded):
    assert lemmas.alternative(small).detail.startswith("At 3 of 4 states: the least certified outward step")
    assert lemmas.alternative(crowded).detail.startswith("At 2 of 2 states: negative curvature")


@pytest.mark.parametrize(
    ("test", "samples", "change"),
    [
        (lemmas.density_floor, "small", {"divisor": 0.9}),
        (lemmas.density_floor, "small", {"size": 20}),
        (lemmas.legal_pair_bound, "small", {"square": 0.5}),
        (lemmas.legal_pair_bound, "small", {"cross": -1}),
        (lemmas.averaged_curvature, "crowded", {"mass": 0, "loss": 0}),
        (lemmas.alternative, "lopsided", {"threshold": 0}),
        (lemmas.alternative, "small", {"threshold": np.inf}),
        (lemmas.hessian_formula, "small", {"bends": -127.9}),
        (lemmas.semidefinite_values, "small", {"cost": 0.01}),
        (lemmas.free_edge, "small", {"lower": 4}),
        (lemmas.free_edge, "small", {"upper": 1}),
    ],
)
def test_a_wrong_constant_fails(request, test, samples, change):
    chosen = request.getfixturevalue(samples)
    result = test(chosen[2:3] if test in (lemmas.semidefinite_values, lemmas.free_edge) else chosen, **change)
    assert result.holds is False
    assert "fails by" in result.detail
    assert "nan" not in result.detail


def test_the_balanced_identities_fail_off_the_optimiser(small):
    sample = small[1]
    wrong = replace(sample.optimum, transports=sample.optimum.transports * (1 + 1e-5))
    assert lemmas.balanced_identities([replace(sample, kkt=replace(sample.kkt, optimum=wrong))]).holds is False


def test_an_unmet_hypothesis_is_not_a_pass_and_nan_is_a_failure(small):
    assert lemmas.averaged_curvature(small[1:]).holds is None
    assert numerical_test("name", "statement", small, lambda sample: {"relation": np.nan}).holds is False
