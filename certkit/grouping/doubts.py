"""Doubts about a request for groups: what would be done as asked, but is seldom what was meant."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from certkit.certificate.document import Answer
from certkit.core.constraints import FREE, misfit
from certkit.core.errors import InputError
from certkit.jobs import GroupingJob
from certkit.readers import Dataset
from certkit.readers.numerals import is_numeral, whole_number
from certkit.readers.options import name_flags
from certkit.readers.values.selection import named_columns
from certkit.readers.wording import listed, quoted, shell_word

_OUT_OF_PROPORTION, _ROWS_OFF = 1.4, 2
"""Fixed rows are out of proportion if one group is this much fuller than another, and some is over so many rows off."""
_FEW_STRATA = 12


def doubts(dataset: Dataset, job: GroupingJob, outline: Answer) -> Iterator[str]:
    """Warnings. Raises `InputError` for strata that divide nothing."""
    if "strata" in job.roles and outline.constraints.strata is not None:
        yield from _measured_strata("`strata`", outline.constraints.strata.tolist(), are_numbers=False)
    if dataset.kind == "table":
        for name, cells in dataset.role_cells.get("strata", {}).items():
            are_numbers = all(cell is None or is_numeral(cell.replace(",", ".")) for cell in set(cells))
            yield from _measured_strata(f"--strata {quoted(name)}", cells, are_numbers)
        yield from _earlier_groups(dataset)
    yield from _uneven_fixed(outline, has_shares=job.shares is not None)


def _measured_strata(title: str, cells: Sequence[Hashable], are_numbers: bool) -> Iterator[str]:
    sizes = Counter(cell for cell in cells if cell is not None)
    if len(sizes) <= _FEW_STRATA:
        return
    are_alone = 2 * list(sizes.values()).count(1) > sizes.total()
    message = (
        f"{title} has {len(sizes):,} different values in {len(cells):,} rows, as a measurement or an identifier does, "
        "and each would be a stratum. Stratify on a few classes; a column of numbers is balanced without being named."
    )
    if are_alone and are_numbers:
        raise InputError(message)
    if are_alone or (are_numbers and any(whole_number(str(cell)) is None for cell in sizes)):
        yield message


def _earlier_groups(dataset: Dataset) -> Iterator[str]:
    """A column with the name that --split gives, unless the user has asked to balance on it."""
    names, options = dataset.records.names, dataset.options
    suspects = [name for name in names if re.fullmatch("(certkit_)*group", name.lower())]
    if not suspects:
        return
    meant = {names[j] for option in ("strata", "categorical", "columns") for j in named_columns(names, options, option)}
    for column in dataset.variables:
        if column.name in suspects and column.name not in meant:
            ignore, categorical = (name_flags(option, [column.name]) for option in ("ignore", "categorical"))
            yield (
                f"Balanced on {quoted(column.name)}, which may hold earlier groups, so its rows are dealt anew. "
                f"--fixed {shell_word(column.name)} keeps them, {ignore} leaves it out, and {categorical} confirms it."
            )


def _uneven_fixed(outline: Answer, has_shares: bool) -> Iterator[str]:
    fixed, count = outline.constraints.fixed, outline.count
    if fixed is None or count is None or (fixed == FREE).all() or (fixed != FREE).all():
        return
    sizes = np.bincount(fixed[fixed != FREE], minlength=count)
    shares = outline.constraints.shares_of(count)
    ratios = sizes / np.array(shares, float)
    is_pinning = has_shares and not sizes.all()
    names = list(map(quoted, outline.names)) or [f"group {part}" for part in range(count)]
    held = listed(f"{size:,} in {name}" for size, name in zip(sizes.tolist(), names, strict=True))
    which, remedy = ("the shares", "") if has_shares else ("equal shares", " To keep their ratio, give --shares.")
    slack, n = outline.constraints.slack or 0, len(fixed)
    least = np.maximum(sizes, [math.floor(share * n) - slack for share in shares])
    if least.sum() > n or (sizes > [math.ceil(share * n) + slack for share in shares]).any():
        yield f"The fixed rows ({held}) are too lopsided for {which}, so the free rows go where they help most.{remedy}"
    elif ratios.max() >= _OUT_OF_PROPORTION * ratios.min() and misfit(sizes, shares) > _ROWS_OFF and not is_pinning:
        yield f"The fixed rows ({held}) are out of proportion with {which}, so the free rows make up for it.{remedy}"
