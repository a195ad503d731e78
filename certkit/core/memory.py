"""How much memory a run needs. This imports no numerical library."""

_BASE = 200_000_000
"""The interpreter and its libraries."""
_ORDINARY_DIGITS = 18


def run_bytes(
    n: int, d: int, *, entries_per_row: int | None = None, is_complex: bool = False, digits: float = 0, parts: int = 2
) -> int:
    """The peak of a whole run, with its polish and its check, on n vectors of length d.

    A sparse problem stores `entries_per_row` entries of each vector. `digits` is the average length of the exact
    entries, which matters once they are too long for machine words.
    """
    fold, m = 2 if is_complex else 1, min(n, d)
    entry = 32 if digits <= _ORDINARY_DIGITS else 130 + int(2 * digits)
    problem = fold * entry * n * (entries_per_row or d)
    vectors = fold * 24 * n * m
    labels = n * (400 + 100 * (parts - 1).bit_length())
    matrices = fold * m * (m * (1200 + 300 * (parts - 1)) + 100 * d)
    return _BASE + problem + vectors + labels + matrices
