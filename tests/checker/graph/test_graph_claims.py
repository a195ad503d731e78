"""The rule `graph` proves true bounds and refuses false ones, on every back end, by either test."""

import json
import random
from array import array
from contextlib import nullcontext
from fractions import Fraction
from functools import cache
from unittest import mock

import networkx as nx
import pytest

from certkit.certificate.packing import packed
from proofs_check.failures import Undecided
from proofs_check.limits import Limits
from proofs_check.rules import graph
from proofs_check.rules.graph import forest, gradients
from tests.checker.exact import ARITHMETICS
from tests.checker.forge import parsed
from tests.checker.graph.documents import at_random, claiming, clique, document, truth, verdict_on
from tests.checker.test_floats_machine import python

PART = Fraction(1, 10_000)
FIVE, BARBELL = clique(range(5)), [*clique(range(4)), *clique(range(4, 8)), (0, 4), (3, 7)]
TAILED = [*clique(range(2, 6)), (0, 5), (0, 1), (1, 6), (1, 7)]


def near_one(count, spread=0.3):
    generator = random.Random(count)
    return [1 + generator.uniform(-spread, spread) for _ in range(count)]


def orders(count, most):
    generator = random.Random(most)
    return [int(10 ** generator.uniform(0, most)) for _ in range(count)]


CASES = {
    "a vertex too heavy": (FIVE, {"multipliers": [1.5, 1.5, 1.5, 1.25, *near_one(6, 0.01)]}),
    "a vertex too light": (FIVE, {"multipliers": [*near_one(3, 0.01), 0.5, 1, 1, 0.5, 1, 0.75, 0]}),
    "a weak cut": (BARBELL, {"multipliers": [*near_one(12, 0.1), 0, 1.25], "weights": [10**12] * 12 + [1, 1]}),
    "a weaker cut": (BARBELL, {"multipliers": [*near_one(12, 0.1), 2, 0.75], "weights": [10**40] * 12 + [1, 1]}),
    "twelve orders": (clique(range(6)), {"multipliers": near_one(15), "weights": orders(15, 12)}),
    "a negligible edge": (FIVE, {"multipliers": near_one(10), "weights": [1, *[10**400] * 9]}),
    "a tail": (TAILED, {"multipliers": [0, *near_one(5), 1, 1.75, 1, 1]}),
    "the second component": (
        [*clique(range(3)), *clique(range(4, 8))],
        {"multipliers": [1, 1, 1, *near_one(6)], "denominators": [1] * 9},
    ),
    "no weight between components": (BARBELL, {"multipliers": [*near_one(12), 9, 0], "weights": [1] * 12 + [0, 0]}),
    "parallel edges": ([(0, 1), (0, 1), (0, 1), (1, 2), (1, 2)], {"multipliers": [0, 2, 0.5, 1.5, 0.25]}),
    "numerators and denominators": (
        clique(range(4)),
        {
            "multipliers": [50, *near_one(5)],
            "entries": [(a, -a) for a in (0, -3, 1, 2, 5, -1)],
            "denominators": [1, 9, 2, 40],
        },
    ),
    "huge numerators": (
        clique(range(3)),
        {"multipliers": [1, 0, 1.5], "entries": [(a * 2**70, -a * 2**70) for a in (1, 2, 3)]},
    ),
    "halves": (FIVE, {"parts": [0, 1, 1, 0, 0, 1, 1, 0, 1, 0]}),
    "the smaller share": (FIVE, {"parts": [0, 1, 0, 0, 0, 1, 0, 0, 1, 0], "shares": [Fraction(2, 3), Fraction(1, 3)]}),
    "the last of three": (FIVE, {"parts": [2, 2, 2, 0, 1, 0, 1, 1, -1, 0]}),
    "shared edges": (
        TAILED,
        {"parts": [0, 1, 2, 2, -1, 0, -1, -1, -1, -1], "shares": [Fraction(n, 9) for n in (4, 2, 3)]},
    ),
}


