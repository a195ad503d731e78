"""Balanced folds and test sets, by scikit-learn's conventions. Neither needs scikit-learn.

The splits are those of `certkit.assign`, without a certificate.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from certkit.core.constraints import Constraints
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.grouping import assign_rows, constraints_from
from certkit.readers import Column

__all__ = ["BalancedKFold", "train_test_split"]

_MOST_COLUMNS = 200
_MOST_CLASSES = 20
_TARGET_BINS = 10


class BalancedKFold:
    """K folds that look alike in X and y. Rows with the same entry in `groups` stay in one fold.

    `random_state` is an integer, a NumPy generator or random state, or None for NumPy's global one. The rows are always
    shuffled.
    """

    def __init__(self, n_splits: int = 5, *, shuffle: bool = True, random_state: Any = None) -> None:
        if not shuffle:
            raise InputError("Balanced folds cannot be runs of consecutive rows; leave out shuffle=False.")
        if not isinstance(n_splits, int | np.integer) or n_splits < 2:
            raise InputError(f"n_splits must be a whole number from 2, not {n_splits!r}.")
        self.n_splits, self.shuffle, self.random_state = int(n_splits), shuffle, random_state

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[tuple[Array, Array]]:
        """The positions of the training rows and of the test rows, for each fold."""
        shares = [1] * self.n_splits
        parts = _parts([X] if y is None else [X, y], shares, groups, None, _seed(self.random_state))
        for fold in range(self.n_splits):
            yield np.flatnonzero(parts != fold), np.flatnonzero(parts == fold)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        return self.n_splits

    def get_metadata_routing(self) -> Any:
        """Ask for `groups`. Only scikit-learn calls this, when its metadata routing is on."""
        from importlib import import_module

        request = import_module("sklearn.utils.metadata_routing").MetadataRequest(owner=type(self).__name__)
        request.split.add_request(param="groups", alias=True)
        return request

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n_splits={self.n_splits}, random_state={self.random_state!r})"


def train_test_split(
    *arrays: Any,
    test_size: float | None = None,
    train_size: float | None = None,
    random_state: Any = None,
    shuffle: bool = True,
    stratify: Any = None,
    groups: Any = None,
) -> list[Any]:
    """The training rows and the test rows of each array in turn, balanced on all of the arrays.

    A size is a fraction or a count of rows; the test set is a quarter by default. Each class of `stratify` is divided
    to within one row, or with `groups` as nearly as the groups allow.
    """
    if not arrays:
        raise InputError("At least one array is needed.")
    if not shuffle:
        raise InputError("A balanced split cannot keep the first rows for training; leave out shuffle=False.")
    sizes, seed = _sizes(_length(arrays[0]), train_size, test_size), _seed(random_state)
    parts = _parts(arrays, sizes, groups, stratify, seed)
    order = np.random.default_rng(seed).permutation(len(parts))
    return [_take(array, order[parts[order] == side]) for array in arrays for side in (0, 1)]


def _seed(state: Any) -> int:
    if isinstance(state, np.random.Generator):
        return int(state.integers(2**31))
    if state is None or isinstance(state, np.random.RandomState):
        return int((state or np.random).randint(2**31 - 1))
    if not isinstance(state, int | np.integer) or state < 0:
        raise InputError(f"random_state must be None, a whole number from 0 or a NumPy generator, not {state!r}.")
    return int(state)


def _sizes(n: int, train_size: Any, test_size: Any) -> list[int]:
    """The numbers of training rows, of test rows and, if there are any, of rows that are left over."""

    def rows(name: str, size: Any, rounded: Any) -> int | None:
        if size is None or (isinstance(size, Integral) and 0 < int(size) < n):
            return size if size is None else int(size)
        if isinstance(size, Real) and 0 < float(size) < 1:
            return int(rounded(size * n))
        raise InputError(f"{name} must be a fraction between 0 and 1, or from 1 to {n - 1} rows, not {size!r}.")

    train = rows("train_size", train_size, math.floor)
    test = rows("test_size", 0.25 if test_size is None and train is None else test_size, math.ceil)
    train = n - (test or 0) if train is None else train
    test = n - train if test is None else test
    if min(train, test) < 1 or train + test > n:
        raise InputError(f"{n:,} rows cannot give {train:,} for training and {test:,} for testing.")
    return [train, test, n - train - test][: 2 + (train + test < n)]


def _length(data: Any) -> int:
    try:
        return int(data.shape[0] if hasattr(data, "shape") else len(data))
    except (TypeError, IndexError):
        raise InputError(f"Expected an array, a data frame or a list of rows, not {type(data).__name__}.") from None


def _take(data: Any, rows: Array) -> Any:
    if hasattr(data, "iloc"):
        return data.iloc[rows]
    if sparse.issparse(data):
        return data.tocsr()[rows]
    if hasattr(data, "schema") and hasattr(data, "take"):
        return data.take(rows)
    return data[rows] if hasattr(data, "shape") else [data[row] for row in rows.tolist()]


def _parts(arrays: Sequence[Any], shares: Sequence[int], groups: Any, stratify: Any, seed: int) -> Array:
    """The second array is the target. Unless there are groups, its classes or quantiles are strata."""
    n = _length(arrays[0])
    if len(lengths := {_length(each) for each in (*arrays, groups, stratify) if each is not None}) > 1:
        raise InputError(f"The inputs have inconsistent numbers of rows: {sorted(lengths)}.")
    if n < len(shares):
        raise InputError(f"{len(shares)} folds cannot be made from {n} rows.")
    blocks = [_columns(array, target=place == 1) for place, array in enumerate(arrays)]
    columns, strata = [column for block in blocks for column in block], None
    if stratify is not None:
        strata = _classes(stratify, n)
        columns += _column(pd.Series(strata, dtype="category"), target=True)
    elif len(blocks) > 1 and len(blocks[1]) == 1:
        strata = _bins(blocks[1][0], min(_TARGET_BINS, n * min(shares) // sum(shares) // 4 + 1))
    fractions = tuple(Fraction(share, sum(shares)) for share in shares)
    wanted = Constraints(fractions, strata=strata) if groups is None else Constraints(fractions, _classes(groups, n))
    return assign_rows(columns or [Column("", np.zeros(n))], len(shares), wanted, seed=seed)


def _classes(labels: Any, n: int) -> Array | None:
    """The first row with each row's label. As in scikit-learn, -1 is a label like any other."""
    return constraints_from({"strata": labels}, None, None, [""] * n).constraints.strata


