"""The three kinds of run. docs/reference.md describes their arguments.

`data` is an array with one vector a row, a SciPy sparse matrix, a NetworkX graph, a data frame or a path.
"""

from collections.abc import Iterable
from typing import Literal

from certkit.core.errors import InputError, SearchError
from certkit.readers import ReadOptions, adapt
from certkit.review.checking import check_own
from certkit.review.summary import headline
from certkit.runs.request import Request
from certkit.runs.result import Result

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
    return _run(
        data, weights, reading, Request(2, None, None, equal_sizes, share_above, profile, polish, effort, seed, check)
    )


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
    request = Request(parts, None, None, equal_sizes, share_above, profile, polish, effort, seed, check)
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
    return _run(data, weights, reading, Request(None, keep, error, False, None, profile, polish, effort, seed, check))


def _run(data: object, weights: Iterable[object] | None, reading: ReadOptions | None, request: Request) -> Result:
    from certkit.runs.pipeline import certify

    if not isinstance(reading, ReadOptions | None):
        raise InputError(f"`reading` takes a certkit.ReadOptions, not a {type(reading).__name__}.")
    try:
        dataset = adapt(data, reading or ReadOptions(), weights)
    except InputError as error:
        if "--" in str(error):
            error.add_note('In Python, flags are fields: reading=certkit.ReadOptions(kind="table", missing="mean").')
        raise
    warnings = list(dataset.warnings)
    document = certify(dataset, request, lambda stage, done, total: None, warnings.append)
    verdict = check_own(document, request.check, 1, lambda done, total: None)
    if verdict.verdict in ("rejected", "undecided"):
        raise SearchError(f"The checker did not accept the certificate that the search made: {headline(verdict)}")
    if shortfall := request.shortfall(verdict.error):
        warnings.append(shortfall)
    return Result(verdict, document, tuple(warnings), dataset)
