"""One field is changed at random: the certificate is refused, or what the verdict says is still true."""

import json
import random
import re
from collections import Counter
from fractions import Fraction

import pytest

from proofs_check.limits import Limits
from tests.checker.forge import SAMPLES, check, get, joined, paths, put, sample
from tests.checker.forgeries import HONEST
from tests.checker.reference import integers
from tests.checker.spelling import respelled
from tests.checker.truth import assert_true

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
