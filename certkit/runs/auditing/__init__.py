"""Read an answer that any tool has made. docs/audit.md lists the forms."""

import re
from collections.abc import Callable
from os import PathLike, fspath

from certkit.certificate.document import Answer
from certkit.core.errors import InputError
from certkit.grouping import parse_shares
from certkit.grouping.wishes import Shares
from certkit.readers import Dataset
from certkit.readers.wording import printable
from certkit.runs.auditing.groups import split_of
from certkit.runs.auditing.loading import listed_answer
from certkit.runs.auditing.weights import factors_of

_READING_ADVICE = re.compile(r"(; |, or |\. If [^.;]*, )(if [^.;]*, )?(add|check|choose one, as) --(?!shares|kept).*")
"""The readers' flags apply to the input alone, so they are no remedy for an answer."""


def given_answer(
    dataset: Dataset,
    *,
    answer: object = None,
    kept: object = None,
    shares: Shares | None = None,
    warn: Callable[[str], None],
) -> Answer:
    """The split that `answer` gives, or the weighted subset that `kept` gives. Each is a path, or data in memory."""
    if (answer is None) == (kept is None):
        raise InputError("Give either `answer`, for a split, or `kept`, for a weighted subset.")
    if kept is not None and shares is not None:
        raise InputError("--shares is for the groups of --answer, and does not go with --kept.")
    names, fractions = (None, None) if shares is None else parse_shares(shares)
    given, title = (answer, "`answer`") if kept is None else (kept, "`kept`")
    if isinstance(given, str | PathLike):
        title = printable(fspath(given))
    try:
        listed = listed_answer(dataset, given, "group" if kept is None else "weight", warn)
        if kept is None:
            return split_of(dataset, listed, names, fractions, warn)
        return Answer(weights=factors_of(dataset, listed, warn))
    except InputError as error:
        message = _READING_ADVICE.sub(".", str(error))
        raise InputError(message if title in message else f"In {title}: {message}") from error
