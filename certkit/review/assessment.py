"""From a proved answer to the account of it. A table's figures are exact; those of random answers are estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from certkit.columns.measures import MEASURES, balance_of, gap_of
from certkit.readers import Column, Dataset
from certkit.readers.wording import counted, listed, noun_of
from certkit.review import plain
from certkit.review.account import Account
from certkit.review.dates import date_columns
from certkit.review.rivals import Rivals
from certkit.review.standing import LARGE_GAP, Measure, Standing, standing_of
from certkit.review.stored import stored_columns
from proofs_check.certificate import Certificate
from proofs_check.verdict import Verdict

_REMEDY = "`certkit assign` balances every column, as far as the constraints that it is given allow."
_LOPSIDED, _ROWS_OFF = 0.25, 2
"""A table's group is the wrong size if it is off its share by this much of it, and by more than so many rows."""


def assess(verdict: Verdict, certificate: Certificate, dataset: Dataset | None, untied: Sequence[str]) -> Account:
    """`dataset` is the input, if it was found to be the certificate's problem.

    `untied` names the constraints that the input does not vouch for.
    """
    account = _of_answer(verdict, certificate, dataset, untied)
    if certificate.design is None:
        return account
    from certkit.review.trials import with_design

    return with_design(account, certificate, dataset)


def _of_answer(verdict: Verdict, certificate: Certificate, dataset: Dataset | None, untied: Sequence[str]) -> Account:
    names, uncovered = certificate.part_names, dataset.uncovered if dataset else ()
    if untied:
        uncovered += (f"No column of the input gives the certificate's constraint {listed(untied)}.",)
    verdict = replace(verdict, warnings=(*dataset.warnings, *uncovered) if dataset else ())
    left_out = [("Left out", " ".join(uncovered))] * bool(uncovered)
    if verdict.error is None:
        return Account(verdict, opening=left_out, names=names, made=certificate.made)
    kind, rivals = dataset.kind if dataset else str(certificate.options.get("kind")), Rivals(certificate)
    columns: Sequence[Column] = ()
    if kind == "table" and verdict.parts and (not dataset or dataset.variables):
        columns = dataset.variables if dataset else stored_columns(rivals.problem, certificate.coordinates)
    measures: list[Measure] = []
    if columns:
        verdict, measures = _with_columns(verdict, certificate, columns, dataset)
    measures = measures or list(_errors(verdict, rivals))
    others = "random splits" if verdict.parts else "random samples"
    others += " of the same clusters" * (certificate.constraints.together is not None)
    faults = ["its clusters come from no column of the input"] * ("together" in untied)
    standing = _standing(verdict, measures, others, noun_of(kind), faults)
    compared = " ".join(one.words(others) for one in measures)
    alerts = []
    if standing.tone == "bad" or any(one.is_clearly_worse for one in measures):
        worse = [one.words(others) for one in measures if one.is_worse]
        alerts.append(" ".join([f"{standing.title}.", *worse, *[_REMEDY] * bool(columns)]))
    opening = [("Asked", plain.asked(verdict, kind, names)), ("Result", plain.result(verdict, kind))]
    if verdict.parts or 0 < (verdict.kept or 0) < (verdict.n or 0):
        opening.append(("Compared", f"{compared} The random ones are drawn only to compare with."))
    if cause := plain.cause(verdict, kind, columns, rivals):
        opening.append(("Note", cause))
    if standing.tone == "bad" and columns and any(one.is_clearly_worse for one in measures):
        opening.append(("Next", f"Do not use these groups. {_REMEDY}"))
    verdict, against = replace(verdict, warnings=(*verdict.warnings, *alerts)), {m.field: m.record() for m in measures}
    return Account(verdict, standing.title, standing.tone, opening + left_out, alerts, against, names, certificate.made)


def _with_columns(
    verdict: Verdict, certificate: Certificate, columns: Sequence[Column], dataset: Dataset | None
) -> tuple[Verdict, list[Measure]]:
    """An empty group has no means, so the table then has no figures."""
    together, parts, count = certificate.constraints.together, np.array(certificate.parts), verdict.parts or 1
    leaders = None if together is None else np.array(together)
    if parts.max() < 0:
        return verdict, []
    records, random = balance_of(columns, parts, count, together=leaders)
    for place in date_columns(dataset) if dataset else ():
        records[place]["dates"] = True
    worst = {
        name: max(gap for record in records if (gap := gap_of(record, name)) is not None)
        for name in MEASURES
        if name in random and all(verdict.sizes or ())
    }
    if dataset and dataset.outcomes:
        outcomes = balance_of(dataset.outcomes, parts, count, together=leaders).records
        records += [record | {"outcome": True} for record in outcomes]
    verdict = replace(verdict, columns=records, mean_gap=worst.get("mean_gap"), distance=worst.get("distance"))
    return verdict, [Measure(name, value, value, random[name]) for name, value in worst.items()]


def _errors(verdict: Verdict, rivals: Rivals) -> Iterator[Measure]:
    """The error; and where heavy vectors make that the same for all, the error of the rest."""
    error = Measure("error", verdict.error_lower or 0, verdict.error or 0, rivals.errors(), rivals.vectors is None)
    yield error
    if (
        not error.is_better
        and verdict.rest_error is not None
        and verdict.rest_error < error.upper
        and rivals.vectors is not None
    ):
        light = rivals.masses <= float(rivals.certificate.claims.rest_above or 0)
        yield Measure("rest_error", verdict.rest_error_lower or 0, verdict.rest_error, rivals.errors(light))


def _standing(verdict: Verdict, measures: Sequence[Measure], rivals: str, noun: str, faults: list[str]) -> Standing:
    n, sizes, shared = verdict.n or 0, verdict.sizes or (), verdict.shared or 0
    if verdict.kept == 0 and verdict.error:
        return Standing("bad", f"Unusable: no {noun} is kept")
    if shared == n:
        return Standing("bad", f"Not a split: every {noun} is shared")
    if empty := sizes.count(0):
        return Standing("bad", f"Unusable: {counted(empty, 'part is', 'parts are')} empty")
    if not verdict.parts and verdict.kept == n:
        return Standing("fair", f"Not thinned: every {noun} is kept")
    faults += [f"{shared:,} of the {n:,} {noun}s are not split at all"] * (2 * shared > n)
    if measures[0].field == "error":
        faults += ["the error can reach 100%"] * (measures[0].upper >= 1)
        faults += [f"only once {verdict.rest_count} {noun}s are left out"] * (not measures[0].is_better)
        if not verdict.parts and measures[0].lower >= 1 - 1e-6 and not measures[0].is_worse:
            return Standing("bad", "Unusable: the error is 100% or more")
        return standing_of(measures, rivals, faults)
    dues = [share * (n - shared) for share in verdict.shares or ()]
    if any(abs(size - due) > max(_LOPSIDED * due, _ROWS_OFF) for size, due in zip(sizes, dues, strict=True)):
        faults.append(f"the sizes ({listed(f'{size:,}' for size in sizes)}) are far from the shares")
    faults += ["some means are still far apart"] * ((verdict.mean_gap or 0) > LARGE_GAP)
    return standing_of(measures, rivals, faults)
