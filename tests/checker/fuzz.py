"""Fuzzing of the parser and the checker: `python -m tests.checker.fuzz -max_total_time=240`, with the `fuzz` extra.

The fuzzer's bytes choose one of our certificates and some edits to it, which reach inside packed arrays. Each result
must get a verdict, and a verified one must be true by `reference.py`. A failing input is saved as crash-*; give that
file as the argument to see it again.
"""

import base64
import json
import re
import struct
import sys
import zlib
from contextlib import suppress
from fractions import Fraction

import atheris

with atheris.instrument_imports(include=["proofs_check"]):
    import proofs_check.arithmetic.float_backend
    import proofs_check.checker  # noqa: F401

from proofs_check.limits import Limits
from tests.checker.forge import SAMPLES, check, get, joined, paths, put, sample
from tests.checker.forgeries import HONEST
from tests.checker.spelling import CODES, as_text, packed, respelled, sparse, unpacked
from tests.checker.truth import assert_true

LIMITS = Limits(precision=256, memory=2**27)
PLAIN = [*map(sample, SAMPLES), *(build() for build in HONEST.values())]
DENSE = [one for one in PLAIN if isinstance(one["problem"]["real"], list) and not one["problem"]["imag"]]
SEEDS = list(map(json.dumps, [*PLAIN, *map(respelled, PLAIN), *(sparse(one) for one in DENSE if "blocks" not in one)]))
PLACES = [list(paths(json.loads(seed))) for seed in SEEDS]
EDGES = [0, 1, -1, 2, 127, -128, 2**15, 2**31, 2**53 + 1, 2**63 - 1, -(2**63), 2**64, 10**17, 10**309, 10**4100]
ODD = [None, True, False, "", [], {}, 0.5, 1e308, "1e-400", "1e19999", "split", "thin", "partial", "answer", "blocks"]


def place_in(seed, source):
    """As often outside the walks as inside."""
    outside = source.ConsumeBool()
    return source.PickValueInList([path for path in PLACES[seed] if not (outside and re.search("steps|start", path))])


def integer(old, source):
    return source.PickValueInList([old + 1, old - 1, -old, old * source.ConsumeInt(2), source.PickValueInList(EDGES)])


def list_edited(values, source):
    at = source.ConsumeIntInRange(0, max(len(values) - 1, 0))
    own = values[at : at + 1]
    changed = [integer(value, source) for value in own if isinstance(value, int | float)]
    return values[:at] + source.PickValueInList([changed, changed, changed, [], own * 2]) + values[at + 1 :]


def array_edited(array, source):
    if source.ConsumeIntInRange(0, 3):
        values = list_edited(list(map(int, unpacked(array))), source)
        shape = array["shape"] if len(array["shape"]) > 1 else None
        return packed(values, shape, source.PickValueInList([None, array["type"], *CODES]), source.ConsumeBool())
    return array | {"data": base64.b64encode(spliced(base64.b64decode(array["data"]), source)).decode()}


def spliced(data, source):
    at = source.ConsumeIntInRange(0, len(data))
    return data[:at] + source.ConsumeBytes(source.ConsumeIntInRange(0, 4)) + data[at + source.ConsumeIntInRange(0, 4) :]


def edited(value, source):
    if isinstance(value, dict) and "zlib" in value:
        return array_edited(value, source)
    if isinstance(value, dict):
        dropped = source.PickValueInList(list(value) or [""])
        return {key: item for key, item in value.items() if key != dropped}
    if isinstance(value, list):
        return list_edited(value, source)
    if not isinstance(value, str):
        return not value if isinstance(value, bool) else integer(value or 0, source)
    if re.fullmatch(r"[-\d ]*", value):
        return joined(list_edited(list(map(int, value.split())), source))
    return str(Fraction(value) * (1 + source.ConsumeInt(1) * Fraction(1, 10) ** source.ConsumeIntInRange(0, 20)))


def edit(document, seed, source):
    path, action = place_in(seed, source), source.ConsumeIntInRange(0, 7)
    other = source.ConsumeIntInRange(0, len(SEEDS) - 1)
    if action < 5:
        path = re.sub(r"\.(data|zlib)$", "", path)
        put(document, path, edited(get(document, path), source))
    elif action == 5:
        put(document, path, json.loads(json.dumps(source.PickValueInList(ODD))))
    else:  # A part of another certificate, in this place or in its own.
        path = path if action == 6 else place_in(other, source)
        put(document, path, get(json.loads(SEEDS[other]), path))


def attempt(data):
    source = atheris.FuzzedDataProvider(data)
    seed, backend = source.ConsumeIntInRange(0, len(SEEDS) - 1), source.PickValueInList(["arb", "float"])
    document, count = json.loads(SEEDS[seed]), source.PickValueInList([1, 1, 1, 2, 3, 0])
    for _ in range(count):
        with suppress(LookupError, TypeError, ValueError, ArithmeticError, StopIteration, struct.error, zlib.error):
            edit(document, seed, source)  # An edit may not fit what an earlier one left.
    text = json.dumps(document).encode() if count else spliced(SEEDS[seed].encode(), source)
    if text == SEEDS[seed].encode():
        return
    verdict = check(text, backend=backend, precision=128, limits=LIMITS)
    assert verdict or verdict.reason.isprintable()
    if verdict and count:
        assert_true(as_text(document), verdict)


if __name__ == "__main__":
    atheris.Setup([sys.argv[0], "-len_control=0", "-max_len=64", *sys.argv[1:]], attempt)
    atheris.Fuzz()
