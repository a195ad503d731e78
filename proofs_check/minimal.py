"""Prove the `error` of a certkit certificate in exact integers: python minimal.py CERT [VECTORS.csv]

The vectors a_i have weights w_i, and the answer gives each a coefficient k_i. With G = sum of w_i a_i a_i* and
H = sum of k_i w_i a_i a_i*, the error is at most e exactly if e G + H and e G - H are positive semidefinite.
Exit 0 verified, 1 rejected, 2 unreadable, 3 undecided. This file needs Python 3.11, and nothing else.
"""

import base64
import csv
import gzip
import json
import math
import struct
import sys
import zlib
from fractions import Fraction
from pathlib import Path
from typing import Any

MOST_SECONDS = 600  # A matrix that is guessed to take longer is left undecided.
TYPES = {"int8": "b", "int16": "h", "int32": "i", "int64": "q", "float32": "f", "float64": "d"}
DAMAGE = LookupError, TypeError, AttributeError, ArithmeticError, EOFError, gzip.BadGzipFile, zlib.error, struct.error
NOT_PROVED = "the lower bound, epsilon, rest_error, the floor, constraints, walks, a design and its draw, or the digest"

Vector = list[tuple[int, int]]  # Pairs of a column and its entry.


def require(condition: bool, reason: str, failure: type[Exception] = ValueError) -> None:
    """ValueError rejects the certificate, and NotImplementedError leaves it undecided."""
    if not condition:
        raise failure(reason)


def numbers(value: Any) -> list[Any]:
    """The entries of a string of integers, of a list of such strings, or of a packed array."""
    if isinstance(value, str):
        return [int(word) for word in value.split()]
    if isinstance(value, list):
        return [entry for row in value for entry in numbers(row)]
    raw = base64.b64decode(value["data"], validate=True)
    layout = f"<{math.prod(value['shape'])}{TYPES[value['type']]}"
    entries = struct.unpack(layout, zlib.decompress(raw) if value["zlib"] else raw)
    return [int(entry) if entry == int(entry) else Fraction(entry) for entry in entries]


