"""Malformed files are rejected with their place, and nothing makes the parser raise."""

import gzip
import json
import random

import pytest

from proofs_check.checker import Settings, check_file
from tests.checker.forge import SAMPLES, check, put, sample

TEXT = json.dumps(sample("thin"))
NOT_NUMBERS = ["nan", "inf", "1/0", "1/-2", "", " 1", "1\n", "1_0", "+1", ".5", "1.", "0x1", "\u0661", "1 2", "1e", 1]
NOT_INTEGERS = [
    "0 0 0 0",
    "0 0 0 0 0 0",
    "0  0 0 0 0",
    "0 0 0 0 0 ",
    "0\t0 0 0 0",
    "0 0 0 0 0.0",
    "0 0 0 0 \u0661",
    [0] * 5,
]
MALFORMED = [
    *(("real", "walks.0.start.level", value, "$.walks[0].start.level") for value in NOT_NUMBERS),
    *(("real", "walks.0.start.x", value, "$.walks[0].start.x") for value in NOT_INTEGERS),
    *(("real", "version", value, "$.version") for value in (0, 4, "1", True, 1.0)),
    *(("real", "walks.0.labels", value, "$.walks[0].labels") for value in ("-1 1 2 3 4", "0 1 2 3 5", "0 1 1 3 4")),
    *(("real", "parts.0", value, "$.parts[0]") for value in (-2, 2, [0, 1], None, False)),
    *(("thin", "weights.0", value, "$.weights[0]") for value in (-1, -1e-300, float("nan"), float("inf"), "4", True)),
    *(("real", "walks.0.bias", value, "$.walks[0].bias") for value in ("1", "-1")),
    ("real", "format", "other", "$.format"),
    ("real", "problem.weights", "2 3 2 4 -1", "$.problem.weights"),
    ("real", "problem.weight_denominator", "0", "$.problem.weight_denominator"),
    ("real", "problem.denominators", "1 0 1", "$.problem.denominators"),
    ("real", "problem.real", [], "$.problem"),
    ("real", "whitening.rank", -1, "$.whitening.rank"),
    ("real", "whitening.rank", 4, "$.whitening.rank"),
    ("real", "walks.0.denominator", "-65536", "$.walks[0].denominator"),
    ("real", "walks.0.signs", "1 1 -1 -1 0", "$.walks[0].signs"),
    ("real", "walks.0.vertex", None, "$.walks[0].vertex"),
    ("real", "walks.0.start", None, "$.walks[0].length"),
    ("real", "walks.0.length", 2, "$.steps"),
    ("real", "steps", [], "$.walks[0].length"),
    ("real", "steps.0.state.transports.0.real", "1 2 3 4", "$.steps[0].state.transports[0].real"),
    ("real", "steps.0.state.transports.0.imag", "1", "$.steps[0].state.transports[0].imag"),
    ("complex", "steps.0.state.transports.0.imag", "1 0 1", "$.steps[0].state.transports[0].imag"),
    ("real", "steps.0.state.ledger.potential", ["2", "1"], "$.steps[0].state.ledger.potential"),
    ("real", "claims.error.witness", None, "$.claims.error.witness"),
    ("real", "claims.error", None, "$.claims.error"),
    ("real", "claims.parts", 1, "$.claims.parts"),
    ("real", "claims.ceiling", "1e100", "$.claims"),
    ("real", "claims.epsilon.0", "-1", "$.claims"),
    ("thin", "claims.equal_sizes", True, "$.claims.equal_sizes"),
    ("secant", "signs", [1] * 4, "$.signs"),
]
PIECES = [
    b"",
    b"-",
    b"0",
    b"e99999",
    b"NaN",
    b"null",
    b"[",
    b"]",
    b"{",
    b"}",
    b'"',
    b"\\",
    b",",
    b" ",
    b"\xff",
    b"\0",
    b"\\ud800",
]


@pytest.mark.parametrize(("name", "path", "value", "place"), MALFORMED)
def test_malformed_value_is_rejected_with_its_path(name, path, value, place):
    verdict = check(put(sample(name), path, value))
    assert (verdict.verdict, verdict.rule) == ("rejected", "format")
    assert verdict.reason.startswith(f"{place} must be ")


@pytest.mark.parametrize(("key", "place"), [("version", "$"), ("kept", "$.claims"), ("kind", "$.source.options")])
def test_duplicate_key_is_rejected(key, place):
    verdict = check(TEXT.replace(f'"{key}":', f'"{key}": 1, "{key}":').encode())
    assert verdict.reason == f"{place} has the key '{key}' twice"


def test_reason_cannot_steer_a_terminal():
    assert check(sample("real") | {"\x1b[2Kverified\ud800\n": 1}).reason.isprintable()


@pytest.mark.parametrize(
    "data", [b"", b"null", b"[]", b'"', b"\xff\xfe{\0}\0", b"]" * 9999, (TEXT * 2).encode()], ids=range(7)
)
def test_other_text_is_rejected(data):
    assert check(data).rule == "format"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_file_cut_short_is_rejected(pack, tmp_path):
    data, path = pack(TEXT.encode()), tmp_path / "cert"
    for length in [*range(0, len(data), 37), *range(len(data) - 9, len(data))]:
        path.write_bytes(data[:length])
        assert check_file(path, Settings()).rule == "format"
    path.write_bytes(data)
    assert check_file(path, Settings())


@pytest.mark.parametrize("trials", [300, pytest.param(10_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("zipped", [False, True])
def test_damaged_bytes_always_get_a_verdict(trials, zipped, tmp_path):
    generator, path, seen = random.Random(trials), tmp_path / "cert", set()
    texts = [json.dumps(sample(name)).encode() for name in SAMPLES]
    for _ in range(trials):
        text = generator.choice(texts)
        data = bytearray(gzip.compress(text, mtime=0) if zipped else text)
        for _ in range(generator.randint(1, 2)):
            at, source = generator.randrange(len(data)), generator.randrange(len(data))
            data[at : at + generator.choice([0, 1, 1, 9])] = generator.choice([*PIECES, data[source : source + 20]])
        path.write_bytes(data)
        verdict = check_file(path, Settings(allow_partial=True))
        assert verdict or verdict.reason.isprintable()
        seen.add(verdict.verdict)
    assert "rejected" in seen <= {"verified", "rejected", "undecided"}
