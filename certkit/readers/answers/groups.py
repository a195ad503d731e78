"""From listed groups to parts, with their names and the shares that they are compared with."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.whitening import whiten
from certkit.readers.answers.listed import NO_VECTOR, Asked, Listed, Warn, plain
from certkit.readers.dataset import Dataset
from certkit.readers.numerals import MISSING_TEXT, SPREADSHEET_ERRORS, whole_number
from certkit.readers.values.cells import factorised
from certkit.readers.wording import counted, listed, printable, quoted

SHARED, SHARED_NAME = -1, "shared"
"""The group of a vector that all groups share, among integers and among names."""
_RARE, _UNUSUAL = 0.005, 0.02
"""Sizes are plainly unequal if a fair deal strays so far this rarely; the second, if one is twice another."""
_SIGNS = ["1", "-1"]


class Groups(NamedTuple):
    parts: Array
    names: tuple[str, ...]
    shares: tuple[Fraction, ...]


def groups_of(asked: Asked, given: Listed, named: Sequence[str] | None, shares: tuple[Fraction, ...] | None) -> Groups:
    dataset, warn = asked.dataset, asked.warn
    labels, codes = _labels(dataset, given)
    shared = _shared_label(dataset, labels, codes, warn)
    groups = sorted((label for label in labels if label != shared), key=_natural)
    groups = _SIGNS if set(groups) == set(_SIGNS) else groups
    _require_groups(groups, len(codes), warn)
    is_numbered = groups == list(map(str, range(len(groups))))
    names = list(given.names) if is_numbered and len(given.names) == len(groups) else groups
    if shares is not None and len(shares) != len(groups):
        raise InputError(f"--shares gives {len(shares)} shares, but the groups are {listed(map(quoted, names))}.")
    if named is not None:
        wanted = list(map(_label, named))
        if set(wanted) == set(names):
            groups = [groups[names.index(name)] for name in wanted]
        elif names is not groups or not is_numbered or any(whole_number(name) is not None for name in wanted):
            raise InputError(
                f"--shares names {listed(map(quoted, named))}, but the groups are {listed(map(quoted, names))}."
            )
        names = list(named)
    numbers = {group: part for part, group in enumerate(groups)}
    parts = np.array([numbers.get(label, SHARED) for label in labels])[codes]
    shares = _shares(names, np.bincount(parts[parts != SHARED]).tolist(), shares, warn)
    return Groups(parts, () if names == list(map(str, range(len(names)))) else tuple(map(printable, names)), shares)


def _label(cell: str) -> str:
    """One spelling for 1, +1 and 1.0. A missing group is empty."""
    text = plain(cell)
    number = whole_number(unicodedata.normalize("NFKC", text).replace("\u2212", "-").removeprefix("+"))
    if text in MISSING_TEXT or text.lower() in SPREADSHEET_ERRORS:
        return ""
    return text if number is None else str(number)


def _labels(dataset: Dataset, given: Listed) -> tuple[list[str], Array]:
    """The different labels, and each vector's position among them."""
    assert given.column is not None
    grid, rows = given.grid, np.flatnonzero(given.vectors != NO_VECTOR)
    cells, positions = factorised(grid.columns[given.column])
    labels, merged = factorised(map(_label, cells))
    vectors, listed_codes = given.vectors[rows], merged[positions[rows]]
    if "" in labels:
        for row in rows[listed_codes == labels.index("")][:1].tolist():
            cell = f", only {quoted(cells[positions[row]])}" * bool(cells[positions[row]])
            raise InputError(f"{grid.place(row)} has no group for {dataset.row_names[given.vectors[row]]}{cell}.")
    codes = np.full(dataset.problem.n, -1)
    codes[vectors[::-1]] = listed_codes[::-1]
    for index in np.flatnonzero(codes[vectors] != listed_codes)[:1].tolist():
        one, other = quoted(labels[listed_codes[index]]), quoted(labels[codes[vectors[index]]])
        raise InputError(
            f"{grid.place(int(rows[index]))} puts {dataset.row_names[vectors[index]]} in group {one}, but it is in "
            f"{other} already. Edges with the same ends are one vector, and have one group."
        )
    if len(absent := np.flatnonzero(codes < 0)):
        raise InputError(
            f"No group is given for {dataset.row_names[absent[0]]}: the answer covers {len(codes) - len(absent):,} "
            f"of the input's {counted(len(codes), 'edge' if dataset.kind == 'graph' else 'row')}."
        )
    used, codes = np.unique(codes, return_inverse=True)
    return [labels[code] for code in used], codes


