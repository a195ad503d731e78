"""Where blocks and the checker's steps run: here, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import pickle
import queue
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from certkit.core.errors import CertkitError, InputError
from certkit.core.version import __version__

Outcome = TypeVar("Outcome")

_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_LOOK, _PATIENCE = 2.0, 45.0
"""The seconds between two looks at a silent cluster, and those for which it may have no worker or give no reply."""


def usable_cores() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 8)


def open_executor(jobs: int, scheduler: str | None, retries: int = 0) -> AbstractContextManager[Executor | None]:
    """None stands for this process. A task whose process dies is tried `retries` more times; Dask has its own count."""
    if jobs < 1:
        raise InputError(f"--jobs takes 1 or more, not {jobs}.")
    if scheduler is not None:
        return _cluster(scheduler)
    return nullcontext() if jobs == 1 else _processes(jobs, retries)


def completed(
    executor: Executor | None, function: Callable[..., Outcome], calls: Iterable[tuple[Any, ...]]
) -> Iterator[tuple[int, Outcome]]:
    """The position and the result of each call, in order."""
    apply = partial(_applied, function)
    return enumerate(map(apply, calls) if executor is None else executor.map(apply, calls))


def _applied(function: Callable[..., Outcome], arguments: tuple[Any, ...]) -> Outcome:
    return function(*arguments)


class _Workers(Executor):
    """`map` is the one place that waits for workers, for the searches and the checker alike."""

    def capacity(self) -> int:
        """How many calls can run at once, just now."""
        raise NotImplementedError

    def map(self, fn: Callable[..., Outcome], *iterables: Iterable[Any], **_: Any) -> Iterator[Outcome]:
        """Only a few calls for each worker are taken at a time. Raises `CertkitError` if the workers are gone."""
        calls, pending = zip(*iterables, strict=False), deque[Future[Outcome]]()
        try:
            width, attended = self.capacity(), time.monotonic()
            while True:
                running = [future for future in pending if not future.done()]
                more = [self.submit(fn, *call) for call in islice(calls, max(4 * (width or 1) - len(running), 0))]
                pending.extend(more)
                if not pending:
                    return
                if pending[0].done():
                    yield pending.popleft().result()
                elif not wait(running + more, _LOOK, FIRST_COMPLETED).done and not (width := self.capacity()):
                    if time.monotonic() - attended > _PATIENCE:
                        raise CertkitError("The Dask scheduler has lost all its workers.")
                    continue
                attended = time.monotonic()
        except ImportError as error:
            raise CertkitError(str(error)) from None
        except Exception as error:
            if isinstance(error, BrokenExecutor | CancelledError) or type(error).__module__.startswith("distributed"):
                self.capacity()  # This names a lost scheduler, if that is the cause.
                raise CertkitError(
                    f"The same task was lost with every worker that took it ({type(error).__name__}). Workers may be "
                    'short of memory; and a script that starts them must do so under `if __name__ == "__main__":`.'
                ) from error
            raise


class _Processes(_Workers):
    """Each process has a pool to itself, since a pool that loses one process abandons the work of all."""

    def __init__(self, jobs: int, retries: int) -> None:
        self._jobs, self._retries, self._context = jobs, retries, multiprocessing.get_context("spawn")
        self._lifeline, self._hold = self._context.Pipe(duplex=False)
        self._threads = ThreadPoolExecutor(jobs)
        self._idle: queue.SimpleQueue[Executor] = queue.SimpleQueue()

    def capacity(self) -> int:
        return self._jobs

    def start(self) -> None:
        for _ in range(self._jobs):
            self._idle.put(self._worker())

    def submit(self, function: Callable[..., Outcome], /, *arguments: Any, **options: Any) -> Future[Outcome]:
        return self._threads.submit(self._run, lambda pool: pool.submit(function, *arguments, **options))

    def close(self) -> None:
        self._hold.close()
        self._threads.shutdown(cancel_futures=True)
        while not self._idle.empty():
            self._idle.get().shutdown()
        self._lifeline.close()

    def _worker(self) -> Executor:
        pool = ProcessPoolExecutor(1, self._context, initializer=_follow, initargs=(self._lifeline,))
        with _interrupts_held():
            pool.submit(int)  # This starts the process.
        return pool

    def _run(self, hand_to: Callable[[Executor], Future[Outcome]]) -> Outcome:
        pool, retries = self._idle.get(), self._retries
        try:
            while True:
                try:
                    return hand_to(pool).result()
                except BrokenExecutor:
                    if not retries or self._hold.closed:
                        raise
                    pool.shutdown()
                    pool, retries = self._worker(), retries - 1
        finally:
            self._idle.put(pool)


@contextmanager
def _processes(jobs: int, retries: int) -> Iterator[Executor]:
    """Workers that end when the block does, or when this process dies, whatever they are doing."""
    with closing(_Processes(jobs, retries)) as processes:
        with _interrupts_held():
            processes.start()
        yield processes


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started within this block does not hear Ctrl-C, even while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _follow(lifeline: Connection) -> None:
    from threadpoolctl import threadpool_limits

    def leave() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))  # For the libraries that are not loaded yet.
    threadpool_limits(1)
    threading.Thread(target=leave, daemon=True).start()


class _Cluster(_Workers):
    """Every task first looks at its worker's version, since a worker may join at any time."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address, self._executor = client, address, client.get_executor(pure=False)

    def capacity(self) -> int:
        with self._connected():
            threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=_PATIENCE)
        return int(sum(threads.values()))

    def submit(self, function: Callable[..., Outcome], /, *arguments: Any, **options: Any) -> Future[Outcome]:
        call = pickle.dumps((function, arguments, options))
        with self._connected():
            future: Future[Outcome] = self._executor.submit(_guard(), call)
        return future

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # Dask has many ways to say so, by the moment at which the connection broke.
            raise CertkitError(f"The Dask scheduler at {self._address} was lost.") from error


def _guard() -> Callable[[bytes], Any]:
    """A local function travels by value, so that it runs whatever certkit the worker has, or none."""
    ours = __version__

    def certkit_task(call: bytes) -> Any:
        try:
            theirs = f"certkit {__import__('certkit').__version__}"
        except (ImportError, AttributeError):
            theirs = "no certkit"
        if theirs != f"certkit {ours}":
            raise ImportError(f"A Dask worker has {theirs}, but this is certkit {ours}; install that on every worker.")
        function, arguments, options = pickle.loads(call)
        return function(*arguments, **options)

    return certkit_task


@contextmanager
def _cluster(scheduler: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install certkit with the extra [dask].") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CertkitError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
    try:
        if not (cluster := _Cluster(client, scheduler)).capacity():
            raise CertkitError(f"The Dask scheduler at {scheduler} has no workers.")
        for address, reply in client.run(_guard(), pickle.dumps((int, (), {})), on_error="return").items():
            if isinstance(reply, ImportError):
                raise CertkitError(f"Refused the worker at {address}. {reply}")
        yield cluster
    finally:
        with suppress(OSError):
            client.close(timeout=_LOOK)
