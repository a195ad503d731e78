"""The errors of the finite differences.

Taylor's theorem writes f(x + t b) as a cubic in t b plus at most M t^4/24, where M bounds the fourth derivative along
b. So a stencil that is exact on cubics errs by at most M t^4/24 times the weight that it puts off the centre, plus nu
times its whole weight when each value is off by nu.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import sympy as sp

from proofs_check.lemmas.exact import Expr, vanishes
from proofs_check.lemmas.result import LemmaResult, conclude


@dataclass(frozen=True)
class Stencil:
    """The claim that sum weights[b] f(x + t b) / t^2 is a second derivative, to truncation M t^2 + noise nu / t^2.

    `orders` says how often each of two coordinates is differentiated, and `scale` multiplies that derivative.
    """

    name: str
    source: str
    weights: Mapping[tuple[int, int], Expr]
    orders: tuple[int, int]
    truncation: Expr
    noise: Expr
    scale: Expr = 1


_HALF, _QUARTER = sp.Rational(1, 2), sp.Rational(1, 4)
DIAGONAL = Stencil(
    "diagonal stencil", "lem:direction", {(1, 0): 1, (0, 0): -2, (-1, 0): 1}, (2, 0), sp.Rational(1, 12), 4
)
MIXED = Stencil(
    "mixed stencil",
    "lem:direction",
    {(1, 1): _QUARTER, (1, -1): -_QUARTER, (-1, 1): -_QUARTER, (-1, -1): _QUARTER},
    (1, 1),
    sp.Rational(1, 12),
    1,
)
SYMMETRIC = Stencil(
    "symmetric mean", "lem:symmetric", {(1, 0): _HALF, (0, 0): -1, (-1, 0): _HALF}, (2, 0), sp.Rational(1, 24), 2, _HALF
)


def stencil_error(stencil: Stencil) -> LemmaResult:
    x, y, t = sp.symbols("x y t")
    cubic = sp.Add(*(sp.Symbol(f"f{i}{j}") * x**i * y**j for i in range(4) for j in range(4 - i)))
    estimate = sum(w * cubic.subs({x: t * b[0], y: t * b[1]}) for b, w in stencil.weights.items()) / t**2
    target = stencil.scale * sp.diff(cubic, x, stencil.orders[0], y, stencil.orders[1]).subs({x: 0, y: 0})
    truncation = sp.Add(*(abs(w) for b, w in stencil.weights.items() if any(b))) / sp.factorial(4)
    noise = sp.Add(*map(abs, stencil.weights.values()))
    steps = {
        "it is exact on cubics": vanishes(estimate - target),
        "its directions have entries of at most 2": all(abs(entry) <= 2 for b in stencil.weights for entry in b),
        f"{truncation} <= {stencil.truncation}": bool(truncation <= stencil.truncation),
        f"{noise} <= {stencil.noise}": bool(noise <= stencil.noise),
    }
    return conclude(
        stencil.name,
        f"its error is at most {stencil.truncation} M t^2 + {stencil.noise} nu/t^2 ({stencil.source})",
        steps,
        f"It is exact on a generic cubic; Taylor's remainders add up to {truncation} and the weights to {noise}.",
    )


def hessian_accuracy(spacing: int = 128, accuracy: int = 128, error: Expr = sp.S.One / 16) -> LemmaResult:
    """Take M t^2 <= beta / (spacing n) and nu_H = beta t^2 / (accuracy n)."""
    worst = max(sp.S(s.truncation) / spacing + sp.S(s.noise) / accuracy for s in (DIAGONAL, MIXED)) / 2
    steps = {f"{worst} <= {error}": bool(worst <= error), f"2 * {error} < 1/2": bool(2 * error < _HALF)}
    return conclude(
        "Hessian accuracy",
        f"the stencils give half the Hessian to {error} beta, so the chosen curvature is below beta/2 (lem:direction)",
        steps,
        f"A matrix of order at most n has norm at most n times its largest entry, which gives {worst} beta.",
    )


PROOFS = (*(partial(stencil_error, stencil) for stencil in (DIAGONAL, MIXED, SYMMETRIC)), hessian_accuracy)
