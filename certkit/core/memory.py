"""How much memory a run needs. This imports no numerical library."""

_BASE = 220_000_000
"""The interpreter, its libraries and the compiled polish."""


def run_bytes(
    n: int, d: int, *, entries_per_row: int | None = None, is_complex: bool = False, digits: float = 0, parts: int = 2
) -> int:
    """The peak of a whole run, with its polish and its check, on n vectors of length d.

    A sparse problem stores `entries_per_row` entries of each vector. `digits` is the average length of the exact
    entries, or 0 if machine words hold them. The coefficients are fitted to measured peaks, which the benchmarks print
    beside this estimate.
    """
    fold, m = 2 if is_complex else 1, min(n, d)
    entry = 130 + int(4 * digits) if digits else 20
    problem = fold * entry * n * (entries_per_row or d)
    vectors = fold * 30 * n * m
    labels = n * (800 + 200 * (parts - 1).bit_length())
    matrices = fold * m * (m * (900 + 400 * (parts - 1)) + 100 * d)
    return _BASE + problem + vectors + labels + matrices
