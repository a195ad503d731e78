"""The mathematics of a verdict, in sentences. Every bound is rounded outward again for display.

A certificate's author may widen any enclosure, so each sentence must be true of every value within it.
"""

import math
from collections.abc import Sequence
from decimal import Context, Decimal

from certkit.core.digits import down, up
from proofs_check.verdict import Verdict
from proofs_check.verdict import printable as printable

PAPER_CONSTANT = 35
"""As in the paper's version of 15 September 2026. That of 3 November 2026 has 58. No certificate rests on either."""
_PINNED, _FLOAT_ERROR = 1e-6, 1e-14
_CONSTRAINTS = {
    "sizes": ("Sizes", "each part's size is within one of its share"),
    "together": ("Together", "each of the certificate's clusters is in one part"),
    "strata": ("Strata", "each of the certificate's strata is divided by the shares, to within one"),
    "cluster_strata": ("Strata", "each stratum's clusters are divided by the shares, to less than one"),
    "loose_strata": ("Strata", "each stratum's count in a part is less than {strata} off its share"),
    "loose_cluster_strata": ("Strata", "each stratum's clusters in a part are less than {strata} off its share"),
    "slack": ("Sizes", "each part's size is less than {sizes} off its share"),
    "fixed": ("Fixed", "each vector that the certificate fixes is in its part"),
}


def existence_bound(epsilon: float) -> float:
    """The discrepancy that Marcus, Spielman and Srivastava prove some signing to reach."""
    return math.sqrt(8 * epsilon) + 2 * epsilon


def pinned_epsilon(verdict: Verdict) -> float | None:
    """The lower bound on epsilon, if the upper one is near enough for the published bounds to be known."""
    lower, upper = verdict.epsilon_lower, verdict.epsilon
    return lower if lower and upper and upper <= lower * (1 + _PINNED) else None


def listed(names: Sequence[str], total: int | None = None, most: int = 8) -> str:
    rest = (total or len(names)) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def headline(verdict: Verdict) -> str:
    if verdict.verdict == "verified":
        if verdict.task == "partial":
            return "verified as a PARTIAL walk, which claims no signing"
        if verdict.chance:
            return f"verified by a random test, which a false claim passes with a chance of {_chance(verdict)} at most"
        return "verified: the proof is valid"
    if verdict.verdict == "final-only":
        return "FINAL CLAIM ONLY: the bounds below are proved, but no step of the walk was checked"
    if verdict.verdict == "unchecked":
        return "UNCHECKED: the figures below are what the certificate states; `certkit check` verifies them"
    return f"{verdict.verdict.upper()} ({verdict.rule}): {printable(verdict.reason or '')}"


def _chance(verdict: Verdict) -> str:
    return up(verdict.chance or 0, 2)


def statements(verdict: Verdict, as_error: bool = False) -> list[tuple[str, str]]:
    """Labelled sentences: the problem, and then whatever the verdict holds bounds for.

    The error of two halves is their discrepancy, and is called so unless `as_error`.
    """
    if verdict.n is None:
        return []
    rank = "" if verdict.m is None else f", rank m = {verdict.m}"
    lines = [("Problem", f"n = {verdict.n} vectors of length {verdict.d}{rank}"), ("Digest", f"{verdict.digest}")]
    if verdict.task is None:
        return lines
    if verdict.backend:
        lines.append(("Proof", _proof(verdict)))
    if verdict.blocks is not None:
        lines.append(("Blocks", f"{verdict.blocks}, each proved alone; the error is the worst block's bound"))
    if verdict.epsilon is not None:
        meaning = "the largest leverage" + " that is not shared" * bool(verdict.shared)
        ends = f"between {down(verdict.epsilon_lower or 0)} and {up(min(verdict.epsilon, 1))}"
        lines.append(("Epsilon", f"{ends}, {meaning}"))
    lines += _answer(verdict, as_error)
    unconstrained = _is_halves(verdict) and not {"together", "fixed"} & set(verdict.constraints or ())
    if (
        unconstrained
        and verdict.proof != "answer"
        and verdict.discrepancy is not None
        and (epsilon := pinned_epsilon(verdict))
    ):
        lines += _comparison(verdict.discrepancy_lower or 0, verdict.discrepancy, epsilon)
    if verdict.steps and verdict.ledger_start is not None and verdict.ceiling is not None:
        walks = "The walk" if verdict.walks == 1 else f"Each of {verdict.walks} walks"
        text = f"{walks} keeps its ledger falling, from {up(verdict.ledger_start, 4)} at most, and its potential below "
        text += up(verdict.ceiling, 4)
        if verdict.rest_above is not None:
            text += ", without the heavy vectors"
        elif _is_halves(verdict) and verdict.walk_discrepancy is not None:
            text += f"; its own signs, before any polish, reach {up(verdict.walk_discrepancy, 4)} or less"
        lines.append(("Walk", f"{text} (profile {' and '.join(verdict.profiles or ())})"))
    return lines + [("Arithmetic", verdict.backend_note or "")] * bool(verdict.backend_note)


