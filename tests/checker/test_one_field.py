"""One field is changed at random: the certificate is refused, or what the verdict says is still true."""

import random
import re
from collections import Counter
from fractions import Fraction

import pytest

from proofs_check.limits import Limits
from tests.checker import reference
from tests.checker.forge import NORMS, SAMPLES, check, get, joined, paths, put, sample
from tests.checker.reference import integers, number

ROUNDING = 1e-40


def changed(value, generator):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float):
        return generator.choice([value + 1, value - 1, -value, 0, 2 * value])
    if isinstance(value, list) and value:
        return generator.choice([value[1:], value[::-1], [*value, value[-1]], [], generator.sample(value, len(value))])
    if isinstance(value, str) and re.fullmatch(r"-?\d+( -?\d+)+", value):
        values = integers(value)
        index = generator.randrange(len(values))
        values[index] = changed(values[index], generator)
        return joined(values)
    if isinstance(value, str) and re.fullmatch(r"-?\d[-+\deE./]*", value):
        old, step = Fraction(value), generator.choice([1, -1]) * Fraction(10) ** generator.randint(-20, 1)
        return generator.choice([old * (1 + step), old * (1 + step), old + step, -old, Fraction(0)])
    return generator.choice([None, "0", "split", "thin", "partial", "paper", "tight", "outward", "descent", ["0", "1"]])


def assert_true(document, verdict):
    """Every figure of the verdict, from the original vectors and the answer alone."""
    atoms = reference.original_atoms(document)
    basis, parts = reference.range_basis(atoms), document["parts"] or [0] * len(atoms)
    assert (verdict.n, verdict.m) == (len(atoms), 0 if basis is None else basis.cols)
    unshared = [atom for atom, part in zip(atoms, parts, strict=True) if part >= 0 and basis is not None]
    values = {"epsilon": max((reference.trace(basis.H * atom * basis) for atom in unshared), default=0)}
    for name in NORMS if verdict.task != "partial" else ():
        values[name], _ = reference.relative_norm(atoms, reference.claimed_sums(document, name))
    for name, value in values.items():
        lower, upper = map(
            number, document["claims"][name] if name == "epsilon" else document["claims"][name]["bounds"]
        )
        assert getattr(verdict, f"{name}_lower") <= lower <= value + ROUNDING
        assert value - ROUNDING <= upper <= getattr(verdict, name)
    if verdict.task == "split":
        sizes = [parts.count(part) for part in range(verdict.parts)]
        assert verdict.floor <= values["error"] + ROUNDING and verdict.shared == parts.count(-1)
        assert not verdict.equal_sizes or max(sizes) - min(sizes) <= 1
    if verdict.task == "thin":
        assert verdict.kept == sum(weight > 0 for weight in document["weights"])
    for walk, steps, multiplicities in reference.walks(document):
        for state in [walk["start"], *(step["state"] for step in steps)] if walk["start"] else ():
            pairs = zip(integers(state["x"]), multiplicities, strict=True)
            centred = [(Fraction(x, int(walk["denominator"])) - Fraction(walk["bias"])) * times for x, times in pairs]
            norm, _ = reference.relative_norm(atoms, [reference.spread(document, walk, centred)])
            assert norm <= min(verdict.ledger_start, verdict.ceiling)


@pytest.mark.parametrize("trials", [30, pytest.param(2000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", SAMPLES)
def test_changed_certificate_is_refused_or_still_true(name, trials):
    generator, verdicts = random.Random(f"{name} {trials}"), Counter()
    everywhere = list(paths(sample(name)))
    answer = [path for path in everywhere if not path.startswith(("steps", "walks.0.start", "walks.1.start"))]
    while verdicts.total() < trials:
        document, path = sample(name), generator.choice(generator.choice([everywhere, answer]))
        if put(document, path, changed(get(document, path), generator)) == sample(name):
            continue
        verdict = check(document, limits=Limits(precision=1024))
        verdicts[verdict.verdict] += 1
        if verdict:
            assert_true(document, verdict)
    assert verdicts["verified"] and verdicts["rejected"]
