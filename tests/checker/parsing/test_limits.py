"""Past a limit comes a quick refusal. The process has caps on memory and CPU time that the work would break."""

import gzip
import json
import resource
import subprocess
import sys
from copy import deepcopy
from dataclasses import fields

import pytest

from proofs_check.limits import Limits
from tests.checker.forge import FOLDER, NORMS, SAMPLES, answer_only, check, joined, put, sample
from tests.checker.forgeries import HONEST
from tests.checker.spelling import detached, packed, respelled

LONG = "9" * 4000
TIGHTEST = {"vectors": 5, "dimension": 3, "steps": 3, "nesting": 6, "exponent": 55, "precision": 512}


def run(arguments, memory=2**30, prelude="pass"):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    program = f"import runpy, sys; {prelude}; runpy.run_module('proofs_check', run_name='__main__')"
    command = [sys.executable, "-c", program, "--json", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, cwd=FOLDER.parents[2], timeout=600)
    assert not done.stderr
    return done.returncode, list(map(json.loads, done.stdout.splitlines()))


def plain(n, d, m, first="1"):
    """A thinning in no rounds of n vectors of ones, whose whitening matrix is all ones too."""
    document, ones = json.loads(json.dumps(HONEST["thinning_in_no_rounds"]())), joined([1] * d)
    document["problem"].update(real=[first + ones[1:], *[ones] * (n - 1)], denominators=ones, weights=joined([1] * n))
    document["whitening"].update(rank=m, matrix={"exponent": 0, "real": joined([1] * (m * d)), "imag": None})
    document["source"]["coordinates"], document["claims"]["kept"] = [], n
    for norm in NORMS:
        document["claims"][norm] = {"bounds": ["0", "1"], "witness": None}
    return document | {"signs": [0] * n, "weights": [1] * n}


def with_weights(weights):
    """A thinning of equal vectors that is sound until its error is summed."""
    n = len(weights)
    document = put(plain(n, 1, 1), "problem.weight_denominator", str(n))
    document["claims"].update(kept=n, epsilon=["0", "1"])
    document.update(weights="?", polished=joined(range(n)))
    return json.dumps(document).replace('"?"', f"[{','.join(weights)}]").encode()


def oversized(path, *shape):
    """A packed array that says it is larger than it is."""
    document = put(respelled(sample("real")), f"{path}.shape", list(shape))
    return put(document, "problem.denominators", joined([1] * shape[1])) if shape[1:] else document


def with_floor(n):
    document = answer_only(plain(n, 1, 1)) | {"weights": None, "parts": [0] * n}
    document["claims"].update(task="split", parts=2, kept=None)
    return document | {"floor": {"bound": "0", "density": document["whitening"]["matrix"], "diagonal": packed([0] * n)}}


def with_shares(count):
    document = put(with_floor(count), "claims.parts", count) | {"floor": None}
    shares = [f"1/{10**300 + index}" for index in range(count)]
    return document | {"constraints": {"shares": shares, "together": None, "strata": None, "fixed": None}}


def full_rank(d):
    document = respelled(plain(2, d, 0))
    return put(
        put(document, "whitening.rank", d), "whitening.matrix.real", packed(bytes(d * d), kind="int8", deflated=True)
    )


PAST = {
    "packed rows": ("vectors", lambda: oversized("problem.real", 10**16, 3)),
    "packed problem": ("memory", lambda: put(oversized("problem.real", 5_000_000, 4096), "problem.real.zlib", True)),
    "packed labels": ("vectors", lambda: oversized("walks.0.labels", 10**16)),
    "packed columns": ("dimension", lambda: oversized("problem.denominators", 4097)),
    "detached rows": ("vectors", lambda: put(detached(sample("real"), "0" * 64), "problem.vectors", 10**16)),
    "detached columns": ("dimension", lambda: put(detached(sample("real"), "0" * 64), "problem.dimension", 4097)),
    "wide block": ("dimension", lambda: put(deepcopy(HONEST["whole-thin"]()), "blocks.1.dimension", 4097)),
    "large floor": ("memory", lambda: with_floor(6000)),
    "long shares": ("digits", lambda: with_shares(2000)),
    "zip bomb": ("bytes", lambda: gzip.compress(b" " * 2**20) * (2**11 + 1)),
    "many exponents": ("values", lambda: with_weights(["1e20000"] * 200_000)),
    "many values": ("values", lambda: gzip.compress(b"[") + gzip.compress(b"[]," * 2**20) * 16),
    "deep": ("nesting", lambda: b"[" * 10**6),
    "many vectors": (
        "vectors",
        lambda: put(
            sample("real") | {"version": 2},
            "problem.real",
            {"type": "int8", "shape": [20_000_001, 3], "zlib": False, "data": ""},
        ),
    ),
    "many labels": ("vectors", lambda: put(sample("real"), "polished", "10 " * 20_000_000 + "1")),
    "many columns": ("dimension", lambda: put(sample("real"), "problem.denominators", "10 " * 20_000_000 + "1")),
    "many steps": ("steps", lambda: put(sample("real"), "steps", [0] * 6_000_000)),
    "long number": ("digits", lambda: put(sample("real"), "claims.ceiling", "1" * 10**7)),
    "long integer": ("digits", lambda: put(sample("real"), "walks.0.denominator", "1" * 10**7)),
    "long multiplicity": ("digits", lambda: put(sample("thin"), "walks.0.bias", "1e-20000")),
    "decimal exponent": ("exponent", lambda: put(sample("real"), "claims.ceiling", "1e-99999999999999999999")),
    "binary exponent": ("exponent", lambda: put(sample("real"), "whitening.matrix.exponent", 10**16)),
    "large rank": ("memory", lambda: full_rank(4096)),
    "one long entry": ("memory", lambda: plain(4096, 512, 64, LONG)),
    "exact rank": ("memory", lambda: plain(4096, 256, 0, LONG)),
}


