"""Every way of computing F and its Hessian gives the same answer."""

from fractions import Fraction

import cvxpy
import mpmath
import numpy as np
import pytest

from certkit.core.atoms import Atoms
from certkit.core.errors import InputError, SearchError
from certkit.paper import sdp
from certkit.paper.curvature import stencil_hessian
from certkit.paper.free import dyson_solution, fock_edge, truncated_edge
from certkit.paper.kkt import linearise
from certkit.paper.optimum import Optimum, source
from certkit.paper.scalar import scalar_potential
from certkit.paper.value import ValueOracle
from certkit.potential import PAPER, Potential, Response, tight
from certkit.potential.dual import SIDES

INSIDE = (1 / 2, -1 / 4, 0, 3 / 4, -1 / 2, 1 / 8)
SINGULAR = (1, -1, 1, -1, 1 / 2, 1)
FIELDS = pytest.mark.parametrize("field", ["real", "complex"])
PROFILES = pytest.mark.parametrize("profile", [PAPER, tight(1 / 2)], ids=["paper", "tight"])


def position_at(vectors, x, profile=PAPER):
    return Potential(Atoms(vectors), profile).position(np.array(x, dtype=float))


def random_state(n, live, seed=1):
    rng = np.random.default_rng(seed)
    return np.concatenate([rng.uniform(-0.9, 0.9, live), rng.choice([-1.0, 1.0], n - live)])


@pytest.mark.parametrize(
    ("field", "x", "under_paper", "under_tight"),
    [
        ("real", (0,) * 6, 21.0101229995, 1.5782982620),
        ("real", INSIDE, 19.5407780042, 1.5110062945),
        ("real", SINGULAR, 7.4374937286, 1.1891186643),
        ("real", (1, -1, 1, -1, -1, 1), 1.6650953384, 0.7638841029),
        ("complex", INSIDE, 18.6374546308, 1.541977),
    ],
)
def test_both_programs_give_the_reference_values(reference, field, x, under_paper, under_tight):
    for profile, expected in ((PAPER, under_paper), (tight(1 / 2), under_tight)):
        position = position_at(reference[field], x, profile)
        assert sdp.primal_value(position) == pytest.approx(expected, rel=1e-6)
        assert sdp.dual_solution(position).value == pytest.approx(expected, rel=1e-6)


@FIELDS
@PROFILES
@pytest.mark.parametrize("live", [9, 2], ids=["full", "singular"])
def test_the_structured_solver_agrees_with_cvxpy_at_random_states(parseval, field, profile, live):
    potential, x = Potential(Atoms(parseval(9, 3, field)), profile), random_state(9, live)
    position = potential.position(x)
    assert (position.support is None) == (live == 9)
    assert sdp.primal_value(position) == pytest.approx(potential.value(x), rel=1e-6)
    assert sdp.dual_solution(position).value == pytest.approx(potential.value(x), rel=1e-6)


def test_regularising_a_singular_source_costs_no_more_than_the_paper_says(reference):
    position = position_at(reference["real"], SINGULAR)
    rises = [sdp.primal_value(position, shift) - 7.4374937286 for shift in (1e-2, 1e-4)]
    assert 1e-3 < rises[1] <= 2 * np.sqrt(1e-4 * 4)
    assert rises[1] < rises[0] <= 2 * np.sqrt(1e-2 * 4)
    with pytest.raises(InputError, match="not negative"):
        sdp.primal_value(position, -1)


def test_a_failing_solver_is_one_clear_message(reference, monkeypatch):
    def fail(problem, **options):
        raise cvxpy.SolverError

    monkeypatch.setattr(cvxpy.Problem, "solve", fail)
    with pytest.raises(SearchError, match=r"could not solve the dual program with m = 2 .*CLARABEL failed, SCS failed"):
        sdp.dual_solution(position_at(reference["real"], INSIDE))


def test_programs_that_are_too_large_are_refused(parseval):
    with pytest.raises(SearchError, match="here m = 7"):
        sdp.primal_value(position_at(parseval(9, 7, "complex"), np.zeros(9)))


@PROFILES
@pytest.mark.parametrize("live", [7, 2, 0])
def test_dimension_one_matches_the_scalar_formula(parseval, profile, live):
    potential, x = Potential(Atoms(parseval(7, 1)), profile), random_state(7, live)
    assert scalar_potential(potential.position(x)) == pytest.approx(potential.value(x, 1e-13), rel=1e-11)


