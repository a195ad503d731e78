"""Certificates of whole graphs, written by hand, and their true errors."""

from array import array
from contextlib import contextmanager
from fractions import Fraction
from itertools import chain, combinations
from unittest import mock

import networkx as nx
import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from certkit.certificate.packing import packed
from proofs_check.rules import graph
from tests.checker.forge import check, joined


def clique(vertices):
    return list(combinations(vertices, 2))


def document(edges, *, multipliers=None, parts=None, shares=None, weights=None, entries=None, denominators=None):
    """A thinning or a split, that claims an error from 0 to 0."""
    n, d = len(edges), len(denominators or ()) or max(chain(*edges)) + 1
    count = parts and len(shares or set(parts) - {-1})
    claims = dict.fromkeys(("share_above", "epsilon", "discrepancy", "walk_discrepancy")) | {
        "task": "split" if parts else "thin",
        "proof": "graph",
        "parts": count,
        "equal_sizes": False,
        "kept": multipliers and sum(map(bool, multipliers)),
        "error": {"bounds": ["0", "0"], "witness": None},
        "ledger_start": "0",
        "ceiling": "0",
    }
    problem = {
        "real": packed(array("d", chain(*(entries or [(1, -1)] * n))), n, 2),
        "imag": None,
        "columns": joined(chain(*edges)),
        "denominators": joined(denominators or [1] * d),
        "weights": joined(weights or [1] * n),
        "weight_denominator": "7",
    }
    constraints = dict.fromkeys(("together", "strata", "fixed")) | {"shares": list(map(str, shares or ()))}
    return {
        "format": "certkit-certificate",
        "version": 3,
        "source": {"options": {}, "coordinates": []},
        "problem": problem,
        "claims": claims,
        "weights": multipliers and packed(array("d", multipliers), n),
        "parts": parts,
        "signs": None,
        "whitening": None,
        "polished": "",
        "walks": [],
        "steps": [],
        **({"constraints": constraints} if shares else {}),
    }


def claiming(document, lower, upper, witness=None):
    error = {"bounds": [str(Fraction(lower)), str(Fraction(upper))], "witness": joined(witness) if lower else None}
    return document | {"claims": document["claims"] | {"error": error}}


def truth(edges, *, multipliers=None, parts=None, shares=None, weights=None, entries=None, denominators=None):
    """The error of a `document`, and a witness. Both Laplacians are whitened exactly, so any weights will do."""
    weights = [
        w * int(a) ** 2
        for w, (a, _) in zip(weights or [1] * len(edges), entries or [(1, -1)] * len(edges), strict=True)
    ]
    components = nx.connected_components(
        nx.Graph([edge for edge, weight in zip(edges, weights, strict=True) if weight])
    )
    free = [vertex for component in components for vertex in sorted(component)[1:]]
    rows = np.array([[(v == tail) - (v == head) for v in free] for tail, head in edges], dtype=object)
    sums = [[Fraction(multiplier) - 1 for multiplier in multipliers]] if multipliers else []
    for part, share in enumerate(shares or [Fraction(1, max(parts) + 1)] * (max(parts) + 1) if parts else ()):
        sums.append([0 if owner < 0 else (owner == part) / share - 1 for owner in parts])
    with ctx.workprec(2000):
        lower, pivots = _factored(rows.T * np.array(weights, dtype=object) @ rows)
        basis = arb_mat(lower).inv().transpose() * arb_mat(np.diag([1 / pivot.sqrt() for pivot in pivots]).tolist())
        whitened = arb_mat(rows.tolist()) * basis
        scaled = np.array(
            [[float(x * arb(w).sqrt()) for x in row] for row, w in zip(whitened.tolist(), weights, strict=True)]
        )
        spectra = (np.linalg.eigh(scaled.T * np.array(one, dtype=float) @ scaled) for one in sums)
        pairs = (
            (abs(value), vector) for values, vectors in spectra for value, vector in zip(values, vectors.T, strict=True)
        )
        error, vector = max(pairs, key=lambda pair: pair[0])
        potentials = (basis * arb_mat(vector[:, None].tolist())).entries()
        unit = 2**90 / max(map(arb.abs_upper, potentials))
        found = {v: (x * unit).mid().floor().unique_fmpz() for v, x in zip(free, potentials, strict=True)}
    return Fraction(error), [found.get(v, 0) for v in range(len(denominators or ()) or max(chain(*edges)) + 1)]


def _factored(matrix):
    """L and the diagonal of D, in L D L^T."""
    rest, columns, pivots = matrix * fmpq(1), [], []
    for j in range(len(matrix)):
        pivots.append(arb(rest[j, j]))
        columns.append(rest[j] / rest[j, j])
        rest = rest - np.outer(columns[-1], rest[j])
    return np.array(columns).T.tolist(), pivots


@contextmanager
def at_random():
    """No dense test is cheap."""
    with mock.patch.dict(graph.CHEAP_WIDTH, dict.fromkeys(graph.CHEAP_WIDTH, 0)):
        yield


def verdict_on(document, backend="float", **options):
    return check(document, **{"backend": backend, "precision": 128, **options})
