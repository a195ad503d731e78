"""What thinning and splitting by blocks have in common: where blocks run, how large they are, and what they return."""

import bisect
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from certkit.certificate.document import Answer
from certkit.certificate.encoding import Document
from certkit.certificate.steps import walk_documents
from certkit.core.compiled import Progress
from certkit.core.errors import InputError
from certkit.core.executors import completed
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.rounds import Round, Search

Outcome = TypeVar("Outcome")
Walks = list[tuple[Document, list[Document]]] | None
"""The header and the steps of each round, or None for a proof of the answer alone."""

_SLOW_VERTICES = 2000
"""On a graph with more vertices, a whole run would take hours."""
_RANGES_AT_ONCE = 4
"""So many ranges of rows are to fit in the allowance together."""
_FEWEST_ROWS = 8
"""For each dimension, in a range of rows."""


@dataclass(frozen=True, eq=False)
class Division:
    """The whole answer, and each block's increasing labels with its document."""

    answer: Answer
    blocks: list[tuple[Array, Document]]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Workshop:
    """How blocks are worked on. No answer depends on `executor`, where None stands for this process."""

    search: Search
    executor: Executor | None = None
    walks: bool = True
    """Whether the documents hold the walks."""
    allowance: float = 8e9
    """The bytes that a run may need."""

    @property
    def progress(self) -> Progress:
        return self.search.progress

    @property
    def quiet_search(self) -> Search:
        """The search as a worker gets it."""
        return replace(self.search, progress=_unheard)

    def run(
        self, stage: str, function: Callable[..., Outcome], calls: Iterable[tuple[Any, ...]], count: int
    ) -> list[Outcome]:
        """The results of `count` calls, in the order of the calls."""
        results: dict[int, Outcome] = {}
        self.progress(stage, 0, count)
        for index, result in completed(self.executor, _alone, ((function, *arguments) for arguments in calls)):
            results[index] = result
            self.progress(stage, len(results), count)
        return [results[index] for index in range(count)]

    def range_count(self, problem: Problem, parts: int, most: int) -> int:
        """The fewest ranges of rows that fit, as each costs accuracy; but two, if `most` and the rows allow."""
        least = problem.run_bytes(min(problem.n, _FEWEST_ROWS * problem.d), parts)
        if least > self.allowance:
            raise InputError(
                f"Even one range of rows of {problem.d:,} columns needs about {least / 1e9:.2g} GB; raise "
                "--max-memory, or use fewer columns."
            )
        room = least + (self.allowance - least) / _RANGES_AT_ONCE
        rows = bisect.bisect_right(range(1, problem.n + 1), room, key=lambda n: problem.run_bytes(n, parts))
        return max(-(-problem.n // rows), min(2, most, problem.n // (_FEWEST_ROWS * problem.d)), 1)


def needs_blocks(problem: Problem, allowance: float, parts: int = 2) -> bool:
    """Whether a whole run would need more than `allowance` bytes, or take hours."""
    return problem.run_bytes(problem.n, parts) > allowance or (
        problem.columns is not None and problem.d > _SLOW_VERTICES
    )


def documents_of(rounds: Sequence[Round], walks: bool) -> Walks:
    return [walk_documents(one.walk, one.labels, one.signs) for one in rounds] if walks else None


def _unheard(stage: str, done: int, total: int) -> None:
    pass


class _OneThread:
    """Holds BLAS to one thread while any task of this process runs, since its sums may depend on the number."""

    def __init__(self) -> None:
        self._lock, self._tasks, self._limits = threading.Lock(), 0, ExitStack()

    @contextmanager
    def held(self) -> Iterator[None]:
        import scipy.linalg  # noqa: F401 - It brings its own BLAS, and only a loaded one can be limited.

        with self._lock:
            if not self._tasks:
                self._limits.enter_context(threadpool_limits(1))
            self._tasks += 1
        try:
            yield
        finally:
            with self._lock:
                self._tasks -= 1
                if not self._tasks:
                    self._limits.close()


_ONE_THREAD = _OneThread()


def _alone(function: Callable[..., Outcome], *arguments: Any) -> Outcome:
    with _ONE_THREAD.held():
        return function(*arguments)
