"""An answer that any tool has made, as a certificate holds it."""

from collections.abc import Callable

import numpy as np

from certkit.certificate.document import Answer
from certkit.core.constraints import Constraints
from certkit.core.errors import InputError
from certkit.grouping import parse_shares
from certkit.grouping.wishes import Shares
from certkit.readers import Dataset
from certkit.readers.answers import Groups, read_answer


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
    found = read_answer(dataset, answer, kept, warn, *((None, None) if shares is None else parse_shares(shares)))
    if not isinstance(found, Groups):
        return Answer(weights=found)
    sizes = np.bincount(found.parts[found.parts >= 0]).tolist()
    return Answer(
        parts=found.parts,
        count=len(sizes),
        names=found.names,
        equal_sizes=all(abs(size - share * sum(sizes)) < 1 for size, share in zip(sizes, found.shares, strict=True)),
        constraints=Constraints(shares=found.shares if len(set(found.shares)) > 1 else None),
    )
