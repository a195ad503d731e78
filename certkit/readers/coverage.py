"""Sentences about what an input holds that its problem does not. They name every column, however many there are."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from certkit.readers.wording import listed

_MOST_SPANS = 200


def not_covered(noun: str, names: Sequence[str], reason: str = "") -> list[str]:
    """A sentence on these things, if there are any. `noun` takes an s, and `names` are quoted already."""
    if not names:
        return []
    return [not_covering(f"{noun}{'s' * (len(names) > 1)} {listed(_without_runs(names), len(names))}", reason)]


def lines_not_covered(unit: str, lines: Iterable[int], reason: str) -> list[str]:
    spans = [[line for _, line in run] for _, run in groupby(enumerate(sorted(lines)), lambda pair: pair[1] - pair[0])]
    words = [word for span in spans for word in (map(str, span) if len(span) < 3 else [f"{span[0]} to {span[-1]}"])]
    plural = "s" * (sum(map(len, spans)) > 1)
    return [not_covering(f"{unit}{plural} {listed(words, _MOST_SPANS)}", reason)] if spans else []


def not_covering(things: str, reason: str = "") -> str:
    return f"The proof does not cover {things}{f' ({reason})' if reason else ''}."


def _without_runs(names: Iterable[str]) -> Iterator[str]:
    """Neighbours among an embedding's entries are given by the first and the last."""

    def key(pair: tuple[int, str]) -> object:
        match = re.fullmatch(r"(.*)\[([0-9]{1,9})\]'", pair[1])
        return (match[1], int(match[2]) - pair[0]) if match else pair[0]

    for _, pairs in groupby(enumerate(names), key):
        run = [name for _, name in pairs]
        yield from run if len(run) < 4 else [f"{run[0]} to {run[-1]}"]
