"""The functions of the Python API. docs/reference.md describes their arguments.

`data` is an array with one vector a row, a SciPy sparse matrix, a NetworkX graph, a data frame or a path.
"""

from collections.abc import Iterable, Mapping
from typing import Literal

from certkit.core.errors import InputError, SearchError
from certkit.readers import ReadOptions, adapt
from certkit.review.checking import Source, input_reader, judge, make_settings, open_certificate
from certkit.review.summary import headline
from certkit.runs.request import Request
from certkit.runs.result import Result
from proofs_check.verdict import Verdict

ProfileName = Literal["tight", "paper"]
Depth = Literal["full", "final", "none"]


def sign(
    data: object,
    *,
    equal_sizes: bool = False,
    share_above: float | None = None,
    weights: Iterable[object] | None = None,
    reading: ReadOptions | None = None,
    profile: ProfileName = "tight",
    polish: bool = True,
    effort: float = 1.0,
    seed: int = 0,
    check: Depth = "full",
) -> Result:
    """Split `data` into two halves that each hold (1 ± discrepancy)/2 of the whole in every direction."""
    request = Request(
        equal_sizes=equal_sizes,
        share_above=share_above,
        profile=profile,
        polish=polish,
        effort=effort,
        seed=seed,
        check=check,
    )
    return _run(data, weights, reading, request)


def partition(
    data: object,
    parts: int,
    *,
    equal_sizes: bool = False,
    share_above: float | None = None,
    weights: Iterable[object] | None = None,
    reading: ReadOptions | None = None,
    profile: ProfileName = "tight",
    polish: bool = True,
    effort: float = 1.0,
    seed: int = 0,
    check: Depth = "full",
) -> Result:
    """Split `data` into `parts` parts that each hold (1 ± error)/parts of the whole in every direction."""
    request = Request(
        parts=parts,
        equal_sizes=equal_sizes,
        share_above=share_above,
        profile=profile,
        polish=polish,
        effort=effort,
        seed=seed,
        check=check,
    )
    return _run(data, weights, reading, request)


def thin(
    data: object,
    *,
    keep: int | None = None,
    error: float | None = None,
    weights: Iterable[object] | None = None,
    reading: ReadOptions | None = None,
    profile: ProfileName = "tight",
    polish: bool = True,
    effort: float = 1.0,
    seed: int = 0,
    check: Depth = "full",
) -> Result:
    """Find a weighted subset of at most `keep` vectors, or as few as meet `error`, that holds 1 ± error of the whole.

    If the two cannot both be met, the result is the best found for `keep`, and its `warnings` say so.
    """
    request = Request(
        parts=None, keep=keep, error=error, profile=profile, polish=polish, effort=effort, seed=seed, check=check
    )
    return _run(data, weights, reading, request)


def check(
    certificate: Source | Result,
    *,
    input: object = None,
    precision: int | None = None,
    backend: str = "auto",
    jobs: int = 1,
    scheduler: str | None = None,
    allow_partial: bool = False,
    limits: Mapping[str, int] | None = None,
) -> Verdict:
    """Verify a certificate, given as a path, a dictionary or a `Result`. The verdict is true only if it is verified.

    With `input`, a path or data in memory, the certificate must also be about that input. Raises `InputError` if a
    file cannot be read or an argument is unusable; a bad certificate gives a verdict, not an exception.
    """
    settings = make_settings(backend, precision, allow_partial, [f"{k}={v}" for k, v in (limits or {}).items()])
    opened = open_certificate(
        certificate.certificate if isinstance(certificate, Result) else certificate, settings.limits
    )
    return judge(opened, settings, None if input is None else input_reader(input), jobs, scheduler)


def _run(data: object, weights: Iterable[object] | None, reading: ReadOptions | None, request: Request) -> Result:
    from certkit.runs.pipeline import carry_out

    if not isinstance(reading, ReadOptions | None):
        raise InputError(f"`reading` takes a certkit.ReadOptions, not a {type(reading).__name__}.")
    try:
        dataset = adapt(data, reading or ReadOptions(), weights)
    except InputError as error:
        if "--" in str(error):
            error.add_note('In Python, flags are fields: reading=certkit.ReadOptions(kind="table", missing="mean").')
        raise
    result = carry_out(dataset, request)
    if result.verdict.verdict in ("rejected", "undecided"):
        raise SearchError(f"The checker did not accept the search's certificate: {headline(result.verdict)}")
    return result
