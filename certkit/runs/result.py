"""What a run returns."""

from __future__ import annotations

import base64
import os
import warnings
import zlib
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certkit.core.errors import InputError
from certkit.readers import Dataset
from certkit.review.account import Account
from proofs_check.verdict import Verdict

if TYPE_CHECKING:
    from certkit.core.linalg import Array


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """An answer with its proof. Arrays follow the input's order, and `verdict` holds every bound.

    A table's row that `missing="drop"` left out keeps its position, with sign 0, part -1 and weight 0.
    """

    verdict: Verdict
    certificate: dict[str, Any]
    warnings: tuple[str, ...]
    _dataset: Dataset
    _account: Account
    _original: object = None

    @property
    def signs(self) -> Array:
        """1 or -1 for each vector, or 0 if it is shared. With more than two parts, or thinning: the first round's.

        Where no one walk is stored, it is 1 for the first half of the parts or for a kept vector, and else -1.
        """
        if (signs := self.certificate["signs"]) is None:
            upper = ((self.verdict.parts or 1) + 1) // 2
            parts = self.certificate["parts"] or [0 if weight else 1 for weight in self._factors]
            signs = [0 if part < 0 else 1 if part < upper else -1 for part in parts]
        return self._in_input_order(signs, 0)

    @property
    def assignment(self) -> Array:
        """Each vector's part, from 0, or -1 if it is shared. After thinning: 0 if it is kept, and otherwise -1."""
        parts = self.certificate["parts"] or [0 if weight else -1 for weight in self._factors]
        return self._in_input_order(parts, -1)

    @property
    def groups(self) -> Array:
        """Each vector's part by its name, or by its number if there are no names; None where `assignment` is -1."""
        import numpy as np

        labels = np.array([*(self.names or range(self.verdict.parts or 1)), None], dtype=object)
        groups: Array = labels[self.assignment]
        return groups

    @property
    def parts(self) -> tuple[Array, ...]:
        """The indices in each part, without the shared ones. After thinning: one array, of those kept."""
        assignment = self.assignment
        return tuple((assignment == part).nonzero()[0] for part in range(self.verdict.parts or 1))

    @property
    def weights(self) -> Array:
        """The factor on each vector's own weight within its part: 1, or 1/K if shared, or what thinning gave it.

        Under unequal shares, each part holds its own share of a shared vector, and 1/K is their mean.
        """
        count = self.verdict.parts or 1
        weights = self._factors or [1 / count if p < 0 else 1.0 for p in self.certificate["parts"]]
        return self._in_input_order(weights, 0)

    @property
    def names(self) -> tuple[str, ...]:
        """The parts' names, or nothing if they go by their numbers."""
        return tuple(self.certificate["source"].get("parts", ()))

    @property
    def balance(self) -> Any:
        """A data frame of a table's columns, group by group."""
        from certkit.columns import table_frame

        if self.verdict.columns is None:
            raise InputError("Only a checked split of a table has a balance of columns.")
        return table_frame(self.verdict.columns, self.names)

    @property
    def graph(self) -> Any:
        """The thinned graph, of the type that it came in: a NetworkX graph, a sparse matrix or an array."""
        from certkit.writers import thinned_like

        if self.verdict.task != "thin" or self._original is None:
            raise InputError("Only the thinning of a graph has a thinned graph.")
        return thinned_like(self._original, self._dataset, self._factors)

    @property
    def keys(self) -> list[Hashable]:
        """What each vector stands for: a graph's edge, a data frame's index label, or a row's position."""
        return list(self._dataset.row_keys)

    @property
    def discrepancy(self) -> float:
        """The upper bound for `signs`; or `error`, where that is all that is proved."""
        return self.error if self.verdict.discrepancy is None else self.verdict.discrepancy

    @property
    def error(self) -> float:
        """The upper bound eta for `parts` and `weights`. For two halves it is the discrepancy."""
        return self.verdict.error or 0.0

    @property
    def epsilon(self) -> float:
        """The upper bound on the largest leverage that is not shared. Blocks prove none but 1."""
        return 1.0 if self.verdict.epsilon is None else self.verdict.epsilon

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate; gzipped if the name ends in .gz."""
        from certkit.certificate.storage import save
        from certkit.writers import require_not_input

        require_not_input(self._dataset, Path(path))
        save(self.certificate, Path(path))

    def write_split(self, path: str | os.PathLike[str]) -> None:
        """Write the input's own rows or edges with their groups or weights, in the format that the suffix names.

        What that format cannot hold is named in a `UserWarning`.
        """
        from certkit.writers import write_answer

        parts, weights = self.certificate["parts"], self._factors
        write_answer(
            self._dataset, Path(path), parts, weights, names=self.names, warn=partial(warnings.warn, stacklevel=3)
        )

    def write_table(self, path: str | os.PathLike[str]) -> None:
        """Write a table's columns by group, as a paper's Table 1, to a .csv or .xlsx file."""
        from certkit.review.table_file import write_table
        from certkit.writers import require_not_input

        require_not_input(self._dataset, Path(path))
        write_table(self.verdict, self.names, Path(path))

    @cached_property
    def _factors(self) -> Any:
        """The certificate's `weights` as a list, though a whole graph's are packed; or None."""
        import numpy as np

        if not isinstance(stated := self.certificate["weights"], dict):
            return stated
        raw, kind = base64.b64decode(stated["data"]), np.dtype(stated["type"]).newbyteorder("<")
        return np.frombuffer(zlib.decompress(raw) if stated["zlib"] else raw, kind).tolist()

    def _in_input_order(self, values: list[Any], dropped: int) -> Array:
        import numpy as np

        return np.array([dropped if vector is None else values[vector] for vector in self._dataset.slots])

    def __repr__(self) -> str:
        return f"{self._account.headline}\n{self._account.text([('Warning', text) for text in self.warnings])}"

    def _repr_html_(self) -> str:
        return self._account.html([("Warning", text) for text in self.warnings])
