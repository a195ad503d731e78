"""Whether a certificate is about an input, and if it is not, where the two differ."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from certkit.core.errors import InputError
from certkit.core.problem import Problem
from certkit.readers import Dataset
from certkit.readers.wording import listed, quoted
from certkit.review.stored import stored_problem
from proofs_check.certificate import Certificate, Roster
from proofs_check.failures import Rejected, require
from proofs_check.plan import attach
from proofs_check.problem import digest_of

RULE = "input"

Row = tuple[Fraction, ...]
"""A vector's weight, its real parts, and its imaginary parts."""
_MOST_ENTRIES = 2_000_000


def attached(certificate: Certificate, dataset: Dataset) -> Certificate:
    """The certificate with the input's own vectors. Raises `Rejected` unless they are its problem."""
    given = dataset.problem.stated()
    try:
        return attach(certificate, replace(given, digest=digest_of(given, certificate.version)), RULE)
    except Rejected:
        raise Rejected(RULE, f"the input is another problem: {_mismatch(certificate, dataset)}") from None


def matched(certificate: Certificate, dataset: Dataset) -> Certificate:
    """Like `attached`; and each constraint that was read from a column must be what that column says."""
    certificate = attached(certificate, dataset)
    if certificate.design is not None:  # Its mean gaps leave out the cells that it calls missing.
        from certkit.certificate.design import missing_cells

        same = list(certificate.design.missing) == missing_cells(dataset)
        require(same, RULE, "the cells that the design calls missing are not the input's")
        _require_roster(certificate.design.roster, dataset)
    if not dataset.roles:
        return certificate
    from certkit.grouping import constraints_from

    count, shares, names = certificate.claims.parts, certificate.constraints.shares, certificate.part_names
    try:
        found = constraints_from(dataset.roles, shares, count, dataset.row_names, names=names).constraints
    except InputError as error:
        raise Rejected(RULE, f"the input's constraints do not fit the certificate's parts: {error}") from None
    for role in dataset.roles:
        same = list(getattr(certificate.constraints, role) or ()) == getattr(found, role).tolist()
        require(same, RULE, f"the certificate's constraint `{role}` is not the one that the input's column gives")
    return certificate


def _require_roster(roster: Roster | None, dataset: Dataset) -> None:
    from certkit.certificate.roster import digest_of as roster_digest

    if roster is not None:
        lacking = [quoted(name) for name in roster.columns if name not in dataset.records.names]
        require(not lacking, RULE, f"the design tells the rows apart by {listed(lacking)}, which the input lacks")
        same, names = roster_digest(dataset, roster.columns) == roster.digest, listed(map(quoted, roster.columns))
        require(same, RULE, f"the input's cells of {names} are not those that the design was made for, in that order")


def _mismatch(certificate: Certificate, dataset: Dataset) -> str:
    problem, stated = dataset.problem, certificate.problem
    if (problem.n, problem.d) != (stated.n, stated.dimension):
        shape = f"it has {problem.n} vectors of length {problem.d}, not {stated.n} of length {stated.dimension}"
        return shape + (_other_coordinates(certificate.coordinates, dataset) if problem.d != stated.dimension else "")
    if problem.n * problem.d > _MOST_ENTRIES or not stated.weights:
        return "it has the same shape, but other entries or another order"
    given, held = _rows(problem), _rows(stored_problem(stated))
    differing = [
        (index, one, other) for index, (one, other) in enumerate(zip(given, held, strict=True)) if one != other
    ]
    if not differing:
        return "the certificate does not hold it in lowest terms"
    indices, ours, theirs = zip(*differing, strict=True)
    if Counter(ours) == Counter(theirs):
        return "it has the same vectors in another order"
    pairs = (pair for _, one, other in differing for pair in zip(one, other, strict=True))
    if all(abs(one - other) * 10**14 <= abs(one) for one, other in pairs):
        return "its numbers differ by rounding alone, as typed decimals do from the floats that a program reads"
    entry = next(j for j, (one, other) in enumerate(zip(ours[0], theirs[0], strict=True)) if one != other)
    what = repr(dataset.coordinates[(entry - 1) % problem.d]) if entry else "its weight"
    return f"{len(differing)} of its vectors differ, first {dataset.row_names[indices[0]]}, in {what}"


def _other_coordinates(stated: Sequence[str], dataset: Dataset) -> str:
    """What the input has in excess or lacks: a table's whole columns if there are such, and else coordinates."""
    if not stated:
        return ""
    given, noun = dataset.coordinates, "vertex" if dataset.kind == "graph" else "coordinate"
    if dataset.kind == "table":
        columns = [[re.sub("=.*| is missing$", "", name) for name in names] for names in (given, stated)]
        if set(columns[0]) != set(columns[1]):
            given, stated, noun = tuple(columns[0]), columns[1], "column"
    text = ""
    for some, others, verb in ((given, set(stated), "has the extra"), (stated, set(given), "lacks the")):
        if names := [quoted(name) for name in dict.fromkeys(some) if name not in others]:
            plural = "vertices" if dataset.kind == "graph" else f"{noun}s"
            text += f"; it {verb} {plural if names[1:] else noun} {listed(names)}"
    return text


def _rows(problem: Problem) -> Iterator[Row]:
    exact = problem.exact()
    imag = exact.real * 0 if exact.imag is None else exact.imag
    for real, more, weight in zip(exact.real.tolist(), imag.tolist(), problem.weights, strict=True):
        yield (weight, *map(Fraction, real + more, problem.denominators * 2))
