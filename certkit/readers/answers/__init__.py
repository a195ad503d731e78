"""Read an answer that any tool has made. docs/audit.md lists the forms."""

import re
from collections.abc import Sequence
from fractions import Fraction
from os import PathLike, fspath

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.answers.groups import Groups, groups_of
from certkit.readers.answers.listed import Asked, Warn
from certkit.readers.answers.loading import listed_answer
from certkit.readers.answers.weights import factors_of
from certkit.readers.dataset import Dataset
from certkit.readers.wording import printable

__all__ = ["Groups", "read_answer"]

_READING_ADVICE = re.compile(r"(; |, or |\. If [^.;]*, )(if [^.;]*, )?(add|check|choose one, as) --(?!shares|kept).*")
"""The readers' flags apply to the input alone, so they are no remedy for an answer."""


def read_answer(
    dataset: Dataset,
    answer: object,
    kept: object,
    warn: Warn,
    names: Sequence[str] | None = None,
    shares: tuple[Fraction, ...] | None = None,
) -> Groups | Array:
    """The factors that `kept` gives, or else the groups of `answer`, with the `names` and `shares` that are asked."""
    given, title, noun = (answer, "`answer`", "group") if kept is None else (kept, "`kept`", "weight")
    if isinstance(given, str | PathLike):
        title = printable(fspath(given))
    asked = Asked(dataset, noun, warn)
    try:
        listed = listed_answer(asked, given)
        return groups_of(asked, listed, names, shares) if kept is None else factors_of(asked, listed)
    except InputError as error:
        message = _READING_ADVICE.sub(".", str(error))
        raise InputError(message if title in message else f"In {title}: {message}") from error
