"""What the verdict says of each kind of proof: a walk, an answer alone, a floor, blocks, and a detached problem."""

import tracemalloc
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from itertools import cycle, product
from unittest.mock import patch

import numpy as np
import pytest

import certkit
from proofs_check.checker import Settings, check_certificate
from proofs_check.failures import Rejected
from proofs_check.limits import Limits
from proofs_check.plan import attach
from proofs_check.space import Space
from tests.checker.forge import answer_only, check, parsed, put, sample
from tests.checker.forgeries import FORGERIES, HONEST, blocks
from tests.checker.forgeries.answers import upper_bounds_only
from tests.checker.reference import integers
from tests.checker.spelling import detached, packed

WALKED = ["whole-complex", "biased_thinning", "fixed_on_the_plus_side"]
UNWALKED = ["answer_alone-real", "answer_alone-thin", "whole-thin", "no_blocks-split", "thinning_in_no_rounds"]
UNWALKED += ["every_vector_set_aside", "every_vector_shared"]


@pytest.mark.parametrize("name", WALKED + UNWALKED)
def test_a_walk_can_be_required(name):
    verdict, gated = check(HONEST[name]()), check(HONEST[name](), require_walk=True)
    assert (verdict.verdict, verdict.proof) == ("verified", "walk" if name in WALKED else "answer")
    assert (gated.verdict, gated.rule) == (("verified", None) if name in WALKED else ("rejected", "path"))


@pytest.mark.parametrize("name", ["answer_alone-real", "whole-complex"])
def test_bounds_on_walks_are_given_only_where_they_are_proved(name):
    verdict = check(HONEST[name]())
    assert verdict.ledger_start is verdict.ceiling is verdict.walk_discrepancy is None
    assert verdict.discrepancy == verdict.error


def test_blocks_prove_no_rank_no_leverage_and_no_lower_bound():
    verdict = check(HONEST["whole-split"]())
    assert (verdict.blocks, verdict.m, verdict.epsilon, verdict.error_lower, verdict.floor) == (2, None, None, 0, 0)


def test_rejection_names_the_block_and_its_step():
    forged = FORGERIES["last_step_of_the_last_block"].build()
    assert check(forged).reason.startswith("block 2, step 3: ")
    assert check(forged, final_only=True).verdict == "final-only"
    assert check(FORGERIES["block_understates_its_error-1"].build(), final_only=True).reason.startswith("block 2: ")


def test_final_claims_of_blocks_need_no_state():
    document = put(deepcopy(HONEST["whole-split"]()), "blocks.1.walks.0.start.level", "0")
    assert (check(document).rule, check(document, final_only=True).verdict) == ("dual", "final-only")


def test_floats_alone_decide_an_answer_with_room():
    document = upper_bounds_only(answer_only(sample("real")))
    document["claims"].update(epsilon=["0.7", "0.8"], error={"bounds": ["0", "0.7"], "witness": None})
    verdict = check(put(document, "whitening.error", "1e-9"), backend="float")
    assert (verdict.verdict, verdict.backend, verdict.precision) == ("verified", "float", 53)


def test_precision_of_blocks_is_their_highest():
    piece = HONEST["whole-complex"]()
    assert check(piece, precision=16).precision == check(sample("complex"), precision=16).precision > 16
    with patch("proofs_check.verifier.Verifier.run", side_effect=cycle([128, 512, 256])):
        assert check(piece).precision == 512


def ring_of_blocks(count, vertices):
    """Copies of one block, each in two columns of its own."""
    piece = blocks.PIECES["thin"]()[0]
    document = blocks.in_blocks([piece] * count)
    rows, step = document["problem"]["real"], vertices // count
    columns = [label % count * step + j for label in range(len(rows)) for j in (0, 1)]
    document["problem"].update(real=packed(integers(" ".join(rows)), [len(rows), 2]), columns=packed(columns))
    return put(put(document, "problem.denominators", packed([1] * vertices)), "source.coordinates", [])


@pytest.mark.parametrize("backend", ["arb", "float"])
def test_blocks_need_no_matrix_of_the_whole_size(backend, monkeypatch):
    """One row of the whole, as a list, would take 800 kB, and its sum of atoms 80 GB."""
    sizes, made = set(), Space.__init__
    monkeypatch.setattr(Space, "__init__", lambda space, on, m, kind: sizes.add(m) or made(space, on, m, kind))
    certificate, settings = parsed(ring_of_blocks(8, 100_000)), Settings(backend, limits=Limits(memory=10**6))
    check_certificate(certificate, settings)  # The libraries load.
    tracemalloc.start()
    verdict, (_, peak) = check_certificate(certificate, settings), tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (verdict.verdict, verdict.d, sizes) == ("verified", 100_000, {2})
    assert peak < 600_000


def apart(document):
    problem = parsed(document).problem
    return parsed(detached(document, problem.digest)), problem


@pytest.mark.parametrize("name", ["answer_alone-complex", "whole-split", "highest_floor-heavy-26", "no_blocks-thin"])
def test_detached_certificate_is_undecided_until_it_has_its_vectors(name):
    certificate, problem = apart(HONEST[name]())
    alone = check_certificate(certificate, Settings())
    assert (alone.verdict, alone.rule, alone.error) == ("undecided", "input", None) and "--input" in alone.reason
    assert check_certificate(attach(certificate, problem, "input"), Settings(precision=512)) == check(HONEST[name]())


def test_detached_forgery_is_rejected():
    certificate, problem = apart(FORGERIES["flipped_sign"].build())
    assert check_certificate(attach(certificate, problem, "input"), Settings()).rule == "claims"


@pytest.mark.parametrize(
    "change",
    [
        {"digest": "0" * 64},
        {"digest": "f" * 64},
        {"n": 3},
        {"n": 5},
        {"denominators": [1] * 4},
        {"parts": [[0] * 12]},
    ],
)
def test_other_vectors_cannot_be_attached(change):
    certificate, problem = apart(sample("complex"))
    with pytest.raises(Rejected, match="not the problem"):
        attach(certificate, replace(problem, **change), "input")


@pytest.mark.parametrize(("is_complex", "shared", "clustered"), list(product([False, True], repeat=3)))
def test_floor_that_the_search_proves_is_under_every_signing(is_complex, shared, clustered, relative_norm):
    generator = np.random.default_rng([is_complex, shared, clustered])
    rows = generator.integers(-9, 10, (9, 4)) + 1j * is_complex * generator.integers(-9, 10, (9, 4))
    rows[8] *= 30 if shared else 1
    leaders = np.array([0, 0, 2, 3, 3, 3, 6, 7, 8]) if clustered else np.arange(9)
    asked = {"together": leaders.tolist() if clustered else None, "share_above": 0.95 if shared else None}
    result = certkit.sign(rows, prove_floor=True, proof="answer", polish=False, **asked)
    signed = np.array(result.certificate["parts"]) >= 0
    signings = {tuple(np.array(signs)[leaders] * signed) for signs in product((1, -1), repeat=9)}
    least = min(relative_norm(rows, np.array(signs)) for signs in signings)
    assert result.verdict and result.verdict.shared == shared
    assert least / 2 < Fraction(result.certificate["floor"]["bound"]) and result.verdict.floor <= least + 1e-12
