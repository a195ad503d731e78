"""Every forgery is rejected by the inequality that it breaks, and by no other."""

import sys
from fractions import Fraction

import pytest

from proofs_check import plan
from proofs_check.failures import Rejected
from proofs_check.space import Space
from tests.checker.forge import SAMPLES, SLACK, check, parsed, paths, restate, sample, shift
from tests.checker.forgeries import FORGERIES, HONEST
from tests.checker.spelling import respelled, sparse

STATED = {
    "potential.0": ("primal", "stated lower bound <= L(S)"),
    "potential.1": ("dual", "U <= stated upper bound"),
    "allowance.0": ("ledger", "<= allowance"),
    "allowance.1": ("ledger", "allowance <="),
    "deficit.0": ("ledger", "<= deficit"),
    "deficit.1": ("ledger", "deficit <="),
    "segment.remainder": ("segment", "e I - sum gap q A"),
    "segment.ceiling": ("segment", "<= ceiling - e"),
    **{f"coefficients.{order}.0": ("curvature", f"<= a_{order}") for order in range(4)},
    **{f"coefficients.{order}.1": ("curvature", f"a_{order} <=") for order in range(4)},
    "curvature.fourth": ("curvature", "<= fourth fails"),
    "secant.0": ("secant", "<= secant"),
    "secant.1": ("secant", "secant <="),
}
"""The rule that answers for each number of a walk."""
NUMBERS = [
    (name, path, *STATED[ending])
    for name in ("real", "complex", "three", "thin", "secant", "clustered", "unequal")
    for path in paths(sample(name))
    for ending in STATED
    if path.endswith(ending)
]


@pytest.mark.parametrize("name", SAMPLES)
def test_control_is_verified(name):
    assert check(sample(name)).verdict == "verified"


@pytest.mark.parametrize("name", sorted(set(SAMPLES) - {"zero"}))
def test_control_holds_the_reference_values(name):
    assert restate(sample(name)) == sample(name)


@pytest.mark.parametrize("backend", ["arb", "float"])
@pytest.mark.parametrize("name", HONEST)
def test_honest_edge_is_verified(name, backend):
    verdict = check(HONEST[name](), backend=backend)
    assert verdict.verdict == "verified", verdict.reason


@pytest.mark.parametrize("backend", ["arb", "float"])
@pytest.mark.parametrize("name", FORGERIES)
def test_forgery_is_rejected(name, backend):
    forged = FORGERIES[name]
    verdict = check(forged.build(), backend=backend)
    assert (verdict.verdict, verdict.rule) == ("rejected", forged.rule), verdict.reason
    assert forged.words in verdict.reason
    assert verdict.discrepancy is verdict.error is verdict.epsilon is verdict.ceiling is None


def other_spelling(document, spelling):
    """Packed, and sparse too where a dense problem can be: the blocks of a sparse one would have fewer columns."""
    problem = document["problem"]
    is_plain = isinstance(problem["real"], list) and not problem["imag"] and "blocks" not in document
    if spelling != "sparse":
        return respelled(document, spelling)
    return sparse(document) if is_plain else respelled(document)


RARER = [("float64", "float"), ("int16", "arb"), ("sparse", "arb")]
SPELLINGS = [("sparse", "float"), *(pytest.param(*pair, marks=pytest.mark.slow) for pair in RARER)]


@pytest.mark.parametrize(("spelling", "backend"), SPELLINGS)
@pytest.mark.parametrize("name", [*SAMPLES, *HONEST])
def test_honest_certificate_is_verified_in_another_spelling(name, spelling, backend):
    document = HONEST[name]() if name in HONEST else sample(name)
    verdict = check(other_spelling(document, spelling), backend=backend)
    assert verdict.verdict == "verified", verdict.reason
    assert verdict.digest == parsed(document).problem.digest


@pytest.mark.parametrize(("spelling", "backend"), SPELLINGS)
@pytest.mark.parametrize("name", FORGERIES)
def test_forgery_is_rejected_in_another_spelling(name, spelling, backend):
    verdict = check(other_spelling(FORGERIES[name].build(), spelling), backend=backend)
    assert (verdict.verdict, verdict.rule) == ("rejected", FORGERIES[name].rule), verdict.reason
    assert FORGERIES[name].words in verdict.reason


@pytest.mark.parametrize("name", [name for name, forged in FORGERIES.items() if forged.alone])
def test_forgery_is_valid_but_for_its_inequality(name, monkeypatch):
    forged = FORGERIES[name]

    def waiving(function):
        def waived(*arguments):
            try:
                return function(*arguments)
            except Rejected as failure:
                if failure.rule != forged.rule or forged.words not in failure.reason:
                    raise

        return waived

    rules = sys.modules[f"proofs_check.rules.{forged.rule}"]
    for holder, key in [
        (Space, "require_positive"),
        (plan, "require"),
        *((rules, key) for key in vars(rules) if key.startswith("require")),
    ]:
        monkeypatch.setattr(holder, key, waiving(getattr(holder, key)))
    verdict = check(forged.build())
    assert verdict.verdict == "verified", verdict.reason


@pytest.mark.parametrize(("name", "path", "rule", "words"), NUMBERS, ids=[f"{n}-{p}" for n, p, *_ in NUMBERS])
def test_each_stated_number_is_held_to_the_reference(name, path, rule, words):
    """With the controls, this pins each of the checker's values to within 1e-18 of the reference's."""
    document = sample(name)
    verdict = check(shift(document, path, SLACK * Fraction(3 if path.endswith(".0") else -3, 2)))
    assert (verdict.verdict, verdict.rule) == ("rejected", rule), verdict.reason
    assert words in verdict.reason
    holder, index, *_ = path.split(".")
    step = int(index) + 1 if holder == "steps" else None
    assert verdict.step == step
    assert verdict.reason.startswith(f"step {step}: " if step else f"walk {int(index) + 1}: ")


def test_partial_walk_must_be_asked_for():
    verdict = check(sample("secant"), allow_partial=False)
    assert (verdict.verdict, verdict.rule) == ("rejected", "path")
    assert check(sample("real"), allow_partial=False)
    assert check(sample("secant")).discrepancy is None


def test_final_claim_alone_never_reads_as_verified():
    verdict = check(FORGERIES["far_end_infeasible"].build(), final_only=True)
    assert (verdict.verdict, bool(verdict), verdict.ceiling, verdict.steps) == ("final-only", False, None, None)
    assert check(FORGERIES["flipped_sign"].build(), final_only=True).verdict == "rejected"
