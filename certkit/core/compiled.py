"""Compiled loops. Importing this module does not load numba; decorating a function does.

A first run pays for each loop that it compiles, so keep them plain: one signature, scalar arithmetic on arrays that
the caller allocates, and no array expressions.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Progress = Callable[[str, int, int], None]
"""Told the stage, how much of it is done, and its size."""

COMPILING = "Compiling the search, for this and later runs"
COMPILING_AGAIN = "Compiling the search (set NUMBA_CACHE_DIR to a writable folder to keep it)"

_watcher: ContextVar[Callable[[str | None], None] | None] = ContextVar("watcher", default=None)
_stages: dict[Any, str] = {}


def compiled(function: Function, **options: bool) -> Function:
    """Compile on the first call, with arithmetic that may be reordered. Keep the result, if any folder will take it."""
    import numba

    _listen()
    settings = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    try:
        loop, stage = numba.njit(cache=True, **settings)(function), COMPILING
    except (RuntimeError, OSError):
        loop, stage = numba.njit(**settings)(function), COMPILING_AGAIN
    _stages[loop] = stage
    return cast(Function, loop)


def lean(function: Function) -> Function:
    """As `compiled`, for a function that makes no array. It counts no references, and so compiles much sooner.

    If its name is private, only compiled code may call it.
    """
    return compiled(function, _nrt=False, no_cpython_wrapper=function.__name__.startswith("_"))


@cache
def _listen() -> None:
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, happening: Any) -> None:
            if (watcher := _watcher.get()) and (stage := _stages.get(happening.data["dispatcher"])):
                watcher(stage)

        def on_end(self, happening: Any) -> None:
            if (watcher := _watcher.get()) and happening.data["dispatcher"] in _stages:
                watcher(None)

    event.register("numba:compile", Listener())


@contextmanager
def announce_compiling(progress: Progress) -> Iterator[Progress]:
    """Tell `progress` whenever this thread waits for the compiler.

    Report every stage to the function that this yields, so that the stage can be shown again after the wait.
    """
    shown: list[tuple[str, int, int]] = [("Searching", 0, 0)]

    def report(stage: str, done: int, total: int) -> None:
        shown[0] = stage, done, total
        progress(stage, done, total)

    def watch(stage: str | None) -> None:
        if stage:
            shown.append((stage, 0, 0))
        else:
            shown.pop()
        progress(*shown[-1])

    token = _watcher.set(watch)
    try:
        yield report
    finally:
        _watcher.reset(token)
