"""cvxpy drives whole walks, and its inexact duals are repaired until they certify."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from certkit.certificate.document import Answer, certificate_document
from certkit.certificate.steps import walk_documents
from certkit.core.atoms import Atoms
from certkit.core.errors import SearchError
from certkit.core.whitening import whiten
from certkit.paper import oracle, sdp
from certkit.paper.oracle import CvxpyPotential
from certkit.potential import Potential, tight
from certkit.readers import adapt
from certkit.walk import find_walk


@pytest.mark.parametrize(("field", "profile"), [("real", "tight"), ("real", "paper"), ("complex", "tight")])
def test_cvxpy_drives_a_walk_that_verifies(parseval, check, monkeypatch, field, profile):
    asked = []
    monkeypatch.setattr(oracle, "dual_solution", lambda at: asked.append(tuple(at.x)) or sdp.dual_solution(at))
    dataset = adapt(parseval(10, 2, field))
    frame = whiten(dataset.problem)
    walk = find_walk(frame.atoms, Fraction(0), profile, np.random.default_rng(0), CvxpyPotential)
    assert {tuple(stop.x) for stop in walk.stops} <= set(asked)
    rounds = [walk_documents(walk, np.arange(10), walk.vertex)]
    assert check(certificate_document(dataset, frame, Answer(parts=(1 - walk.vertex) // 2, count=2), rounds))


@pytest.fixture
def solved(parseval):
    potential = CvxpyPotential(Atoms(parseval(8, 3)), tight(1 / 2))
    position = potential.position(np.linspace(-1, 1, 8))
    return potential, position, sdp.dual_solution(position)


def test_the_solvers_own_transport_is_nearly_optimal_before_any_newton_step(solved):
    potential, position, solution = solved
    assert potential.repair(position, solution).gap < 1e-7


@pytest.mark.parametrize("noise", [1e-3, 10])
def test_an_asymmetric_or_indefinite_dual_is_repaired(solved, monkeypatch, noise):
    potential, position, solution = solved
    spoiled = solution.transports + noise * np.random.default_rng(0).standard_normal((2, 3, 3))
    monkeypatch.setattr(oracle, "dual_solution", lambda at: replace(solution, transports=spoiled))
    point = potential.solve(position, 1e-12)
    assert point.gap <= 1e-12
    assert point.upper == pytest.approx(Potential(potential.atoms, tight(1 / 2)).value(position.x), abs=1e-9)


def test_a_dual_that_is_not_finite_is_a_search_error(solved):
    potential, position, solution = solved
    with pytest.raises(SearchError, match="not finite"):
        potential.repair(position, replace(solution, transports=solution.transports * np.nan))
