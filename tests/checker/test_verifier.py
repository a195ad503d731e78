"""Precision: it rises until a rule is decided, and changes no verdict."""

import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

import pytest

from proofs_check.failures import Rejected, Undecided
from proofs_check.limits import Limits
from proofs_check.parsing import parse
from proofs_check.plan import plan
from proofs_check.verifier import FLOATS
from tests.checker.exact import PRECISE
from tests.checker.forge import SLACK, check, joined, put, sample, shift
from tests.checker.forgeries import FORGERIES, HONEST, answers
from tests.checker.trusted_lines import PACKAGE, levels


@pytest.mark.parametrize("precision", [2, 7, 16, 29])
@pytest.mark.parametrize("name", ["real", "complex", "three", "secant"])
def test_low_precision_changes_no_verdict(name, precision):
    verdict = check(sample(name), precision=precision)
    assert verdict.verdict == "verified", verdict.reason
    assert verdict.precision in [precision << doublings for doublings in range(1, 10)]
    for path, amount in (("potential.0", SLACK), ("potential.1", -SLACK)):
        forged = shift(sample(name), f"walks.0.start.ledger.{path}", amount * 3 / 2)
        assert check(forged, precision=precision).verdict == "rejected"


@pytest.mark.parametrize("precision", [8, 16, 24])
def test_pole_is_not_rejected_for_want_of_precision(precision):
    verdict = check(FORGERIES["model_stops_short_of_a_pole"].build(), precision=precision)
    assert "fourth" in verdict.reason


@pytest.mark.parametrize("backend", PRECISE)
def test_precision_stops_at_its_limit(backend):
    verdict = check(sample("real"), backend=backend, precision=16, limits=Limits(precision=40))
    assert (verdict.verdict, verdict.rule, verdict.discrepancy) == ("undecided", "whitening", None)
    assert check(sample("real"), backend=backend, precision=50, limits=Limits(precision=399)).precision <= 399


EXACT = [(100, False), (200, False), (300, False)]
ALL = [(FLOATS, False), (FLOATS, True), *EXACT]


@pytest.mark.parametrize(
    ("backend", "failure", "expected"),
    [
        ("float", Undecided("dual", ""), ALL),
        ("arb", Undecided("dual", ""), EXACT),
        ("mpmath", Undecided("dual", ""), EXACT),
        ("float", Rejected("primal", ""), ALL[:3]),
        *(("float", Rejected(rule, ""), ALL[:1]) for rule in ("dual", "segment")),
        *(("arb", Rejected(rule, ""), EXACT[:1]) for rule in ("dual", "primal")),
        ("float", Undecided("limits", ""), ALL[:1]),
    ],
)
def test_order_of_attempts(backend, failure, expected):
    """Each is a precision, and whether to take the careful formulas."""
    verifier, tasks = plan(parse(sample("real"), Limits()), backend, 100, Limits(precision=300))
    with patch.object(verifier, "_visit", side_effect=failure) as visit, pytest.raises(type(failure)):
        verifier.run(tasks[1])
    assert [call.args[2:] for call in visit.call_args_list] == expected


def test_second_arithmetic_gives_the_same_verdicts():
    assert check(sample("real"), backend="mpmath")
    assert check(FORGERIES["indefinite_transport-0-Z+"].build(), backend="mpmath").verdict == "rejected"


@pytest.mark.slow
@pytest.mark.parametrize("name", FORGERIES)
def test_mpmath_rejects_each_forgery(name):
    verdict = check(FORGERIES[name].build(), backend="mpmath")
    assert (verdict.verdict, verdict.rule) == ("rejected", FORGERIES[name].rule)


@pytest.mark.slow
@pytest.mark.parametrize("name", HONEST)
def test_mpmath_verifies_each_honest_edge(name):
    assert check(HONEST[name](), backend="mpmath")


def test_claim_that_is_met_with_equality_is_undecided():
    """The norm is 9/20 exactly, and the rule's inequality is strict."""
    document = put(sample("thin"), "claims.error.bounds.1", "9/20")
    verdict = check(document, limits=Limits(precision=1024))
    assert (verdict.verdict, verdict.rule) == ("undecided", "claims")


def test_state_of_a_walk_on_zero_atoms_is_rejected_on_its_own():
    """A worker may meet it before the final task has."""
    verifier, tasks = plan(parse(FORGERIES["start_on_zero_atoms"].build(), Limits()), "arb", 128, Limits())
    with pytest.raises(Rejected, match="nonzero atom"):
        verifier.run(tasks[1])


def test_only_the_latest_walk_is_kept():
    verifier, _ = plan(parse(sample("three"), Limits()), "arb", 128, Limits())
    asked = [(0, 128), (0, 256), (0, 128), (1, 128), (0, 128), (1, 128)]
    found = [verifier.potential(walk, verifier.space(precision), precision) for walk, precision in asked]
    assert [found.index(potential) for potential in found] == [0, 1, 0, 3, 4, 5]


def test_rejection_names_a_later_walk():
    assert check(put(sample("three"), "walks.1.profile.weight", "1")).reason.startswith("walk 2: ")


@pytest.mark.parametrize("excess", [SLACK, -SLACK])
def test_sums_reach_past_one_block_of_vectors(excess):
    """8,200 equal vectors, of which every other one of the first 8,000 has weight 2, so that the error is 20/41."""
    n, document = 8200, answers.thinning_in_no_rounds()
    document["problem"].update(real=["1"] * n, denominators="1", weights=joined([1] * n), weight_denominator=str(n))
    document.update(signs=[0] * n, weights=[2, 1] * 4000 + [1] * 200, polished=joined(range(0, 8000, 2)))
    document["source"]["coordinates"] = []
    document["whitening"] = {"rank": 1, "error": "1e-30", "matrix": {"exponent": 0, "real": "1", "imag": None}}
    document["claims"].update(kept=n, epsilon=["0", "1"])
    document["claims"]["error"] = {"bounds": ["0.48", str(Fraction(20, 41) + excess)], "witness": "1"}
    assert check(document).verdict == ("verified" if excess > 0 else "rejected")


def test_each_back_end_is_its_own():
    for backend, precision, used in [("mpmath", 64, "mpmath"), ("float", 64, "arb"), ("float", FLOATS, "float")]:
        verifier, _ = plan(parse(sample("zero"), Limits()), backend, 64, Limits())
        assert verifier.space(precision).arithmetic.__module__.endswith(f".{used}_backend")


def test_proving_an_answer_loads_no_rule_of_the_walk():
    """Nor the floats or the random test. A whole walk, checked last, shows that they would be seen."""
    script = """
import sys
from pathlib import Path
from proofs_check.checker import Settings, check_file
for name, final_only in zip(["3/design", "3/drawn", "2/blocks", "1/thin", "1/thin"], [0, 0, 1, 1, 0]):
    verdict = check_file(Path(f"tests/formats/version-{name}.json"), Settings(final_only=bool(final_only)))
    print(verdict.verdict, *(one.__file__ for key, one in sys.modules.items() if "proofs_check" in key), sep="|")
"""
    output = subprocess.run(
        [sys.executable, "-c", script], cwd=PACKAGE.parent, capture_output=True, text=True, check=True
    )
    *_, answers_alone, with_a_walk = lines = [line.split("|") for line in output.stdout.splitlines()]
    assert [line[0] for line in lines] == ["verified", "verified", "final-only", "final-only", "verified"]
    assert {Path(name).resolve() for name in answers_alone[1:]} <= levels()["answer"]
    assert {Path(name).resolve() for name in with_a_walk[1:]} - levels()["answer"] == levels()["walk"]
