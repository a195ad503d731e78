"""Tools for editing certificates. To restate is to write each stated number again, within SLACK of the reference."""

import json
from fractions import Fraction
from functools import reduce
from operator import getitem
from pathlib import Path

from proofs_check.checker import Settings, check_certificate, read_certificate
from proofs_check.limits import Limits
from proofs_check.loading import decode
from proofs_check.parsing import parse
from proofs_check.verdict import Verdict
from tests.checker import reference
from tests.checker.reference import Round, integers, mp, number

FOLDER = Path(__file__).parent / "certificates"
SAMPLES = sorted(path.stem for path in FOLDER.glob("*.json"))
NORMS = ("discrepancy", "walk_discrepancy", "error")
SLACK = Fraction(1, 10**18)
HAIR = Fraction(1, 10**40)


def sample(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def check(document, **options):
    """The verdict on a document or on bytes. The default precision is the one that SLACK takes."""
    settings = Settings(**{"precision": 512, "allow_partial": True, **options})
    data = document if isinstance(document, bytes) else json.dumps(document).encode()
    certificate = read_certificate(data, settings.limits)
    return certificate if isinstance(certificate, Verdict) else check_certificate(certificate, settings)


def parsed(document):
    return parse(decode(json.dumps(document).encode(), Limits()), Limits())


def _keys(path):
    return [int(key) if key.lstrip("-").isdigit() else key for key in path.split(".")]


def get(document, path):
    return reduce(getitem, _keys(path), document)


def put(document, path, value):
    """Set the field at a dotted path, and return the document."""
    *parents, last = _keys(path)
    reduce(getitem, parents, document)[last] = str(value) if isinstance(value, Fraction) else value
    return document


def shift(document, path, amount):
    return put(document, path, Fraction(get(document, path)) + amount)


def put_integer(document, path, index, value):
    values = integers(get(document, path))
    values[index] = value
    return put(document, path, joined(values))


def joined(values):
    return " ".join(map(str, values))


def paths(value, prefix=""):
    """The dotted path of every value within a document."""
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        yield f"{prefix}{key}"
        yield from paths(child, f"{prefix}{key}.")


def written(value, slack=0):
    return f"{int(mp.nint((value + number(slack)) * 10**30))}e-30"


def around(value):
    return [written(value, -SLACK), written(value, SLACK)]


def ledger(state, end):
    return sum(Fraction(ends[end]) for ends in state["ledger"].values())


def excerpt(name, first, last):
    """States `first` to `last` of a sample's only walk, as a partial certificate."""
    document = sample(name)
    [walk] = document["walks"]
    start = [walk["start"], *(step["state"] for step in document["steps"])][first]
    walk.update(start=start, length=last - first, vertex=None, signs=None)
    document.update(signs=None, parts=None, steps=document["steps"][first:last])
    document["claims"].update(dict.fromkeys([*NORMS, "parts"]), task="partial", equal_sizes=False)
    return restate_bounds(document)


def restate(document, levels=True):
    """With `levels`, also choose the best lambda for each state and segment."""
    for walk, steps, multiplicities in reference.walks(document):
        potential, states = Round(document, walk, multiplicities), [walk["start"], *(step["state"] for step in steps)]
        for state in states:
            _restate_state(potential, state, levels)
        for before, step in zip(states, steps, strict=False):
            _restate_step(potential, before, step, levels)
    return restate_claims(document)


def stated_norms(document):
    return [name for name in (*NORMS, "rest_error") if document["claims"].get(name)]


def answer_only(document):
    """The same answer and claims, with no walk."""
    document["claims"].update(proof="answer", discrepancy=None, walk_discrepancy=None, ledger_start="0", ceiling="0")
    return document | {"version": 2, "signs": None, "polished": "", "walks": [], "steps": []}


def restate_claims(document):
    atoms, claims = reference.whitened_atoms(document), document["claims"]
    eta = written(mp.mnorm(reference.combine([1] * len(atoms), atoms) - mp.eye(atoms[0].rows), "f"), SLACK)
    document["whitening"]["error"] = eta
    parts = document["parts"] or [0] * len(atoms)
    largest = max((mass for mass, part in zip(reference.masses(document), parts, strict=True) if part >= 0), default=0)
    claims["epsilon"] = [str(largest / (1 + sign * Fraction(eta))) for sign in (1, -1)]
    for name in stated_norms(document):
        value, direction = reference.relative_norm(atoms, reference.claimed_sums(document, name))
        claims[name] = {"bounds": ["0", written(value, SLACK)], "witness": None}
        if value > 1e-9:
            pieces = (mp.re, mp.im) if document["problem"]["imag"] else (mp.re,)
            witness = joined(int(piece(entry) * 2**60) for piece in pieces for entry in direction)
            claims[name] = {"bounds": around(value), "witness": witness}
    return restate_bounds(document)


def restate_bounds(document):
    """Make `ledger_start` and `ceiling` the least that the stated ledgers allow."""
    starts, room = [walk["start"] for walk in document["walks"]], 1 - Fraction(document["whitening"]["error"])
    tops = [start["ledger"]["potential"][1] for start in starts] + [s["segment"]["ceiling"] for s in document["steps"]]
    put(document, "claims.ledger_start", max((ledger(start, 1) for start in starts), default=0) / room)
    return put(document, "claims.ceiling", max(map(Fraction, tops), default=0) / room)


def _restate_state(potential, state, levels):
    x, transports = potential.position(state), potential.transports(state)
    if levels:
        state["level"] = written(potential.best_level(x, transports))
    at = (x, number(state["level"]), transports)
    state["ledger"] = {
        "potential": [written(potential.lower(*at), -SLACK), written(potential.upper(*at), SLACK)],
        "allowance": around(potential.allowance(x)),
        "deficit": around(potential.deficit(x)),
    }


def _restate_step(potential, before, step, levels):
    x, y, transports = potential.position(before), potential.position(step["state"]), potential.transports(before)
    segment, model = step["segment"], step["curvature"]
    if levels:
        segment["level"] = written(potential.best_level(y, transports))
    ends = [potential.upper(z, number(at["level"]), transports) for z, at in ((x, before), (y, segment))]
    segment["remainder"] = written(potential.remainder(x, y, transports), SLACK)
    segment["ceiling"] = written(max(ends) + number(segment["remainder"]), SLACK)
    outward = all(a * (b - a) >= 0 for a, b in zip(x, y, strict=True))
    step["move"] = "curvature" if model else "outward" if outward else "descent"
    if model:
        line = potential.line(before, step["state"], model)
        model["coefficients"] = list(map(around, potential.coefficients(line)))
        model["fourth"] = written(potential.fourth(line, number(model["reach"]))[0], SLACK)
    if step["secant"]:
        step["secant"] = around((sum(map(potential.c, x)) - sum(map(potential.c, y))) / potential.a)
