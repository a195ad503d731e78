"""Balanced folds and test sets, by scikit-learn's conventions. Neither needs scikit-learn.

X is balanced on its own and y on its own. To balance how they vary together would make each test set repeat the noise
of its training set, and flatter every model.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from scipy import sparse

from certkit.core.constraints import Constraints
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.grouping.arrays import columns_of, combinations
from certkit.grouping.folds import fold_rows

__all__ = ["BalancedKFold", "train_test_split"]

_UNCHANGED = "$UNCHANGED$"
"""What scikit-learn passes for a request that is to stay as it is."""


class BalancedKFold:
    """K folds that look alike in X and y. Rows with the same entry in `groups` stay in one fold.

    `random_state` is an integer, a NumPy generator or random state, or None for NumPy's global one. The rows are always
    shuffled. `effort` multiplies the search's work.
    """

    effort: float = 1.0
    _groups_request: bool | str | None = True

    def __init__(
        self, n_splits: int = 5, *, shuffle: bool = True, random_state: Any = None, effort: float = 1.0
    ) -> None:
        if not shuffle:
            raise InputError("Balanced folds cannot be runs of consecutive rows; leave out shuffle=False.")
        if not isinstance(n_splits, int | np.integer) or n_splits < 2:
            raise InputError(f"n_splits must be a whole number from 2, not {n_splits!r}.")
        self.n_splits, self.shuffle, self.random_state = int(n_splits), shuffle, random_state
        self.effort = _effort(effort)

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[tuple[Array, Array]]:
        """The positions of the training rows and of the test rows, for each fold."""
        shares = [1] * self.n_splits
        parts = _parts([X] if y is None else [X, y], shares, groups, None, self.effort, _seed(self.random_state))
        for fold in range(self.n_splits):
            yield np.flatnonzero(parts != fold), np.flatnonzero(parts == fold)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        return self.n_splits

    def set_split_request(self, *, groups: bool | str | None = _UNCHANGED) -> Self:
        """Under scikit-learn's metadata routing, whether `split` is to get `groups`, or by which other name."""
        if groups != _UNCHANGED:
            if not (isinstance(groups, bool | None) or (isinstance(groups, str) and groups.isidentifier())):
                raise InputError(f"`groups` must be True, False, None or a parameter's name, not {groups!r}.")
            self._groups_request = groups
        return self

    def get_metadata_routing(self) -> Any:
        """What `split` asks for. Only scikit-learn calls this, when its metadata routing is on."""
        from importlib import import_module

        request = import_module("sklearn.utils.metadata_routing").MetadataRequest(owner=type(self).__name__)
        request.split.add_request(param="groups", alias=self._groups_request)
        return request

    def __repr__(self) -> str:
        effort = f", effort={self.effort!r}" * (self.effort != 1)
        return f"{type(self).__name__}(n_splits={self.n_splits}, random_state={self.random_state!r}{effort})"


def train_test_split(
    *arrays: Any,
    test_size: float | None = None,
    train_size: float | None = None,
    random_state: Any = None,
    shuffle: bool = True,
    stratify: Any = None,
    groups: Any = None,
    effort: float = 1.0,
) -> list[Any]:
    """The training rows and the test rows of each array in turn, balanced on each array by itself.

    A size is a fraction or a count of rows; the test set is a quarter by default. Each class of `stratify` is divided
    to within one row, or with `groups` as nearly as the groups allow. A continuous one is cut at its deciles.
    """
    if not arrays:
        raise InputError("At least one array is needed.")
    if not shuffle:
        raise InputError("A balanced split cannot keep the first rows for training; leave out shuffle=False.")
    sizes, seed = _sizes(_length(arrays[0]), train_size, test_size), _seed(random_state)
    parts = _parts(arrays, sizes, groups, stratify, _effort(effort), seed)
    order = np.random.default_rng(seed).permutation(len(parts))
    return [_take(array, order[parts[order] == side]) for array in arrays for side in (0, 1)]


def _effort(effort: Any) -> float:
    if not isinstance(effort, Real) or not 0 <= float(effort) <= 1e6:
        raise InputError(f"effort must be a number from 0 to a million, not {effort!r}.")
    return float(effort)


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


def _parts(arrays: Sequence[Any], shares: Sequence[int], groups: Any, stratify: Any, effort: float, seed: int) -> Array:
    """The second array is the target."""
    n = _length(arrays[0])
    if len(lengths := {_length(each) for each in (*arrays, groups, stratify) if each is not None}) > 1:
        raise InputError(f"The inputs have inconsistent numbers of rows: {sorted(lengths)}.")
    if n < len(shares):
        raise InputError(f"{len(shares)} folds cannot be made from {n} rows.")
    columns = [column for array in (arrays[0], *arrays[2:]) for column in columns_of(array, "features")]
    targets = columns_of(arrays[1], "target") if len(arrays) > 1 else []
    strata = None if stratify is None else columns_of(stratify, "strata")
    if strata and all(len(column.levels or ()) == n for column in strata):
        warnings.warn("No two rows have the same entry in `stratify`, so it divides nothing.", stacklevel=3)
        strata = None
    fractions = tuple(Fraction(share, sum(shares)) for share in shares)
    together = None if groups is None else combinations(groups, n)
    return fold_rows(n, columns, targets, strata, Constraints(fractions, together), effort, seed)
