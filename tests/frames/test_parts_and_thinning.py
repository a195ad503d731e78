import networkx as nx
import numpy as np
import pytest
from sklearn.datasets import load_diabetes

import certkit

RNG = np.random.default_rng(0)
ROWS = RNG.normal(size=(60, 3)) * RNG.uniform(0.3, 1, size=(60, 1))


@pytest.mark.parametrize(("n", "count"), [(60, 3), (60, 7), (9, 9), (40, 4)])
@pytest.mark.parametrize(("equal_sizes", "polish"), [(True, True), (True, False), (False, True)])
def test_every_part_is_within_the_proved_error(n, count, equal_sizes, polish, relative_norm):
    rows = ROWS[:n] * (1 if count != 4 else np.exp(1j * np.arange(3 * n).reshape(n, 3)))
    result = certkit.partition(rows, count, equal_sizes=equal_sizes, polish=polish, effort=0.05)
    error = max(relative_norm(rows, count * (result.assignment == part) - 1) for part in range(count))
    assert result.verdict and result.verdict.walks == count - 1
    assert result.verdict.error_lower - 1e-11 <= error <= result.error + 1e-11
    sizes = [len(part) for part in result.parts]
    assert sum(sizes) == n and min(sizes) > 0
    assert max(sizes) - min(sizes) <= (1 if equal_sizes else n)


def test_parts_share_heavy_vectors(relative_norm):
    rows = np.vstack([ROWS, [30, 0, 0]])
    result = certkit.partition(rows, 3, share_above=0.3, effort=0.05)
    assert np.flatnonzero(result.assignment < 0).tolist() == [60]
    shares = [result.weights * np.isin(result.assignment, (part, -1)) for part in range(3)]
    assert max(relative_norm(rows, 3 * share - 1) for share in shares) == pytest.approx(result.error, abs=1e-9)


@pytest.mark.parametrize("keep", [1, 7, 20, 45, 59, 60, 1000])
@pytest.mark.parametrize("polish", [True, False])
def test_a_thinned_subset_is_within_the_proved_error(keep, polish, relative_norm):
    result = certkit.thin(ROWS, keep=keep, polish=polish, effort=0.05)
    assert result.verdict and result.verdict.kept == len(result.parts[0]) == np.count_nonzero(result.weights) <= keep
    assert result.verdict.error_lower - 1e-11 <= relative_norm(ROWS, result.weights - 1) <= result.error + 1e-11
    assert (result.error < 1) == (keep >= 3) or not polish


def test_thinning_keeps_a_bridge_and_drops_zero_weights():
    graph = nx.lollipop_graph(12, 1)
    graph.add_edge(0, 12, weight=0)
    result = certkit.thin(graph, keep=34, polish=False)
    weights = dict(zip(result.keys, result.weights, strict=True))
    assert (weights[11, 12], weights[0, 12]) == (1, 0)
    assert result.error < 0.7


def test_thinning_to_an_error_keeps_few():
    loose, strict = (certkit.thin(ROWS, error=error, effort=0.05) for error in (0.5, 0.01))
    assert loose.error <= 0.5 and strict.error <= 0.01
    assert loose.verdict.kept <= strict.verdict.kept < 20


def test_a_request_that_cannot_be_met_is_not_claimed():
    result = certkit.thin(nx.complete_graph(8), keep=10, error=0.01, effort=0.05)
    assert result.verdict and result.error > 0.01
    assert "NOT met" in result.warnings[-1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: certkit.partition(ROWS, 1), "--parts"),
        (lambda: certkit.partition(ROWS, 2.5), "--parts"),
        (lambda: certkit.partition(ROWS, 61), "more than the 60"),
        (lambda: certkit.thin(ROWS), "how far"),
        (lambda: certkit.thin(ROWS, keep=0), "--keep"),
        (lambda: certkit.thin(ROWS, error=float("nan")), "--error"),
        (lambda: certkit.sign(ROWS, share_above=0), "--share-above"),
        (lambda: certkit.sign(ROWS, effort=-1), "--effort"),
        (lambda: certkit.sign(ROWS, seed=-1), "--seed"),
        (lambda: certkit.sign(ROWS, profile="loose"), "--profile"),
    ],
)
def test_unusable_requests_are_named(call, message):
    with pytest.raises(certkit.InputError, match=message):
        call()


@pytest.mark.slow
def test_heavy_rows_are_placed_afresh_after_polished_rounds():
    """With the first round's placing of its heavy rows, this table stays at 0.32."""
    rows = np.c_[np.ones(442), load_diabetes(scaled=False).data]
    assert certkit.partition(rows, 8, check="final").error < 0.25


def test_a_graph_thinned_to_an_error_spends_all_of_it():
    graph = nx.disjoint_union(nx.complete_graph(9), nx.complete_graph(8))
    result = certkit.thin(graph, error=0.5, effort=0.2)
    assert result.verdict and result.verdict.walks and 0.45 < result.error <= 0.5 and result.verdict.kept <= 34
