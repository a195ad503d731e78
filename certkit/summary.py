"""A verdict in plain words. Every bound is rounded outward again for display."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from proofs_check.verdict import Verdict

PAPER_CONSTANT = 35


def existence_bound(epsilon: float) -> float:
    """The discrepancy that Marcus, Spielman and Srivastava prove some signing to reach."""
    return math.sqrt(8 * epsilon) + 2 * epsilon


def up(value: float | Decimal, digits: int = 6) -> str:
    return _rounded(value, digits, ROUND_CEILING)


def down(value: float | Decimal, digits: int = 6) -> str:
    return _rounded(value, digits, ROUND_FLOOR)


def _rounded(value: float | Decimal, digits: int, rounding: str) -> str:
    return f"{float(Context(digits, rounding).plus(Decimal(str(value)))):.{digits}g}"


def printable(text: str) -> str:
    """Text from a file, with whatever could steer a terminal written as an escape."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def listed(names: Sequence[str], total: int | None = None, most: int = 8) -> str:
    rest = (total or len(names)) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def headline(verdict: Verdict) -> str:
    if verdict.verdict == "verified":
        proof = f"{verdict.steps} step{'s' * (verdict.steps != 1)}, {verdict.backend} at up to {verdict.precision} bits"
        if verdict.task == "partial":
            return f"verified as a PARTIAL walk, which claims no signing ({proof})"
        return f"verified ({proof})"
    if verdict.verdict == "final-only":
        return "FINAL CLAIM ONLY: the bounds below are proved, but no step of the walk was checked"
    if verdict.verdict == "unchecked":
        return "UNCHECKED: the figures below are what the certificate states; `certkit check` verifies them"
    return f"{verdict.verdict.upper()} ({verdict.rule}): {printable(verdict.reason or '')}"


def statements(verdict: Verdict) -> list[tuple[str, str]]:
    """Labelled sentences: the problem, and then whatever the verdict holds bounds for."""
    if verdict.n is None:
        return []
    rank = "" if verdict.m is None else f", rank m = {verdict.m}"
    lines = [("Problem", f"n = {verdict.n} vectors of length {verdict.d}{rank}"), ("Digest", f"{verdict.digest}")]
    if verdict.epsilon is None:
        return lines
    epsilon = min(verdict.epsilon, 1.0)
    lines.append(("Epsilon", f"{up(epsilon)}, the largest leverage" + " that is not shared" * bool(verdict.shared)))
    lines += _answer(verdict)
    if verdict.parts == 2 and verdict.discrepancy is not None and epsilon > 0:
        lines += _comparison(verdict.discrepancy, epsilon)
    if verdict.steps and verdict.ledger_start is not None and verdict.ceiling is not None:
        walks = "The walk" if verdict.walks == 1 else f"Each of {verdict.walks} walks"
        text = f"{walks} keeps its ledger falling, from {up(verdict.ledger_start, 4)} at most, and its potential below "
        text += up(verdict.ceiling, 4)
        if verdict.parts == 2 and verdict.walk_discrepancy is not None:
            text += f"; its own signs, before any polish, reach {up(verdict.walk_discrepancy, 4)}"
        lines.append(("Walk", f"{text} (profile {' and '.join(verdict.profiles or ())})"))
    return lines


def as_text(verdict: Verdict) -> str:
    return "\n".join([headline(verdict), *(f"  {label:<12} {text}" for label, text in statements(verdict))])


def _answer(verdict: Verdict) -> list[tuple[str, str]]:
    halves = verdict.parts == 2
    upper, lower = (verdict.discrepancy, verdict.discrepancy_lower) if halves else (verdict.error, verdict.error_lower)
    if upper is None or lower is None:
        return []
    exact, count = Context(400), verdict.parts or 1
    least, most = (exact.divide(exact.fma(sign, Decimal(str(upper)), 1), count) for sign in (-1, 1))
    subject = "Each half" if halves else f"Each of the {count} parts" if verdict.parts else "Their weighted sum"
    text = f"{subject} holds between {down(max(least, Decimal(0)))} and {up(most)} of the whole, in every direction"
    lines = [("Kept", f"{verdict.kept} of the {verdict.n} vectors")] if verdict.task == "thin" else []
    lines.append(("Discrepancy" if halves else "Error", f"between {down(lower, 10)} and {up(upper, 10)}"))
    lines.append(("Meaning", text + ("; the lower bound is vacuous" if upper >= 1 else "")))
    if verdict.shared:
        lines.append(("Shared", f"{verdict.shared} of the vectors, which every part holds at 1/{count} weight"))
    if verdict.equal_sizes:
        lines.append(("Sizes", "the parts differ in size by one at most"))
    if verdict.floor:
        lines.append(("Floor", f"no such split can beat {count} epsilon - 1, which is at least {down(verdict.floor)}"))
    return lines


def _comparison(discrepancy: float, epsilon: float) -> list[tuple[str, str]]:
    def standing(bound: float) -> str:
        if bound >= 1:
            return f"{bound:.4g}, which is vacuous for this input: every signing meets 1"
        return f"{bound:.4g}, which this signing {'beats' if discrepancy < bound else 'does not beat'}"

    root = math.sqrt(epsilon)
    return [
        ("Ratio", f"discrepancy / sqrt(epsilon) = {up(discrepancy / root, 4)}"),
        ("Paper", f"its bound {PAPER_CONSTANT} sqrt(epsilon) is {standing(PAPER_CONSTANT * root)}"),
        ("Existence", f"the Marcus-Spielman-Srivastava bound is {standing(existence_bound(epsilon))}"),
    ]