def _shared_label(dataset: Dataset, labels: list[str], codes: Array, warn: Warn) -> str | None:
    """The word "shared", -1 among parts or 0 among signs, if it marks just the vectors of the highest leverage."""
    parts = {"-1", *map(str, range(len(labels) - 1))}
    marks = [SHARED_NAME] if SHARED_NAME in labels else ["-1", "0"][: 1 + (len(labels) == 3)] * (set(labels) == parts)
    if len(labels) < 3 or not marks:
        return None
    masses = whiten(dataset.problem).atoms.masses
    for mark in marks:
        marked = codes == labels.index(mark)
        if masses[~marked].max() * (1 + 1e-9) < masses[marked].min():
            if mark != SHARED_NAME:
                warn(f"Took {mark} to mean shared by all groups, as it marks just the vectors of the highest leverage.")
            return mark
    warn(f"Took {quoted(marks[0])} as a group like the others. Only the vectors of the highest leverage can be shared.")
    return None


def _natural(label: str) -> tuple[int, int, list[str | int]]:
    """Numbers first, and then words, with fold2 before fold10."""
    number, pieces = whole_number(label), re.split("([0-9]{1,18})", label)
    return number is None, number or 0, [int(piece) if at % 2 else piece.casefold() for at, piece in enumerate(pieces)]


def _require_groups(groups: Sequence[str], n: int, warn: Warn) -> None:
    if len(groups) < 2:
        raise InputError(f"There is only one group, {quoted(groups[0])}, but a split has two or more.")
    if len(groups) > max(n // 2, 10):
        raise InputError(
            f"There are {len(groups):,} different groups for {counted(n, 'vector')}, such as {quoted(groups[0])} and "
            f"{quoted(groups[-1])}. Give each vector's group and not its number; weights go in --kept."
        )
    seen: dict[str, str] = {}
    for group in groups:
        if (twin := seen.setdefault(group.casefold(), group)) != group:
            warn(f"{quoted(twin)} and {quoted(group)} were taken as different groups.")


def _shares(
    names: Sequence[str], sizes: list[int], asked: tuple[Fraction, ...] | None, warn: Warn
) -> tuple[Fraction, ...]:
    equal = (Fraction(1, len(sizes)),) * len(sizes)
    shown = listed(f"{quoted(name)} has {size:,}" for name, size in zip(names, sizes, strict=True))
    if not _stray(sizes, asked or equal):
        return asked or equal
    if asked:
        warn(f"The groups' sizes are far from the shares {listed(asked)}: {shown}.")
        return asked
    warn(
        f"The groups' sizes are plainly unequal ({shown}), so each is compared with its own share of the whole; "
        "--shares gives other shares."
    )
    return tuple(Fraction(size, sum(sizes)) for size in sizes)


def _stray(sizes: list[int], shares: Sequence[Fraction]) -> bool:
    """Whether sizes are further from the shares than a random deal would put them, by Pearson's test."""
    from scipy.special import chdtrc

    expected = sum(sizes) * np.array(shares, dtype=float)
    ratios = sizes / expected
    chance = chdtrc(len(sizes) - 1, (expected * (ratios - 1) ** 2).sum())
    return bool(chance < (_UNUSUAL if ratios.max() >= 2 * ratios.min() else _RARE))
