"""Write the certificates that the checker's tests start from: `python -m tests.checker.make_samples`.

They are cut to a few steps, restated, and stored so that the tests do not change with the search. Some forgeries name
a sample's labels and steps, and may need to follow if it is deleted and made again.
"""

import json
from fractions import Fraction

import numpy as np

import certkit
from certkit.paper.literal import literal_certificate
from certkit.readers import ReadOptions, adapt
from tests.checker.forge import FOLDER, restate
from tests.checker.reference import integers, walks
from tests.checker.spelling import as_text

PLANE = np.array([(1, 1), (1, -1), (2, 0), (0, 2), (1, 2)])
COMPLEX = np.array([(2, 1j, 2 + 1j), (0, 2, 2), (1, 1j, 1 + 1j), (1 + 1j, -1, 1j)])
"""Rank 2 over the complex numbers, as the last column is the sum of the others."""
FLAT = np.array([(1, 1, 2), (1, -1, 0), (2, 0, 2), (1, 2, 3), (0, 0, 1)])
"""Rank 2 once the last row has weight 0."""
HEAVY = np.array([(1, 1), (1, -1), (2, 0), (40, 1), (0, 2), (1, 2), (2, -1)])
WIDER = np.array([(2, 1j), (0, 2), (1, 1j), (1 + 1j, -1), (1, 1), (1j, 1), (2, 1)])
QUICK = {"polish": False, "check": "none"}


def samples():
    yield "real", certkit.sign(FLAT, weights=["1", "3/2", "1", "2", "0"], equal_sizes=True, **QUICK).certificate
    yield "complex", certkit.sign(COMPLEX, **QUICK).certificate
    yield "three", certkit.partition(PLANE, 3, profile="paper", **QUICK).certificate
    yield "shared", certkit.sign(np.vstack([[(9, 1)], PLANE[1:]]), share_above=0.75, **QUICK).certificate
    yield "thin", certkit.thin(np.array([[1], [2], [2], [3], [3], [2], [3]]), keep=2, **QUICK).certificate
    yield "zero", certkit.sign(np.zeros((3, 2)), **QUICK).certificate
    yield "heavy", certkit.sign(HEAVY[:5], **QUICK).certificate
    together, fixed = [0, 0, 2, 2, 4, 5, 5], [None] * 6 + [1]
    yield "clustered", certkit.sign(HEAVY, together=together, fixed=fixed, **QUICK).certificate
    shares, together = [Fraction(1, 2), Fraction(1, 5), Fraction(3, 10)], [0, 0, 2, 3, 4, 5, 3]
    yield "unequal", certkit.partition(WIDER, 3, shares=shares, together=together, **QUICK).certificate
    starts = {"secant": ["-1/2", "1/3", "1", "3/4"], "origin": ["-1/256000"] * 4}
    for name, start in starts.items():
        dataset = adapt(PLANE[:4], ReadOptions(), None)
        yield name, literal_certificate(dataset, max_steps=1, start=list(map(Fraction, start)))


def shortened(document):
    """Each walk keeps its first step, its last, and the first that leaves the fewest labels live, short of none."""
    kept = []
    for walk, steps, _ in list(walks(document)):
        live = [sum(abs(x) < int(walk["denominator"]) for x in integers(step["state"]["x"])) for step in steps]
        middle = live.index(min(filter(None, live)))
        chosen = [steps[index] for index in sorted({0, middle, len(steps) - 1})]
        walk["length"] = len(chosen)
        kept += chosen
    return restate(document | {"steps": kept})


if __name__ == "__main__":
    for name, document in samples():
        if not (path := FOLDER / f"{name}.json").exists():
            stored = shortened(as_text(document)) if document["steps"] else document
            path.write_text(json.dumps(stored) + "\n")
