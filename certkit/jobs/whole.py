"""The two ends of a job that treats its problem whole: the whitening, and the certificate."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from threadpoolctl import threadpool_limits

from certkit.certificate.document import Answer, certificate_document
from certkit.certificate.encoding import Document
from certkit.certificate.steps import walk_documents
from certkit.core.whitening import Frame, whiten
from certkit.jobs.advice import shape_warnings
from certkit.jobs.memory import require_room
from certkit.jobs.request import Job, Watcher
from certkit.readers import Dataset
from certkit.rounds import Round

_THREADED_WORK = 10**8
"""Below this n m^2, BLAS threads cost more than they give."""


@contextmanager
def whitened(dataset: Dataset, watcher: Watcher, walked_parts: int = 2) -> Iterator[Frame]:
    """Refuses a problem that there is no room for. The block runs on as many threads as suit its size."""
    problem = dataset.problem
    require_room(dataset, walked_parts)
    with threadpool_limits(1 if problem.n * problem.d**2 < _THREADED_WORK else None):
        watcher.progress("Whitening", 0, 0)
        frame = whiten(problem, partial(watcher.progress, "Whitening"))
        for message in shape_warnings(dataset, frame):
            watcher.warn(message)
        yield frame


def proof_of(
    dataset: Dataset, job: Job, watcher: Watcher, frame: Frame, answer: Answer, rounds: Sequence[Round] | None
) -> Document:
    """With `rounds` None, the certificate proves its answer alone."""
    writing = partial(watcher.progress, "Writing the proof")
    writing(0, 0)
    walks = None if rounds is None else [walk_documents(one.walk, one.labels, one.signs, writing) for one in rounds]
    return certificate_document(dataset, frame, answer, walks, job.detach)
