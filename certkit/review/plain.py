"""What was asked and what came of it, in words that need no linear algebra."""

from collections.abc import Sequence

import numpy as np

from certkit.columns.measures import gap_of
from certkit.core.digits import up
from certkit.readers import Column
from certkit.readers.wording import counted, listed, noun_of, quoted
from certkit.review.rivals import Rivals
from certkit.review.standing import LARGE_GAP, NEGLIGIBLE_GAP, percent
from proofs_check.verdict import Verdict

_KEPT = {
    "together": "each cluster kept together",
    "strata": "each stratum divided by the shares",
    "cluster_strata": "each stratum's clusters divided by the shares",
    "loose_strata": "the strata divided only roughly",
    "loose_cluster_strata": "the strata's clusters divided only roughly",
    "fixed": "some fixed in their groups beforehand",
}


def asked(verdict: Verdict, kind: str, names: Sequence[str]) -> str:
    whole = counted(verdict.n or 0, noun_of(kind))
    if not verdict.parts:
        return f"A few of {whole}, with new weights, to stand for them all. The answer keeps {verdict.kept:,}."
    shares = listed(f"{100 * share:.4g}%" for share in verdict.shares or ())
    parts = f"{verdict.parts} {'groups' if kind == 'table' else 'parts'}"
    parts += (
        " that should be alike" if verdict.equal_shares else f" that should be alike, in unequal shares of {shares}"
    )
    terms = listed(_KEPT[name] for name in verdict.constraints or () if name in _KEPT)
    called = [f" ({name})" for name in names] or [""] * verdict.parts
    sizes = listed(f"{size:,}{name}" for size, name in zip(verdict.sizes or (), called, strict=True))
    shared = f", and all share {verdict.shared:,} more" * bool(verdict.shared)
    return f"A split of {whole} into {parts}{f', with {terms}' * bool(terms)}. They have {sizes}{shared}."


def result(verdict: Verdict, kind: str) -> str:
    if verdict.distance is not None:
        return _of_columns(verdict)
    bound, subject = percent(verdict.error or 0), "each part" if verdict.parts else "what is kept"
    target = "its share of the whole" if verdict.parts else "the whole"
    if (verdict.error or 0) >= 1:
        return f"In some respect {subject} may be off {target} by up to {bound}, and so may miss it altogether."
    if kind == "graph":
        return f"For every set of vertices, the weight that leaves it in {subject} is within {bound} of {target}."
    return f"Along whatever direction you measure it, {subject} is within {bound} of {target}."


def _of_columns(verdict: Verdict) -> str:
    def worst(measure: str) -> str:
        balanced = (record for record in verdict.columns or () if "outcome" not in record)
        return quoted(max(balanced, key=lambda record: gap_of(record, measure) or 0)["name"])

    text, gap, distance = "", verdict.mean_gap, verdict.distance or 0
    if gap is not None:
        size = "negligible" if gap <= NEGLIGIBLE_GAP else "small" if gap <= LARGE_GAP else "large"
        where = f", in {worst('mean_gap')}" * (gap > 0)
        text = f"The largest gap between two groups' means is {size}: {up(gap, 2)} standard deviations{where}. "
    if not distance:
        return f"{text}Every value is equally common in all groups."
    return text + (
        f"Their values differ most in {worst('distance')}: the share of rows under one cut-off, or of one kind, is "
        f"{percent(distance).removesuffix('%')} points higher in one group than in another. This is the distance."
    )


def cause(verdict: Verdict, kind: str, columns: Sequence[Column], rivals: Rivals) -> str | None:
    """Why the error is large under every split, if a few heavy vectors force that."""
    if not verdict.parts or rivals.vectors is None:
        return None
    records = [record for record in verdict.columns or () if "outcome" not in record and not verdict.shared]
    tallies = (sum(tally) for record in records for tally in (record["missing"], *record.get("levels", {}).values()))
    forced = max(verdict.floor or 0, any(0 < tally < verdict.parts for tally in tallies))
    if forced < 0.5 or (verdict.error or 0) < forced:
        return None
    heavy = np.flatnonzero((rivals.masses > 1 / verdict.parts) & (np.array(rivals.certificate.parts) >= 0))
    effect = f"That makes the figure `error` about {forced:.2g} or more for every split, a random one too"
    if not columns:
        what = "in joining two sides of the graph" if kind == "graph" else "in some direction"
        return f"{counted(len(heavy), f'{noun_of(kind)} is', f'{noun_of(kind)}s are')} nearly alone {what}. {effect}."
    rare = listed(dict.fromkeys(_rarest(columns, row) for row in heavy[:20].tolist()), 4)
    return f"Some cells are too rare to be in every group: {rare}. {effect}, so it says nothing about these groups."


def _rarest(columns: Sequence[Column], row: int) -> str:
    """What sets a row apart: a cell that few others have, or else its furthest number."""
    found = []
    for column in columns:
        values, name = column.values, quoted(column.name)
        missing = np.isnan(values) if column.levels is None else values < 0
        if missing[row]:
            found.append((1 / missing.sum(), f"{name} is missing in {counted(int(missing.sum()), 'row')}"))
        elif column.levels is not None:
            count = int((values == values[row]).sum())
            found.append((1 / count, f"{name} is {quoted(column.levels[values[row]])} in {counted(count, 'row')}"))
        elif (size := np.nanmax(np.abs(values))) and (squares := (values / size - np.nanmean(values / size)) ** 2)[row]:
            found.append((squares[row] / np.nansum(squares), f"{name} has the extreme value {values[row]:.6g}"))
    return max(found, default=(0, "the row itself"))[1]
