"""Running tasks here, or on any `concurrent.futures.Executor`. A task counts only when its receipt comes back."""

import os
import pickle
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import lru_cache
from typing import Any

from proofs_check.failures import Failure, Undecided
from proofs_check.plan import BlockVerifier
from proofs_check.verifier import Verifier

_BATCHES = 32
_unpacked = lru_cache(maxsize=1)(pickle.loads)
"""A worker keeps its verifier from one batch to the next, and with it the whitened vectors."""


def run_tasks(verifier: Verifier | BlockVerifier, tasks: list[Any], executor: Executor | None) -> Iterator[int]:
    """Yield the precision that proved each task, in order. Finishing proves them all.

    After a failure, it is for the executor's owner to stop the work that is left.
    """
    if executor is None or not tasks:
        yield from map(verifier.run, tasks)
        return
    packed, size, pending = pickle.dumps(verifier), -(-len(tasks) // _BATCHES), []
    try:
        for start in range(0, len(tasks), size):
            batch, ticket = tasks[start : start + size], os.urandom(16)
            pending.append((ticket, len(batch), executor.submit(_run_batch, ticket, packed, pickle.dumps(batch))))
        for ticket, count, future in pending:
            returned, precisions = future.result()
            if returned != ticket or list(map(type, precisions)) != [int] * count:
                raise Undecided("resources", "a worker's receipt is not for the tasks that it was given")
            yield from precisions
    except Failure:
        raise
    except Exception as error:
        raise Undecided("resources", f"a worker was lost: {error!r:.200}") from error


def _run_batch(ticket: bytes, packed: bytes, batch: bytes) -> tuple[bytes, list[int]]:
    """The receipt bears the batch's random ticket, so that no other batch's result can stand in for it."""
    return ticket, [_unpacked(packed).run(task) for task in pickle.loads(batch)]
