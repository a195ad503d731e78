"""The `problem` of a certificate: as text, packed, sparse or detached."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import replace
from operator import lt

from proofs_check.parsing.values import Node
from proofs_check.problem import Problem, digest_of

_BYTES_PER_VECTOR = 300
"""What the exact rules take."""


def parse_problem(node: Node) -> Problem:
    if node.reading.version > 1 and "digest" in node.members():
        digest, vectors, dimension, is_complex = node.fields("digest vectors dimension complex")
        digest.expect(bool(re.fullmatch("[0-9a-f]{64}", digest.text())), "64 hexadecimal digits")
        node.admit("vectors", max(n := vectors.integer(1), d := dimension.integer(1)))
        return Problem.detached(n, d, is_complex.choice(False, True), digest.text())
    real, imag, denominators, weights, denominator, columns = node.fields(
        "real imag denominators weights weight_denominator", "columns"
    )
    divisors = denominators.integers(least=1, limit="dimension" if columns.value is None else "vectors")
    d, is_text = len(divisors), node.reading.version == 1 or type(real.value) is list
    n, length = (len(real.items(limit="vectors")), d) if is_text else real.shape(2)
    node.expect(n > 0 and d > 0 and length > 0, "a problem with at least one vector and one column")
    node.admit("vectors", n)
    node.hold(0, _BYTES_PER_VECTOR * n)
    fits = length == d if columns.value is None else not is_text
    real.expect(fits, f"packed, if it is sparse; else {d} columns wide")
    imag.expect(imag.value is None or columns.value is None, "null in a sparse problem")
    parts = [
        [entry for row in part.items(n) for entry in row.text_integers(d)]
        if is_text
        else part.unpacked([n, length], True)
        for part in ([real] if imag.value is None else [real, imag])
    ]
    if (places := columns.nullable(lambda part: part.integers(n * length, least=0, most=d - 1))) is not None:
        rising = (all(map(lt, places[j - 1 :: length], places[j::length])) for j in range(1, length))
        columns.expect(all(rising), "increasing along each row")
    problem = Problem(n, parts, divisors, _weights(weights, n), denominator.integers(1, 1)[0], "", places)
    if node.reading.version > 1:
        return replace(problem, digest=digest_of(problem, 2))
    written = json.dumps(node.value, sort_keys=True, separators=(",", ":"))
    return replace(problem, digest=hashlib.sha256(written.encode()).hexdigest())


def _weights(node: Node, n: int) -> Sequence[int]:
    """From version 3 they may be packed as floats, which keeps those that span many orders short."""
    if node.reading.version < 3 or type(node.value) is not dict or node.value.get("type") not in ("float32", "float64"):
        return node.integers(n, least=0)
    weights = node.unpacked([n], floats=True)
    node.expect(min(weights) >= 0, "integers that are 0 or more")
    node.hold(n * (48 + int(max(weights)).bit_length() // 7))
    return list(map(int, weights))
