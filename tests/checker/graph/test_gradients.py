"""The random test passes a matrix that is not positive only from an unlucky start, and as seldom as it says."""

import os
import random
from array import array
from contextlib import nullcontext
from fractions import Fraction
from itertools import count
from unittest import mock

import pytest

from proofs_check.arithmetic import load_backend
from proofs_check.failures import Failure, Rejected, Undecided
from proofs_check.limits import Limits
from proofs_check.rules import graph
from proofs_check.rules.graph import gradients
from proofs_check.rules.graph.gradients import Trial
from tests.checker.exact import ARITHMETICS
from tests.checker.graph.documents import at_random, claiming, clique, document, truth, verdict_on

TAU = Fraction(1, 8)


def tilted(on, coefficients):
    """Its eigenvectors are (1, -1) and (1, 1), across which the square has its longest sections."""
    terms = [tuple(map(on.integers, ([0, 0, 1, 1], [0, 1, 0, 1], [1, -1, 1, 1])))]
    return on.gram(terms, coefficients, 2)


def passes(on, matrix, trial):
    try:
        gradients.require_positive(on, matrix, 2, trial, Limits(iterations=40), "T")
    except Failure:
        return False
    return True


def starting(*entries):
    return Trial(TAU, len(entries) // 2, lambda _: array("q", [int(entry * 2**63) for entry in entries]).tobytes())


def test_the_starts_come_from_the_operating_system():
    assert graph.QUICK.draw is graph.TOLERANT.draw is os.urandom


@pytest.mark.parametrize(("starts", "tau", "least"), [(1, TAU, 0.75), (2, 2 * TAU, 0.4)])
def test_false_claims_pass_almost_as_often_as_the_bound_allows(starts, tau, least):
    on, trial, runs = load_backend("arb", 64), Trial(tau, starts, random.Random(0).randbytes), 800
    with on.working():
        matrix = tilted(on, on.numbers([1, -1e-9]))
        share = sum(passes(on, matrix, trial) for _ in range(runs)) / runs
    assert least * trial.chance < share <= trial.chance


@pytest.mark.slow
def test_a_forged_certificate_passes_no_more_often_than_its_verdict_says():
    answer = {"multipliers": [1.5, 1.25, 1, 1, 0.875, 1]}
    stated = claiming(document(clique(range(4)), **answer), 0, truth(clique(range(4)), **answer)[0] * 0.9999)
    with at_random(), mock.patch.object(graph, "QUICK", Trial(2 * TAU, 1, random.Random(0).randbytes)):
        verdicts = [verdict_on(stated) for _ in range(400)]
    chances = [verdict.chance for verdict in verdicts if verdict]
    assert set(chances) == {0.375} and 0.15 < len(chances) / len(verdicts) <= 0.375


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("eigenvalue", [0, -1e-9])
def test_only_starts_within_tau_of_the_bad_direction_pass(backend, eigenvalue):
    on, edge = load_backend(backend, 64), TAU * 2**0.5
    with on.working():
        matrix = tilted(on, on.numbers([1, eigenvalue]))
        assert passes(on, matrix, starting(0.9, 0.98 * edge - 0.9))
        assert not passes(on, matrix, starting(0.5, 1.001 * edge - 0.5))
        assert not passes(on, matrix, starting(0.5, 0.5, -0.5, 1.001 * edge - 0.5))


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
def test_rounding_cannot_hide_the_bad_direction(backend):
    generator = random.Random(0)
    for precision in range(2, 14):
        on, first = load_backend(backend, precision), generator.uniform(-0.8, 0.8)
        with on.working():
            assert not passes(on, tilted(on, on.numbers([1, 0])), starting(first, 1.0001 * TAU * 2**0.5 - first))


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_a_positive_midpoint_is_not_enough(backend):
    on = load_backend(backend, 64)
    with on.working():
        wide = on.numbers([1, 1]) - on.numbers([0, 1]) * on.zero_to_one
        assert passes(on, tilted(on, on.numbers([1, 0.5])), starting(0.75, -0.25))
        assert not passes(on, tilted(on, wide), starting(0.75, -0.25))


@pytest.mark.parametrize("errors", [[0], [1], [2], [0, 3], [1, 2], [2, 4]])
@pytest.mark.parametrize("total", [0.99, 1.01])
def test_every_rounding_is_paid_out_of_tau(errors, total):
    """The start is rounded first, and then the residual and the direction in turn."""
    on, rounded, calls = load_backend("arb", 64), gradients._rounded, count()

    def worse(on, matrix):
        near, error = rounded(on, matrix)
        return near, error + (next(calls) in errors) * TAU * Fraction(total) / len(errors)

    with on.working(), mock.patch.object(gradients, "_rounded", worse):
        assert passes(on, tilted(on, on.numbers([1, 0.25])), starting(0.75, -0.25)) == (total < 1)


@pytest.mark.parametrize(("cells", "passed"), [(2, False), (3, True)])
def test_the_grid_is_paid_out_of_tau(cells, passed):
    on = load_backend("arb", 64)
    with on.working():
        trial = starting(0, 0)._replace(tau=Fraction(cells, 2**63))
        assert passes(on, tilted(on, on.numbers([1, 1])), trial) == passed


def test_the_chance_has_a_constant_above_root_two():
    assert Trial(TAU, 3).chance == Fraction(27, 4096) > (2**0.5 * TAU) ** 3


@pytest.mark.parametrize("steps", [0, 1])
def test_the_residual_must_be_short_at_the_upper_end_of_its_ball(steps):
    """From this step on, the ball around its square reaches from 0 to 1."""
    on, calls = load_backend("arb", 64), count()
    with on.working():
        inner, matrix = on.inner, tilted(on, on.numbers([1, 1]))
        on.inner = lambda one, other: on.zero_to_one if one is other and next(calls) >= steps else inner(one, other)
        assert not passes(on, matrix, starting(0.75, -0.25))


@pytest.mark.parametrize(
    ("second", "iterations", "failure"), [(0.25, 2, None), (0.25, 1, Undecided), (0, 9, Undecided), (-1, 9, Rejected)]
)
def test_how_a_run_ends(second, iterations, failure):
    """Two eigenvalues take two steps. A direction in which the form is exactly 0 refutes no bound."""
    on, trial = load_backend("arb", 64), starting(0.75, -0.25 if second > 0 else 0.75)
    with on.working(), pytest.raises(failure) if failure else nullcontext():
        gradients.require_positive(
            on, tilted(on, on.numbers([1, second])), 2, trial, Limits(iterations=iterations), "T"
        )
