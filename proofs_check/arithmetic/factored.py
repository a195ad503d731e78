"""Sums and traces of atoms whose rows are one matrix times sparse vectors, at the full working precision."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, arb_mat

from proofs_check.arithmetic import IntegerRows

Entries = list[tuple[int, int, Any]]
"""The row, the column and the value of each nonzero entry of a matrix."""


@dataclass(frozen=True)
class FactoredAtoms:
    """Atom i is `factor` cores[i] `factor`^T."""

    factor: Any
    cores: Sequence[Entries]

    @classmethod
    def of_sparse(cls, transform: IntegerRows, sources: IntegerRows, scales: Sequence[Any]) -> "FactoredAtoms":
        supports = ([(j, entry) for j, entry in enumerate(source) if entry] for source in sources)
        pairs = zip(supports, scales, strict=True)
        cores = [[(j, k, scale * (a * b)) for j, a in support for k, b in support] for support, scale in pairs]
        return cls(arb_mat(transform), cores)

    @classmethod
    def of_few(cls, rows: IntegerRows, scales: Sequence[Any], width: int) -> "FactoredAtoms":
        factor = arb_mat(len(rows), width, [entry for row in rows for entry in row]).transpose()
        return cls(factor, [[(i, i, scale)] for i, scale in enumerate(scales)])

    def select(self, indices: Sequence[int]) -> "FactoredAtoms":
        return FactoredAtoms(self.factor, [self.cores[index] for index in indices])

    def combine(self, coefficients: Sequence[Any]) -> Any:
        total = arb_mat(self.factor.ncols(), self.factor.ncols())
        for core, coefficient in zip(self.cores, coefficients, strict=True):
            for j, k, value in core:
                total[j, k] += value * coefficient
        return self.factor * total * self.factor.transpose()

    def probe(self, matrix: Any) -> list[Any]:
        pulled = self.factor.transpose() * matrix * self.factor
        return [sum((value * pulled[k, j] for j, k, value in core), arb(0)) for core in self.cores]
