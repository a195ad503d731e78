"""The base of each job's request."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, ClassVar, NamedTuple

from certkit.core.compiled import Progress
from certkit.core.errors import InputError
from certkit.readers import Dataset
from proofs_check.verdict import Verdict

Shares = str | Iterable[Any] | Mapping[Any, Any]


class Watcher(NamedTuple):
    """How a job reaches its user while it runs."""

    progress: Progress = lambda stage, done, total: None
    warn: Callable[[str], None] = lambda message: None


@dataclass(frozen=True, kw_only=True)
class Job(ABC):
    """A request, which refuses unusable values as it is made."""

    seed: int = 0
    effort: float = 1.0
    check: str = "full"
    detach: bool = False
    jobs: int | None = 1
    """None chooses by the size of the work."""
    scheduler: str | None = None

    reads_table: ClassVar[bool] = False
    """Whether the input is a table, whatever it looks like."""
    caution: ClassVar[str | None] = None
    """What the user should know of every answer."""

    def __post_init__(self) -> None:
        self._choose("check", "full", "final", "none")
        self._whole("seed", 0, optional=False)
        self._whole("jobs", 1)
        self._positive("effort", 1e6, least=0, optional=False)

    @abstractmethod
    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        """Search, and write down the proof. Nothing is verified yet."""

    def shortfall(self, verdict: Verdict) -> str | None:
        """A sentence, if the answer is less than was asked for."""
        return None

    def extra_fields(self, verdict: Verdict) -> dict[str, object]:
        """What `--json` adds to the verdict."""
        return {}

    def _choose(self, name: str, *choices: str) -> None:
        if getattr(self, name) not in choices:
            raise self._unusable(name, " or ".join(choices))

    def _whole(self, name: str, least: int, optional: bool = True, otherwise: str = "") -> None:
        if (value := getattr(self, name)) is not None or not optional:
            if not isinstance(value, Integral) or int(value) < least:
                raise self._unusable(name, f"a whole number that is {least} or more{otherwise}")
            object.__setattr__(self, name, int(value))

    def _positive(self, name: str, most: float = math.inf, least: float = 1e-300, optional: bool = True) -> None:
        if (value := getattr(self, name)) is not None or not optional:
            if not isinstance(value, Real) or not least <= float(value) <= most or math.isinf(value):
                raise self._unusable(name, "a positive number" + ("" if math.isinf(most) else f" up to {most:g}"))
            object.__setattr__(self, name, float(value))

    def _unusable(self, name: str, allowed: str) -> InputError:
        return InputError(f"--{name.replace('_', '-')} takes {allowed}, not {getattr(self, name)!r}.")


@dataclass(frozen=True, kw_only=True)
class GroupingJob(Job):
    """A job whose answer is parts."""

    parts: int | None = None
    """None leaves it to the shares or the fixed labels, and else means 2."""
    shares: Shares | None = None
    roles: Mapping[str, Any] = field(default_factory=dict)
    """Clusters, strata and fixed labels that come as sequences, and not as the input's columns."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._whole("parts", 2)


@dataclass(frozen=True, kw_only=True)
class WalkingJob(Job):
    """A job that is done by rounds of walk and polish."""

    profile: str = "tight"
    polish: bool = True
    proof: str = "walk"
    blocks: bool | None = None
    """None chooses blocks where the whole is too large."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._choose("profile", "tight", "paper")
        self._choose("proof", "walk", "answer")


@dataclass(frozen=True, kw_only=True)
class KeepingJob(Job):
    """A job whose answer is a weighted subset: of `keep` vectors at most, or as small as meets `error`."""

    keep: float | None = None
    """A count, or as a float up to 1 a fraction."""
    error: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.keep, Real) and not isinstance(self.keep, Integral) and 0 < float(self.keep) <= 1:
            self._positive("keep", least=0)
        else:
            self._whole("keep", 1, otherwise=", or a fraction up to 1")
        self._positive("error")
        if self.keep is None and self.error is None:
            raise InputError("Say how far to thin: --keep N, --error ETA, or both.")

    def kept_of(self, n: int) -> int | None:
        """The most of n vectors that may be kept."""
        return max(1, int(Fraction(repr(self.keep)) * n)) if isinstance(self.keep, float) else self.keep

    def shortfall(self, verdict: Verdict) -> str | None:
        if self.error is None or verdict.error is None or verdict.error <= self.error:
            return None
        return (
            f"The request was NOT met: no {self.kept_of(verdict.n or 0) or verdict.n} vectors with an error of "
            f"{self.error:g} were found. The certificate is for the best found, whose error is {verdict.error:.6g}."
        )

    def extra_fields(self, verdict: Verdict) -> dict[str, object]:
        return {"request_met": verdict.error is not None and not self.shortfall(verdict)}