@cache
def case(name):
    edges, answer = CASES[name]
    return document(edges, **answer), *truth(edges, **answer)


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("is_random", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_a_bound_is_decided_to_one_part_in_ten_thousand(name, is_random, backend):
    stated, error, witness = case(name)
    with at_random() if is_random else nullcontext():
        honest = verdict_on(claiming(stated, error * (1 - PART), error * (1 + PART), witness), backend)
        low = verdict_on(claiming(stated, 0, error * (1 - PART)), backend)
    assert (honest.verdict, honest.backend) == ("verified", backend), honest.reason
    assert graph.QUICK.chance <= honest.chance < 1e-20 if is_random else honest.chance == 0
    assert (low.verdict, low.rule) == ("rejected", "graph") and "> 0 fails" in low.reason


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("name", CASES)
def test_a_lower_bound_that_is_too_high_is_rejected(name, backend):
    stated, error, witness = case(name)
    verdict = verdict_on(claiming(stated, error * (1 + PART), 99, witness), backend)
    assert verdict.verdict == "rejected" and "along its witness" in verdict.reason


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_a_witness_must_differ_across_an_edge_that_has_weight(backend):
    verdict = verdict_on(claiming(case("no weight between components")[0], 1, 9, [0] * 4 + [5] * 4), backend)
    assert verdict.verdict == "rejected" and "same at both ends" in verdict.reason


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("pair", [(1, 1), (2, -1), (0, 1), (-(2**63), -(2**63)), (2**70, -(2**71))])
def test_a_vector_that_is_no_edge_is_rejected(pair, backend):
    stated = document(clique(range(3)), multipliers=[1, 1, 1], entries=[(1, -1), (1, -1), pair])
    verdict = verdict_on(stated, backend)
    assert (verdict.verdict, verdict.rule) == ("rejected", "graph") and "not an edge" in verdict.reason


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_a_dense_problem_is_rejected(backend):
    stated = document([(0, 1)] * 2, multipliers=[1, 1])
    del stated["problem"]["columns"]
    assert "not sparse" in verdict_on(stated, backend).reason


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_a_bound_that_every_coefficient_meets_needs_no_test(backend):
    """Here both matrices are singular. The edge with no weight has a coefficient that does not count."""
    thinned = document([(0, 1), (1, 2), (0, 2)], multipliers=[0, 2, 9], weights=[1, 1, 0])
    options = {"certain": True, "limits": Limits(dimension=0)}
    for stated in (thinned, document([(0, 1), (1, 2)], parts=[0, 1])):
        with at_random():
            assert verdict_on(claiming(stated, 0, 1), backend).chance == 0
        assert verdict_on(claiming(stated, 0, 1), backend, **options)
        assert verdict_on(claiming(stated, 0, 1 - PART**2), backend).verdict == "rejected"
    assert verdict_on(document(FIVE, multipliers=[3] * 10, weights=[0] * 10), backend)
    assert verdict_on(document(FIVE, parts=[0, 1] * 5, weights=[0] * 10), backend)


def test_certain_takes_the_dense_test_or_none():
    stated, error, _ = case("halves")
    with at_random():
        verdicts = [
            verdict_on(claiming(stated, 0, error + PART), certain=True, limits=Limits(dimension=d)) for d in (4, 3)
        ]
    assert verdicts[0] and verdicts[0].chance == 0
    assert (verdicts[1].verdict, verdicts[1].rule) == ("undecided", "limits")


@pytest.mark.parametrize(("limit", "value"), [("iterations", 1), ("memory", 2000), ("precision", 64)])
def test_a_limit_leaves_the_claim_undecided(limit, value):
    stated, error, _ = case("twelve orders")
    with at_random(), pytest.raises(Undecided, match=f"limit {limit}="):
        graph.prove(parsed(claiming(stated, 0, error + PART)), "arb", 128, Limits(**{limit: value}), False, max)


@pytest.mark.parametrize("failures", range(5))
def test_each_retry_adds_its_chance(failures):
    stated, error, _ = case("a vertex too heavy")
    outcomes, trials = (
        [Undecided("graph", "rounding")] * failures + [None] * 2,
        [graph.QUICK, graph.TOLERANT] + [graph.QUICK] * 3,
    )
    with at_random(), mock.patch.object(gradients, "require_positive", side_effect=outcomes) as test:
        verdict = verdict_on(claiming(stated, 0, error + PART))
    assert [call.args[3] for call in test.call_args_list][: failures + 1] == trials[: failures + 1]
    assert verdict.chance == pytest.approx(sum(trial.chance for trial in trials[: failures + 1]), rel=1e-9, abs=0)
    assert verdict.precision == [53, 53, 128, 256, 512][failures]


@pytest.mark.parametrize(("few", "attempts"), [(10, 11), (9, 2)])
def test_the_retries_end_within_the_promised_chance(few, attempts):
    """A graph of many edges is not put to Arb unasked."""
    stated, error, _ = case("a vertex too heavy")
    failing = mock.patch.object(graph.Attempt, "run", autospec=True, side_effect=Undecided("graph", "rounding"))
    with mock.patch.object(graph, "FEW_EDGES", few), failing as run:
        assert verdict_on(claiming(stated, 0, error + PART), precision=2).verdict == "undecided"
    assert run.call_count == attempts and sum(call.args[0].trial.chance for call in run.call_args_list) < 1e-18


@pytest.mark.parametrize("seed", range(6))
def test_any_forest_gives_the_same_verdicts(seed):
    """This one is a random path through the vertices, with scales that mean nothing."""
    stated, error, _ = case("a tail")
    order = (generator := random.Random(seed)).sample(range(8), 8)
    parents = [order[min(order.index(vertex) + 1, 7)] for vertex in range(8)]
    path = forest.Forest(parents, list(map(order.index, range(8))), [generator.randint(1, 99) for _ in range(8)])
    with at_random(), mock.patch.object(forest, "propose", return_value=path):
        verdicts = [verdict_on(claiming(stated, 0, error * (1 + sign * PART))).verdict for sign in (1, -1)]
    assert verdicts == ["verified", "rejected"]


def hard_graphs():
    """Too large for the dense test."""
    core = [tuple(sorted(edge)) for edge in nx.random_regular_graph(8, 600, seed=0).edges]
    twins = [*core, *((tail + 600, head + 600) for tail, head in core)]
    yield "a bridge", [*twins, (0, 600)], [10**15] * len(twins) + [1]
    yield "a long tail", [*core, *((vertex, vertex + 1) for vertex in range(599, 5000))], None
    yield "a hub", [*core, *((vertex, 3000) for vertex in range(3000)), *((v, v + 1) for v in range(600, 2999))], None
    yield "twelve orders", [*twins, (0, 600)], orders(len(twins) + 1, 12)


@pytest.mark.parametrize(("name", "edges", "weights"), list(hard_graphs()), ids=[name for name, *_ in hard_graphs()])
def test_hard_graphs_take_few_steps(name, edges, weights):
    """The first edge has a twin with the coefficient 2. Their mean, 1, bounds the error."""
    weights = weights or [1] * len(edges)
    stated = document([edges[0], *edges], multipliers=[3, 1, *near_one(len(edges) - 1)], weights=[weights[0], *weights])
    verdict = verdict_on(claiming(stated, 0, 1.01), limits=Limits(iterations=200))
    assert verdict and verdict.backend == "float" and 0 < verdict.chance < 1e-20, verdict.reason


@pytest.mark.parametrize(
    ("missing", "backend", "used"),
    [
        ("numpy", "arb", "arb"),
        ("numpy", "mpmath", "mpmath"),
        pytest.param("scipy", "float", "float+arb", marks=pytest.mark.slow),
    ],
)
def test_a_graph_is_checked_in_a_new_process_without(missing, backend, used, tmp_path):
    stated, error, witness = case("a weak cut")
    (path := tmp_path / "graph.json").write_text(json.dumps(claiming(stated, error - PART, error + PART, witness)))
    program = f"""import runpy, sys; sys.modules['{missing}'] = None
from proofs_check.rules.graph import CHEAP_WIDTH as widths; widths.update(arb=0, mpmath=0)
runpy.run_module('proofs_check', run_name='__main__')"""
    verdict = json.loads(python("-c", program, "--json", f"--backend={backend}", path))
    assert (verdict["verdict"], verdict["backend"]) == ("verified", used) and verdict["chance"] > 0


def test_three_entries_are_no_edge():
    stated = document([(0, 1)] * 2, multipliers=[1, 1], denominators=[1] * 3)
    stated["problem"] |= {"real": packed(array("b", [1, -1] * 3), 2, 3), "columns": "0 1 2 0 1 2"}
    assert "not sparse with two entries" in verdict_on(stated).reason


@pytest.mark.parametrize(("name", "count"), [("a tail", 1), ("halves", 1), ("the last of three", 3)])
def test_progress_counts_the_sums_and_so_does_the_choice_of_test(name, count):
    (stated, error, _), width = case(name), 7 if name == "a tail" else 4
    for cheap in (width - 1, width, 5, 6):
        with mock.patch.dict(graph.CHEAP_WIDTH, float=cheap):
            verdict = verdict_on(claiming(stated, 0, error + PART), progress=(progress := mock.Mock()))
        assert (verdict.chance == 0) == (count * width**3 <= cheap**3)
    assert [call.args for call in progress.call_args_list] == [(done, count) for done in range(count + 1)]


@pytest.mark.parametrize(
    ("backend", "edges", "options", "rule", "ladder"),
    [
        ("float", 10_000, {}, "graph", "float 0, float 0, arb 128, arb 256, arb 512"),
        ("float", 10_001, {"certain": True}, "graph", "float 0"),
        ("float", 3, {}, "limits", "float 0"),
        ("mpmath", 10_001, {"limits": Limits(precision=256)}, "graph", "mpmath 128, mpmath 256"),
    ],
)
def test_the_order_of_the_attempts(backend, edges, options, rule, ladder):
    with mock.patch.object(graph.Attempt, "run", autospec=True, side_effect=Undecided(rule, "no")) as run:
        assert verdict_on(document([(0, 1)] * edges, multipliers=[1] * edges), backend, **options).rule == rule
    assert ", ".join(f"{call.args[0].backend} {call.args[0].bits}" for call in run.call_args_list) == ladder


@pytest.mark.parametrize(("certain", "last"), [(True, 8 * 4**2), (False, 8 * 4 * 5)])
def test_memory_is_admitted_before_it_is_taken(certain, last):
    stated, error, _ = case("halves")
    with at_random(), mock.patch.object(graph.Attempt, "_hold") as hold:
        assert verdict_on(claiming(stated, 0, error + PART), certain=certain)
    balls = [call.args[0] for call in hold.call_args_list]
    assert (balls[0], balls[-1]) == (10 * (10 + 5), last)


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_a_witness_may_be_one_vertex(backend):
    assert verdict_on(claiming(case("a vertex too heavy")[0], 0.43, 1, [1, 0, 0, 0, 0]), backend)
