"""The benchmark's inputs: generated here, or shipped with NetworkX and scikit-learn."""

from itertools import combinations

import networkx as nx
import numpy as np
from sklearn import datasets

from certkit.core.whitening import whiten
from certkit.readers import adapt

EXTRA = []
"""Paths that the user adds."""


def whitened(data):
    return whiten(adapt(data).problem).atoms.vectors


def gaussian(n, m):
    return np.random.default_rng(0).standard_normal((n, m))


def equal_norm(n, m):
    """A Gaussian frame, pushed towards equal norms and tightness in turn."""
    frame = gaussian(n, m)
    for _ in range(30):
        frame = np.linalg.qr(frame / np.sqrt((frame**2).sum(axis=1))[:, None])[0]
    return frame


def johnson():
    """The 4-subsets of 8 points, joined when they share two points at most."""
    subsets = list(combinations(range(8), 4))
    return nx.Graph((a, b) for a, b in combinations(subsets, 2) if len(set(a) & set(b)) <= 2)


def chirps(p):
    """p mutually unbiased bases in prime dimension p."""
    a, b, t = np.ogrid[:p, :p, :p]
    return np.exp(2j * np.pi * (a * t * t + b * t) / p).reshape(p * p, p)


def fourier(n, degree):
    """Trigonometric polynomials at random points."""
    phases = np.outer(np.random.default_rng(9).random(n) * 2 * np.pi, np.arange(degree + 1))
    return np.hstack([np.cos(phases), np.sin(phases[:, 1:])])


def polynomial(n, m):
    """Legendre polynomials at random points."""
    return np.polynomial.legendre.legvander(np.random.default_rng(3).uniform(-1, 1, n), m - 1)


def table(loader, **options):
    data = loader(**options).data
    return np.hstack([np.ones((len(data), 1)), data])


def diabetes():
    return table(datasets.load_diabetes, scaled=False)


def for_halves():
    for n, m in ((64, 16), (512, 32), (2048, 32), (1024, 128)):
        yield f"Gaussian {n} x {m}", equal_norm(n, m)
    yield "complete graph, 40", nx.complete_graph(40)
    yield "Johnson graph", johnson()
    yield "complex chirps 361 x 19", chirps(19)
    yield "Fourier 900 x 21", fourier(900, 10)
    yield "polynomial 600 x 12", polynomial(600, 12)
    yield "diabetes", diabetes()
    yield "breast cancer", table(datasets.load_breast_cancer)
    yield from ((path.name, path) for path in EXTRA)


def for_thinning():
    """Each with the fraction to keep."""
    for fraction in (2, 4, 8):
        yield "complete graph, 64", nx.complete_graph(64), 1 / fraction
    yield "Johnson graph", johnson(), 1 / 4
    yield "Gaussian 2000 x 40", gaussian(2000, 40), 1 / 4
    yield from ((path.name, path, 1 / 4) for path in EXTRA)
