"""Floats accept no stated bound that Arb would not, and threads do not share Arb's precision."""

import json
import threading
from array import array
from dataclasses import is_dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import combinations
from unittest import mock

import numpy as np
import pytest
from flint import ctx

import certkit
from proofs_check.checker import Settings, check_certificate, read_certificate
from proofs_check.failures import Failure
from proofs_check.limits import Limits
from proofs_check.plan import plan
from proofs_check.rules import whitening
from tests.checker.forge import sample

FLOATS_ALONE, ARB = Settings(backend="float", limits=Limits(precision=1)), Settings(backend="arb")
QUICK = {"polish": False, "check": "none"}
VECTORS = np.random.default_rng(0).normal(size=(12, 4))
EDGES = np.array(list(combinations(range(10), 2)))
MAKERS = {
    "real": lambda: certkit.sign(VECTORS[:8, :2], **QUICK),
    "complex": lambda: certkit.thin(VECTORS[:, :2] + 1j * VECTORS[:, 2:], keep=6, **QUICK),
    "graph": lambda: certkit.sign(np.eye(10)[EDGES[:, 0]] - np.eye(10)[EDGES[:, 1]], **QUICK),
    "paper": lambda: certkit.partition(VECTORS[:9, :2], 3, profile="paper", **QUICK),
}
ENDS = (("lower", 1), ("upper", -1))
"""With the direction in which each grows tighter."""


@cache
def made(name):
    certificate = read_certificate(json.dumps(MAKERS[name]().certificate).encode(), Limits())
    if name == "graph":
        sparse = {"parts": [array("b", [1, -1] * len(EDGES))], "columns": array("b", EDGES.ravel().tolist())}
        certificate = replace(certificate, problem=replace(certificate.problem, **sparse))
    assert check_certificate(certificate, FLOATS_ALONE).backend == "float"
    return certificate


def get(value, path):
    for key in path.split("."):
        value = value[int(key)] if key.isdigit() else getattr(value, key)
    return value


def put(holder, path, value):
    key, _, rest = path.partition(".")
    value = put(get(holder, key), rest, value) if rest else value
    if key.isdigit():
        return [value if index == int(key) else item for index, item in enumerate(holder)]
    return replace(holder, **{key: value}) if is_dataclass(holder) else holder._replace(**{key: value})


def bounds(certificate):
    """The path of each stated bound, its direction, and the place of the task that checks it."""
    yield "whitening.error", -1, 0
    for name in ["epsilon", *(f"{name}.bounds" for name in certificate.claims.norms)]:
        yield from ((f"claims.{name}.{end}", sign, 0) for end, sign in ENDS)
    steps = certificate.walks[0].steps
    curved = next(index for index, step in enumerate(steps) if step.curvature)
    for index in (curved, len(steps) - 1):
        step, state = f"walks.0.steps.{index}", f"walks.0.steps.{index - 1}.state" if index else "walks.0.start"
        models = [f"{step}.curvature.coefficients.{order}" for order in range(4)] if steps[index].curvature else []
        for name in (f"{state}.potential", f"{state}.allowance", f"{state}.deficit", *models):
            yield from ((f"{name}.{end}", sign, index + 1) for end, sign in ENDS)
        for name in ("segment.remainder", "segment.ceiling", *["curvature.fourth"] * bool(models)):
            yield f"{step}.{name}", -1, index + 1


def judge(certificate, path, place, settings):
    """Whether a value for a bound is accepted. To save time, only the rules up to its own are run."""
    verifier, tasks = plan(certificate, settings.backend, 128, settings.limits)

    def accepts(value):
        changed = put(certificate, path, value)
        try:
            if place:
                state, step = changed.walks[0].states[place - 1], changed.walks[0].steps[place - 1]
                step = step if "curvature" in path else replace(step, curvature=None) if "segment" in path else None
                verifier.run(replace(tasks[place], state=state, leaving=step))
            else:
                whitening.verify_range(changed.whitening)
                replace(verifier, certificate=changed).run(None)
        except Failure:
            return False
        return True

    return accepts


def threshold(accepts, good, sign, resolution):
    """An accepted value and a refused one, within `resolution` of each other."""
    step = resolution
    while accepts(good + sign * step):
        good, step = good + sign * step, step * 256
    while step > resolution:
        step /= 2
        good += sign * step * accepts(good + sign * step)
    return good, good + sign * step


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        *(("real", ending) for ending in ("start.potential.lower", "start.potential.upper", "error.bounds.upper")),
        *(pytest.param(name, "", marks=pytest.mark.slow) for name in MAKERS),
    ],
)
def test_arb_accepts_what_floats_only_just_accept(name, ending):
    tightest = certificate = made(name)
    for path, sign, place in bounds(certificate):
        stated = get(certificate, path)
        if path.endswith(ending) and (stated or not path.endswith("bounds.lower")):  # A norm's 0 has no witness.
            floats, arb = (judge(certificate, path, place, settings) for settings in (FLOATS_ALONE, ARB))
            resolution = (abs(stated) or Fraction(1, 2**40)) / 2**53
            edge, _ = threshold(floats, stated, sign, resolution)
            assert floats(edge) and arb(edge), path
            assert not floats(threshold(arb, edge, sign, resolution)[1]), path
            tightest = put(tightest, path, edge)
    assert tightest != certificate and check_certificate(tightest, ARB)


def test_threads_keep_their_own_precision():
    """Within its turn, the first thread lets the second go as far as it can. Each then looks at the precision."""
    inside, looked = {bits: threading.Event() for bits in (512, 640)}, threading.Event()
    seen, verdicts, verify, before = {}, {}, whitening.verify_error, ctx.prec

    def watched(space, *rest):
        inside[bits := space.arithmetic.precision].set()
        inside[640].wait(0.5) if bits == 512 else looked.wait(30)
        seen[bits] = ctx.prec
        looked.set()
        verify(space, *rest)

    def work(bits):
        verdicts[bits] = certkit.check(sample("real"), precision=bits)

    first, second = (threading.Thread(target=work, args=[bits]) for bits in inside)
    with mock.patch.object(whitening, "verify_error", watched):
        first.start()
        assert inside[512].wait(30)
        second.start()
        first.join(), second.join()
    assert seen == {512: 512, 640: 640} and ctx.prec == before
    assert [(verdicts[bits].verdict, verdicts[bits].precision) for bits in inside] == [("verified", b) for b in inside]
