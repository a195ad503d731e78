"""The certificate of a randomised design, and that of a draw from it."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Context
from fractions import Fraction

import numpy as np

from certkit.certificate.document import Answer, certificate_document, stamped, unanswered_document
from certkit.certificate.encoding import Document, above
from certkit.certificate.packing import packed, spelled
from certkit.certificate.roster import roster_of
from certkit.core.constraints import Constraints
from certkit.core.linalg import Array
from certkit.core.problem import python_integers
from certkit.core.whitening import whiten
from certkit.readers import Dataset
from certkit.readers.wording import printable
from proofs_check.certificate import Certificate, Design
from proofs_check.limits import Limits
from proofs_check.parsing import parse
from proofs_check.rules import design as rule
from proofs_check.rules.gaps import squared_gaps

_UNLIMITED = Limits(values=2**40, vectors=2**40, dimension=2**40, steps=2**40, memory=2**40)


def design_document(
    dataset: Dataset,
    allocations: Array,
    count: int,
    *,
    rotated: bool,
    constraints: Constraints | None = None,
    equal_sizes: bool = False,
    names: Sequence[str] = (),
    robustness: bool = True,
    detach: bool = False,
) -> Document:
    """`allocations` has one a row, before rotation, with an entry for each vector or else for each cluster."""
    problem, constraints = dataset.problem, constraints or Constraints()
    if constraints.together is not None and allocations.shape[1] == problem.n:
        allocations = allocations[:, np.unique(constraints.together)]
    wanted = Answer(count=count, equal_sizes=equal_sizes, constraints=constraints, names=names)
    rows = [array("b", row.tobytes()) for row in allocations.astype(np.int8)]
    missing, gaps = missing_cells(dataset), [Fraction(0)] * problem.d
    design = Design(list(rows), (), rotated, missing, gaps, None, "0" * 64, None, None, roster_of(dataset))
    document = unanswered_document(dataset, wanted, detach) | {"design": _listing(design)}
    certificate = parse(document, _UNLIMITED)
    certificate = replace(certificate, problem=replace(problem.stated(), digest=certificate.problem.digest))
    design = _design_of(certificate)
    squares = squared_gaps(certificate, design, _UNLIMITED)
    document["design"] |= {
        "mean_gaps": list(map(_root_above, squares)),
        "robustness": above(_robustness(certificate, design) * (1 + 1e-7), 8) if robustness else None,
        "digest": rule.digest_of(certificate, design),
    }
    return document


def drawn_document(dataset: Dataset, design: Certificate, lot: str, detach: bool = False) -> Document:
    """The split that `lot` picks, with the whole design. `dataset` must be the design's problem."""
    listed, stated = _design_of(design), design.constraints._asdict()
    pick = rule.picked(design, listed, lot)
    stated |= {key: np.array(stated[key]) for key in ("together", "strata", "fixed") if stated[key] is not None}
    answer = Answer(
        np.array(rule.allocation(design, listed, pick)),
        design.claims.parts,
        equal_sizes=design.claims.equal_sizes,
        constraints=Constraints(**stated),
        names=design.part_names,
    )
    document = certificate_document(dataset, whiten(dataset.problem), answer, None, detach)
    document["source"]["made"] = dict(design.made)
    return stamped(document) | {"design": _listing(listed._replace(lot=lot, pick=pick))}


def listed_allocations(certificate: Certificate, by_cluster: bool = False) -> Array:
    """Every allocation that can be drawn, one a row, in the order of the picks."""
    design, count = _design_of(certificate), len(certificate.shares)
    listed = np.array(design.allocations, dtype=np.uint8)
    whole = np.concatenate([(listed + turn) % count for turn in range(count if design.rotated else 1)]).view(np.int8)
    return whole if by_cluster else whole[:, design.owners]


def _design_of(certificate: Certificate) -> Design:
    if certificate.design is None:
        raise ValueError("This certificate holds no design.")
    return certificate.design


def _listing(design: Design) -> Document:
    entries = array("b", b"".join(map(bytes, design.allocations)))
    return {
        "digest": design.digest,
        "lot": design.lot,
        "pick": design.pick,
        "roster": design.roster and {"columns": list(design.roster.columns), "digest": design.roster.digest},
        "robustness": None if design.robustness is None else _written(design.robustness),
        "mean_gaps": list(map(_written, design.mean_gaps)),
        "missing": spelled(np.array(design.missing, dtype=np.int64)),
        "rotated": design.rotated,
        "allocations": packed(entries, len(design.allocations), len(design.allocations[0])),
    }


def _written(value: Fraction) -> str:
    return str(Context(40, ROUND_CEILING).divide(value.numerator, value.denominator))


def _root_above(square: Fraction) -> str:
    root = Context(30).sqrt(Context(30).divide(square.numerator, square.denominator))
    return str(Context(10).next_plus(root)) if square else "0"


def missing_cells(dataset: Dataset) -> list[int]:
    """The positions of the cells that the reader filled with their column's mean."""
    problem, cells = dataset.problem, set[int]()
    for column in dataset.variables:
        if column.levels is None and len(rows := np.flatnonzero(np.isnan(column.values))):
            for place in (j for j, name in enumerate(dataset.coordinates) if name == printable(column.name)):
                values = python_integers(problem.real[:, place])
                if (values[rows] * problem.n == values.sum()).all():
                    cells.update((rows * problem.d + place).tolist())
    return sorted(cells)


def _robustness(certificate: Certificate, design: Design) -> float:
    """Each part is scored by a row of a matrix, in such a way that an independent draw's scores are white."""
    shares = np.array(certificate.shares, dtype=float)
    offsets = (np.eye(len(shares)) - shares)[:, :-1]
    scores = offsets @ np.linalg.inv(np.linalg.cholesky(offsets.T * shares @ offsets)).T
    listed = listed_allocations(certificate, by_cluster=True)[:, rule.free_clusters(certificate, design)]
    batches = (scores[some].reshape(len(some), -1) for some in np.array_split(listed, 1 + len(listed) // 2048))
    return float(np.linalg.eigvalsh(sum(batch.T @ batch for batch in batches))[-1]) / len(listed)
