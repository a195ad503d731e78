"""The checker's bounds against the reference, away from any optimum, and the reference's against what they bound."""

import random
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import cache
from unittest.mock import patch

import pytest

from proofs_check.certificate import Enclosure
from proofs_check.failures import Rejected, Undecided
from proofs_check.limits import Limits
from proofs_check.parsing import parse
from proofs_check.rules import curvature, dual, primal
from proofs_check.verifier import FLOATS
from proofs_check.walking import WalkVerifier
from tests.checker.exact import PRECISE
from tests.checker.forge import check, joined, sample, written
from tests.checker.reference import Round, integers, mp, number, spectrum, walks

CASES = [(name, seed) for name in ("real", "complex", "three") for seed in (0, 1)]


def first_step(document):
    walk, steps, multiplicities = next(walks(document))
    return Round(document, walk, multiplicities), walk["start"], steps[0]


@cache
def scrambled(name, seed):
    """A first step with a frozen label, and with random positions, transports, response and level."""
    document, generator = sample(name), random.Random(seed)
    potential, start, step = first_step(document)
    face, model = int(document["walks"][0]["denominator"]), step["curvature"]
    for state in (start, step["state"]):
        state["x"] = joined([face, *(generator.randint(-face // 3, face // 3) for _ in potential.atoms[1:])])
    for stored, change in zip(start["transports"], model["transports"], strict=True):
        size, change["exponent"] = integers(stored["real"])[0] // 9, stored["exponent"]
        for key in ("real", "imag") if stored["imag"] else ("real",):
            stored[key] = joined(entry + generator.randint(-size, size) for entry in integers(stored[key]))
            change[key] = joined(generator.randint(-size, size) for _ in integers(stored[key]))
    x, transports = potential.position(start), potential.transports(start)
    start["level"], start["ledger"]["potential"] = written(potential.best_level(x, transports) * 1.01), ["0", "1e9"]
    model.update(level="1/7", reach="1/100")
    at, line = (x, number(start["level"]), transports), potential.line(start, step["state"], model)
    values = [potential.upper(*at), potential.lower(*at), *potential.coefficients(line)]
    return document, [*values, potential.fourth(line, number(model["reach"]))[0]]


@contextmanager
def at_start(document, backend="arb", precision=512):
    certificate = parse(document, Limits())
    start, step = certificate.walks[0].start, certificate.walks[0].steps[0]
    verifier = WalkVerifier(certificate, backend, precision, Limits(), [[]])
    space = verifier.space(precision)
    with space.arithmetic.working():
        yield verifier.potential(0, space, precision), start, step


def enclosures(document, backend, precision, careful=False):
    """The checker's U, primal bound, a_0 to a_3 and bound on the fourth derivative."""
    with at_start(document, backend, precision) as (potential, start, step):
        point = potential.point(start.x, careful)
        witness = dual.verify(potential, point, start)
        direction = potential.arithmetic.integers(step.state.x)[point.live] - point.x
        expansion = curvature.expand(potential, point, start, witness, direction, step.curvature)
        fourth = curvature.fourth_derivative_bound(potential, expansion, step.curvature.reach)
        values = [witness.value, primal.primal_value(potential, point, witness), *expansion.coefficients, fourth]
        return [tuple(map(number, potential.arithmetic.ends(value))) for value in values]


@pytest.mark.parametrize("backend", PRECISE)
@pytest.mark.parametrize(("name", "seed"), CASES)
@pytest.mark.parametrize("careful", [False, True])
def test_values_agree_with_the_reference(backend, name, seed, careful):
    document, values = scrambled(name, seed)
    for ends, value in zip(enclosures(document, backend, 700, careful), values, strict=True):
        assert all(abs(end - value) <= 1e-35 * abs(value) for end in ends)


@pytest.mark.parametrize(("name", "seed"), CASES)
@pytest.mark.parametrize("careful", [False, True])
def test_floats_enclose_the_reference_narrowly(name, seed, careful):
    document, values = scrambled(name, seed)
    found = enclosures(document, "float", FLOATS, careful)
    for index, ((lower, upper), value) in enumerate(zip(found, values, strict=True)):
        assert index == 1 or lower <= value <= upper
        assert max(abs(lower - value), abs(upper - value)) <= 1e-5 * abs(value)


@pytest.mark.parametrize("backend", PRECISE)
@pytest.mark.parametrize(("name", "seed"), CASES)
def test_low_precision_still_encloses_the_reference(backend, name, seed):
    """The primal bound is left out, as its density moves with the precision."""
    (document, values), decided = scrambled(name, seed), 0
    for precision in [*random.Random(seed).sample(range(8, 40), 1 if backend == "mpmath" else 12), 48]:
        try:
            found = enclosures(document, backend, precision)
        except Undecided:
            continue
        decided += 1
        inside = [lower <= value <= upper for (lower, upper), value in zip(found, values, strict=True)]
        assert inside[0] and all(inside[2:])
    assert decided


@pytest.mark.parametrize(("name", "seed"), CASES)
def test_reference_bounds_hold_the_reference_quantities(name, seed):
    document, (upper, lower, *_, fourth) = scrambled(name, seed)
    potential, start, step = first_step(document)
    line, h = potential.line(start, step["state"], step["curvature"]), number(step["curvature"]["reach"])
    assert lower < potential.lower(*line(0)[:3], exact_fidelity=True) < upper
    for t in (-h, h / 3, h):
        assert abs(mp.diff(lambda s: potential.upper(*line(s)), t, 4)) < fourth
        assert potential.upper(*line(t)[:3]) <= potential.upper(*line(t)) + 1e-50


@pytest.mark.parametrize("name", ["real", "complex", "three", "thin"])
def test_potential_stays_under_the_ceiling_along_each_segment(name):
    document = sample(name)
    assert check(document)
    for walk, steps, multiplicities in walks(document):
        potential = Round(document, walk, multiplicities)
        for before, step in zip([walk["start"], *(step["state"] for step in steps)], steps, strict=False):
            x, y, transports = (
                potential.position(before),
                potential.position(step["state"]),
                potential.transports(before),
            )
            for t in (0.25, 0.5, 0.75):
                between = [a + t * (b - a) for a, b in zip(x, y, strict=True)]
                at = (between, potential.best_level(between, transports), transports)
                assert min(spectrum(slack)[0] for slack in potential.slacks(*at)) > 0
                assert potential.upper(*at) <= number(step["segment"]["ceiling"])


@pytest.mark.parametrize(("excess", "failure"), [("1e-6", Undecided), ("0.99", Undecided), ("1.01", Rejected)])
def test_doubt_about_the_density_holds_back_a_rejection_but_proves_nothing(excess, failure):
    """With blurs of 1/4 and 3/4, the doubt is U itself."""
    with at_start(sample("real")) as (potential, start, _):
        point = potential.point(start.x)
        witness, quarter = dual.verify(potential, point, start), potential.arithmetic.ball(Fraction(1, 4))
        slacks = [replace(slack, blur=quarter * count) for slack, count in zip(witness.slacks, (1, 3), strict=True)]
        witness, stated = replace(witness, slacks=slacks), start.potential.lower * (1 + Fraction(excess))
        below = start.potential.lower - Fraction(1, 10**6)
        primal.verify(potential, point, replace(start, potential=Enclosure(below, below)), witness)
        with pytest.raises(failure):
            primal.verify(potential, point, replace(start, potential=Enclosure(stated, stated)), witness)


@pytest.mark.parametrize(("width", "failure"), [(0, Rejected), (Fraction(1, 2), Undecided)])
def test_majorant_with_a_pole_at_the_reach_is_no_bound(width, failure):
    with at_start(sample("real")) as (potential, _, _):
        zero, one, width = map(potential.arithmetic.ball, (0, 1, width))
        norms = [one + width * (potential.arithmetic.zero_to_one * 2 - 1), zero, zero]
        with pytest.raises(failure):
            curvature.fourth_derivative_bound(potential, curvature.Expansion([], [(one, norms)]), Fraction(1))


@pytest.mark.parametrize("sign", [1, -1])
def test_source_weight_on_a_face_is_exactly_zero(sign):
    with at_start(sample("three")) as (potential, _, _):
        face = potential.arithmetic.integers([sign * potential.walk.denominator])
        assert potential.arithmetic.ends(potential.source_weights(face)) == (0, 0)


def test_defect_of_the_density_enlarges_the_cubic_term():
    """It is divided by (1 - e)^2, which is 1, 1/4 and 1/16 here."""
    with at_start(sample("real")) as (potential, start, _):
        point = potential.point(start.x)
        witness = dual.verify(potential, point, start)

        def value(defect):
            with patch.object(potential.arithmetic, "norm", return_value=Fraction(defect)):
                return potential.arithmetic.ends(primal.primal_value(potential, point, witness))[0]

        assert value("3/4") < value("1/2") < value(0)
        assert float((value(0) - value("3/4")) / (value(0) - value("1/2"))) == pytest.approx(5)
        with pytest.raises(Undecided, match="the density"):
            value(1)


def test_wide_slack_gives_a_value_that_holds_for_each_member():
    with at_start(scrambled("real", 0)[0]) as (potential, start, _):
        on, space, point = potential.arithmetic, potential.space, potential.point(start.x)
        witness, width = dual.verify(potential, point, start), on.ball(Fraction(1, 10**6))

        def found(more):
            source = witness.source + space.identity * more
            return dual.dual_value(potential, start.level, point.centre, source, witness.transports, "")

        slacks, wide = found(width * on.zero_to_one)
        lower, upper = on.ends(wide)
        assert lower <= on.ends(witness.value)[0] and on.ends(found(width)[1])[1] <= upper
        spread = sum(space.trace(slack.inverse) * slack.blur for slack in slacks) * potential.theta * potential.theta
        assert float(upper - lower) == pytest.approx(float(on.ends(spread)[1]), rel=1e-4)


def test_multiplicities_scale_the_atoms():
    verifier = WalkVerifier(parse(sample("real"), Limits()), "arb", 64, Limits(), [[[3] * 5, [7] * 5]])
    space = verifier.space(64)
    with space.arithmetic.working():
        total = verifier.potential(0, space, 64).masses.sum()
        assert float(space.arithmetic.ends(total)[0]) == pytest.approx(2 * 3 / 7)