def _bins(target: Column, count: int) -> Array:
    if target.levels is not None:
        return target.values
    bins: Array = np.searchsorted(np.sort(target.values), target.values) * count // len(target.values)
    return bins


def _columns(data: Any, *, target: bool) -> list[Column]:
    """What can be balanced on. Of very many columns, that is the fullest and some random sums of all."""
    if sparse.issparse(data):
        data = sparse.csr_array(data.reshape(data.shape[0], -1)).real.astype(float)
        if data.shape[1] > _MOST_COLUMNS:
            fullest = np.argsort(-np.bincount(data.indices, minlength=data.shape[1]), kind="stable")
            rng, width = np.random.default_rng(0), data.shape[1]
            places = (np.arange(width), rng.integers(_MOST_COLUMNS // 4, size=width))
            mixing = sparse.csr_array((rng.choice([-1.0, 1.0], width), places))
            data = sparse.hstack([data[:, fullest[: _MOST_COLUMNS // 4]], data @ mixing])
        data = data.toarray()
    if not isinstance(data, pd.DataFrame | pd.Series | pd.Categorical):
        try:
            array = np.asarray(data, dtype=None if hasattr(data, "shape") else object)
        except ValueError:
            return []
        data = array.reshape(len(array), -1)
    return [each for _, cells in pd.DataFrame(data).items() for each in _column(cells.infer_objects(), target=target)]


def _column(cells: Any, *, target: bool) -> list[Column]:
    """Whole numbers in a target are classes if they are few. Text that seldom repeats is left out."""
    kind = cells.dtype.kind
    if kind == "c":
        return [Column("", cells.to_numpy().real), Column("", cells.to_numpy().imag)]
    if kind in "mM":
        cells, kind = (cells - cells.min()).dt.total_seconds(), "f"
    if kind in "fiub":
        values = cells.to_numpy(float, na_value=np.nan)
        most = _MOST_CLASSES if kind == "f" else max(_MOST_CLASSES, len(cells) // 10)
        if not (target and cells.nunique() <= min(most, len(cells) // 2)):
            return [Column("", np.where(np.isfinite(values), values, np.nan))]
    try:
        codes, levels = pd.factorize(cells)
    except TypeError:
        return []
    return [Column("", codes, ("",) * len(levels))] if 2 * len(levels) <= len(cells) or target else []
