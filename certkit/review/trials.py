"""The account of a randomised design, and of a draw from it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from certkit.core.digits import down, up
from certkit.readers import Dataset
from certkit.readers.coverage import not_covering
from certkit.readers.wording import counted, listed, quoted
from certkit.review.account import Account, Line
from certkit.review.designs import CLEARLY, Gaps, faults_of, gaps_of, reach_of, twins_of
from proofs_check.certificate import Certificate, Design
from proofs_check.verdict import Verdict


def restrictions(certificate: Certificate, design: Design, verdict: Verdict) -> list[str]:
    """What every allocation is proved to meet."""
    stated, said = certificate.constraints, []
    strata, loose = len(set(stated.strata or ())), f", to less than {(verdict.strata_slack or 0) + 1} off"
    if stated.together is not None:
        said.append("no cluster is split")
    if strata:
        where = f" in each of {strata:,} strata" * (strata > 1) + loose * bool(verdict.strata_slack)
        said.append(f"each arm has its share of the {'clusters' if stated.by_clusters else 'rows'}{where}")
    if certificate.claims.equal_sizes or stated.slack is not None:
        off = 1 if certificate.claims.equal_sizes else (stated.slack or 0) + 1
        said.append(f"each arm's size is less than {counted(off, 'row')} off its share")
    if fixed := sum(part >= 0 for part in stated.fixed or ()):
        said.append(f"{counted(fixed, 'row is', 'rows are')} fixed beforehand, and not randomised")
    return said


def arms_of(certificate: Certificate) -> str:
    names, shares = certificate.part_names, certificate.shares
    unequal = f" in shares of {listed(f'{float(100 * share):.4g}%' for share in shares)}" * (len(set(shares)) > 1)
    return f"{len(shares)} arms{f' ({listed(names)})' * bool(names)}{unequal}"


def units_of(certificate: Certificate, design: Design) -> str:
    clusters = f" in {counted(len(design.allocations[0]), 'cluster')}" * (certificate.constraints.together is not None)
    return counted(certificate.problem.n, "row") + clusters


def with_design(account: Account, certificate: Certificate, dataset: Dataset | None) -> Account:
    """A draw is judged by its design. To judge it by its own luck would invite another draw."""
    design, verdict = certificate.design, account.verdict
    if design is None or verdict.allocations is None:
        return account
    gaps, total = gaps_of(certificate, design, dataset), verdict.allocations
    own, usual = (
        float(np.median(each[:, gaps.judged].max(axis=1, initial=0))) for each in (gaps.listed, gaps.complete)
    )
    least = reach_of(certificate, design, verdict)
    faults = list(faults_of(certificate, design, verdict, gaps, least))
    alerts = [sentence for _, _, sentence in faults]
    if own >= CLEARLY * usual:
        faults.append(("fair", "Fair: randomised, but not clearly better balanced than complete randomisation", ""))
    tone, title, _ = faults[0] if faults else ("good", "Good: better balanced than complete randomisation", "")
    if twins := twins_of(certificate, design, dataset):
        alerts.append(
            f"No id tells {counted(twins, 'row')} from others that are equal to them, so nothing shows that they did "
            "not change places after the draw. Give the table a column of ids."
        )
    terms = listed(restrictions(certificate, design, verdict))
    different = f" ({verdict.distinct_allocations:,} different ones)" * (verdict.distinct_allocations != total)
    asked = f"Randomise {units_of(certificate, design)} to {arms_of(certificate)}, by one of {total:,} allocations"
    lines = [("Asked", f"{asked}{different}." + f" In all of them {terms}." * bool(terms))]
    lines += [("Balance", _balance(gaps, own, usual))] if gaps.names else []
    lines += [*_randomness(verdict, certificate), ("P-values", f"Two-sided ones go down to about {least:.2g}.")]
    lines.append(("Design", f"{verdict.design_digest}"))
    if design.roster is not None:
        compared = "" if dataset else " Only --input compares them."
        names = listed(map(quoted, design.roster.columns))
        lines.append(("Roster", f"That digest also binds the cells of {names}, which say who is who.{compared}"))
    if verdict.lot is not None:
        lines += _drawn(verdict, account)
    uncovered = {text: _left_out(text, design) for text in (dataset.uncovered if dataset else ())}
    for label, text in account.opening:
        if label == "Left out":
            lines.append((label, reduce(lambda whole, pair: whole.replace(*pair), uncovered.items(), text)))
    kept = (uncovered.get(text, text) for text in verdict.warnings if text not in account.alerts)
    verdict = replace(verdict, warnings=(*kept, *alerts))
    return replace(account, verdict=verdict, title=title, tone=tone, opening=lines, alerts=alerts)


def _left_out(sentence: str, design: Design) -> str:
    """A reader's sentence on what it did not use. The roster's columns are bound all the same."""
    bound = [name for name in map(quoted, design.roster.columns if design.roster else ()) if name in sentence]
    if not bound:
        return sentence
    things = sentence.removeprefix(not_covering("").rstrip("."))[:-1]
    return (
        f"The design does not balance {things}"
        + f"; of these it binds only {listed(bound)}" * things.startswith("the columns")
        + "."
    )


def _balance(gaps: Gaps, own: float, usual: float) -> str:
    worst = int(np.where(gaps.judged, gaps.bounds, -1).argmax())
    flags = f", or {up(gaps.bounds.max(), 2)} for a category" * bool(gaps.bounds.max() > gaps.bounds[worst])
    return (
        f"No allocation has two arms' means more than {up(gaps.bounds[worst], 2)} standard deviations apart (in "
        f"{quoted(gaps.names[worst])}){flags}. The largest gap is typically {own:.2g}, where complete randomisation "
        f"gives {usual:.2g}; these two are estimates."
    )


def chances(verdict: Verdict, certificate: Certificate) -> str:
    """Of the rows that are not fixed."""
    ends = verdict.arm_chances or ()
    if certificate.design and certificate.design.rotated:
        return f"a chance of exactly 1/{len(ends)} of each arm"
    names = list(map(quoted, certificate.part_names)) or [f"arm {arm}" for arm in range(len(ends))]
    pairs = zip(ends, names, strict=True)
    return "a chance of " + listed(f"{down(least, 3)} to {up(most, 3)} of {name}" for (least, most), name in pairs)


def _randomness(verdict: Verdict, certificate: Certificate) -> Iterator[Line]:
    free = " that is not fixed" * ("fixed" in (verdict.constraints or ()))
    yield "Chances", f"Each row{free} has {chances(verdict, certificate)}."
    if verdict.robustness is None:
        yield "Robustness", "Not proved."
        return
    units = "row" if certificate.constraints.together is None else "cluster"
    yield (
        "Robustness",
        f"Whatever the outcomes, a difference between the arms' totals has at most {up(verdict.robustness, 3)} times "
        f"the variance that it would have if each {units} were drawn independently.",
    )


def _drawn(verdict: Verdict, account: Account) -> list[Line]:
    called = [f" ({name})" for name in account.names] or [""] * len(verdict.sizes or ())
    sizes = listed(f"{size:,}{name}" for size, name in zip(verdict.sizes or (), called, strict=True))
    text = (
        f"The lot {verdict.lot!r:.200} picks allocation {verdict.pick}, whose arms have {sizes} rows. The draw can "
        "be fair only if the digest above was lodged before anyone knew the lot; no certificate can prove that."
    )
    return [("Drawn", text), *(line for line in account.opening if line[0] == "Result")]
