"""One field is changed at random: the certificate is refused, or what the verdict says is still true."""

import json
import random
import re
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

from proofs_check.limits import Limits
from tests.checker import reference
from tests.checker.forge import SAMPLES, check, get, joined, paths, put, sample, stated_norms
from tests.checker.forgeries import HONEST
from tests.checker.reference import integers, number
from tests.checker.spelling import respelled

ROUNDING = 1e-40
NEWER = ["whole-thin", "whole-split", "highest_floor-shared-26", "highest_floor-complex-clusters-26"]
NEWER += ["stratum_off_by_exactly_one", "fixed_vectors_stay", "rest_of_an_answer-unequal-0.36"]
WORDS = ["split", "thin", "partial", "paper", "tight", "outward", "descent", "walk", "answer", "blocks"]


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
    return generator.choice([None, "0", ["0", "1"], *WORDS])


def assert_true(document, verdict):
    """Every figure of the verdict, from the original vectors and the answer alone."""
    atoms, claims = reference.original_atoms(document), document["claims"]
    basis, parts = reference.range_basis(atoms), document["parts"] or [0] * len(atoms)
    leverages = [0 if basis is None else reference.trace(basis.H * atom * basis) for atom in atoms]
    values = {
        name: reference.relative_norm(atoms, reference.claimed_sums(document, name))[0]
        for name in stated_norms(document)
    }
    assert verdict.n == len(atoms)
    if verdict.blocks is None:
        assert verdict.m == (0 if basis is None else basis.cols)
        values["epsilon"] = max((value for value, part in zip(leverages, parts, strict=True) if part >= 0), default=0)
    for name, value in values.items():
        lower, upper = map(number, claims[name] if name == "epsilon" else claims[name]["bounds"])
        assert getattr(verdict, f"{name}_lower") <= lower <= value + ROUNDING
        assert value - ROUNDING <= upper <= getattr(verdict, name)
    counted = reference.light(document)
    assert all(value > verdict.rest_above for value, light in zip(leverages, counted, strict=True) if not light)
    if verdict.task == "split":
        assert verdict.floor <= values["error"] + ROUNDING and verdict.shared == parts.count(-1)
        assert_constraints_met(document, verdict)
    if document.get("floor"):
        assert verdict.floor <= least_error(document, atoms) + ROUNDING
    if verdict.task == "thin":
        assert verdict.kept == sum(weight > 0 for weight in document["weights"])
    for walk, steps, multiplicities in reference.walks(document):
        for state in [walk["start"], *(step["state"] for step in steps)] if walk["start"] else ():
            pairs = zip(integers(state["x"]), multiplicities, strict=True)
            centred = [(Fraction(x, int(walk["denominator"])) - Fraction(walk["bias"])) * times for x, times in pairs]
            spread = zip(reference.spread(document, walk, centred), counted, strict=True)
            norm, _ = reference.relative_norm(atoms, [[value * light for value, light in spread]])
            assert norm <= min(verdict.ledger_start, verdict.ceiling)


def assert_constraints_met(document, verdict):
    parts, shares = document["parts"], reference.shares(document)
    sizes = [parts.count(part) for part in range(verdict.parts)]
    assert verdict.shares == tuple(map(float, shares))
    assert not verdict.equal_sizes or max(sizes) - min(sizes) <= 1
    if "sizes" in verdict.constraints:
        assert all(abs(size - share * sum(sizes)) < 1 for size, share in zip(sizes, shares, strict=True))
    if "together" in verdict.constraints:
        assert [parts[leader] for leader in reference.leaders(document)] == parts
    if "fixed" in verdict.constraints:
        assert all(
            fixed in (-1, part) for fixed, part in zip(reference.constraint(document, "fixed"), parts, strict=True)
        )
    for stratum in (strata := reference.constraint(document, "strata")) if "strata" in verdict.constraints else ():
        own = [part for one, part in zip(strata, parts, strict=True) if one == stratum and part >= 0]
        assert all(abs(own.count(part) - share * len(own)) <= 1 for part, share in enumerate(shares))


def least_error(document, atoms):
    """Over all signings of the clusters."""
    labels = reference.signed_leaders(document)
    signings = (dict(zip(labels, (1, *signs), strict=True)) for signs in product((1, -1), repeat=len(labels) - 1))
    return min(
        reference.relative_norm(atoms, [[signs.get(leader, 0) for leader in reference.leaders(document)]])[0]
        for signs in signings
    )


@pytest.mark.parametrize("name", [name for name in HONEST if "floor" in name and not name.endswith("70")] + NEWER[:2])
def test_honest_verdict_is_true(name):
    assert_true(HONEST[name](), check(HONEST[name]()))


@pytest.mark.parametrize("trials", [30, pytest.param(2000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", SAMPLES + NEWER)
def test_changed_certificate_is_refused_or_still_true(name, trials):
    generator, verdicts = random.Random(f"{name} {trials}"), Counter()
    text = json.dumps(HONEST[name]() if name in HONEST else sample(name))
    everywhere = list(paths(json.loads(text)))
    answer = [path for path in everywhere if not re.search(r"steps|\.start", path)]
    while verdicts.total() < trials:
        document, path = json.loads(text), generator.choice(generator.choice([everywhere, answer]))
        if put(document, path, changed(get(document, path), generator)) == json.loads(text):
            continue
        verdict = check(document, limits=Limits(precision=1024))
        verdicts[verdict.verdict] += 1
        if verdict:
            assert_true(document, verdict)
        if verdict.rule != "format" and verdicts.total() % 3 == 0:
            assert check(respelled(document), backend="float", limits=Limits(precision=1024)).verdict == verdict.verdict
    assert verdicts["verified"] and verdicts["rejected"]
