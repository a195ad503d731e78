"""Whole answers, against NumPy on the whole problem."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import certkit
from certkit import blocks
from certkit.certificate.document import blocks_document
from certkit.core.errors import InputError
from certkit.core.memory import run_bytes
from certkit.core.problem import Problem
from certkit.frames.blocks import split
from certkit.readers import adapt
from certkit.thinning.blocks import thin

RNG = np.random.default_rng(0)


def problem_of(graph, weights=None):
    ends = np.sort(np.array(nx.convert_node_labels_to_integers(graph).edges), axis=1)
    return Problem.from_edges(ends, len(graph), tuple(map(Fraction, weights or [1] * len(ends))))


UNEVEN = nx.disjoint_union_all([nx.complete_graph(24), nx.gnp_random_graph(24, 0.4, seed=0), nx.path_graph(9)])
GRAPHS = {
    "disconnected": problem_of(UNEVEN),
    "weighted": problem_of(nx.complete_graph(36), (RNG.lognormal(0, 2, 630) * (RNG.random(630) > 0.05)).tolist()),
    "hubs": problem_of(nx.complete_bipartite_graph(12, 60)),
}
ROWS = Problem.from_array(RNG.integers(-99, 99, (403, 4)))


def errors(found):
    return [float(document["claims"]["error"]["bounds"][1]) for _, document in found.blocks]


def covered(found, n):
    labels = np.concatenate([labels for labels, _ in found.blocks])
    assert len(np.unique(labels)) == len(labels) and all((np.diff(labels) > 0).all() for labels, _ in found.blocks)
    return np.isin(np.arange(n), labels)


@pytest.mark.parametrize("name", GRAPHS)
def test_a_graph_keeps_what_was_asked_within_its_worst_block_s_error(name, workshop, true_error):
    problem = GRAPHS[name]
    found = thin(problem, workshop(walks=False), keep := problem.n // 2, None)
    weights = found.answer.weights
    assert 0.95 * keep <= np.count_nonzero(weights) <= keep and len(found.blocks) > 1
    assert true_error(problem, weights - 1) <= max(errors(found)) < 0.6
    assert (weights[~covered(found, problem.n)] == 1).all()


def test_blocks_get_equal_errors_and_not_equal_densities(workshop):
    found = thin(GRAPHS["disconnected"], workshop(walks=False), 200, None)
    dense, loose = (np.mean(found.answer.weights[labels] > 0) for labels, _ in found.blocks)
    assert min(errors(found)) > 0.9 * max(errors(found)) and loose > 1.5 * dense


@pytest.mark.parametrize("problem", [GRAPHS["disconnected"], ROWS], ids=["graph", "rows"])
@pytest.mark.parametrize("polish", [True, False])
@pytest.mark.slow
def test_an_error_is_met_unless_that_keeps_too_many(problem, polish, workshop, true_error):
    found = thin(problem, workshop(0.01, polish, walks=False), None, 0.5)
    assert true_error(problem, found.answer.weights - 1) <= max(errors(found)) <= 0.5
    assert np.count_nonzero(found.answer.weights) < 0.85 * problem.n
    found = thin(problem, workshop(0.01, polish, walks=False), keep := 180 if problem.d > 4 else 7, 1e-6)
    assert np.count_nonzero(found.answer.weights) <= keep and max(errors(found)) > 1e-6


def test_rows_of_low_rank_give_their_share_to_the_others(workshop, true_error):
    rows = RNG.integers(-99, 99, (400, 8)) * (np.arange(400)[:, None] * np.arange(8) < 200 * np.arange(8) + 1)
    problem = Problem.from_array(rows)
    found = thin(problem, workshop(0.02, walks=False), 64, None)
    full, flat = (np.count_nonzero(found.answer.weights[labels]) for labels, _ in found.blocks)
    assert flat + full <= 64 and full > 32 and true_error(problem, found.answer.weights - 1) <= max(errors(found))


def test_keeping_everything_changes_nothing(workshop):
    found = thin(problem_of(nx.path_graph(9)), workshop(), 8, None)
    assert found.answer.weights.tolist() == [1] * 8 and errors(found) == [0]


def test_a_sparse_graph_is_told_how_far_it_can_go(workshop):
    with pytest.raises(InputError, match=r"too sparse.*all 50 edges must stay"):
        thin(problem_of(nx.cycle_graph(50)), workshop(), 30, None)
    lollipop = problem_of(nx.lollipop_graph(20, 300))
    for keep in (100, 310):
        with pytest.raises(InputError, match=rf"too sparse to thin to {keep} .* 300 of its 490 .* About 3\d\d edges"):
            thin(lollipop, workshop(), keep, None)
    assert "300 of the" in thin(lollipop, workshop(walks=False), None, 0.5).warnings[0]
    with pytest.raises(InputError, match="too sparse to split"):
        split(problem_of(nx.cycle_graph(50)), workshop(), 2, False, None)


@pytest.mark.parametrize("problem", [problem_of(nx.ring_of_cliques(3, 14)), ROWS], ids=["graph", "rows"])
@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.slow
def test_a_split_has_equal_sizes_and_shares_the_rest(problem, count, workshop, true_error):
    found = split(problem, workshop(0.02, walks=False), count, True, None)
    parts = found.answer.parts
    assert np.ptp(np.bincount(parts[parts >= 0])) <= 1 and len(found.blocks) > 1
    assert (parts[~covered(found, problem.n)] < 0).all() and np.mean(parts < 0) <= (0.05 if problem.d > 4 else 0)
    true = max(true_error(problem, count * (parts == part) - (parts >= 0) * 1.0) for part in range(count))
    assert true <= max(errors(found)) < 0.9


def test_a_bridge_within_a_block_is_shared(workshop):
    problem = problem_of(nx.barbell_graph(12, 0))
    found = split(problem, workshop(0.02, walks=False), 2, False, None)
    assert problem.columns[found.answer.parts < 0].tolist() == [[11, 12]] and len(found.blocks[0][0]) == problem.n
    assert max(errors(found)) < 0.6 and "1 of the 133 edges" in found.warnings[0]


def test_progress_counts_the_blocks(workshop):
    heard = []
    thin(GRAPHS["disconnected"], workshop(progress=lambda *report: heard.append(report), walks=False), None, 0.5)
    assert [report[1:] for report in heard if report[0] == "Thinning blocks"] == [(0, 2), (1, 2), (2, 2)]


def test_blocks_are_needed_for_memory_or_for_time(workshop):
    need = run_bytes(ROWS.n, ROWS.d)
    assert blocks.needs_blocks(ROWS, need - 1) and not blocks.needs_blocks(ROWS, need)
    assert [blocks.needs_blocks(problem_of(nx.path_graph(n)), 1e12) for n in (2000, 2001)] == [False, True]
    tall = Problem(np.broadcast_to(np.int8(1), (10**7, 32)), None, (1,) * 32, ())
    count = workshop().range_count(tall, 2, 100)
    assert count > 4 and 1.5e9 < run_bytes(tall.n // count, 32) < 2.2e9
    with pytest.raises(InputError, match="one range of rows of 32 columns"):
        workshop(allowance=1e6).range_count(tall, 2, 100)


@pytest.mark.parametrize("data", [nx.ring_of_cliques(2, 14), ROWS.real[:120]], ids=["graph", "rows"])
@pytest.mark.parametrize("walks", [True, False])
@pytest.mark.parametrize("task", ["thin", "split"])
def test_the_checker_accepts_the_blocks(data, walks, task, workshop):
    dataset, shop = adapt(data), workshop(0.01, walks=walks)
    problem = dataset.problem
    found = thin(problem, shop, 100, None) if task == "thin" else split(problem, shop, 3, True, None)
    verdict = certkit.check(blocks_document(dataset, found.answer, found.blocks), input=data)
    assert verdict.verdict == "verified" and verdict.error == pytest.approx(max(errors(found)))
    assert len(found.blocks) == 2 and all(bool(block["walks"]) == walks for _, block in found.blocks)
