"""Whether an answer is any good: its proved figures beside those of random answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from certkit.core.digits import up
from certkit.core.linalg import Array

NEGLIGIBLE_GAP, LARGE_GAP = 0.1, 0.25
"""In standard deviations: the usual rules of thumb for a difference between means."""
_CLEARLY = 0.9
_NOUNS = {
    "mean_gap": "the gap in means",
    "distance": "the distance",
    "error": "the error",
    "rest_error": "the error without the heavy ones",
}


@dataclass(frozen=True, eq=False)
class Measure:
    """One of the verdict's fields, with its value in each random answer."""

    field: str
    lower: float
    upper: float
    random: Array
    understated: bool = False
    """Whether the random answers are at least as bad as `random` says, and may be worse."""

    @property
    def beats(self) -> int:
        return int((self.random > self.upper * (1 + 1e-6) + 1e-12).sum())

    @property
    def beaten_by(self) -> int:
        return 0 if self.understated else int((self.random < self.lower * (1 - 1e-6) - 1e-12).sum())

    @property
    def is_better(self) -> bool:
        return self.beats >= _CLEARLY * len(self.random)

    @property
    def is_worse(self) -> bool:
        return 2 * self.beaten_by > len(self.random)

    @property
    def may_be_worse(self) -> bool:
        """An author may lower the lower bound at will."""
        return not self.understated and 2 * (self.random < self.upper * (1 - 1e-6) - 1e-12).sum() > len(self.random)

    @property
    def is_clearly_worse(self) -> bool:
        return self.beaten_by >= _CLEARLY * len(self.random)

    def record(self) -> dict[str, object]:
        counts = {"draws": len(self.random), "beats": self.beats, "beaten_by": self.beaten_by}
        return {"median": float(np.median(self.random)), **counts}

    def words(self, rivals: str) -> str:
        draws, is_error = len(self.random), self.field.endswith("error")
        usual = float(f"{np.median(self.random):.2g}")
        own, typical = (percent(self.upper), percent(usual)) if is_error else (up(self.upper, 2), f"{usual:.2g}")
        if self.is_worse:
            rank = f"worse than {_some(self.beaten_by, draws)}"
        elif self.is_better:
            rank = f"better than {_some(self.beats, draws)}"
        else:
            is_known = not self.understated and self.lower >= self.upper / 1.1
            rank = "not clearly better than" if is_known else "not shown to be better than"
        more = " or more" * self.understated
        return f"{_NOUNS[self.field].capitalize()}, {own}, is {rank} {rivals}, which typically have {typical}{more}."


class Standing(NamedTuple):
    tone: str
    """good, fair or bad."""
    title: str


def standing_of(measures: Sequence[Measure], rivals: str, faults: Sequence[str]) -> Standing:
    """Good takes a measure that clearly beats chance, none that chance beats, and no fault."""
    better, worse = ([one for one in measures if getattr(one, kind)] for kind in ("is_better", "is_worse"))
    if worse and not better:
        return Standing("bad", f"Poor: worse than {rivals}")
    if worse:
        good, poor = _NOUNS[better[0].field], _NOUNS[worse[0].field]
        return Standing("fair", f"Mixed: better than {rivals} in {good}, but worse than them in {poor}")
    if not better or any(one.may_be_worse for one in measures):
        return Standing("fair", f"Doubtful: not shown to be better than {rivals}")
    if faults:
        return Standing("fair", f"Fair: better than {rivals}, but {faults[0]}")
    return Standing("good", f"Good: better than {rivals}")


def percent(bound: float) -> str:
    """To two digits, rounded up."""
    value = Decimal(up(bound, 2)).scaleb(2)
    return f"{value:,f}%" if -8 < value.adjusted() < 9 else f"{value:e}%"


def _some(count: int, draws: int) -> str:
    return f"all {draws}" if count == draws else f"{count} of {draws}"
