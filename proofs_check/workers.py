"""Running tasks here, or on any `concurrent.futures.Executor`. A task counts only when its receipt comes back."""

import os
import pickle
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import lru_cache
from itertools import repeat
from typing import Any

from proofs_check.failures import Failure, Undecided
from proofs_check.plan import BlockVerifier
from proofs_check.verifier import Verifier

_BATCHES = 32
_unpacked = lru_cache(maxsize=1)(pickle.loads)
"""A worker keeps its verifier from one batch to the next, and with it the whitened vectors."""


def run_tasks(verifier: Verifier | BlockVerifier, tasks: list[Any], executor: Executor | None) -> Iterator[int]:
    """Yield the precision that proved each task, in order. Finishing proves them all.

    It is for the executor to set a deadline, and for its owner to stop the work that is left after a failure.
    """
    if executor is None or not tasks:
        yield from map(verifier.run, tasks)
        return
    size = -(-len(tasks) // _BATCHES)
    batches = {os.urandom(16): tasks[start : start + size] for start in range(0, len(tasks), size)}
    try:
        receipts = executor.map(
            _run_batch, batches, repeat(pickle.dumps(verifier)), map(pickle.dumps, batches.values())
        )
        for (ticket, batch), (returned, precisions) in zip(batches.items(), receipts, strict=True):
            if returned != ticket or list(map(type, precisions)) != [int] * len(batch):
                raise Undecided("resources", "a worker's receipt is not for the tasks that it was given")
            yield from precisions
    except Failure:
        raise
    except Exception as error:
        raise Undecided("resources", f"the work was lost: {str(error) or repr(error):.300}") from error


def _run_batch(ticket: bytes, packed: bytes, batch: bytes) -> tuple[bytes, list[int]]:
    """The receipt bears the batch's random ticket, so that no other batch's result can stand in for it."""
    return ticket, [_unpacked(packed).run(task) for task in pickle.loads(batch)]