def vectors_of(problem: Any, n: int) -> list[Vector]:
    """The numerators, since scaling a column changes no error. Imaginary parts are in the columns from d on."""
    d, real = len(numbers(problem["denominators"])), numbers(problem["real"])
    imag = [0] * len(real) if problem["imag"] is None else numbers(problem["imag"])
    columns = list(range(d)) * n if problem.get("columns") is None else numbers(problem["columns"])
    require(len(real) == len(imag) == len(columns) and len(real) % n == 0, "the problem's lengths disagree")
    require(all(type(entry) is int for entry in real + imag + columns), "the problem must be made of integers")
    require(all(0 <= column < d for column in columns), "a column is out of range")
    vectors: list[Vector] = [[] for _ in range(n)]
    for place, (column, x, y) in enumerate(zip(columns, real, imag, strict=True)):
        vectors[place * n // len(real)] += [pair for pair in ((column, x), (d + column, y)) if pair[1]]
    return vectors


def coefficients_of(document: Any) -> tuple[list[list[Fraction]], str]:
    """The k_i, once for a thinning and for each part of a split; and what an error of e then means."""
    if document["claims"]["task"] == "thin":
        stated = document["weights"]
        weights = [Fraction(weight) for weight in (stated if isinstance(stated, list) else numbers(stated))]
        require(min(weights) >= 0, "a weight of the answer is negative")
        kept = sum(weight > 0 for weight in weights)
        return [[weight - 1 for weight in weights]], f"The {kept} kept vectors, reweighted, are within (1 +- e) G."
    parts, count = document["parts"], document["claims"]["parts"]
    require(2 <= count <= max(len(parts), 2), "the number of parts is out of range")
    require(set(parts) <= set(range(-1, count)), "a vector's part is out of range")
    stated = (document.get("constraints") or {}).get("shares") or [Fraction(1, count)] * count
    shares = [Fraction(share) for share in stated]
    require(len(shares) == count and min(shares) > 0 and sum(shares) == 1, "the shares must be positive, and sum to 1")
    sums = [[(part == own) / share - (part >= 0) for part in parts] for own, share in enumerate(shares)]
    sizes = ", ".join(f"{parts.count(own)} for {share}" for own, share in enumerate(shares))
    meaning = f"Each part is within (1 +- e) times its share of G. Sizes and shares: {sizes}."
    return sums, f"{meaning} Vectors that all parts share: {parts.count(-1)}."


def groups_of(document: Any, n: int) -> list[list[int]]:
    """Any blocks, and the vectors outside them. A sum of semidefinite matrices is semidefinite."""
    groups = [numbers(block["labels"]) for block in document.get("blocks") or []]
    inside = [label for group in groups for label in group]
    outside = sorted(set(range(n)) - set(inside))
    require(sorted(inside + outside) == list(range(n)), "the blocks overlap, or name vectors that do not exist")
    return [*groups, outside]


def outer_sum(terms: list[tuple[Fraction, Vector]]) -> list[list[int]]:
    """The upper triangle of a positive multiple of the sum of c v v', on the columns that are used."""
    used = sorted({column for _, vector in terms for column, _ in vector})
    places = {column: place for place, column in enumerate(used)}
    scale = math.lcm(*(factor.denominator for factor, _ in terms))
    bits = max((int(factor * scale) * x * x).bit_length() for factor, vector in terms for _, x in vector)
    seconds = len(used) ** 5 * bits**2 // 10**13 + sum(len(vector) ** 2 for _, vector in terms) // 10**7
    require(seconds <= MOST_SECONDS, f"a matrix of side {len(used)} is too large for this file", NotImplementedError)
    matrix = [[0] * len(used) for _ in used]
    for factor, vector in terms:
        for i, x in vector:
            row, scaled = matrix[places[i]], int(factor * scale) * x
            for j, y in vector:
                if j >= i:
                    row[places[j]] += scaled * y
    return [row[place:] for place, row in enumerate(matrix)]


def is_semidefinite(rows: list[list[int]]) -> bool:
    """Bareiss's elimination: what is left is always a positive multiple of the Schur complement, in integers."""
    previous = 1
    while rows:
        (pivot, *top), *rows = rows
        if pivot < 0 or (pivot == 0 and any(top)):
            return False
        if pivot > 0:  # A row that is all zero is just dropped.
            for i, row in enumerate(rows):
                rows[i] = [(pivot * entry - top[i] * y) // previous for entry, y in zip(row, top[i:], strict=True)]
            previous = pivot
    return True


def compare(path: str, problem: Any, vectors: list[Vector], weights: list[Any]) -> str:
    """Returning proves that the file's rows are the vectors, perhaps less a table's leading column of ones."""
    require(problem["imag"] is None, "comparing complex vectors is not covered", NotImplementedError)
    try:
        lines = [line for line in csv.reader(Path(path).read_text("utf-8-sig").splitlines()) if line]
        has_header = len(lines) == len(vectors) + 1 and all(cell.strip()[:1].isalpha() for cell in lines[0])
        rows = [[Fraction(cell) for cell in line] for line in lines[has_header:]]
    except (ValueError, ZeroDivisionError, csv.Error):
        raise NotImplementedError("an input that is not a plain CSV of real numbers is not covered") from None
    denominators = numbers(problem["denominators"])
    require(min(denominators) > 0, "the denominators must be positive")
    require(len(rows) == len(vectors), f"the input has {len(rows)} rows, not {len(vectors)}")
    require(len(set(weights)) == 1 and weights[0] > 0, "the problem has weights, which the input lacks")
    ones = [1] * (len(rows[0]) == len(denominators) - 1)
    for number, (row, vector) in enumerate(zip(rows, vectors, strict=True), 1):
        require(len(ones + row) == len(denominators), f"row {number} of the input has another length")
        given = [(j, entry * denominators[j]) for j, entry in enumerate(ones + row) if entry]
        require(given == vector, f"row {number} of the input is another vector")
    return "The vectors are the input's rows" + ", each after a 1" * len(ones) + "."


def prove(document: Any, path: str | None) -> list[str]:
    """Returning proves the lines that it returns."""
    require(document["format"] == "certkit-certificate" and document["version"] in (1, 2, 3), "an unknown format")
    problem, task = document["problem"], document["claims"]["task"]
    require(task not in ("partial", "design"), f"the task {task!a} has no answer to prove", NotImplementedError)
    require(task in ("split", "thin"), "an unknown task")
    require("digest" not in problem, "a certificate detached from its vectors is not covered", NotImplementedError)
    weights, d = numbers(problem["weights"]), len(numbers(problem["denominators"]))
    require(min(weights) >= 0, "a weight of the problem is negative")
    n, stated = len(weights), document["claims"]["error"]["bounds"][1]
    vectors, error, (sums, meaning) = vectors_of(problem, n), Fraction(stated), coefficients_of(document)
    require(error >= 0 and stated.isascii(), "the error must be a plain number, and not negative")
    require(len(sums[0]) == n, "the answer has another length")
    source = "The vectors are the certificate's own." if path is None else compare(path, problem, vectors, weights)
    for group in groups_of(document, n):
        for factors in {tuple(error + sign * one[i] for i in group) for one in sums for sign in (1, -1)}:
            terms = [(factor * weights[i], vectors[i]) for factor, i in zip(factors, group, strict=True) if vectors[i]]
            if problem["imag"] is not None:  # In real terms, a a* is the sum of the outer products of a and of i a.
                terms += [(c, [(j + d, x) if j < d else (j - d, -x) for j, x in vector]) for c, vector in terms]
            if any(factor < 0 for factor, _ in terms):
                require(is_semidefinite(outer_sum(terms)), f"the error exceeds {stated!a}, in the whole or in a block")
    return [f"verified: for {n} vectors of length {d}, the error is at most e = {stated.strip()}", meaning, source]


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "an object has a key twice")
    return dict(pairs)


def main(arguments: list[str]) -> int:
    if len(arguments) not in (1, 2):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        data = Path(arguments[0]).read_bytes()
        text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig")
        document = json.loads(text, parse_float=Fraction, object_pairs_hook=without_repeats)
        lines = prove(document, arguments[1] if arguments[1:] else None)
    except (NotImplementedError, MemoryError, RecursionError) as reason:
        print(f"undecided: {str(reason) or 'out of memory'}")
        return 3
    except ValueError as reason:
        print(f"rejected: {reason}")
        return 1
    except DAMAGE as reason:
        print(f"rejected: the file is malformed: {reason!a}")
        return 1
    except OSError as reason:
        print(f"unreadable: {reason}", file=sys.stderr)
        return 2
    print(*lines, f"Not proved here: {NOT_PROVED}.", sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
