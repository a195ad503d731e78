"""Algorithm 1 as written emits certificates that the checker verifies."""

from fractions import Fraction

import numpy as np
import pytest

from certkit.core.errors import InputError, SearchError
from certkit.paper import algorithm, literal
from certkit.paper.literal import literal_certificate
from certkit.paper.scales import literal_scales
from certkit.readers import adapt

REAL = np.array([(1, 1), (1, -1), (2, 0), (0, 2), (1, 1), (1, -1)])
COMPLEX = np.array([(2, 0), (0, 2), (1, 1j), (1, -1j), (1, 1), (0, 0)])
LOPSIDED = [0] * 48 + [1] * 208


def positions(document):
    [walk] = document["walks"]
    states = [walk["start"], *(step["state"] for step in document["steps"])]
    return [[Fraction(int(x), int(walk["denominator"])) for x in state["x"].split()] for state in states]


@pytest.mark.parametrize("vectors", [REAL, COMPLEX], ids=["real", "complex"])
def test_a_partial_walk_claims_no_signing_and_passes_only_when_allowed(check, vectors):
    reports = []
    document = literal_certificate(adapt(vectors), max_steps=3, progress=lambda *counts: reports.append(counts))
    assert (document["claims"]["task"], document["signs"]) == ("partial", None)
    assert positions(document)[-1] == [Fraction(3, 1600 * 36), 0, 0, 0, 0, 0]
    assert all(step["secant"] for step in document["steps"])
    assert reports == [(done, 3) for done in (1, 2, 3)]
    assert check(document, allow_partial=True)
    assert check(document).verdict == "rejected"


@pytest.mark.parametrize("vectors", [REAL, COMPLEX], ids=["real", "complex"])
def test_a_walk_rounds_through_singular_sources_to_a_vertex(check, vectors):
    near = 1 - Fraction(18, 1600 * 36)
    document = literal_certificate(adapt(vectors), start=[near, -near, near, 1 - Fraction(1, 10**6), -near, near])
    assert positions(document)[-1] == [1, -1, 1, 1, -1, 1]
    assert [step["secant"] is None for step in document["steps"]] == [False, False, True] * 5
    assert document["claims"]["task"] == "partial"
    assert check(document, allow_partial=True)


def test_the_outward_test_passes_over_a_label_that_would_raise_the_potential():
    start = [0] * 47 + [Fraction(-1, 2)] + [1] * 208
    before, after = positions(literal_certificate(adapt(np.ones((256, 1))), start=start, max_steps=1))
    assert [label for label in range(256) if before[label] != after[label]] == [47]


@pytest.mark.slow
def test_a_curvature_step_of_the_papers_own_length(check):
    document = literal_certificate(adapt(np.ones((256, 1))), start=LOPSIDED, max_steps=1)
    [step], (before, after) = document["steps"], positions(document)
    h = literal_scales(256, 1, Fraction(1, 256)).step
    assert abs(sum(y * y - x * x for x, y in zip(before, after, strict=True)) / h**2 - 1) < h < Fraction(1, 10**190)
    assert step["move"] == "curvature"
    assert Fraction(step["curvature"]["coefficients"][2][1]) < 0
    assert check(document, allow_partial=True)
    step["curvature"]["fourth"] = "0"
    assert check(document, allow_partial=True).rule == "curvature"


@pytest.mark.slow
def test_a_complex_curvature_step_away_from_zero_at_a_singular_source(check):
    vectors = np.array([(1, 1j)] * 500 + [(1, 0.5)] * 100)
    start = [Fraction(k % 5, 1000) for k in range(64)] + [1] * 536
    document = literal_certificate(adapt(vectors), start=start, max_steps=1)
    before, after = positions(document)
    assert document["steps"][0]["move"] == "curvature"
    cross = sum(x * (y - x) for x, y in zip(before, after, strict=True))
    assert abs(cross) < sum((y - x) ** 2 for x, y in zip(before, after, strict=True)) / 10**15
    assert check(document, allow_partial=True)


@pytest.mark.slow
def test_a_complete_run_on_two_vectors(check):
    document = literal_certificate(adapt(np.array([[3], [4]])))
    verdict = check(document)
    assert (verdict.verdict, verdict.steps) == ("verified", 12_800 - 2 * 16 + 2)
    assert verdict.discrepancy <= verdict.ledger_start < 35 * 0.8


def test_zero_vectors_need_no_walk(check):
    document = literal_certificate(adapt(np.zeros((3, 2))))
    assert document["signs"] == [1, 1, 1]
    assert check(document).discrepancy == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, r"at least 345,504 steps here, and up to T = \S+e\+\d{3}; drop --literal for the default walk"),
        ({"max_steps": 10**6}, "at least 345,504 steps"),
        ({"max_steps": -1}, "0 or more"),
        ({"start": [0] * 5}, "5 coordinates, but the input has 6"),
        ({"start": [0, Fraction(-3, 2), 0, 0, 0, 0]}, "Coordinate 2 of the start is -1.5"),
        ({"start": [Fraction(1, 7**3000)] * 6}, "common denominator"),
    ],
)
def test_a_hopeless_or_malformed_run_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        literal_certificate(adapt(REAL), **options)


def test_an_unbounded_run_stops_at_its_first_curvature_step(monkeypatch):
    monkeypatch.setattr(literal, "MAX_STEPS", 10**12)
    monkeypatch.setattr(algorithm, "curvature_move", lambda oracle, here: here)
    with pytest.raises(SearchError, match=r"Step 1 is a curvature step .* 7\.\d+e\+382 steps away; drop --literal"):
        literal_certificate(adapt(np.ones((256, 1))), start=LOPSIDED)


def test_a_stencil_on_too_many_labels_is_refused(monkeypatch):
    monkeypatch.setattr(algorithm, "_MAX_STENCIL_LABELS", 47)
    with pytest.raises(SearchError, match="48 live labels needs 4,609 values"):
        literal_certificate(adapt(np.ones((256, 1))), start=LOPSIDED, max_steps=1)
