"""The matrix lemmas, tested along the default walk on a user's input."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certkit.core.errors import InputError, SearchError
from certkit.core.whitening import Frame
from certkit.paper.matrix_lemmas import TESTS
from certkit.paper.samples import BITS, take_sample
from certkit.paper.value import ValueOracle
from certkit.walk import find_walk
from proofs_check.lemmas import LemmaResult

MAX_LIVE = 1000
"""The tests decompose matrices whose order is twice the number of live labels."""


@dataclass(frozen=True)
class Survey:
    results: list[LemmaResult]
    tested: list[int]
    """The states tested, as the number of steps that lead to each."""
    length: int
    """The steps of the whole walk."""
    skipped: int
    """States left out because too many labels are live, or because their vectors are nearly dependent."""


def survey(frame: Frame, states: int = 6, seed: int = 0) -> Survey:
    """Test each lemma, under the paper's profile, at up to `states` evenly spaced states."""
    if not frame.m:
        raise InputError("Every vector is zero, so there is no walk on which to test the lemmas.")
    oracle = ValueOracle(frame, BITS)
    stops = find_walk(frame.atoms, Fraction(0), "tight", np.random.default_rng(seed)).stops
    eligible = [step for step, stop in enumerate(stops) if np.count_nonzero(np.abs(stop.x) < 1) <= MAX_LIVE]
    chosen = [eligible[i] for i in np.unique(np.rint(np.linspace(0, len(eligible) - 1, states)).astype(int))]
    samples = {}
    for step in chosen:
        with suppress(SearchError):
            samples[step] = take_sample(oracle, stops[step].x.tolist())
    if not samples:
        raise SearchError("At every chosen state the live vectors are too nearly dependent; try more --states.")
    skipped = len(stops) - len(eligible) + len(chosen) - len(samples)
    return Survey([test(list(samples.values())) for test in TESTS], list(samples), len(stops) - 1, skipped)