def test_value_meets_the_papers_accuracy(whitened):
    """Against eq:scalar, maximised by mpmath."""
    oracle, state = ValueOracle(whitened(np.full((4, 1), 0.5))), (Fraction(1, 3), Fraction(0), *[Fraction(1)] * 2)
    value = oracle.solve(state, oracle.scales.accuracy).value
    with mpmath.workdps(400):
        third, zeta = mpmath.mpf(1) / 3, mpmath.mpf(1) / (16000 * 16)
        weights = [64 * (1 - x * x + mpmath.hypot(1, zeta) - mpmath.hypot(x, zeta)) for x in (third, 0)]
        centre, width = (third + 2) / 4, mpmath.sqrt(sum(weights)) / 4 + mpmath.sqrt(mpmath.mpf(1) / 8)
        s = mpmath.findroot(lambda s: 2 * centre + width * (1 / mpmath.sqrt(s) - 1 / mpmath.sqrt(1 - s)), 0.55)
        exact = (2 * s - 1) * centre + 2 * width * (mpmath.sqrt(s) + mpmath.sqrt(1 - s))
        assert abs(Fraction(str(exact)) - value) <= oracle.scales.accuracy < Fraction(1, 10**280)


@FIELDS
@pytest.mark.parametrize("live", [6, 2, 0])
def test_value_is_within_whatever_accuracy_is_asked(parseval, whitened, field, live):
    oracle, x = ValueOracle(whitened(parseval(6, 3, field))), random_state(6, live)
    state = tuple(map(Fraction, x))
    best = oracle.solve(state, oracle.scales.accuracy).value
    assert float(best) == pytest.approx(oracle.potential.value(x), abs=1e-9)
    for digits in (15, 40, 150):
        assert abs(oracle.solve(state, Fraction(1, 10**digits)).value - best) <= Fraction(1, 10**digits)


def test_vectors_that_only_exact_arithmetic_tells_apart_are_refused(whitened):
    oracle = ValueOracle(whitened(np.array([[0.7, 0], [0.7, 1e-15], [0, 1]])))
    with pytest.raises(SearchError, match="nearly dependent"):
        oracle.solve((Fraction(0), Fraction(0), Fraction(1)), oracle.scales.accuracy)


@FIELDS
@pytest.mark.parametrize("live", [4, 2], ids=["full", "singular"])
def test_the_stencil_and_kkt_hessians_agree_at_the_papers_own_spacing(parseval, whitened, field, live):
    oracle = ValueOracle(whitened(parseval(6, 3, field)))
    scales, state = oracle.scales, tuple(map(Fraction, random_state(6, live)))
    here = oracle.solve(state, scales.accuracy)
    stencil = stencil_hessian(lambda y: oracle.solve(y, scales.stencil_accuracy, here).value, state, scales.spacing)
    kkt = oracle.relinearise(here.kkt, here.level, here.transports).hessian()
    assert np.linalg.norm(np.array(stencil, dtype=float) - kkt, 2) / 2 <= scales.drift / 16


@FIELDS
@PROFILES
@pytest.mark.parametrize("live", [9, 2], ids=["full", "singular"])
def test_the_kkt_response_is_the_derivative_of_the_optimiser(parseval, field, profile, live):
    potential, x = Potential(Atoms(parseval(9, 3, field)), profile), random_state(9, live)
    direction = np.pad(random_state(live, live, seed=2), (0, 9 - live))
    behind, here, ahead = (potential.solve(potential.position(x + t * direction), 1e-26) for t in (-1e-5, 0, 1e-5))
    kkt = linearise(Optimum.from_dual(here))
    response = kkt.response(direction[:live])
    moved = [Optimum.from_dual(point, kkt.optimum.support).transports for point in (behind, ahead)]
    assert response.level == pytest.approx((ahead.level - behind.level) / 2e-5, abs=1e-6)
    np.testing.assert_allclose(response.transports, (moved[1] - moved[0]) / 2e-5, atol=1e-6)
    np.testing.assert_allclose(kkt.hessian() @ direction[:live], Response(here).follow(direction[:live])[0], atol=1e-8)


@FIELDS
@pytest.mark.parametrize("x", [(0,) * 6, (1 / 2, -1, 0, 1, -1 / 2, 1), SINGULAR], ids=["origin", "face", "singular"])
def test_truncated_fock_models_rise_to_lehners_edge(reference, field, x):
    position = position_at(reference[field], x)
    explicit = [fock_edge(position, depth) for depth in range(3)]
    edges, lehner = [truncated_edge(position, depth) for depth in (0, 1, 2, 10, 100)], sdp.lehner_edge(position)
    assert explicit == pytest.approx(edges[:3], abs=1e-9)
    assert np.all(np.diff([*edges, lehner]) > 1e-4)
    assert edges[-1] > 0.999 * lehner


def test_the_dyson_equation_has_a_positive_solution_only_above_the_edge(reference):
    position = position_at(reference["complex"], INSIDE)
    edge = sdp.lehner_edge(position)
    resolvents = dyson_solution(position, 1.001 * edge)
    total = SIDES * position.centre + np.linalg.inv(resolvents) + source(position, resolvents)
    np.testing.assert_allclose(total, [1.001 * edge * np.eye(2)] * 2, atol=1e-9)
    with pytest.raises(InputError, match="not above the spectrum"):
        dyson_solution(position, 0.999 * edge)
