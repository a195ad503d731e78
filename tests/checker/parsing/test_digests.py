"""A problem that the first release accepts keeps that release's digest, and different problems have different ones."""

import hashlib
import json
import struct
from array import array
from dataclasses import replace
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest

from certkit.readers import ReadOptions, adapt
from proofs_check.problem import Problem, digest_of, fits_version_1, little_endian
from tests.checker.forge import parsed, put, sample
from tests.checker.spelling import CODES, respelled, sparse

SAMPLES = {
    "real": "9307932ef5de8c105b255093b6fa5338c9514c8d1eb58e1d062c95f73c911ab2",
    "complex": "88ba706906abcad1c2ddb40ae4bd6d165c7ecb3920dd6a07d67eeb990d467c8b",
    "zero": "9dbd2128647dce6d613ec79ab87cae81893116996821187206b4d881c5aae89a",
}
EDGES = [(0, 1, {"weight": 0.5}), (1, 2, {"weight": 2}), (0, 2, {"weight": 1}), (2, 3, {"weight": 3})]
INPUTS = {
    "e19912a9ab45993b97791d6c6263982f6d6bad60f07af4550c8f4181b21c0b71": lambda: nx.path_graph(513),
    "f01573f33f300c75fe84714eeb78ba6a3bbd4b9999ea96d14df32109d5eb3cd6": lambda: nx.Graph(EDGES),
    "9cab064c95482a04eab69c5063849b28e2e0e8195be414886577239ce3226b14": lambda: np.array(
        [[0.1, -2.5], [1e300, 0.0], [-0.0, 3e-5]]
    ),
    "442523df6707bd290460127d92a0ceaba67a043907a99bbf75666a1198c06d36": lambda: np.array([[0.5j, 1], [2, -1.25]]),
    "87e31919a00cc4b2029257a15c81df6707b5cf4217164fc2a2a23024f093b6ff": lambda: (
        np.arange(40_000).reshape(-1, 2) % 7 - 3
    ),
}
"""These and those of SAMPLES are what the first release gives. It accepts no longer path."""


@pytest.mark.parametrize("name", SAMPLES)
def test_digest_is_the_same_in_every_spelling(name):
    document = sample(name)
    spellings = [document, document | {"version": 2}, *(respelled(document, kind) for kind in CODES)]
    spellings += [] if name == "complex" else [sparse(document)]
    assert {parsed(spelling).problem.digest for spelling in spellings} == {SAMPLES[name]}


@pytest.mark.parametrize("digest", INPUTS)
def test_input_keeps_its_digest(digest):
    problem = adapt(INPUTS[digest](), ReadOptions(), None).problem
    for spelling in (problem, problem.dense()):
        assert digest_of(spelling.stated(), 1) == digest_of(spelling.stated(), 2) == digest


def test_shapes_of_the_first_release():
    assert fits_version_1(512, 513) and not fits_version_1(513, 514)
    assert fits_version_1(958_080, 1) and not fits_version_1(958_081, 1)
    assert fits_version_1(2732, 500) and not fits_version_1(2733, 500)
    assert fits_version_1(113_000, 160), "this one is exactly on the line"


def test_bytes_are_swapped_on_a_big_endian_machine():
    values = array("h", [1, 2])
    with patch("sys.byteorder", "big"):
        assert (little_endian(values).tolist(), values.tolist()) == ([256, 512], [1, 2])


def test_version_1_hashes_the_text_as_it_is_written():
    document = put(sample("real"), "problem.weight_denominator", "02")
    text = json.dumps(document["problem"], sort_keys=True, separators=(",", ":"))
    assert parsed(document).problem.digest == hashlib.sha256(text.encode()).hexdigest()
    assert parsed(document | {"version": 2}).problem.digest == SAMPLES["real"]


D = 600
LARGE = Problem(2, [array("h", [1, -1, 2, 300])], [1] * D, [3, 4], 5, "", [0, 7, 7, 599])


def test_large_problem_is_hashed_as_the_format_says():
    head = b"1 " * D + b"\n3 4 \n5 \n"
    expected = head + b"0 7 7 599 \nh" + struct.pack("<4h", 1, -1, 2, 300) + b"\n"
    assert digest_of(LARGE, 2) == hashlib.sha256(expected).hexdigest()
    assert digest_of(replace(LARGE, weights=array("b", [3, 4]), columns=array("h", LARGE.columns)), 2) == digest_of(
        LARGE, 2
    )
    as_text = Problem(8, [[2] * 8 * D, [-3] * 8 * D], [1] * D, [1] * 8, 5)
    expected = b"1 " * D + b"\n" + b"1 " * 8 + b"\n5 \n\n" + b"2 " * 8 * D + b"\n" + b"-3 " * 8 * D + b"\n"
    assert digest_of(as_text, 2) == hashlib.sha256(expected).hexdigest()


def test_large_problem_of_version_1_is_hashed_as_json():
    rows = ["1 0 0 0 0 0 0 -1" + " 0" * 592, "0 " * 7 + "2" + " 0" * 591 + " 300"]
    stated = {
        "denominators": " ".join("1" * D),
        "imag": None,
        "real": rows,
        "weight_denominator": "5",
        "weights": "3 4",
    }
    assert digest_of(LARGE, 1) == hashlib.sha256(json.dumps(stated, separators=(",", ":")).encode()).hexdigest()


def test_different_large_problems_have_different_digests():
    ones = array("i", [0x3F800000] * 2 * D)
    dense = replace(LARGE, parts=[ones], columns=None)
    problems = [
        LARGE,
        replace(LARGE, parts=[array("h", [1, -1, 2, 301])]),
        replace(LARGE, columns=[0, 7, 8, 599]),
        replace(LARGE, denominators=[1] * (D + 1)),
        replace(LARGE, denominators=[2] + [1] * (D - 1)),
        replace(LARGE, weights=[4, 3]),
        replace(LARGE, weight_denominator=6),
        replace(LARGE, n=1, weights=[34], columns=[0, 7, 8, 599]),
        dense,
        replace(dense, parts=[array("f", ones.tobytes())]),
        replace(dense, parts=[ones, ones]),
        replace(dense, n=4, parts=[ones * 2], weights=[3, 4] * 2),
    ]
    assert len({digest_of(problem, 2) for problem in problems}) == len(problems)
