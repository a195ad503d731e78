"""What the steps of `certkit trial` are asked to do."""

import secrets
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from certkit.core.errors import InputError
from certkit.jobs import Job, Watcher
from certkit.jobs.table import TableJob
from certkit.readers import Dataset
from proofs_check.certificate import Certificate

DRAWS, MOST_DRAWS = 5000, 100_000


@dataclass(frozen=True, kw_only=True)
class Plan(TableJob):
    draws: int | None = None
    """How many allocations to list, before the arms are rotated. None is `DRAWS`, or fewer if the units are few."""
    trade: float = 0.5
    """From 0, for balance alone, to 1, for robustness alone."""

    caution = "Nothing is drawn yet. Lodge the digest after `Design` with someone else, then run `certkit trial draw`."

    def __post_init__(self) -> None:
        super().__post_init__()
        self._whole("draws", 1)
        if (self.draws or 0) > MOST_DRAWS:
            raise self._unusable("draws", f"a whole number up to {MOST_DRAWS:,}")
        if not isinstance(self.trade, Real) or not 0 <= float(self.trade) <= 1:
            raise self._unusable("trade", "a number from 0, for balance, to 1, for robustness")
        object.__setattr__(self, "trade", float(self.trade))

    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.trials.job import certify_design

        return certify_design(dataset, self, watcher)


@dataclass(frozen=True, kw_only=True)
class Draw(Job):
    design: Certificate
    """Verified, and matched with the input."""
    lot: str | int | None = None
    """None takes the system's randomness."""

    reads_table = True
    caution = "Keep this certificate and the groups from those who enrol or assess. `certkit trial effect` analyses it."

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.design.design is None:
            raise InputError("This certificate holds no design; make one with `certkit trial design`.")
        if self.design.design.lot is not None:
            raise InputError("This certificate is a draw already, and a trial is drawn once.")
        if not isinstance(self.lot, str | Integral | None):
            raise self._unusable("lot", "a text or a whole number")
        if self.lot is not None and not str(self.lot).strip():
            raise InputError("The lot is empty. Give some text, or leave --lot out to take the system's randomness.")

    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.trials.job import certify_draw

        return certify_draw(dataset, self, secrets.token_hex(16) if self.lot is None else str(self.lot))


@dataclass(frozen=True, kw_only=True)
class Analysis:
    control: str | int | None = None
    """The arm that the others are compared with first. None is the first arm."""
    adjust: bool = False
    level: float = 0.95
    alternative: str = "two-sided"
    drop_missing: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.level, Real) or not 0.5 <= float(self.level) < 1:
            raise InputError(f"--level takes a number from 0.5 to below 1, such as 0.95, not {self.level!r}.")
        if self.alternative not in ("two-sided", "greater", "less"):
            raise InputError(f"--alternative takes two-sided, greater or less, not {self.alternative!r}.")
