"""What the analysis of a trial found, and how it is put in words."""

from collections.abc import Iterator
from dataclasses import dataclass

from certkit.readers.wording import counted, quoted


@dataclass(frozen=True)
class Comparison:
    """The effect of `arm` is its mean outcome less that of `control`. Arms go by name, or else by number."""

    arm: str | int
    control: str | int
    estimate: float
    p_value: float
    interval: tuple[float, float]


@dataclass(frozen=True, repr=False)
class Effect:
    """`estimate`, `p_value` and `interval` are those of the first comparison."""

    comparisons: tuple[Comparison, ...]
    overall_p_value: float
    """Of "no arm differs from any other"."""
    outcome: str
    yes_no: bool
    matched_by: str
    arms: tuple[str | int, ...]
    rows: tuple[int, ...]
    """How many were analysed in each arm."""
    means: tuple[float, ...]
    """Each arm's, with each row weighted by the inverse of its chance of that arm."""
    adjusted: bool
    level: float
    alternative: str
    allocations: int
    weighted: bool
    """Whether the rows' chances differ, so that `means` are not the plain ones."""
    missing: int
    """How many randomised rows were left out for want of an outcome."""
    design_digest: str
    lot: str
    warnings: tuple[str, ...]

    @property
    def estimate(self) -> float:
        return self.comparisons[0].estimate

    @property
    def p_value(self) -> float:
        return self.comparisons[0].p_value

    @property
    def interval(self) -> tuple[float, float]:
        return self.comparisons[0].interval

    def lines(self) -> list[tuple[str, str]]:
        """Labelled sentences, without the warnings."""
        kind, noun = (" (yes or no)", "share of yes") if self.yes_no else ("", "mean")
        lines = [("Outcome", f"{quoted(self.outcome)}{kind}, matched by {self.matched_by}")]
        for arm, rows, mean in zip(self.arms, self.rows, self.means, strict=True):
            lines.append(("Arm", f"{title(arm)}: {counted(rows, 'row')}, {noun} {mean:.5g}"))
        for each in self.comparisons:
            ends = " to ".join(f"{end:.4g}" for end in each.interval)
            text = f"{each.estimate:.4g}, {100 * self.level:g}% interval {ends}, p = {each.p_value:.3g}"
            lines.append(("Effect", f"{title(each.arm)} less {title(each.control)}: {text}"))
        return [*lines, *self._method(), ("Design", f"{self.design_digest}, drawn by the lot {self.lot!r:.200}")]

    def _method(self) -> Iterator[tuple[str, str]]:
        if several := len(self.arms) > 2:
            yield "Overall", f"p = {self.overall_p_value:.3g}, in a test of whether no row's outcome depends on its arm"
        if self.weighted:
            yield "Weights", "the chances differ, so each row counts by the inverse of its chance of its arm"
        sides = "two-sided" if self.alternative == "two-sided" else f"one-sided ({self.alternative})"
        how = f"over the design's {self.allocations:,} allocations{', adjusted for the covariates' * self.adjusted}"
        provisos = ["the arm has no bearing on whose outcome is missing"] * bool(self.missing)
        if several:
            other = "changes no row's outcome" if self.yes_no else "adds the same to every row's outcome, or nothing"
            provisos.append(f"each other arm {other}")
        exact = f"exact if {' and '.join(provisos)}; otherwise approximate" if provisos else "exact"
        safe = ". It errs on the safe side, but makes no allowance for testing several pairs" * several
        yield "Test", f"{sides}, {how}, of whether no row's outcome depends on which of the two arms it got"
        yield "P-value", exact + safe
        meaning = "approximate, for the difference in the share of yes" if self.yes_no else None
        yield "Interval", meaning or "the effects, the same for every row, that this test does not reject"

    def __repr__(self) -> str:
        lines = [*self.lines(), *(("Warning", text) for text in self.warnings)]
        return "\n".join(f"{label:<12} {text}" for label, text in lines)


def title(arm: str | int) -> str:
    return quoted(arm) if isinstance(arm, str) else f"arm {arm}"