LARGE = {
    "zip bomb",
    "many exponents",
    "many vectors",
    "many labels",
    "many columns",
    "many steps",
    "large rank",
    "exact rank",
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.slow] * (name in LARGE)) for name in PAST])
def test_refusal_under_caps(name, tmp_path):
    limit, build = PAST[name]
    content = build()
    (tmp_path / "cert").write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    code, [verdict] = run([tmp_path / "cert"])
    assert (code, verdict["verdict"], verdict["rule"]) == (3, "undecided", "limits"), verdict["reason"]
    assert f"--limit {limit}=" in verdict["reason"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("build", "rule"),
    [
        (lambda: json.dumps(put(plain(20_000, 64, 64), "whitening.matrix.exponent", 20_000)).encode(), "whitening"),
        (lambda: with_weights(["1e-20000", *["2"] * 199_999]), None),
    ],
    ids=["large exponent", "one long weight"],
)
def test_one_long_number_lengthens_no_other(build, rule, tmp_path):
    """Exact sums over a common denominator would break the cap."""
    (tmp_path / "cert").write_bytes(build())
    code, [verdict] = run([tmp_path / "cert"])
    assert (code, verdict["rule"]) == (bool(rule), rule)


@pytest.mark.slow
def test_many_options_are_refused_before_they_are_parsed(tmp_path):
    options = dict.fromkeys(map(str, range(3_000_000)), "")
    (tmp_path / "cert").write_text(json.dumps(put(sample("real"), "source.options", options), separators=",:"))
    for limit in (50_000_000, 150_000_000):
        code, [verdict] = run([tmp_path / "cert", f"--limit=memory={limit}"], memory=2**27)
        assert code == 3 and "--limit memory=" in verdict["reason"]


def test_precision_past_its_limit_is_refused_under_caps():
    code, [verdict] = run([FOLDER / "real.json", "--precision", 10**12])
    assert code == 3 and "--limit precision=" in verdict["reason"]
    code, [verdict] = run([FOLDER / "real.json", "--precision", 10**12, "--limit", f"precision={10**12}"])
    assert code == 3 and "--limit memory=" in verdict["reason"]


@pytest.mark.slow
def test_running_out_of_memory_is_undecided(tmp_path):
    (tmp_path / "cert").write_bytes(gzip.compress(b" " * 2**20) * 2**9)
    code, [verdict] = run([tmp_path / "cert"], memory=2**28)
    assert (code, verdict["rule"]) == (3, "resources")


@pytest.mark.parametrize(
    "name", [field.name for field in fields(Limits) if field.name not in ("seconds", "iterations")]
)
def test_each_limit_is_adjustable(name):
    verdict = check(sample("real"), limits=Limits.from_settings([f"{name}={TIGHTEST.get(name, 10) - 1}"]))
    assert (verdict.verdict, verdict.rule) == ("undecided", "limits") and f"--limit {name}=" in verdict.reason
    assert check(sample("real"), limits=Limits.from_settings([f"{name}={TIGHTEST.get(name, 10**6)}"]))


def test_large_exponents_add_up():
    limits = Limits(values=1000)
    assert check(with_weights(["1e-900"] * 2 + ["1e-400"] * 9), limits=limits).rule != "limits"
    assert check(with_weights(["1e-900"] * 3), limits=limits).rule == "limits"


def test_huge_limits_are_accepted():
    assert run([FOLDER / "real.json", *(f"--limit={field.name}={10**30}" for field in fields(Limits))])[0] == 0


def test_mpmath_needs_neither_flint_nor_the_search():
    prelude = "sys.modules.update(dict.fromkeys(['flint', 'numpy', 'certkit']))"
    paths = [FOLDER / f"{name}.json" for name in SAMPLES]
    code, verdicts = run([*paths, "--backend=mpmath", "--allow-partial", "--precision=256"], prelude=prelude)
    assert code == 0 and [verdict["backend"] for verdict in verdicts] == ["mpmath"] * len(SAMPLES)


def test_one_failure_fails_the_call():
    code, verdicts = run([FOLDER / "real.json", FOLDER / "secant.json", FOLDER / "zero.json"])
    assert code == 1 and [verdict["verdict"] for verdict in verdicts] == ["verified", "rejected", "verified"]
