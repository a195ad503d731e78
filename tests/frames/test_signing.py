import itertools

import networkx as nx
import numpy as np
import pytest

import certkit
from certkit.walk import ladder

RNG = np.random.default_rng(0)
TALL = RNG.normal(size=(24, 3))
AWKWARD = {
    "one vector": np.array([[3.0, 4.0]]),
    "one dimension": TALL[:, :1],
    "a basis": np.eye(4),
    "repeated vectors": TALL[[0, 1, 2] * 4],
    "zero vectors": TALL * (np.arange(24) % 3 > 0)[:, None],
    "all zero": np.zeros((5, 2)),
    "column scales": TALL * [1e-6, 1, 1e6],
    "row norms": TALL * np.logspace(0, 8, 24)[:, None],
    "rows that barely span": np.array([[1, 0, 0], [1, 1e-7, 0], [0, 1, 0], [0, 0, 1], [1, 1e-7, 1e-9], [0, 1, 1]]),
}


def random_problem(seed):
    rng = np.random.default_rng(seed)
    n, d = int(rng.integers(2, 28)), int(rng.integers(1, 5))
    rows = rng.normal(size=(n, d))
    return [
        rows,
        rows + 1j * rng.normal(size=(n, d)),
        rng.integers(-1, 2, size=(n, d)),
        rows * 10 ** rng.uniform(-4, 0, size=(n, 1)),
        rng.integers(-3, 4, size=(n, d)) @ rng.integers(-2, 3, size=(d, d + 2)),
    ][seed % 5]


def assert_encloses(result, rows, relative_norm):
    verdict = result.verdict
    assert verdict.verdict == "verified"
    assert verdict.discrepancy_lower - 1e-11 <= relative_norm(rows, result.signs) <= verdict.discrepancy + 1e-11
    assert verdict.discrepancy - verdict.discrepancy_lower < 1e-9
    leverage = max(relative_norm(rows, unit) for unit in np.eye(len(rows)))
    assert verdict.epsilon_lower - 1e-11 <= leverage <= verdict.epsilon + 1e-11


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("profile", ["tight", "paper"])
def test_awkward_inputs_are_verified(name, profile, relative_norm):
    assert_encloses(certkit.sign(AWKWARD[name], profile=profile, effort=0.1), AWKWARD[name], relative_norm)


@pytest.mark.parametrize("seed", range(40))
def test_what_a_run_writes_the_checker_accepts(seed, relative_norm):
    rows = random_problem(seed)
    result = certkit.sign(rows, seed=seed, polish=seed % 2 == 0, effort=0.1)
    assert_encloses(result, rows, relative_norm)
    assert result.discrepancy <= result.verdict.walk_discrepancy + 1e-11
    assert sorted(np.concatenate(result.parts)) == list(range(len(rows)))
    assert (result.signs[result.parts[0]] == 1).all()


@pytest.mark.parametrize(
    "data", [RNG.normal(size=(200, 6)), nx.complete_graph(9), np.exp(2j * np.pi * RNG.random((40, 5)))], ids=type
)
def test_the_walk_stays_below_the_existence_bound(data):
    result = certkit.sign(data, polish=False)
    assert max(result.verdict.ledger_start, result.verdict.ceiling) <= 2.55 * result.epsilon**0.5
    assert 1 < result.verdict.steps <= 200
    assert result.certificate["steps"][0]["move"] == "curvature"


def test_known_answers_lie_in_the_enclosures():
    angles = np.arange(3) * 2 * np.pi / 3
    for data, answer in [
        (np.column_stack([np.cos(angles), np.sin(angles)]), 1),
        (nx.lollipop_graph(5, 1), 1),
        (np.vstack([np.eye(3), np.eye(3)]), 0),
    ]:
        verdict = certkit.sign(data).verdict
        assert verdict.discrepancy_lower <= answer <= verdict.discrepancy < answer + 1e-9


def test_all_zero_vectors_need_no_walk():
    result = certkit.sign(AWKWARD["all zero"])
    assert (result.signs.tolist(), result.discrepancy, result.verdict.steps) == ([1] * 5, 0, 0)


def test_a_small_problem_gets_its_true_optimum(relative_norm):
    best = min(relative_norm(TALL[:10], np.array(signs)) for signs in itertools.product([1, -1], repeat=10))
    assert certkit.sign(TALL[:10]).discrepancy == pytest.approx(best, abs=1e-9)


def test_a_seed_decides_the_certificate():
    first, again, other = (certkit.sign(TALL, seed=seed, check="none").certificate for seed in (1, 1, 2))
    assert first == again != other


def test_a_stuck_rung_is_discarded_for_the_next(monkeypatch):
    monkeypatch.setattr(ladder, "WEIGHTS", (ladder.Fraction(1, 1000),))
    assert certkit.sign(np.eye(3), polish=False).verdict.profiles == ("paper",)


def test_a_walk_that_is_stuck_on_every_rung_is_an_error(monkeypatch):
    monkeypatch.setattr(ladder.Walker, "run", lambda self, progress: None)
    with pytest.raises(certkit.SearchError, match="no move"):
        certkit.sign(TALL)


def test_a_certificate_that_does_not_verify_is_never_returned(monkeypatch):
    monkeypatch.setattr("certkit.certificate.claims.above", lambda value, digits=12: repr(value / 2))
    with pytest.raises(certkit.SearchError, match="did not accept"):
        certkit.sign(TALL, polish=False)


def test_a_bridge_is_blamed_and_can_be_shared(relative_norm):
    graph = nx.lollipop_graph(8, 1)
    alone = certkit.sign(graph, effort=0.1)
    assert 1 - 1e-9 < alone.verdict.floor <= 1
    assert "7 - 8" in alone.warnings[0] and "--share-above 0.5" in alone.warnings[0]
    shared = certkit.sign(graph, share_above=0.5, effort=0.1)
    assert [shared.keys[i] for i in np.flatnonzero(shared.signs == 0)] == [(7, 8)]
    assert shared.weights[shared.signs == 0].tolist() == [0.5]
    rows = nx.incidence_matrix(graph, oriented=True).toarray().T
    assert shared.discrepancy == pytest.approx(relative_norm(rows, shared.signs), abs=1e-9)
    assert shared.discrepancy < 0.7 and not shared.warnings


def test_a_leverage_equal_to_the_threshold_is_not_shared():
    assert certkit.sign(np.vstack([np.eye(3), np.eye(3)]) / 3, share_above=0.5).verdict.shared == 0


def test_sharing_every_vector_is_exact():
    assert certkit.sign(np.eye(2), share_above=0.5).discrepancy < 1e-9


@pytest.mark.parametrize("polish", [True, False])
@pytest.mark.parametrize("name", ["zero vectors", "all zero", "row norms", "one vector"])
def test_equal_sizes(name, polish):
    result = certkit.sign(AWKWARD[name], equal_sizes=True, polish=polish, effort=0.1)
    assert result.verdict.equal_sizes and abs(result.signs.sum()) <= 1


def test_weights_count(relative_norm):
    weights = np.arange(24) / 4
    result = certkit.sign(TALL, weights=weights, effort=0.1)
    assert_encloses(result, TALL * np.sqrt(weights)[:, None], relative_norm)
