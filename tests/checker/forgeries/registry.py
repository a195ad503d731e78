"""The forgeries, and the honest certificates just across the line from them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

FORGERIES, HONEST = {}, {}


@dataclass(frozen=True)
class Forgery:
    build: Callable[[], dict]
    rule: str
    words: str
    alone: bool
    """Whether the checker can go on past the broken inequality, and then finds nothing else."""


def _builders(function, cases):
    for case in cases:
        arguments = case if isinstance(case, tuple) else (case,)
        name = "-".join([function.__name__, *(getattr(value, "__name__", str(value)) for value in arguments)])
        yield name, cache(partial(function, *arguments))


def forgery(rule, words, cases=((),), alone=True):
    def register(function):
        FORGERIES.update({name: Forgery(build, rule, words, alone) for name, build in _builders(function, cases)})
        return function

    return register


def honest(cases=((),)):
    def register(function):
        HONEST.update(_builders(function, cases))
        return function

    return register
