"""What a run returns."""

from __future__ import annotations

import html
import os
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certkit.readers import Dataset
from certkit.review.summary import as_text, headline, statements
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

    @property
    def signs(self) -> Array:
        """1 or -1 for each vector, or 0 if it is shared. With more than two parts, or thinning: the first round's."""
        return self._in_input_order(self.certificate["signs"], 0)

    @property
    def assignment(self) -> Array:
        """Each vector's part, from 0, or -1 if it is shared. After thinning: 0 if it is kept, and otherwise -1."""
        parts = self.certificate["parts"] or [0 if weight else -1 for weight in self.certificate["weights"]]
        return self._in_input_order(parts, -1)

    @property
    def parts(self) -> tuple[Array, ...]:
        """The indices in each part, without the shared ones. After thinning: one array, of those kept."""
        assignment = self.assignment
        return tuple((assignment == part).nonzero()[0] for part in range(self.verdict.parts or 1))

    @property
    def weights(self) -> Array:
        """The factor on each vector's own weight within its part: 1, or 1/K if shared, or what thinning gave it."""
        count = self.verdict.parts or 1
        weights = self.certificate["weights"] or [1 / count if p < 0 else 1.0 for p in self.certificate["parts"]]
        return self._in_input_order(weights, 0)

    @property
    def keys(self) -> list[Hashable]:
        """What each vector stands for: a graph's edge, a data frame's index label, or a row's position."""
        return list(self._dataset.row_keys)

    @property
    def discrepancy(self) -> float:
        """The upper bound for `signs`."""
        return self.verdict.discrepancy or 0.0

    @property
    def error(self) -> float:
        """The upper bound eta for `parts` and `weights`. For two halves it is the discrepancy."""
        return self.verdict.error or 0.0

    @property
    def epsilon(self) -> float:
        """The upper bound on the largest leverage that is not shared."""
        return self.verdict.epsilon or 0.0

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate; gzipped if the name ends in .gz."""
        from certkit.certificate.storage import save

        save(self.certificate, Path(path))

    def write_split(self, path: str | os.PathLike[str]) -> None:
        """Write the input's own rows or edges with their groups or weights, in the format that the suffix names."""
        from certkit.writers import write_answer

        write_answer(self._dataset, Path(path), self.certificate["parts"], self.certificate["weights"])

    def _in_input_order(self, values: list[Any], dropped: int) -> Array:
        import numpy as np

        return np.array([dropped if vector is None else values[vector] for vector in self._dataset.slots])

    def __repr__(self) -> str:
        return as_text(self.verdict)

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align:left">{1}</{0}>'.format
        rows = (cell("th", label) + cell("td", html.escape(text)) for label, text in statements(self.verdict))
        return f"<p><b>{html.escape(headline(self.verdict))}</b></p><table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
