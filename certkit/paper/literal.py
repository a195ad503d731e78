"""`certkit run --literal`: Algorithm 1 on a dataset, and the certificate of its walk."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from certkit.certificate.document import Answer, certificate_document
from certkit.certificate.encoding import Document
from certkit.certificate.steps import walk_documents
from certkit.core.errors import InputError, SearchError
from certkit.core.problem import integer_list
from certkit.core.whitening import Frame, whiten
from certkit.paper.algorithm import Move, outward_steps, prepare, walk
from certkit.paper.curvature import State
from certkit.paper.face import exact_frame
from certkit.paper.scales import LiteralScales, literal_scales, scientific
from certkit.paper.value import Solution, ValueOracle
from certkit.paper.witness import numerators, state_document, state_witness, step_document
from certkit.potential import PAPER
from certkit.readers import Dataset
from certkit.walk import Walk

MAX_STEPS = 250_000
"""A longer run is refused. This admits a whole walk on five vectors."""
_MAX_START_DIGITS = 2000
_REMEDY = "drop --literal for the default walk, which proves the same ledger in long steps"

Progress = Callable[[int, int], None]
"""Told the movements made, and the number expected."""


def literal_certificate(
    dataset: Dataset,
    *,
    max_steps: int | None = None,
    start: Sequence[Fraction] | None = None,
    progress: Progress = lambda done, total: None,
) -> Document:
    """The certificate of Algorithm 1. It is partial, and claims no signing, if `max_steps` or `start` is given.

    The walk begins at Prepare(start). Raises `InputError` in place of a run that would not end.
    """
    n, complete = dataset.problem.n, max_steps is None and start is None
    if max_steps is not None and max_steps < 0:
        raise InputError(f"--max-steps must be 0 or more, not {max_steps}.")
    state = (Fraction(0),) * n if start is None else _checked_start(start, n)
    frame, vertex = whiten(dataset.problem), np.ones(n, dtype=int)
    if frame.m:
        header, steps, last = _run(frame, state, max_steps, progress)
        vertex = np.array(list(map(int, last)))
    else:
        header, steps = walk_documents(Walk(Fraction(0), 1, None, [], vertex), np.arange(n), vertex)
    header["vertex"] = header["signs"] = integer_list(vertex.tolist()) if complete else None
    answer = Answer(parts=(1 - vertex) // 2, count=2) if complete else Answer()
    return certificate_document(dataset, frame, answer, [(header, steps)])


def frame_scales(frame: Frame) -> LiteralScales:
    if not frame.m:
        raise InputError("Every vector is zero, so the paper defines no scales: any signing has discrepancy 0.")
    return literal_scales(frame.problem.n, frame.m, max(exact_frame(frame).masses))


def _checked_start(start: Sequence[Fraction], n: int) -> State:
    if len(start) != n:
        raise InputError(f"The start has {len(start)} coordinates, but the input has {n} vectors.")
    state = tuple(map(Fraction, start))
    for number, coordinate in enumerate(state, 1):
        if abs(coordinate) > 1:
            raise InputError(f"Coordinate {number} of the start is {scientific(coordinate, 17)}, outside [-1, 1].")
    if math.lcm(*(x.denominator for x in state)) > 10**_MAX_START_DIGITS:
        raise InputError(f"The start's common denominator has over {_MAX_START_DIGITS} digits; round its coordinates.")
    return state


def _run(
    frame: Frame, start: State, max_steps: int | None, progress: Progress
) -> tuple[Document, list[Document], State]:
    """The walk's header, its steps and its last state."""
    scales = frame_scales(frame)
    start = prepare(start, scales)
    fewest = outward_steps(start, scales)
    expected = fewest if max_steps is None else min(fewest, max_steps)
    if expected > MAX_STEPS:
        raise InputError(
            f"Algorithm 1 would take at least {fewest:,} steps here, and up to T = {scientific(scales.horizon)}; "
            f"{_REMEDY}, or give --max-steps up to {MAX_STEPS:,} for a partial walk."
        )
    oracle = ValueOracle(frame)
    first = oracle.solve(start, scales.accuracy)
    return _record(oracle, first, _watched(walk(oracle, first, max_steps), scales, max_steps, expected, progress))


def _watched(
    moves: Iterator[Move], scales: LiteralScales, max_steps: int | None, expected: int, progress: Progress
) -> Iterator[Move]:
    done = 0
    for move in moves:
        if move.kind == "curvature" and (max_steps is None or max_steps > MAX_STEPS):
            remaining = sum(1 - x * x for x in move.before.state) / scales.step**2
            raise SearchError(
                f"Step {done + 1} is a curvature step of length {scientific(scales.step)}, and at that pace "
                f"a vertex is {scientific(remaining)} steps away; {_REMEDY}, or give a small --max-steps."
            )
        done += move.kind != "rounding"
        progress(done, max(done, expected))
        yield move


def _record(oracle: ValueOracle, here: Solution, moves: Iterator[Move]) -> tuple[Document, list[Document], State]:
    """A state is written once the step that leaves it is known, as the shorter of its two steps sets its digits."""
    scales = oracle.scales
    positions, states, steps, arriving = [here.state], [], [], scales.outward_step
    for move in moves:
        leaving = scales.step if move.kind == "curvature" else scales.outward_step
        witness = state_witness(oracle, here, min(arriving, leaving))
        states.append(state_document(witness))
        steps.append(step_document(oracle, move, witness))
        here, arriving = move.after, leaving
        positions.append(here.state)
    states.append(state_document(state_witness(oracle, here, arriving)))
    denominator = math.lcm(*{x.denominator for position in positions for x in position})
    for state, position in zip(states, positions, strict=True):
        state["x"] = integer_list(numerators(position, denominator))
    header = {
        "labels": integer_list(range(len(here.state))),
        "bias": "0",
        "profile": {"name": PAPER.name, "weight": str(PAPER.weight), "smoothing": str(PAPER.smoothing)},
        "denominator": str(denominator),
        "start": states[0],
        "length": len(steps),
    }
    return header, [step | {"state": state} for step, state in zip(steps, states[1:], strict=True)], here.state
