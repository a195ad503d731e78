"""A design's part of the page: its balance beside complete randomisation, and a paragraph for a methods section."""

from typing import Any

import numpy as np

from certkit.core.digits import up
from certkit.readers.wording import listed
from certkit.review.designs import SAMPLE, Gaps, gaps_of
from certkit.review.report.subject import Subject
from certkit.review.trials import arms_of, chances, restrictions, units_of
from proofs_check.certificate import Design

_MOST_ROWS = 40


def section(subject: Subject) -> dict[str, Any] | None:
    if (design := subject.certificate.design) is None:
        return None
    gaps = gaps_of(subject.certificate, design, subject.dataset)
    own, usual = (np.quantile(each, [0.5, 0.95], axis=0).T for each in (gaps.listed, gaps.complete))
    shown = np.argsort(gaps.is_flag, kind="stable")[:_MOST_ROWS].tolist()
    rows = [
        [gaps.names[j], up(gaps.bounds[j], 2), *(f"{gap:.2g}" for gap in (*own[j].round(9), *usual[j]))] for j in shown
    ]
    return {"rows": rows, "columns": len(gaps.names), "sample": SAMPLE, "methods": _methods(subject, design, gaps)}


def _methods(subject: Subject, design: Design, gaps: Gaps) -> str:
    certificate, verdict, made = subject.certificate, subject.verdict, subject.certificate.made
    columns = listed(
        dict.fromkeys(_column(name, flag) for name, flag in zip(gaps.names, gaps.is_flag, strict=True)), 30
    )
    how = {
        "search": "found by a randomised local search for balance, which also kept the list's covariance even",
        "enumeration": f"chosen for their balance among all {made.get('feasible')} that met the restrictions",
    }.get(made.get("method", ""), "")
    settings = ", ".join(f"{key} {made[key]}" for key in ("seed", "trade", "effort") if key in made)
    tool = f"certkit {made.get('version', '')}".strip() + f" ({settings})" * bool(settings)
    sentences = [
        f"We allocated {units_of(certificate, design)} to {arms_of(certificate)} by covariate-constrained "
        f"randomisation, with {tool}.",
        f"The design was a list of {verdict.allocations:,} allocations{f', {how}' * bool(how)}.",
    ]
    for role, lead in (("together", "The clusters were given by"), ("strata", "Randomisation was stratified by")):
        if getattr(certificate.constraints, role) is not None and (named := certificate.options.get(role)):
            sentences.append(f"{lead} {listed(map(str, named if isinstance(named, list) else [named]))}.")
    if terms := restrictions(certificate, design, verdict):
        sentences.append(f"In every allocation {listed(terms)}.")
    if gaps.names:
        sentences.append(
            f"The covariates were {columns}; in no allocation did two arms' means of "
            f"{'any of them' if gaps.judged.all() else 'a numerical covariate'} differ by more than "
            f"{up(gaps.bounds[gaps.judged].max(), 2)} standard deviations."
        )
    sentences.append(f"Each randomised row had {chances(verdict, certificate)}.")
    sentences.append(f"The design's SHA-256 digest, {verdict.design_digest}, was lodged with [whom] on [date].")
    origin = "the operating system's random numbers" if made.get("lot_from") == "system" else "[its source and date]"
    sentences.append(
        "One allocation will be selected by hashing that digest with a lot, which will come from [its source and date]."
        if verdict.lot is None
        else f"Allocation {verdict.pick} was selected by hashing that digest with the lot {verdict.lot!r:.200}, which "
        f"came from {origin}."
    )
    sentences.append("The allocation was concealed by [whom, and how]. Randomisation tests refer to this same list.")
    return " ".join(sentences)


def _column(name: str, is_flag: bool) -> str:
    return name.removesuffix(" is missing").partition("=")[0] if is_flag else name
