from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import certkit
from certkit.certificate.document import certificate_document
from certkit.certificate.steps import walk_documents
from certkit.core.constraints import Constraints
from certkit.core.errors import InputError
from certkit.core.whitening import whiten
from certkit.frames import halving
from certkit.frames.halving import split
from certkit.potential import Potential
from certkit.readers import ReadOptions, adapt
from certkit.rounds import Search

RNG = np.random.default_rng(0)
ROWS = np.c_[np.ones(72), RNG.normal(size=(72, 2))]
HOMES = np.searchsorted(*[np.sort(RNG.integers(30, size=72))] * 2)


def shares(*amounts):
    return tuple(Fraction(amount, sum(amounts)) for amount in amounts)


def fixing(n, **parts):
    fixed = np.full(n, -1)
    fixed[[int(row[1:]) for row in parts]] = list(parts.values())
    return fixed


def proved(data, count=2, equal_sizes=True, share_above=None, polish=True, given=None, **wanted):
    dataset = adapt(data, ReadOptions())
    frame, search = whiten(dataset.problem), Search("tight", polish, 0.03, 0, Potential, lambda *_: None)
    answer, rounds = split(
        frame, search, count, equal_sizes, share_above, constraints=Constraints(**wanted), given=given
    )
    walks = [walk_documents(one.walk, one.labels, one.signs) for one in rounds]
    verdict = certkit.check(certificate_document(dataset, frame, answer, walks))
    assert verdict and verdict.walks == count - 1, verdict
    return answer, verdict


@pytest.mark.parametrize(
    ("count", "wanted"),
    [
        (2, {"shares": shares(4, 1)}),
        (2, {"together": HOMES}),
        (2, {"fixed": fixing(72, r0=1, r1=1, r2=0)}),
        (3, {"shares": shares(3, 1, 2), "fixed": fixing(72, r0=1, r9=2)}),
        (3, {"shares": shares(2, 1, 1), "together": HOMES, "fixed": fixing(72, r1=2, r71=0)}),
    ],
)
@pytest.mark.parametrize(
    ("equal_sizes", "polish"),
    [(True, True), *(pytest.param(sized, not sized, marks=pytest.mark.slow) for sized in (False, True))],
)
def test_the_walk_takes_constraints(count, wanted, equal_sizes, polish, relative_norm):
    rows = ROWS * (1 if equal_sizes else np.exp(1j * ROWS[::-1]))
    answer, verdict = proved(rows, count, equal_sizes, polish=polish, **wanted)
    fractions, parts = answer.constraints.shares_of(count), answer.parts
    error = max(relative_norm(rows, (parts == part) / float(share) - 1) for part, share in enumerate(fractions))
    assert error == pytest.approx(verdict.error, abs=1e-8) and (error < 0.3 or not polish)
    assert answer.equal_sizes == equal_sizes and (parts == parts[wanted.get("together", slice(None))]).all()
    assert ((fixed := wanted.get("fixed", parts)) == np.where(fixed < 0, -1, parts)).all()


@pytest.mark.parametrize(
    ("count", "wanted"),
    [
        (2, {"fixed": np.array([0, 1, 1, 0, 0, 1])}),
        (4, {"together": np.array([0, 0, 0, 3, 4, 5])}),
        (3, {"shares": shares(98, 1, 1)}),
    ],
)
def test_few_labels_leave_no_part_empty(count, wanted):
    assert len(set(proved(ROWS[:6], count, False, **wanted)[0].parts)) == count


def test_sizes_that_clusters_prevent_are_not_claimed():
    assert not proved(ROWS[:8], together=np.array([0] * 6 + [6, 7]))[0].equal_sizes


def test_given_parts_are_reached_by_the_rounds():
    given = np.unique(HOMES, return_inverse=True)[1] % 3
    answer, _ = proved(ROWS, 3, False, given=given, together=HOMES)
    assert (answer.parts == given).all() and not answer.polished


def test_shared_vectors_go_with_shares_but_cannot_be_fixed():
    rows = np.vstack([[30, 0, 0], ROWS])
    answer, _ = proved(rows, share_above=0.5, shares=shares(3, 1), together=np.r_[0, HOMES + 1])
    assert np.bincount(answer.parts + 1).tolist() == [1, 54, 18]
    with pytest.raises(InputError, match="row 1 to every part"):
        proved(rows, share_above=0.5, fixed=fixing(73, r0=1))


@pytest.mark.parametrize(
    ("count", "rare", "wanted", "error"),
    [(2, 1, {}, 1), (3, 2, {}, 1), (2, 1, {"shares": shares(3, 1)}, 1), (2, 1, {"together": HOMES}, 1)],
)
@pytest.mark.parametrize("equal_sizes", [True, False])
def test_a_rare_category_does_not_spoil_the_rest(count, rare, wanted, error, equal_sizes, relative_norm):
    rows = np.c_[ROWS, np.arange(72) < rare]
    answer, verdict = proved(rows, count, equal_sizes, **wanted)
    fractions, light = answer.constraints.shares_of(count), np.arange(72) >= rare
    rest = max(relative_norm(rows, ((answer.parts == k) / float(s) - 1) * light) for k, s in enumerate(fractions))
    assert verdict.rest_error == pytest.approx(rest, abs=1e-8) and rest < 0.1
    assert verdict.error == pytest.approx(error, rel=0.04)


def test_bridges_are_dealt_evenly_and_the_rest_is_balanced():
    graph = nx.lollipop_graph(12, 4)
    answer, verdict = proved(graph, equal_sizes=False)
    assert verdict.rest_error < 0.5 and np.bincount(answer.parts[-4:]).tolist() == [2, 2]


@pytest.mark.parametrize("data", [np.vstack([ROWS, [0, 13, 0]]), nx.path_graph(6)])
def test_vectors_stay_in_the_search_if_others_can_make_up_for_them_or_most_are_heavy(data):
    assert proved(data, equal_sizes=False)[0].rest_above is None


def test_setting_aside_is_undone_if_it_costs_much(monkeypatch):
    monkeypatch.setattr(halving, "aside_threshold", lambda atoms, shares: (0.5, 0.4))
    answer, verdict = proved(np.vstack([ROWS, [0, 13, 0]]), equal_sizes=False)
    assert answer.rest_above is None and verdict.error < 0.6
