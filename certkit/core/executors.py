"""Where the checker's steps run: here, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from multiprocessing.connection import Connection

from certkit.core.errors import CertkitError, InputError


def open_executor(jobs: int, scheduler: str | None) -> AbstractContextManager[Executor | None]:
    """None stands for this process."""
    if jobs < 1:
        raise InputError(f"--jobs takes 1 or more, not {jobs}.")
    if scheduler is not None:
        return _cluster(scheduler)
    return nullcontext() if jobs == 1 else _process_pool(jobs)


@contextmanager
def _process_pool(jobs: int) -> Iterator[Executor]:
    """Workers that end when the block does, or when this process dies, whatever they are doing."""
    context = multiprocessing.get_context("spawn")
    lifeline, hold = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, initializer=_follow, initargs=(lifeline,))
    try:
        with _interrupts_held():
            for _ in range(jobs):
                pool.submit(int)  # Each starts a worker.
        yield pool
    finally:
        hold.close()
        pool.shutdown()
        lifeline.close()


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
    def leave() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave, daemon=True).start()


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
    with client:
        if not client.nthreads():
            raise CertkitError(f"The Dask scheduler at {scheduler} has no workers.")
        yield client.get_executor(pure=False)
