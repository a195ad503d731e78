import numpy as np
import pytest

from certkit.core.atoms import Atoms
from certkit.potential import PAPER, Potential, Response, tight

REAL = np.array([(1, 1), (1, -1), (2, 0), (0, 2), (1, 1), (1, -1)]) / np.sqrt(8)
COMPLEX = np.array([(2, 0), (0, 2), (1, 1j), (1, -1j), (1, 1), (1, -1)]) / np.sqrt(8)
INTERIOR = (1 / 2, -1 / 4, 0, 3 / 4, -1 / 2, 1 / 8)


@pytest.mark.parametrize(
    ("frame", "x", "expected", "tolerance"),
    [
        (REAL, (0,) * 6, (21.0101229995, 1.5782982620), 1e-8),
        (REAL, INTERIOR, (19.5407780042, 1.5110062945), 1e-8),
        (REAL, (1, -1, 1, -1, 1 / 2, 1), (7.4374937286, 1.1891186643), 1e-8),
        (REAL, (1, -1, 1, -1, -1, 1), (1.6650953384, 0.7638841029), 1e-8),
        (COMPLEX, INTERIOR, (18.63745, 1.541977), 1e-5),
    ],
)
def test_reference_values(frame, x, expected, tolerance):
    values = [Potential(Atoms(frame), profile).value(np.array(x, dtype=float)) for profile in (PAPER, tight(0.5))]
    assert values == pytest.approx(expected, abs=tolerance)


@pytest.fixture(params=[(field, live) for field in (float, complex) for live in (12, 2)], ids=str)
def state(request):
    field, live = request.param
    rng = np.random.default_rng(live)
    rows = rng.normal(size=(12, 4)) + (1j * rng.normal(size=(12, 4)) if field is complex else 0)
    x = np.where(np.arange(12) < live, rng.uniform(-0.8, 0.8, 12), rng.choice([-1, 1], 12))
    return Atoms(np.linalg.qr(rows)[0]), x, np.where(np.abs(x) < 1, rng.normal(size=12), 0)


@pytest.mark.parametrize("profile", [PAPER, tight(0.25)], ids=["paper", "tight"])
def test_gradient_and_hessian_products_match_differences(state, profile):
    atoms, x, direction = state
    potential, h = Potential(atoms, profile, bias=0.2), 1e-4
    behind, here, ahead = (potential.solve(potential.position(x + t * direction), 1e-18) for t in (-h, 0, h))
    along = direction[here.position.live]
    assert here.gradient @ along == pytest.approx((ahead.upper - behind.upper) / (2 * h), rel=1e-5)
    product, level, _ = Response(here).follow(along)
    assert product == pytest.approx((ahead.gradient - behind.gradient) / (2 * h), rel=1e-3, abs=1e-5)
    assert level == pytest.approx((ahead.level - behind.level) / (2 * h), rel=1e-4)


def test_a_loose_solve_still_brackets_the_value(state):
    atoms, x, _ = state
    potential = Potential(atoms, tight(0.5))
    loose = potential.solve(potential.position(x), 1e-2)
    assert loose.lower - 1e-12 <= potential.value(x, 1e-14) <= loose.upper + 1e-12


def test_a_warm_start_from_another_face_reaches_the_same_value(state):
    atoms, x, _ = state
    potential = Potential(atoms, tight(0.5))
    start = potential.solve(potential.position(np.zeros(12)), 1e-6)
    warm = potential.solve(potential.position(x, start.position), 1e-12, start)
    assert warm.upper == pytest.approx(potential.value(x), abs=1e-9)
