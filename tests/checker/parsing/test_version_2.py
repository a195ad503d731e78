"""What version 2 adds is refused, with its place, when it is malformed or damaged."""

import base64
import zlib
from copy import deepcopy
from fractions import Fraction

import pytest

from proofs_check.limits import Limits
from tests.checker.forge import check, parsed, put, sample
from tests.checker.forgeries import HONEST
from tests.checker.forgeries.constraints import constrained, dealt
from tests.checker.spelling import CODES, detached, packed, respelled, sparse

DOCUMENTS = {
    "packed": lambda: respelled(sample("real")),
    "sparse": lambda: sparse(sample("three")),
    "complex": lambda: respelled(sample("complex")),
    "detached": lambda: detached(sample("real"), "0" * 64),
    "thin": lambda: sample("thin") | {"version": 2},
    "partial": lambda: sample("secant") | {"version": 2},
    "unequal": lambda: sample("unequal"),
    "clustered": lambda: sample("clustered"),
    "zero": lambda: sample("zero") | {"version": 2},
    "answer": HONEST["answer_alone-real"],
    "floor": HONEST["highest_floor-real-26"],
    "blocks": HONEST["whole-split"],
}
NONE = dict.fromkeys(["shares", "together", "strata", "fixed"])
FLOOR = {"bound": "0", "density": {"exponent": 0, "real": "", "imag": None}, "diagonal": ""}
MALFORMED = [
    ("packed", "walks.0.start.x", packed([0] * 4)),
    ("packed", "walks.0.labels", packed([0, 1, 2, 3, 5])),
    ("packed", "walks.0.labels", packed([0, 1, 1, 3, 4])),
    ("packed", "walks.0.signs", packed([1, 1, 0, 1, 1])),
    ("packed", "problem.weights", packed([2, 3, 2, 4, -1])),
    ("packed", "problem.denominators", packed([1, 0, 1])),
    ("packed", "problem.real", packed([0] * 10, [5, 2])),
    ("packed", "problem.real", packed([0] * 20, [5, 4])),
    ("packed", "parts", packed([0] * 5)),
    *(("packed", "walks.0.start.x.type", kind) for kind in ("float64", "uint8", "b", None)),
    *(("packed", "walks.0.start.x.shape", shape) for shape in ([], [5, 1], 5, "5")),
    *(("packed", "walks.0.labels.shape.0", size) for size in (-1, 5.0, "5", True)),
    *(("packed", "walks.0.start.x.zlib", value) for value in (1, "true", None)),
    ("complex", "problem.imag", packed([0] * 12, [3, 4])),
    *(("sparse", "problem.columns", f"{row} 0 1 0 1 0 1 0 1") for row in ("1 0", "1 1", "0 2", "-1 0", "0")),
    ("sparse", "problem.columns", "0 1 0 1 0 1 0 1 1 0"),
    ("sparse", "problem.imag", packed([0] * 10, [5, 2])),
    ("sparse", "problem.real", ["1 1"] * 5),
    *(("detached", "problem.digest", digest) for digest in ("", "0" * 63, "A" * 64, "0" * 64 + "\n", 0)),
    *(("detached", f"problem.{key}", 0) for key in ("vectors", "dimension", "complex")),
    *(("unequal", "constraints.shares", shares) for shares in (["1/2"] * 2, ["1/2"] * 3, ["1/4"] * 3, [])),
    *(("unequal", "constraints.shares", ["1/2", str(s), str(Fraction(1, 2) - s)]) for s in (0, -1, Fraction(1, 10**9))),
    *(("unequal", f"constraints.{key}", f"0 0 2 3 4 5 {end}") for key in ("together", "strata") for end in (-1, 7)),
    *(("unequal", "constraints.fixed", f"0 0 1 2 0 1 {end}") for end in (-2, 3)),
    *((name, "constraints", NONE) for name in ("thin", "partial", "blocks")),
    *((name, "floor", FLOOR) for name in ("thin", "partial", "blocks", "unequal")),
    *((name, "claims.rest_above", "1/2") for name in ("thin", "partial", "blocks")),
    ("clustered", "claims.rest_error", None),
    ("answer", "claims.rest_error", {"bounds": ["0", "1"], "witness": None}),
    *(("floor", "floor.bound", bound) for bound in ("-1e-9", "1.001")),
    *(("answer", key, value) for key, value in [("polished", "1"), ("walks", [{}]), ("signs", [1] * 5)]),
    ("answer", "steps", [{}]),
    ("answer", "claims.discrepancy", {"bounds": ["0", "1"], "witness": None}),
    *(("answer", "claims.proof", proof) for proof in ("blocks", "none", True)),
    *((name, "claims.task", "partial") for name in ("answer", "blocks")),
    *(("blocks", "claims.proof", proof) for proof in ("walk", "answer", None)),
    ("blocks", "claims.error", {"bounds": ["1e-9", "1"], "witness": ""}),
    ("blocks", "claims.epsilon", ["0", "1"]),
    ("blocks", "claims.share_above", "1/2"),
    ("blocks", "whitening", sample("real")["whitening"]),
    ("blocks", "blocks.0.claims.proof", "blocks"),
    ("blocks", "blocks.0.dimension", 0),
    *(("blocks", "blocks.0.labels", labels) for labels in ("", "0 2 4 6 11", "2 0 4 6 8")),
    ("answer", "source.parts", ["one"]),
]


