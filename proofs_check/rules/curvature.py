"""The Taylor model of a curvature step, and the symmetric drift inequality."""

from dataclasses import dataclass
from fractions import Fraction

from proofs_check.arithmetic import Ball, Integers, Matrix
from proofs_check.certificate import Curvature, State
from proofs_check.comparisons import require_at_least, require_at_most, require_within, shown
from proofs_check.failures import Rejected, Undecided, require
from proofs_check.potential import SIDES, Point, Potential
from proofs_check.rules.dual import Dual

RULE = "curvature"


@dataclass(frozen=True)
class Expansion:
    """a_0 to a_3, and for each side theta^2 Tr Q^-1 with the norms n_1 to n_3."""

    coefficients: list[Ball]
    majorants: list[tuple[Ball, list[Ball]]]


def verify(potential: Potential, point: Point, before: State, dual: Dual, after: State, model: Curvature) -> None:
    """Returning proves that the mean of F(x + h g) and F(x - h g) is at most F(x) + beta h^2 |g|^2."""
    arithmetic, h, denominator = potential.arithmetic, model.reach, potential.walk.denominator
    direction = arithmetic.integers(after.x)[point.live] - point.x
    require(0 < h <= 1, RULE, f"0 < h <= 1 fails: h is {shown(h)}")
    behind = abs(point.x * h.denominator - direction * h.numerator)
    require(not behind.above(denominator * h.denominator), RULE, "x - h g leaves the cube")
    expansion = expand(potential, point, before, dual, direction, model)
    fourth = fourth_derivative_bound(potential, expansion, h)
    for order, (value, stated) in enumerate(zip(expansion.coefficients, model.coefficients, strict=True)):
        require_within(arithmetic, value, stated, RULE, f"a_{order}")
    require_at_most(arithmetic, fourth, model.fourth, RULE, "bound on phi'''' <= fourth")
    mean = model.coefficients[0].upper + model.coefficients[2].upper * h**2 + model.fourth * h**4 / 24
    length = h**2 * (direction * direction).sum() / denominator**2
    require_at_least(arithmetic, potential.beta, mean - before.potential.lower, RULE, "drift <= beta h^2 |g|^2", length)


def expand(
    potential: Potential, point: Point, before: State, dual: Dual, direction: Integers, model: Curvature
) -> Expansion:
    space, arithmetic, theta = potential.space, potential.arithmetic, potential.theta
    identity, zero = space.identity, space.identity * 0
    responses = [space.hermitian(stored) for stored in model.transports]
    sources = _source_polynomial(potential, point, dual, direction, model.reach, responses[0] + responses[1])
    centres = [point.centre, point.atoms.combine(potential.scaled(direction)), zero, zero]
    levels = [arithmetic.ball(level) for level in (before.level, model.level, 0, 0)]
    down, up = arithmetic.ball(1 / before.level), levels[0]  # A congruence that brings B and Z to one size.
    coefficients, majorants = [dual.value, *levels[1:]], []
    for sign, transport, response in zip(SIDES.values(), dual.transports.matrices, responses, strict=True):
        corners, trailing = [identity, zero, zero, zero], [transport, response, zero, zero]
        leading = [identity * levels[j] - centres[j] * sign - sources[j] for j in range(4)]
        terms = [arithmetic.blocks(leading[j] * down, corners[j], trailing[j] * up) for j in range(4)]
        inverse = arithmetic.inverse(terms[0])
        ratios = [inverse * term for term in terms[1:]]
        # These are the Taylor coefficients of theta^2 N(t)^-1's leading columns.
        series = [inverse * arithmetic.blocks(identity * (theta * theta * down), zero, zero)]
        for order in (1, 2, 3):
            products = [ratio * earlier for ratio, earlier in zip(ratios, reversed(series), strict=False)]
            series.append(sum(products[1:], products[0]) * -1)
            coefficients[order] += space.trace(series[order])
        squares = [ratio * ratio for ratio in ratios]
        norms = [space.root(space.root(space.inner(square.transpose(), square))) for square in squares]
        majorants.append((space.trace(series[0]), norms))
    return Expansion(coefficients, majorants)


def fourth_derivative_bound(potential: Potential, expansion: Expansion, reach: Fraction) -> Ball:
    """Returning also proves that Z(t) and Q(t) are positive for |t| <= reach."""
    arithmetic = potential.arithmetic
    h, bound = arithmetic.ball(reach), arithmetic.ball(0)
    for scale, (n1, n2, n3) in expansion.majorants:
        room = arithmetic.ball(1) - (n1 + (n2 + n3 * h) * h) * h
        lower, upper = arithmetic.ends(room)
        if not lower > 0:
            raise (Rejected if upper <= 0 else Undecided)(RULE, f"n(h) < 1 fails: n(h) is near {shown(1 - upper)}")
        first, second, third = (n1 + (n2 * 2 + n3 * h * 3) * h) / room, (n2 * 2 + n3 * h * 6) / room, n3 * 6 / room
        square = first * first
        bound += scale * (first * third * 8 + second * second * 6 + square * second * 36 + square * square * 24) / room
    return bound


def _source_polynomial(
    potential: Potential, point: Point, dual: Dual, direction: Integers, reach: Fraction, response: Matrix
) -> list[Matrix]:
    """The coefficients in t of the sum of (c + t c' g - t^2 kappa g^2) (q + t r) A, where r probes E_+ + E_-."""
    c, q, r, g = point.source_weights, dual.transports.probes, point.atoms.probe(response), potential.scaled(direction)
    radii = potential.scaled(abs(point.x)) + abs(g) * potential.arithmetic.ball(reach)
    linear, quadratic = potential.slopes(point.x) * g, potential.least_bends(radii) * g * g * -1
    return [dual.source, *map(point.atoms.combine, (linear * q + c * r, quadratic * q + linear * r, quadratic * r))]
