"""A whole certificate: the problem, the answer, the claims and the rounds."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from certkit.certificate.claims import Claimant
from certkit.certificate.encoding import Document, above, below
from certkit.certificate.packing import finished, packed, spelled
from certkit.core.constraints import Constraints
from certkit.core.linalg import Array
from certkit.core.version import __version__
from certkit.core.whitening import Frame
from certkit.readers import Dataset

SHARED = -1
_MOST_COORDINATES = 4096

Rounds = Sequence[tuple[Document, list[Document]]]
"""Each walk's header and steps."""


@dataclass(frozen=True, eq=False)
class Answer:
    """Parts with their count, or weights, or neither for a partial walk."""

    parts: Array | None = None
    count: int | None = None
    weights: Array | None = None
    polished: Sequence[int] = ()
    equal_sizes: bool = False
    """Whether each part's size is less than one off its share."""
    share_above: float | None = None
    rest_above: float | None = None
    """The leverage above which a vector is left out of the walks and of `rest_error`."""
    constraints: Constraints = field(default_factory=Constraints)
    names: Sequence[str] = ()
    """Of the parts."""
    floor: tuple[Array, Array] | None = None
    """F and y, for the rule `floor`."""

    @property
    def task(self) -> str:
        return "split" if self.parts is not None else "thin" if self.weights is not None else "partial"


def certificate_document(
    dataset: Dataset, frame: Frame, answer: Answer, rounds: Rounds | None, detach: bool = False
) -> Document:
    """With `rounds` None, the certificate proves its answer alone."""
    return finished(_body(frame, answer, rounds), _source(dataset, answer), frame.problem, detach)


def block_document(frame: Frame, answer: Answer, rounds: Rounds | None) -> Document:
    """The proof for one block, whose frame is that of `Problem.select`."""
    document: Document = spelled({"dimension": frame.problem.d, **_body(frame, answer, rounds)})
    return document


def blocks_document(
    dataset: Dataset, answer: Answer, blocks: Sequence[tuple[Array, Document]], detach: bool = False
) -> Document:
    """`blocks` holds each block's labels and its `block_document`."""
    body = _outline(answer)
    upper = max((block["claims"]["error"]["bounds"][1] for _, block in blocks), key=Fraction, default="0")
    body["claims"] |= {"proof": "blocks", "share_above": None, "error": {"bounds": ["0", upper], "witness": None}}
    body["blocks"] = [{"labels": labels, **block} for labels, block in blocks]
    return finished(body, _source(dataset, answer), dataset.problem, detach)


def graph_document(
    dataset: Dataset, answer: Answer, lower: float, upper: float, witness: Array | None, detach: bool = False
) -> Document:
    """For a whole graph, with no whitening. `witness` has a number for each vertex, and attains `lower`.

    Each weight is stated at its exact binary value.
    """
    body = _outline(replace(answer, weights=None)) | _constraints(answer.constraints)
    error: Document = {"bounds": ["0", above(upper, 15)], "witness": None}
    if lower > 0 and witness is not None:
        error["bounds"][0] = below(lower, 15)
        error["witness"] = np.rint(np.ldexp(witness, 62 - np.frexp(np.abs(witness).max())[1])).astype(np.int64)
    body["claims"] |= {"task": answer.task, "proof": "graph", "share_above": None, "error": error}
    if (weights := answer.weights) is not None:
        with np.errstate(over="ignore"):
            code = "f" if (weights.astype("f") == weights).all() else "d"
        body["weights"] = packed(array(code, weights.astype(code).tobytes()), len(weights))
        body["claims"]["kept"] = int(np.count_nonzero(weights))
    return finished(body, _source(dataset, answer), dataset.problem, detach)


def unanswered_document(dataset: Dataset, wanted: Answer, detach: bool) -> Document:
    """The count of parts, their names and their constraints, for a design to be added to."""
    body = _outline(wanted) | _constraints(wanted.constraints)
    body["claims"] |= {"task": "design", "proof": "design"}
    return finished(body, _source(dataset, wanted), dataset.problem, detach)


def stamped(document: Document, seed: int | None = None, effort: float | None = None, **notes: object) -> Document:
    """The certificate with its author's word on how it was made. What it says of that already stays."""
    given = {"seed": seed, "effort": effort, **notes, "version": __version__}
    made = {key: str(value) for key, value in given.items() if value is not None} | document["source"].get("made", {})
    return document | {"source": document["source"] | {"made": made}}


