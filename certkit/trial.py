"""Randomised trials: a balanced design, a draw from it by lot, and exact inference. docs/trial.md is the guide."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from certkit import api
from certkit.core.errors import InputError
from certkit.jobs import Shares
from certkit.readers import Dataset, ReadOptions
from certkit.review.checking import Source
from certkit.review.reopening import document_of, reopened, verified
from certkit.runs.result import Result
from certkit.trials.request import Analysis, Draw, Plan
from proofs_check.certificate import Certificate
from proofs_check.verdict import Verdict

if TYPE_CHECKING:
    from certkit.core.linalg import Array
    from certkit.trials.findings import Effect

__all__ = ["Design", "design", "effect", "load"]


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """A list of allocations with its proof. Nothing is drawn yet."""

    _result: Result

    @property
    def verdict(self) -> Verdict:
        return self._result.verdict

    @property
    def certificate(self) -> dict[str, Any]:
        return self._result.certificate

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._result.warnings

    @property
    def names(self) -> tuple[str, ...]:
        """The arms' names, or nothing if they go by their numbers."""
        return self._result.names

    @property
    def digest(self) -> str:
        """What to lodge before the draw."""
        return str(self.verdict.design_digest)

    @cached_property
    def allocations(self) -> Array:
        """Every allocation that can be drawn, one a row, as arms from 0. A row that was dropped has -1."""
        import numpy as np

        from certkit.certificate.design import listed_allocations

        listed = np.pad(listed_allocations(self._parsed), ((0, 0), (0, 1)), constant_values=-1)
        return listed[:, [-1 if vector is None else vector for vector in self._result._dataset.slots]].astype(np.int32)

    @cached_property
    def least_p_value(self) -> float:
        """The two-sided p-value that an overwhelming effect would get."""
        from certkit.certificate.design import listed_allocations
        from certkit.trials.doubts import least_p_value

        return least_p_value(listed_allocations(self._parsed, by_cluster=True))

    def draw(self, lot: str | int | None = None) -> Result:
        """The allocation that `lot` picks. Without a lot, the system's randomness gives one, which is recorded."""
        job = Draw(design=self._parsed, lot=lot, detach=not self._parsed.problem.weights)
        return api._carry_out(None, self._result._dataset, job)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate; gzipped if the name ends in .gz."""
        self._result.save(path)

    @cached_property
    def _parsed(self) -> Certificate:
        return reopened(self.certificate, self.verdict, self._result._dataset)

    def __repr__(self) -> str:
        return repr(self._result)

    def _repr_html_(self) -> str:
        return self._result._repr_html_()


def design(
    data: object,
    parts: int = api._TWO,
    *,
    draws: int | None = None,
    trade: float = 0.5,
    shares: Shares | None = None,
    together: api.Role = None,
    strata: api.Role = None,
    divide: Literal["rows", "clusters"] | None = None,
    slack: float | str | None = None,
    fixed: api.Role = None,
    outcome: str | Iterable[str] | None = None,
    reading: ReadOptions | None = None,
    effort: float = 1.0,
    seed: int = 0,
    check: api.Depth = "full",
    detach: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Design:
    """List balanced allocations of a table's rows to arms: 5,000 before the arms are rotated, or fewer for few units.

    `trade` runs from 0, for balance alone, to 1, for robustness alone. The other arguments are those of `assign`.
    """
    return Design(api._run(Plan, **locals()))


def load(certificate: Source, *, input: object) -> Design:
    """A design that was saved, once it is verified and found to be about the table `input`."""
    found, parsed, dataset = verified(certificate, input)
    Draw(design=parsed)  # Refuses what is no design, or is drawn.
    return Design(Result(found.verdict, document_of(certificate), found.verdict.warnings, dataset, found.account))


def effect(
    result: Result | Source,
    outcomes: object,
    *,
    input: object = None,
    outcome: str | None = None,
    id: str | None = None,
    event: str | None = None,
    control: str | int | None = None,
    adjust: bool = False,
    level: float = 0.95,
    alternative: Literal["two-sided", "greater", "less"] = "two-sided",
    drop_missing: bool = False,
    reading: ReadOptions | None = None,
) -> Effect:
    """The estimate, the exact p-value and the interval, for each pair of arms of a trial that was drawn.

    `result` comes from `Design.draw`, or is its saved certificate, with the table as `input`. `outcomes` has one for
    each row, in order; or it is a Series, a mapping from ids, or a table with the column `outcome`, read by `reading`.
    """
    from certkit.trials import outcomes as matching
    from certkit.trials.effect import analyse

    asked = Analysis(control=control, adjust=adjust, level=level, alternative=alternative, drop_missing=drop_missing)
    source = matching.Source(given=outcomes, outcome=outcome, id=id, event=event, reading=reading or ReadOptions())
    return analyse(*_drawn(result, input), source, asked)


def _drawn(result: Result | Source, input: object) -> tuple[Dataset, Certificate]:
    if isinstance(result, Design):
        raise InputError("Nothing is drawn yet: pass what the design's `draw` returns.")
    if isinstance(result, Result) and input is None:
        return result._dataset, reopened(result.certificate, result.verdict, result._dataset)
    if input is None:
        raise InputError("With a saved certificate, give the table that the design was made from as `input`.")
    source = result.certificate if isinstance(result, Result) else result
    _, certificate, dataset = verified(source, input, may_have_grown=True)
    return dataset, certificate
