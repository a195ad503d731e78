"""What a run is asked to do."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certkit.core.errors import InputError

if TYPE_CHECKING:
    from certkit.certificate.document import Answer

Shares = str | Iterable[Any] | Mapping[Any, Any]

_CHOICES = {
    "profile": ("tight", "paper"),
    "check": ("full", "final", "none"),
    "solver": ("structured", "cvxpy"),
    "proof": ("walk", "answer"),
}
_LEAST_INTEGERS = {"parts": 2, "keep": 1, "seed": 0, "jobs": 1}


@dataclass(frozen=True, kw_only=True)
class Request:
    """A split, a thinning to `keep` vectors or to `error`, or the proof of an answer that is `given`."""

    task: str = "split"
    balance: bool = False
    """Whether to balance a table's columns, and not only the spectrum."""
    given: Answer | None = None
    parts: int | None = None
    """None leaves it to the shares or the fixed labels, and else means 2."""
    shares: Shares | None = None
    roles: Mapping[str, Any] = field(default_factory=dict)
    """Clusters, strata and fixed labels that come as sequences, and not as the input's columns."""
    keep: float | None = None
    """A count, or as a float up to 1 a fraction."""
    error: float | None = None
    equal_sizes: bool = False
    share_above: float | None = None
    profile: str = "tight"
    polish: bool = True
    effort: float = 1.0
    seed: int = 0
    check: str = "full"
    solver: str = "structured"
    literal: bool = False
    max_steps: int | None = None
    start: Path | None = None
    proof: str = "walk"
    detach: bool = False
    prove_floor: bool = False
    blocks: bool | None = None
    """None chooses blocks where the whole is too large."""
    scheduler: str | None = None
    jobs: int | None = 1
    """None chooses by the size of the work."""

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"--{name} takes {' or '.join(choices)}, not {getattr(self, name)!r}.")
        for name, least in _LEAST_INTEGERS.items():
            value = getattr(self, name)
            if name == "keep" and isinstance(value, Real) and not isinstance(value, Integral) and 0 < float(value) <= 1:
                object.__setattr__(self, name, float(value))
            elif value is not None or name == "seed":
                if not isinstance(value, Integral) or int(value) < least:
                    allowed = f"a whole number that is {least} or more" + ", or a fraction up to 1" * (name == "keep")
                    raise InputError(f"--{name} takes {allowed}, not {value!r}.")
                object.__setattr__(self, name, int(value))
        for name, most in (("error", math.inf), ("share_above", 1), ("effort", 1e6)):
            if (value := getattr(self, name)) is not None or name == "effort":
                smallest = 0 if name == "effort" else 1e-300
                if not isinstance(value, Real) or not smallest <= float(value) <= most or math.isinf(value):
                    allowed = "a positive number" + ("" if math.isinf(most) else f" up to {most:g}")
                    raise InputError(f"--{name.replace('_', '-')} takes {allowed}, not {value!r}.")
                object.__setattr__(self, name, float(value))
        if self.task == "thin" and self.keep is None and self.error is None:
            raise InputError("Say how far to thin: --keep N, --error ETA, or both.")
        if not self.literal and (self.max_steps is not None or self.start is not None):
            raise InputError("--max-steps and --start go with --literal.")
        more = self.equal_sizes or self.share_above or self.shares or self.prove_floor or self.detach or self.blocks
        if self.literal and (
            more or self.parts not in (None, 2) or (self.solver, self.proof) != ("structured", "walk")
        ):
            raise InputError(
                "--literal runs the paper's algorithm alone: no --parts, --shares, --equal-sizes, --share-above, "
                "--solver, --proof, --prove-floor, --detach or --blocks."
            )

    def kept_of(self, n: int) -> int | None:
        """The most of n vectors that may be kept."""
        return max(1, int(Fraction(repr(self.keep)) * n)) if isinstance(self.keep, float) else self.keep

    def shortfall(self, reached: float | None, n: int) -> str | None:
        """A sentence, if the error that was reached is more than was asked for."""
        if self.error is None or reached is None or reached <= self.error:
            return None
        return (
            f"The request was NOT met: no {self.kept_of(n) or n} vectors with an error of {self.error:g} were found. "
            f"The certificate is for the best found, whose error is {reached:.6g}."
        )