def _constraints(constraints: Constraints) -> Document:
    stated = {key: value for key, value in vars(constraints).items() if value is not None and value is not False}
    if constraints.shares:
        stated["shares"] = list(map(str, constraints.shares))
    stated |= {key: int(stated[key]) for key in ("slack", "strata_slack") if key in stated}
    return {"constraints": dict.fromkeys(("shares", "together", "strata", "fixed")) | stated} if stated else {}


def _source(dataset: Dataset, answer: Answer) -> Document:
    coordinates = list(dataset.coordinates) if dataset.problem.d <= _MOST_COORDINATES else []
    names = {"parts": list(answer.names)} if answer.names else {}
    return {"options": dataset.options.to_record(), "coordinates": coordinates, **names}


def _outline(answer: Answer) -> Document:
    """The answer and its counts, with nothing proved."""
    return {
        "claims": {
            "task": answer.task,
            "parts": answer.count,
            "equal_sizes": answer.equal_sizes,
            "share_above": None if answer.share_above is None else repr(answer.share_above),
            "kept": None if answer.weights is None else int(np.count_nonzero(answer.weights)),
            **dict.fromkeys(("epsilon", "discrepancy", "walk_discrepancy", "error")),
            **dict.fromkeys(("ledger_start", "ceiling"), "0"),
        },
        "signs": None,
        "parts": None if answer.parts is None else answer.parts.tolist(),
        "weights": None if answer.weights is None else answer.weights.tolist(),
        "polished": "",
        "whitening": None,
        "walks": [],
        "steps": [],
    }


def _body(frame: Frame, answer: Answer, rounds: Rounds | None) -> Document:
    body, claimant, masses = _outline(answer), Claimant(frame), frame.atoms.masses
    claims, body["whitening"] = body["claims"], claimant.whitening()
    claims["epsilon"] = claimant.epsilon(masses if answer.parts is None else masses[answer.parts != SHARED])
    if answer.task != "partial":
        shares = answer.constraints.shares_of(answer.count or 1)
        trivial = max(float(1 / min(shares) - 1), 1.0) if answer.count else 0.0
        claims["error"] = claimant.norm(_error_coefficients(answer), trivial)
        if answer.rest_above is not None:
            rest = (coefficients * (masses <= answer.rest_above) for coefficients in _error_coefficients(answer))
            claims |= {"rest_above": repr(answer.rest_above), "rest_error": claimant.norm(rest, trivial)}
    body |= _constraints(answer.constraints)
    if answer.floor is not None:
        body["floor"] = claimant.floor(*answer.floor)
    if rounds is None:
        claims["proof"] = "answer"
        return body
    headers, steps = [header for header, _ in rounds], [step for _, more in rounds for step in more]
    claims |= claimant.walk_bounds(headers, steps)
    if answer.task != "partial":
        signs, coefficients = _first_round(headers, "signs", answer, frame.problem.n)
        claims["discrepancy"], body["signs"] = claimant.norm([coefficients]), signs.tolist()
        claims["walk_discrepancy"] = claimant.norm([_first_round(headers, "vertex", answer, frame.problem.n)[1]])
    return body | {"polished": np.array(answer.polished, dtype=int), "walks": headers, "steps": steps}


def _error_coefficients(answer: Answer) -> Iterator[Array]:
    """The coefficients whose largest relative norm is the answer's error."""
    if answer.weights is not None:
        yield answer.weights - 1
    elif answer.parts is not None and answer.count is not None:
        for part, share in enumerate(answer.constraints.shares_of(answer.count)):
            yield float(1 / share) * (answer.parts == part) - (answer.parts != SHARED)


def _first_round(headers: Sequence[Document], key: str, answer: Answer, n: int) -> tuple[Array, Array]:
    """The first round's signs on all n vectors, and those less its bias."""
    signs, coefficients = np.zeros(n, dtype=int), np.zeros(n)
    for header in headers[:1]:
        labels, values = (
            np.array(v.split() if isinstance(v, str) else v, dtype=int) for v in map(header.get, ("labels", key))
        )
        signs[labels], coefficients[labels] = values, values - float(Fraction(header["bias"]))
    leaders = answer.constraints.together
    return (signs, coefficients) if leaders is None else (signs[leaders], coefficients[leaders])
