import numpy as np
import pytest

from certkit.blocks import Workshop
from certkit.frames import blocks
from certkit.potential import Potential
from certkit.rounds import Search
from certkit.thinning import graph_blocks


@pytest.fixture
def workshop():
    def make(effort=0.1, polish=True, progress=lambda stage, done, total: None, **options):
        return Workshop(Search("tight", polish, effort, 0, Potential, progress), **options)

    return make


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that a small graph has many."""
    monkeypatch.setattr(graph_blocks, "_VERTICES", {True: 24, False: 24})
    monkeypatch.setattr(blocks, "_VERTICES", 24)


@pytest.fixture
def true_error(relative_norm):
    """The relative norm of a sum over the whole problem."""

    def error(problem, coefficients):
        rows = problem.dense().real.astype(float) * np.sqrt(np.array(problem.weights, dtype=float))[:, None]
        return relative_norm(rows, coefficients)

    return error
