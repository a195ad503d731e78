from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import certkit
from certkit.certificate.witness import certify_state
from certkit.core.atoms import Atoms
from certkit.core.linalg import spectral_norm
from certkit.core.whitening import whiten
from certkit.potential import Potential, tight
from certkit.readers import adapt
from certkit.rounds import Search
from certkit.walk import find_walk
from certkit.walk.rounding import rounded_vertex


def frame(n, m, field=float):
    rng = np.random.default_rng(n)
    return Atoms(np.linalg.qr(rng.normal(size=(n, m)) + (1j * rng.normal(size=(n, m)) if field is complex else 0))[0])


def walked(atoms, bias=Fraction(0), **options):
    """A walk, once its written witnesses have been seen to make a falling ledger."""
    walk = find_walk(atoms, bias, "tight", np.random.default_rng(0), **options)
    witnesses = [certify_state(walk.potential.position(stop.x), stop) for stop in walk.stops]
    for here, there in pairwise(witnesses):
        ends = [one.position.allowance + one.position.deficit for one in (here, there)]
        assert there.upper + ends[1] < here.lower + ends[0]
        frozen = np.abs(here.position.x) == 1
        assert (there.position.x[frozen] == here.position.x[frozen]).all()
    assert set(walk.vertex) <= {1, -1}
    return walk, witnesses


def norm(atoms, signs, bias=0):
    return spectral_norm(atoms.combine(signs - float(bias)))


def random_norm(atoms, bias=0):
    draws = np.random.default_rng(1).random((11, len(atoms))) < (1 + float(bias)) / 2
    return np.median([norm(atoms, 2.0 * draw - 1, bias) for draw in draws])


@pytest.mark.parametrize(
    "bias", [Fraction(1, 3), Fraction(3, 5), Fraction(-49, 50), Fraction(0.6), Fraction(1, 10**30)]
)
def test_any_bias_starts_exactly_on_the_grid(bias):
    atoms = frame(1500, 4)
    walk, _ = walked(atoms, bias)
    assert {Fraction(int(value), walk.denominator) for value in walk.numerators(walk.stops[0].x)} == {bias}
    assert walk.numerators(walk.stops[-1].x).tolist() == [sign * walk.denominator for sign in walk.vertex.tolist()]
    assert norm(atoms, walk.vertex, bias) < random_norm(atoms, bias) / 2


@pytest.mark.parametrize("free", [0, 1, 200])
def test_frozen_labels_stay_and_the_free_ones_make_up_for_them(free):
    atoms, start = frame(260, 4), np.where(np.arange(260) < free, 0, 1)
    walk, _ = walked(atoms, start=start)
    assert (walk.stops[0].x == start).all() and (walk.vertex[free:] == 1).all()
    assert free < 200 or norm(atoms, walk.vertex) < random_norm(atoms) / 2


def test_zero_atoms_keep_their_frozen_signs():
    start = np.array([-1, 0, 1] * 40)
    nothing = find_walk(Atoms(np.zeros((120, 2))), Fraction(0), "tight", np.random.default_rng(0), start=start)
    some, _ = walked(frame(120, 3).scaled(np.arange(120) % 2 * 2.0), start=start)
    assert all((walk.vertex[start != 0] == start[start != 0]).all() for walk in (nothing, some))


@pytest.mark.parametrize("field", [float, complex])
def test_clusters_are_walked_as_labels(field):
    atoms = frame(600, 5, field).clustered(np.maximum(np.arange(600) // 4, np.arange(600) - 400) // 2)
    walk, _ = walked(atoms, Fraction(3, 5))
    assert len(walk.vertex) == 100
    assert norm(atoms, walk.vertex, 0.6) < random_norm(atoms, 0.6) * 0.7


@pytest.mark.parametrize("field", [float, complex])
def test_rounding_beats_the_nearest_vertex(field):
    atoms, rng = frame(200, 16, field), np.random.default_rng(0)
    x = np.where(np.arange(200) < 32, rng.uniform(-0.5, 0.5, 200), rng.choice([-1, 1], 200))
    vertex = rounded_vertex(Potential(atoms, tight(0.5)).position(x))
    assert (np.abs(vertex) == 1).all() and (vertex[32:] == x[32:]).all()
    assert norm(atoms, vertex) < 0.9 * norm(atoms, np.sign(x))


def test_no_state_is_stored_once_few_labels_are_live():
    for atoms, fewest in ((frame(400, 24), 24), (frame(2**14, 2), 256)):
        assert (np.abs(walked(atoms)[0].stops[-2].x) < 1).sum() > fewest


def test_witnesses_are_mild_where_the_live_atoms_do_not_span():
    walk, witnesses = walked(whiten(adapt(nx.lollipop_graph(12, 3)).problem).atoms)
    assert any(stop.support is not None for stop in walk.stops[:-1])
    assert max(np.linalg.cond(witness.transports).max() for witness in witnesses) < 2e5


@pytest.mark.slow
def test_slight_steps_are_joined_so_that_floats_decide_every_state():
    graph = nx.powerlaw_cluster_graph(40, 2, 0.5, seed=0)
    walk, _ = walked(whiten(adapt(graph).problem).atoms)
    assert np.median([stop.room for stop in walk.stops]) >= 2e-4 * walk.potential.scales.unit
    verdict = certkit.check(certkit.sign(graph, polish=False, check="none").certificate, backend="float")
    assert (verdict.verdict, verdict.backend) == ("verified", "float")


def test_a_hasty_walk_is_shorter():
    atoms = frame(300, 12)
    assert len(walked(atoms, hasty=True)[0].stops) < len(walked(atoms)[0].stops) / 2


def test_a_round_polishes_only_its_free_labels():
    search = Search("tight", True, 0.05, 0, Potential, lambda *_: None)
    atoms, labels, start = frame(60, 3), np.arange(60), np.array([1, 0, 0, -1, 0, 1] * 10)
    signs = search.round(labels, atoms, Fraction(1, 3), range(40, 41), start=start).signs
    assert (signs[start != 0] == start[start != 0]).all() and (signs > 0).sum() == 40
    own = search.round(labels, atoms, Fraction(0), polish=np.negative)
    assert (own.signs == -own.walk.vertex).all()
