"""From what a user says of the groups to their number, their names and the constraints."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from certkit.core.constraints import FREE, Constraints, first_alike, is_blank
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.wording import counted, listed, quoted

Shares = str | Iterable[Any] | Mapping[Any, Any]

_AMOUNT = re.compile(r"([0-9]{1,18}/[0-9]{1,18}|[0-9]{1,18}\.?[0-9]{0,18}|\.[0-9]{1,18}) ?%?")
_WHOLE = re.compile(r"([-+]?[0-9]{1,18})(\.0*)?")
_EXAMPLE = "as in 80,20 or train=80,test=20"


class Groups(NamedTuple):
    parts: int
    names: tuple[str, ...] | None
    """None if the parts go by their numbers from 0."""
    constraints: Constraints


def constraints_from(
    roles: Mapping[str, Iterable[Any] | None],
    shares: Shares | None,
    parts: int | None,
    row_names: Sequence[str],
    *,
    names: Sequence[str] | None = None,
) -> Groups:
    """`roles` may hold a cell for each row under `together`, `strata` and `fixed`.

    Without `shares` and `parts` there are two groups, or those that the fixed cells name. `names` gives the parts'
    names where they are already settled, as in a certificate.
    """
    named, fractions = (None, None) if shares is None else parse_shares(shares)
    if fractions and parts not in (None, len(fractions)):
        raise InputError(f"--parts asks for {parts} groups, but --shares gives {len(fractions)}.")
    settled = tuple(names) if names else named
    count = len(fractions or settled or ()) or parts
    cells = {role: _cells(role, given, len(row_names)) for role, given in roles.items() if given is not None}
    fixed = None
    if "fixed" in cells:
        known = {cell: _label(cell) for cell in dict.fromkeys(cells["fixed"])}
        labels = [known[cell] for cell in cells["fixed"]]
        settled = settled or _names_among(labels, count, fractions)
        count = count or len(settled or ()) or _count_among(labels)
        _refuse_numbers_for_names(known, settled or ())
        fixed = _fixed_parts(labels, count, settled, row_names)
    together = first_alike(cells["together"], blanks_apart=True) if "together" in cells else None
    strata = first_alike(cells["strata"], blanks_apart=False) if "strata" in cells else None
    return Groups(count or 2, settled, Constraints(fractions, together, strata, fixed))


def parse_shares(shares: Shares) -> tuple[tuple[str, ...] | None, tuple[Fraction, ...]]:
    """The names, if any, and the shares scaled to sum to 1."""
    pairs: list[tuple[str | None, Any]]
    if isinstance(shares, str):
        items = [item.rpartition("=") for item in shares.split("," if "," in shares else ":")]
        pairs = [(name.strip() if equals else None, amount.strip()) for name, equals, amount in items]
    elif hasattr(shares, "items"):
        pairs = [(str(name).strip(), amount) for name, amount in shares.items()]
    elif isinstance(shares, Iterable):
        pairs = [(None, amount) for amount in shares]
    else:
        pairs = []
    if len(pairs) < 2:
        raise InputError(f"--shares needs a share for each of two or more groups, {_EXAMPLE}.")
    amounts, names = [_amount(amount) for _, amount in pairs], [name for name, _ in pairs if name]
    if any(name is not None for name, _ in pairs) and len(names) < len(pairs):
        raise InputError(f"--shares must name every group or none, {_EXAMPLE}.")
    if len(set(names)) < len(names):
        raise InputError(f"--shares names {quoted(max(names, key=names.count))} twice.")
    for name in names:
        if not name.isprintable() or _label(name) is None:
            raise InputError(f"--shares cannot call a group {quoted(name)}.")
    total = sum(amounts)
    return tuple(names) or None, tuple(amount / total for amount in amounts)


def _amount(given: Any) -> Fraction:
    """A float stands for the simple fraction that it rounds."""
    amount = Fraction(0)
    try:
        if isinstance(given, str):
            amount = Fraction(match[1]) if (match := _AMOUNT.fullmatch(given.strip())) else amount
        elif isinstance(given, float | np.floating):
            amount = Fraction(str(given)).limit_denominator(10**9)
        elif not isinstance(given, bool):
            amount = Fraction(int(given) if isinstance(given, Integral) else given)
    except (TypeError, ValueError, ArithmeticError):
        pass
    if amount <= 0:
        raise InputError(f"Each share must be a positive number, {_EXAMPLE}; {quoted(given)} is not.")
    return amount


def _cells(role: str, given: Any, n: int) -> list[Hashable]:
    if isinstance(given, str | Mapping | set) or not isinstance(given, Iterable):
        raise InputError(f"`{role}` must be a sequence with an entry for each row.")
    cells = given.to_numpy(object) if hasattr(given, "columns") else given  # type: ignore[attr-defined]
    cells = [tuple(c) if isinstance(c, list) else c for c in (cells.tolist() if hasattr(cells, "tolist") else cells)]
    cells = [cell[0] if isinstance(cell, tuple) and len(cell) == 1 else cell for cell in cells]
    if len(cells) != n:
        raise InputError(f"`{role}` has {counted(len(cells), 'entry', 'entries')}, but there are {n:,} rows.")
    try:
        hash(tuple(cells))
    except TypeError:
        raise InputError(f"Each entry of `{role}` must be a number, a text or a tuple of those.") from None
    return cells


def _label(cell: Any) -> str | None:
    """A fixed cell as text, with a whole number in its plainest form; or None for a free row."""
    if is_blank(cell):
        return None
    text = str(cell).strip()
    if whole := _WHOLE.fullmatch(text):
        text = str(int(whole[1]))
    return None if text in ("", "-1") else text


def _names_among(
    labels: Sequence[str | None], count: int | None, fractions: Sequence[Fraction] | None
) -> tuple[str, ...] | None:
    """The names that the fixed cells use, unless they are all numbers."""
    names = sorted({label for label in labels if label is not None})
    if all(re.fullmatch(r"[-+]?[0-9.]+", name) for name in names):
        return None
    shown, remedy = listed(map(quoted, names)), "name each group in --shares, as in A=50,B=50"
    if "shared" in names and not count:
        raise InputError(f"A fixed cell says 'shared', which marks a row in no one group; empty it, or {remedy}.")
    if len({name.casefold() for name in names}) < len(names):
        raise InputError(f"The fixed groups {shown} differ only in case; spell them alike, or {remedy}.")
    if fractions and len(set(fractions)) > 1:
        raise InputError(f"The shares do not say which is for which of the fixed groups {shown}; {remedy}.")
    if len(names) != (count or max(len(names), 2)):
        raise InputError(
            f"The fixed rows name {counted(len(names), 'group')} ({shown}), but there are to be {count or 2}; "
            f"change --parts, or {remedy}."
        )
    if 2 * len(names) > len(labels) and not count:
        raise InputError(f"The fixed rows name {len(names):,} groups ({shown}); if that is meant, say so by --parts.")
    return tuple(names)


def _count_among(labels: Sequence[str | None]) -> int:
    """Fixed cells that run from 0 with no gap show how many groups there are."""
    used = set(labels) - {None}
    return max(len(used), 2) if used == set(map(str, range(len(used)))) else 2


def _refuse_numbers_for_names(labels: Mapping[Hashable, str | None], names: Sequence[str]) -> None:
    """Where the group at position 1 is called 0, a cell that is a number, and not text, could mean either."""
    numbers = {label for cell, label in labels.items() if label is not None and not isinstance(cell, str)}
    called, positions = list(map(_label, names)), list(map(str, range(len(names))))
    if "0" in called and numbers <= {*called} & {*positions} and any(called[int(n)] != n for n in numbers):
        raise InputError(
            f"The groups are called {listed(map(quoted, names))}, in that order, so a number in `fixed` could be a "
            "name or a position. Give the names as text, as `Result.groups` does."
        )


def _fixed_parts(
    labels: Sequence[str | None], count: int, names: Sequence[str] | None, row_names: Sequence[str]
) -> Array:
    meanings: dict[str | None, int] = {_label(name): part for part, name in enumerate(names or ())}
    if len(meanings) < len(names or ()):
        raise InputError(f"A fixed cell could not tell the groups {listed(map(quoted, names or ()))} apart.")
    if not any(map(_WHOLE.fullmatch, names or ())):
        meanings |= {str(part): part for part in range(count)}
    meanings[None] = FREE
    for row, label in enumerate(labels):
        if label not in meanings:
            known = listed(map(quoted, names)) if names else f"numbered from 0 to {count - 1}"
            remedy = "" if names else " Change --parts, or name the groups, as in --shares 1=50,2=50."
            remedy += " Give names, as `Result.groups` does, not positions." * (bool(names) and label == "0")
            raise InputError(
                f"The fixed cell of {row_names[row]} is {quoted(label)}, but the groups are {known}.{remedy}"
            )
    return np.array([meanings[label] for label in labels], np.int64)
