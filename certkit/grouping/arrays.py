"""What scikit-learn takes as X, y or `stratify`, as columns that can be balanced on."""

from collections import Counter
from numbers import Integral, Number
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from certkit.core.constraints import is_blank
from certkit.core.linalg import Array
from certkit.grouping.wishes import constraints_from
from certkit.readers import Column

Role = Literal["features", "target", "strata"]

MOST_COLUMNS = 200
MOST_CLASSES = 20
_LISTS = (list, tuple, set, frozenset, np.ndarray)


def combinations(labels: Any, n: int) -> Array | None:
    """The first row with each row's label. As in scikit-learn, -1 is a label like any other."""
    return constraints_from({"strata": labels}, None, None, [""] * n).constraints.strata


def columns_of(data: Any, role: Role) -> list[Column]:
    """Anything that cannot be balanced on, such as free text, gives no column."""
    if sparse.issparse(data):
        data = _dense(data)
    if isinstance(data, list | tuple) and role != "features":
        data = pd.Series(list(data), dtype=object)
    if not isinstance(data, pd.DataFrame | pd.Series | pd.Categorical):
        try:
            array = np.asarray(data, dtype=None if hasattr(data, "shape") else object)
        except ValueError:
            return []
        data = array.reshape(len(array), -1)
    return [each for _, cells in pd.DataFrame(data).items() for each in _column(cells.infer_objects(), role)]


def _dense(data: Any) -> Any:
    """Of very many columns, the fullest and some random sums of all."""
    data = sparse.csr_array(data.reshape(data.shape[0], -1)).real.astype(float)
    if data.shape[1] > MOST_COLUMNS:
        fullest = np.argsort(-np.bincount(data.indices, minlength=data.shape[1]), kind="stable")
        rng, width = np.random.default_rng(0), data.shape[1]
        places = (np.arange(width), rng.integers(MOST_COLUMNS // 4, size=width))
        mixing = sparse.csr_array((rng.choice([-1.0, 1.0], width), places))
        data = sparse.hstack([data[:, fullest[: MOST_COLUMNS // 4]], data @ mixing])
    return data.toarray()


def _column(cells: Any, role: Role) -> list[Column]:
    kind = cells.dtype.kind
    if kind == "c":
        return [Column("", cells.to_numpy().real), Column("", cells.to_numpy().imag)]
    if kind in "mM":
        cells, kind = (cells - cells.min()).dt.total_seconds(), "f"
    if kind in "fiub" and not _are_classes(cells, role):
        values = cells.to_numpy(float, na_value=np.nan)
        return [Column("", np.where(np.isfinite(values), values, np.nan))]
    if kind == "O" and any(isinstance(cell, _LISTS) for cell in cells):
        return _lists(cells.tolist(), role)
    try:
        codes, levels = pd.factorize(cells)
    except TypeError:
        return []
    return [Column("", codes, ("",) * len(levels))] if 2 * len(levels) <= len(cells) or role != "features" else []


def _are_classes(numbers: Any, role: Role) -> bool:
    """A target's numbers are classes if they are few; those of `stratify` also if nearly all of them repeat."""
    if role == "features":
        return False
    counts, n, is_float = numbers.value_counts().to_numpy(), len(numbers), numbers.dtype.kind == "f"
    is_few = len(counts) <= min(MOST_CLASSES if is_float else max(MOST_CLASSES, n // 10), n // 2)
    return is_few or (role == "strata" and int((counts == 1).sum()) <= (0 if is_float else n // 20))


def _lists(cells: list[Any], role: Role) -> list[Column]:
    """The rows of a matrix; or else for each of the commonest labels, whether a row has it."""
    rows = [list(cell) if isinstance(cell, _LISTS) else [] if is_blank(cell) else [cell] for cell in cells]
    if _is_matrix(cells, rows):
        return columns_of(pd.DataFrame(rows), role)
    try:
        sets = list(map(frozenset, rows))
    except TypeError:
        return []
    counts = Counter(label for labels in sets for label in labels)
    # Ties go by name, as the order of a set of texts differs from one process to the next.
    commonest = sorted(counts, key=lambda label: (-counts[label], str(label)))[:MOST_COLUMNS]
    return [Column("", np.array([label in labels for labels in sets], int), ("no", "yes")) for label in commonest]


def _is_matrix(cells: list[Any], rows: list[list[Any]]) -> bool:
    """Equally long tuples are. So are such lists of numbers, unless each picks different ones out of a few integers."""
    if len(set(map(len, rows))) > 1 or not rows[0] or any(isinstance(cell, set | frozenset) for cell in cells):
        return False
    if len(rows[0]) == 1 or all(isinstance(cell, tuple) for cell in cells):
        return True
    entries = [entry for row in rows for entry in row]
    if not all(isinstance(entry, Number | None) for entry in entries):
        return False
    picks = all(isinstance(entry, Integral) for entry in entries) and all(len(set(row)) == len(row) for row in rows)
    return not (picks and len(rows[0]) < len(set(entries)) <= max(MOST_CLASSES, len(rows) // 10))