def place_of(path):
    return "$" + "".join(f"[{key}]" if key.isdigit() else f".{key}" for key in path.split("."))


def assert_refused(document, path, words=""):
    verdict = check(document)
    assert (verdict.verdict, verdict.rule) == ("rejected", "format")
    assert verdict.reason.startswith(f"{place_of(path)} must be ") and words in verdict.reason


@pytest.mark.parametrize(("name", "path", "value"), MALFORMED)
def test_malformed_value_is_rejected_with_its_path(name, path, value):
    assert_refused(put(deepcopy(DOCUMENTS[name]()), path, value), path)


def test_floor_needs_two_equal_shares_and_a_vector():
    assert_refused(constrained(DOCUMENTS["floor"](), shares=["2/5", "3/5"]), "floor")
    assert_refused(DOCUMENTS["zero"]() | {"floor": FLOOR}, "floor.bound")


def test_threshold_is_not_negative():
    assert_refused(put(sample("clustered"), "claims.rest_above", "-1"), "claims")


RAW = bytes(range(15))
STREAM = zlib.compress(RAW)


def encoded(raw):
    return base64.b64encode(raw).decode()


@pytest.mark.parametrize(
    ("deflated", "data", "words"),
    [
        *((False, text, "base64") for text in (encoded(RAW)[:-1], encoded(RAW) + "\n", "=" + encoded(RAW), "é" * 20)),
        *((False, encoded(raw), "the 15 bytes") for raw in (b"", RAW[:-1], RAW + b"0", STREAM)),
        *((True, encoded(zlib.compress(raw)), "the 15 bytes") for raw in (RAW[:-1], RAW + b"0", bytes(10**7))),
        *((True, encoded(raw), "one whole zlib stream") for raw in (b"", STREAM[:-1], STREAM + b"0", STREAM * 2)),
        *((True, encoded(raw), "undamaged") for raw in (RAW, STREAM[:-1] + b"0", STREAM[2:])),
    ],
    ids=range(18),
)
def test_damaged_array_is_rejected(deflated, data, words):
    document = DOCUMENTS["packed"]()
    document["problem"]["real"].update(zlib=deflated, data=data)
    assert_refused(document, "problem.real.data", words)


@pytest.mark.parametrize("kind", ["float32", "float64"])
@pytest.mark.parametrize("value", [0.5, 1e-40, float("inf"), float("nan")])
def test_floats_must_be_whole(kind, value):
    document = put(DOCUMENTS["packed"](), "problem.real", packed([1] * 14 + [value], [5, 3], kind))
    assert_refused(document, "problem.real.data", "whole numbers")


@pytest.mark.parametrize("key", ["type", "shape", "zlib", "data"])
@pytest.mark.parametrize("name", ["weights", "denominators", "real"])
def test_array_needs_each_key(name, key):
    document = DOCUMENTS["packed"]()
    del document["problem"][name][key]
    assert check(document).reason == f"$.problem.{name}.{key} is missing"


@pytest.mark.parametrize("kind", CODES)
def test_extremes_of_each_type_are_read_exactly(kind):
    least, most = {"float32": (-(2**127), 2**24 - 1), "float64": (-(2**1023), 2**53 - 1)}.get(kind) or (
        -(2 ** (int(kind[3:]) - 1)),
        2 ** (int(kind[3:]) - 1) - 1,
    )
    document = put(DOCUMENTS["packed"](), "problem.real", packed([least, 1, most] * 5, [5, 3], kind))
    assert parsed(document).problem.row(4) == [least, 1, most]


@pytest.mark.parametrize(("digits", "rule"), [(1200, "rounds"), (1650, "limits")])
def test_shares_with_long_denominators_get_a_verdict(digits, rule):
    """The first bias has all three denominators, and so may be too long for Python to print."""
    firsts = [Fraction(1, 6) + Fraction(1, 10**digits + odd) for odd in (1, 3, 7)]
    document = constrained(
        deepcopy(HONEST["many_parts_of_zero_vectors-5"]()),
        shares=[*firsts, *(Fraction(1, 3) - first for first in firsts)],
    )
    document["problem"].update(real=["0 0"] * 6, weights="1 1 1 1 1 1")
    document.update(signs=[1] * 6, parts=list(range(6)), walks=[document["walks"][0]] * 5)
    assert check(put(document, "claims.parts", 6)).rule == rule


def test_least_share_is_accepted():
    assert check(dealt("three", "0 0 0 0 0", shares=["0.9999999989", "1.1e-9"]))


def test_part_names_are_read():
    assert parsed(put(sample("clustered"), "source.parts", ["train", "test"])).part_names == ["train", "test"]


def test_blocks_count_against_the_limit_on_steps():
    document = HONEST["blocks_lean_both_ways"]()
    assert check(document, limits=Limits(steps=2)) and check(document, limits=Limits(steps=1)).rule == "limits"