def _proof(verdict: Verdict) -> str:
    steps = "the final claims" if verdict.steps is None else f"{verdict.steps} step{'s' * (verdict.steps != 1)}"
    proof = "the answer alone, with no walk" if verdict.proof == "answer" else steps
    bits = "" if verdict.backend == "float" else f" at up to {verdict.precision} bits"
    test = "; a random test, from the checker's own random numbers, which --certain forbids" * bool(verdict.chance)
    return f"{proof}, in {verdict.backend}{bits}{test}"


def _is_halves(verdict: Verdict) -> bool:
    return verdict.parts == 2 and not _is_uneven(verdict)


def _is_uneven(verdict: Verdict) -> bool:
    return verdict.equal_shares is False


def _answer(verdict: Verdict, as_error: bool) -> list[tuple[str, str]]:
    halves = _is_halves(verdict)
    upper, lower = (verdict.discrepancy, verdict.discrepancy_lower) if halves else (verdict.error, verdict.error_lower)
    if upper is None or lower is None:
        return []
    exact, count, uneven = Context(400), verdict.parts or 1, _is_uneven(verdict)
    least, most = (exact.divide(exact.fma(sign, Decimal(str(upper)), 1), 1 if uneven else count) for sign in (-1, 1))
    subject = "Each half" if halves else f"Each of the {count} parts" if verdict.parts else "Their weighted sum"
    whole = "times its share of the whole" if uneven else "of the whole"
    text = f"{subject} holds between {down(max(least, Decimal(0)))} and {up(most)} {whole}, in every direction"
    lines = [("Kept", f"{verdict.kept} of the {verdict.n} vectors")] if verdict.task == "thin" else []
    if uneven:
        lines.append(("Shares", listed(list(map(repr, verdict.shares or ())))))
    bounds = f"between {down(lower, 10)} and {up(upper, 10)}" if verdict.blocks is None else f"at most {up(upper, 10)}"
    lines.append(("Discrepancy" if halves and not as_error else "Error", bounds))
    lines.append(("Meaning", text + ("; the lower bound is vacuous" if upper >= 1 else "")))
    if verdict.rest_error is not None and verdict.rest_error < min(upper, 1):
        heavy = f"{verdict.rest_count or 'some'} of the {verdict.n} vectors"
        text = f"leaving out {heavy}, each of leverage above {down(verdict.rest_above or 0, 4)}"
        lines.append(("Rest", f"{text}: the error would be at most {up(verdict.rest_error)} if the parts shared them"))
    if verdict.shared:
        weight = "its own share of their weight" if uneven else f"1/{count} weight"
        lines.append(("Shared", f"{verdict.shared} of the vectors, which every part holds at {weight}"))
    slacks = {"sizes": (verdict.slack or 0) + 1, "strata": (verdict.strata_slack or 0) + 1}
    met = [_CONSTRAINTS[name] for name in verdict.constraints or () if name != "sizes" or uneven]
    lines += [(label, text.format(**slacks)) for label, text in met]
    if verdict.equal_sizes:
        lines.append(("Sizes", "the parts differ in size by one at most"))
    if verdict.floor:
        gain = max(100 * (1 - verdict.floor / upper), 0) * (1 + _FLOAT_ERROR) if upper else 0
        lines.append(
            ("Floor", f"no such split can beat {down(verdict.floor)}, so none is more than {math.ceil(gain)}% better")
        )
    return lines


def _comparison(lower: float, upper: float, epsilon: float) -> list[tuple[str, str]]:
    """For a discrepancy between `lower` and `upper`, and a `pinned_epsilon`."""

    def standing(bound: float) -> str:
        if bound >= 1 + _FLOAT_ERROR:
            return f"{bound:.4g}, which is vacuous for this input: every signing meets 1"
        if upper < bound * (1 - _FLOAT_ERROR):
            return f"{bound:.4g}, which this signing beats"
        return f"{bound:.4g}, which this signing {'does not' if lower > bound * (1 + 2 * _PINNED) else 'may not'} beat"

    root = math.sqrt(epsilon)
    return [
        ("Ratio", f"discrepancy / sqrt(epsilon) is at most {up(upper / root * (1 + _FLOAT_ERROR), 4)}"),
        (
            "Paper",
            f"its bound {PAPER_CONSTANT} sqrt(epsilon) (15 September 2026) is {standing(PAPER_CONSTANT * root)}",
        ),
        ("Existence", f"the Marcus-Spielman-Srivastava bound is {standing(existence_bound(epsilon))}"),
    ]
