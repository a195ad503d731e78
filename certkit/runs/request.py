"""What a run is asked to do."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path

from certkit.core.errors import InputError

_CHOICES = {"profile": ("tight", "paper"), "check": ("full", "final", "none"), "solver": ("structured", "cvxpy")}
_LEAST_INTEGERS = {"parts": 2, "keep": 1, "seed": 0}


@dataclass(frozen=True, kw_only=True)
class Request:
    """A split into `parts`; or, if that is None, a thinning to `keep` vectors, to `error`, or to both."""

    parts: int | None = 2
    keep: int | None = None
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
    jobs: int | None = 1
    """None chooses by the size of the work."""

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"--{name} takes {' or '.join(choices)}, not {getattr(self, name)!r}.")
        for name, least in _LEAST_INTEGERS.items():
            if (value := getattr(self, name)) is not None or name == "seed":
                if not isinstance(value, Integral) or int(value) < least:
                    raise InputError(f"--{name} takes a whole number that is {least} or more, not {value!r}.")
                object.__setattr__(self, name, int(value))
        for name, most in (("error", math.inf), ("share_above", 1), ("effort", 1e6)):
            if (value := getattr(self, name)) is not None or name == "effort":
                smallest = 0 if name == "effort" else 1e-300
                if not isinstance(value, Real) or not smallest <= float(value) <= most or math.isinf(value):
                    allowed = "a positive number" + ("" if math.isinf(most) else f" up to {most:g}")
                    raise InputError(f"--{name.replace('_', '-')} takes {allowed}, not {value!r}.")
                object.__setattr__(self, name, float(value))
        if self.parts is None and self.keep is None and self.error is None:
            raise InputError("Say how far to thin: --keep N, --error ETA, or both.")
        if not self.literal and (self.max_steps is not None or self.start is not None):
            raise InputError("--max-steps and --start go with --literal.")
        if self.literal and (self.parts != 2 or self.equal_sizes or self.share_above or self.solver != "structured"):
            raise InputError(
                "--literal runs the paper's algorithm alone: no --parts, --equal-sizes, --share-above or --solver."
            )

    def shortfall(self, reached: float | None) -> str | None:
        """A sentence, if the error that was reached is more than was asked for."""
        if self.error is None or reached is None or reached <= self.error:
            return None
        return (
            f"The request was NOT met: no {self.keep} vectors with an error of {self.error:g} were found. "
            f"The certificate is for the best found, whose error is {reached:.6g}."
        )
