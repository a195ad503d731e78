"""The outcome of checking one statement of the paper."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Method = Literal["symbolic proof", "ball-arithmetic proof", "numerical test"]


@dataclass(frozen=True)
class LemmaResult:
    """`holds` is True if `method` established the statement and False if it did not.

    It is None for a numerical test whose hypothesis held at no state, which is neither a pass nor a failure.
    """

    name: str
    statement: str
    method: Method
    holds: bool | None
    detail: str


def conclude(
    name: str, statement: str, steps: Mapping[str, bool], argument: str, method: Method = "symbolic proof"
) -> LemmaResult:
    """The result of a proof that needs all of its named `steps`. `argument` says how they give the statement."""
    failed = [step for step, proved in steps.items() if not proved]
    return LemmaResult(name, statement, method, not failed, "Not proved: " + "; ".join(failed) if failed else argument)
