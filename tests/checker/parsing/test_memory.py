"""Reading a file takes about as much memory as the limit allows, at most: each step is admitted before it is taken."""

import base64
import gzip
import json
import tracemalloc
import zlib

import pytest

from proofs_check.checker import read_certificate
from proofs_check.limits import Limits
from proofs_check.verdict import Verdict
from tests.checker.forge import joined, put, sample
from tests.checker.forgeries import HONEST
from tests.checker.spelling import packed

LIMIT = 4_000_000


def zeros(shape, kind="int64"):
    size = shape[0] * shape[-1] ** (len(shape) - 1) * int(kind[-2:]) // 8
    return {
        "type": kind,
        "shape": shape,
        "zlib": True,
        "data": base64.b64encode(zlib.compress(bytes(size), 1)).decode(),
    }


def with_problem(real, d, n, **more):
    """A partial certificate of rank 0, so that nothing but the problem is long."""
    document = sample("secant") | {"version": 2, "walks": [], "steps": []}
    document["problem"].update(real=real, denominators=joined([1] * d), weights=zeros([n], "int16"), **more)
    document["whitening"].update(rank=0, matrix={"exponent": 0, "real": "", "imag": None})
    return put(document, "source.coordinates", [])


def thinning(n, weight):
    document = HONEST["answer_alone-thin"]()
    problem = document["problem"] | {"real": zeros([n, 1]), "weights": zeros([n])}
    return document | {"problem": problem, "weights": [weight] * n}


def many_blocks(count):
    document = HONEST["whole-thin"]()
    return document | {"blocks": document["blocks"][:1] * count}


def many_arrays(count):
    """Each is small beside the limit."""
    n, document, empty = 10_000, sample("secant"), {"exponent": 0, "real": "", "imag": None}
    step = document["steps"][0]
    step["state"].update(x=zeros([n]), transports=[empty] * 2)
    walk = document["walks"][0] | {"labels": joined(range(n)), "start": step["state"], "length": count}
    return with_problem(zeros([n, 1]), 1, n) | {"walks": [walk], "steps": [step] * count}


FILES = {
    "options": lambda size: put(sample("real"), "source.options", {f"o{i}": "x" for i in range(size // 400)}),
    "listed options": lambda size: put(sample("real"), "source.options", {"o": ["ab"] * (size // 400)}),
    "long key": lambda size: put(sample("real"), "source.options", {"\U0001f600" * (size // 20): "x"}),
    "wide text": lambda size: put(sample("real"), "source.options", {"o": "\U0001f600" + "x" * (size // 6)}),
    "wide escape": lambda size: json.dumps(
        put(sample("real"), "source.options", {"o": "x" * (size // 5) + "\U0001f600"})
    ).encode(),
    "gzip": lambda size: gzip.compress(json.dumps(sample("real")).encode() + b" " * (size // 2), 1),
    "zlib": lambda size: with_problem(zeros([size // 8000, 600]), 600, size // 8000),
    "many vectors": lambda size: with_problem(zeros([size // 200, 1], "int16"), 1, size // 200),
    "rows of text": lambda size: with_problem([joined([1000] * 50)] * (size // 2500), 50, size // 2500),
    "weights": lambda size: thinning(size // 400, 1.2345678901234567e-300),
    "blocks": lambda size: many_blocks(size // 20_000),
    "many arrays": lambda size: many_arrays(size // 50_000),
}
"""Each takes about `size` bytes to read."""


def test_digest_of_long_numbers_is_taken_in_pieces(tmp_path):
    """As text they would take three times the limit."""
    peak, outcome = peak_and_outcome(
        with_problem(packed([1e308] * 40_000, [400, 100], "float64", True), 100, 400), tmp_path
    )
    assert peak < LIMIT and outcome.problem.digest


def peak_and_outcome(content, tmp_path):
    data = content if isinstance(content, bytes) else json.dumps(content, ensure_ascii=False).encode()
    (tmp_path / "cert").write_bytes(data)
    tracemalloc.start()
    outcome = read_certificate(tmp_path / "cert", Limits(memory=LIMIT))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak, outcome


@pytest.mark.parametrize("name", FILES)
@pytest.mark.slow
def test_reading_stays_within_the_limit(name, tmp_path):
    """The file grows until it is refused. The parsed JSON is still held while the arrays fill the limit."""
    sizes = [int(LIMIT * 1.5**power) // 30_000 * 30_000 for power in range(-2, 4)]
    for size in sizes:
        peak, outcome = peak_and_outcome(FILES[name](size), tmp_path)
        assert peak < 1.4 * LIMIT
        if isinstance(outcome, Verdict):
            break
    assert size > sizes[0] and outcome.verdict == "undecided" and "--limit memory=" in outcome.reason
