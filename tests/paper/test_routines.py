"""The scales and the subroutines of Algorithm 1."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from certkit.paper.algorithm import outward_steps, prepare
from certkit.paper.curvature import least_direction, stencil_hessian, tangent_frame
from certkit.paper.scales import literal_scales, scientific


def test_the_scales_for_four_vectors_in_the_plane():
    scales = literal_scales(4, 2, Fraction(1, 2))
    assert (scales.margin, scales.outward_step) == (Fraction(1, 1600), Fraction(1, 25600))
    sizes = (scales.derivative_bound, scales.spacing, scales.step, scales.accuracy, scales.horizon)
    assert list(map(scientific, sizes)) == ["2.66e+286", "1.14e-146", "1.29e-145", "3.67e-294", "3.86e+291"]


@pytest.mark.parametrize(("n", "m", "epsilon"), [(1, 1, 1), (256, 1, Fraction(1, 256)), (10**6, 300, Fraction(1, 7))])
def test_the_scales_meet_the_papers_inequalities_exactly(n, m, epsilon):
    scales, s = literal_scales(n, m, Fraction(epsilon)), 10**8 * (n + m + 1)
    assert scales.delta**2 <= epsilon < scales.delta**2 * (1 + Fraction(1, 2**60))
    assert 4 * scales.derivative_bound * scales.step**2 <= scales.drift
    assert 128 * n * scales.derivative_bound * scales.spacing**2 <= scales.drift
    assert scales.horizon * scales.step**2 >= 16 * n
    assert scales.derivative_bound <= s**155
    assert scales.horizon <= s**168


def test_prepare_rounds_at_exactly_the_margin():
    scales = literal_scales(2, 1, Fraction(1, 2))
    edge = 1 - scales.margin
    assert prepare((-edge, edge - Fraction(1, 10**400)), scales) == (-1, edge - Fraction(1, 10**400))
    assert outward_steps((Fraction(0), Fraction(0)), scales) == 12_800 - 2 * 16


@pytest.mark.parametrize("z", [(0, 0, 0), (0, 1, 2), (-3, 0, 0), (3, -1, 2)])
def test_the_tangent_frame_is_an_orthonormal_basis(z):
    frame = np.array(tangent_frame([Fraction(entry, 4) for entry in z]).tolist(), dtype=float)
    np.testing.assert_allclose(frame.T @ frame, np.eye(3 - any(z)), atol=1e-14)
    np.testing.assert_allclose(z @ frame, 0, atol=1e-14)


def test_the_stencils_are_exact_on_a_cubic_and_skip_frozen_labels():
    state = (Fraction(1, 2), Fraction(-1), Fraction(1, 3))
    hessian = stencil_hessian(lambda x: x[0] ** 3 + 5 * x[0] * x[1] * x[2] + x[2] ** 2, state, Fraction(1, 7))
    assert hessian == [[3, -5], [-5, 2]]


def test_the_direction_is_the_least_curved_one_orthogonal_to_x():
    hessian = [[Fraction(entry) for entry in row] for row in np.diag([-9, -9, -1]).tolist()]
    g = least_direction(hessian, [Fraction(1, 2), Fraction(1, 4), Fraction(0)], 700)
    assert abs(2 * g[0] + g[1]) + abs(g[2]) + abs(sum(entry * entry for entry in g) - 1) < Fraction(1, 2**695)
    assert abs(g[0]) == pytest.approx(1 / math.sqrt(5))
    assert mpmath.mp.prec == 53


def test_the_first_of_equal_eigenvalues_wins():
    hessian = [[Fraction(entry) for entry in row] for row in np.diag([-2, -2, 1]).tolist()]
    assert list(map(abs, least_direction(hessian, [Fraction(0)] * 3, 64))) == [1, 0, 0]
