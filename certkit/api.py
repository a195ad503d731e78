"""The functions of the Python API. docs/reference.md describes their arguments.

`data` is an array with one vector a row, a SciPy sparse matrix, a NetworkX graph, a data frame or a path.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal

from certkit.audits.request import Audit
from certkit.core.errors import InputError, SearchError
from certkit.frames.request import Split
from certkit.graphs.request import Sparsify, as_graph
from certkit.jobs import GroupingJob, Job, Shares
from certkit.readers import Dataset, ReadOptions, adapt
from certkit.readers.labels import aligned, doubt_weights
from certkit.review.checking import Source, input_reader, make_settings, review
from certkit.review.requirements import parse_requirements
from certkit.review.summary import headline
from certkit.runs.result import Result
from certkit.tables.request import Assign
from certkit.thinning.request import Thin
from proofs_check.verdict import Verdict

ProfileName = Literal["tight", "paper"]
Depth = Literal["full", "final", "none"]
Proof = Literal["walk", "answer"]
Role = str | Iterable[Any] | None
"""A table's columns by their names, or one entry for each row. A Series is matched with a data frame by its index."""


class _Default(int):
    """A number that was not given, and so yields to what the shares or the fixed cells say."""


_TWO = _Default(2)


def sign(
    data: object,
    *,
    equal_sizes: bool = False,
    share_above: float | None = None,
    shares: Shares | None = None,
    together: Role = None,
    fixed: Role = None,
    prove_floor: bool = False,
    weights: Iterable[object] | None = None,
    reading: ReadOptions | None = None,
    profile: ProfileName = "tight",
    polish: bool = True,
    effort: float = 1.0,
    seed: int = 0,
    check: Depth = "full",
    proof: Proof = "walk",
    detach: bool = False,
    blocks: bool | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Result:
    """Split `data` into two halves that each hold (1 ± discrepancy)/2 of the whole in every direction."""
    return _run(Split, parts=2, **locals())


def partition(
    data: object,
    parts: int,
    *,
    equal_sizes: bool = False,
    share_above: float | None = None,
    shares: Shares | None = None,
    together: Role = None,
    fixed: Role = None,
    prove_floor: bool = False,
    weights: Iterable[object] | None = None,
    reading: ReadOptions | None = None,
    profile: ProfileName = "tight",
    polish: bool = True,
    effort: float = 1.0,
    seed: int = 0,
    check: Depth = "full",
    proof: Proof = "walk",
    detach: bool = False,
    blocks: bool | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Result:
    """Split `data` into `parts` parts that each hold (1 ± error) times their share of the whole in every direction."""
    if parts is None:
        raise InputError("--parts takes a whole number that is 2 or more, not None.")
    return _run(Split, **locals())


def thin(
    data: object,
    *,
    keep: float | None = None,
    error: float | None = None,
    weights: Iterable[object] | None = None,
    reading: ReadOptions | None = None,
    profile: ProfileName = "tight",
    polish: bool = True,
    effort: float = 1.0,
    seed: int = 0,
    check: Depth = "full",
    proof: Proof = "walk",
    detach: bool = False,
    blocks: bool | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Result:
    """Find a weighted subset of at most `keep` vectors, or as few as meet `error`, that holds 1 ± error of the whole.

    `keep` is a count or a fraction. If the two cannot both be met, the result is the best found for `keep`, and its
    `warnings` say so.
    """
    return _run(Thin, **locals())


def sparsify(
    graph: object,
    *,
    keep: float | None = None,
    error: float | None = None,
    weights: Iterable[object] | None = None,
    reading: ReadOptions | None = None,
    effort: float = 1.0,
    seed: int = 0,
    check: Depth = "full",
    detach: bool = False,
) -> Result:
    """Reweight at most `keep` of a graph's edges, or as few as meet `error`, to hold 1 ± error of its Laplacian.

    `keep` is a count or a fraction. If the two cannot both be met, the result is the best found for `keep`, and its
    `warnings` say so. Where a NetworkX graph or a matrix was given, its `graph` is of the same type.
    """
    asked: dict[str, Any] = locals() | {"reading": as_graph(reading)}
    return _run(Sparsify, asked.pop("graph"), **asked)


def assign(
    data: object,
    parts: int = _TWO,
    *,
    shares: Shares | None = None,
    together: Role = None,
    strata: Role = None,
    fixed: Role = None,
    divide: Literal["rows", "clusters"] | None = None,
    slack: float | str | None = None,
    outcome: str | Iterable[str] | None = None,
    reading: ReadOptions | None = None,
    effort: float = 1.0,
    seed: int = 0,
    check: Depth = "full",
    proof: Proof = "answer",
    detach: bool = False,
) -> Result:
    """Deal a table's rows into groups that look alike in every column: two, unless `parts` or `shares` asks for more.

    The groups are chosen and not drawn, so ordinary p-values do not apply to them; `certkit.trial` randomises.
    """
    return _run(Assign, **locals())


def audit(
    data: object,
    *,
    answer: object = None,
    kept: object = None,
    shares: Shares | None = None,
    reading: ReadOptions | None = None,
    detach: bool = False,
) -> Result:
    """Prove the error of a split, given as one group a vector, or of a weighted subset, that any tool has made."""
    shape: tuple[int, ...] = getattr(data, "shape", ())
    if len(shape) == 2 and shape[0] == shape[1] > 1 and getattr(kept, "shape", None) == shape:
        reading = as_graph(reading)  # Only a graph has a thinning of its own shape.
    return _run(Audit, data, reading, answer=answer, kept=kept, shares=shares, detach=detach)


def check(
    certificate: Source | Result,
    *,
    input: object = None,
    precision: int | None = None,
    backend: str = "auto",
    jobs: int = 1,
    scheduler: str | None = None,
    allow_partial: bool = False,
    require_walk: bool = False,
    limits: Mapping[str, int] | None = None,
    require: str | Iterable[str] | None = None,
    certain: bool = False,
) -> Verdict:
    """Verify a certificate, given as a path, a dictionary or a `Result`. The verdict is true only if it is verified.

    With `input`, a path or data in memory, the certificate must also be about that input. `require` holds conditions
    on the verdict's fields, such as "error<=0.1", and a verdict that misses one is rejected. Raises `InputError` if a
    file cannot be read or an argument is unusable; a bad certificate gives a verdict, not an exception.
    """
    settings = make_settings(
        backend, precision, allow_partial, [f"{k}={v}" for k, v in (limits or {}).items()], require_walk, certain
    )
    source = certificate.certificate if isinstance(certificate, Result) else certificate
    reader = None if input is None else input_reader(input)
    return review(source, settings, reader, jobs, scheduler, parse_requirements(require)).verdict


def _run(
    kind: type[Job], data: object, reading: ReadOptions | None, weights: Iterable[object] | None = None, **asked: Any
) -> Result:
    roles = {role: cells for role in ("together", "strata", "fixed") if (cells := asked.pop(role, None)) is not None}
    named = {role: names for role, cells in roles.items() if (names := _named_columns(role, cells)) is not None}
    if (outcome := asked.pop("outcome", None)) is not None:
        named["outcome"] = outcome
    if asked.get("parts") is _TWO:
        del asked["parts"]
    job, warnings = kind(**asked), list[str]()
    try:
        dataset = _read(data, reading, weights, job.reads_table, **named)
    except InputError:
        if not isinstance(words := named.pop("together", None), list | tuple):
            raise
        dataset = _read(data, reading, weights, job.reads_table, **named)
        if len(words) != len(dataset.slots):  # Else they are no names, but a cluster for each row.
            raise
    doubt_weights(weights, data, dataset, warnings.append)
    listed = {role: aligned(role, roles[role], data, dataset, warnings.append) for role in roles if role not in named}
    job = replace(job, roles=listed) if isinstance(job, GroupingJob) else job
    return _carry_out(data, dataset.remarking(warnings=warnings), job)


def _named_columns(role: str, cells: object) -> object:
    """The names, if `cells` names columns. A list of different words does: an entry for each row would repeat some."""
    if not isinstance(cells, list | tuple):
        return cells if isinstance(cells, str) else None
    if not all(isinstance(cell, str) for cell in cells) or len(set(cells)) < len(cells):
        return None
    return cells[0] if len(cells) == 1 and role != "strata" else None if role == "fixed" else cells


def _read(
    data: object,
    reading: ReadOptions | None,
    weights: Iterable[object] | None = None,
    table: bool = False,
    **roles: Any,
) -> Dataset:
    if not isinstance(reading, ReadOptions | None):
        raise InputError(f"`reading` takes a certkit.ReadOptions, not a {type(reading).__name__}.")
    try:
        return adapt(data, replace(reading or ReadOptions(), **roles), weights, presume_table=table)
    except InputError as error:
        if "--" in str(error):
            error.add_note('In Python, flags are fields: reading=certkit.ReadOptions(kind="table", missing="mean").')
        raise


def _carry_out(data: object, dataset: Dataset, job: Job) -> Result:
    from certkit.runs.pipeline import carry_out

    result = carry_out(dataset, job)
    if result.verdict.verdict in ("rejected", "undecided"):
        raise SearchError(f"The checker did not accept the search's certificate: {headline(result.verdict)}")
    return replace(result, _original=data) if dataset.kind == "graph" else result
