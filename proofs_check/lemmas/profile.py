"""The source profile c: its derivatives, its bounds and its outward secant.

A bound proved inside an interval holds at the ends too, since both sides are continuous there.
"""

from collections.abc import Sequence

import sympy as sp

from proofs_check.lemmas.exact import Expr, nonnegative, vanishes
from proofs_check.lemmas.result import LemmaResult, conclude

z = sp.Symbol("z", real=True)
u, zeta, a, r, _odds = sp.symbols("u zeta a r odds", positive=True)
_CUBE = {z: (_odds - 1) / (_odds + 1)}
_SQUARES = z**2 + zeta**2

PROFILE = u * (1 - z**2 + sp.sqrt(1 + zeta**2) - sp.sqrt(_SQUARES))
DERIVATIVES = (
    -u * (2 * z + z / sp.sqrt(_SQUARES)),
    -2 * u - u * zeta**2 / sp.sqrt(_SQUARES) ** 3,
    3 * u * zeta**2 * z / sp.sqrt(_SQUARES) ** 5,
    3 * u * zeta**2 * (zeta**2 - 4 * z**2) / sp.sqrt(_SQUARES) ** 7,
)
SECANT_FLOOR = sp.Rational(9, 10)


def profile_derivatives(profile: Expr = PROFILE, derivatives: Sequence[Expr] = DERIVATIVES) -> LemmaResult:
    root = sp.Dummy(positive=True)
    steps = {
        f"derivative {order} is {claimed}": vanishes(
            (sp.diff(profile, z, order) - claimed).subs(zeta, sp.sqrt(root**2 - z**2))
        )
        for order, claimed in enumerate(derivatives, 1)
    }
    return conclude(
        "profile derivatives",
        f"the first {len(derivatives)} derivatives of c have the closed forms of lem:sm:weights and sec:regularity",
        steps,
        "Each difference is zero as a rational function of z and sqrt(z^2 + zeta^2).",
    )


def profile_bounds(
    profile: Expr = PROFILE, lower: Expr = u * (1 - z**2), upper: Expr = 2 * u, concavity: Expr = -2 * u
) -> LemmaResult:
    steps = {
        "c(1) = c(-1) = 0": vanishes(profile.subs(z, 1)) and vanishes(profile.subs(z, -1)),
        "c is even": vanishes(profile - profile.subs(z, -z)),
        f"c >= {lower}": nonnegative(profile - lower, _CUBE),
        f"c <= {upper}": nonnegative(upper - profile.subs(z, r)),
        f"c'' <= {concavity}": nonnegative((concavity - sp.diff(profile, z, 2)).subs(z, r)),
    }
    return conclude(
        "profile bounds",
        f"on [-1, 1], {lower} <= c(z) <= {upper}, c'' <= {concavity} and c(+-1) = 0 (lem:sm:weights)",
        steps,
        "For all u, zeta > 0: squaring away the roots leaves polynomials with positive coefficients.",
    )


def secant_bound(profile: Expr = PROFILE, floor: Expr = SECANT_FLOOR, width: Expr = a / 10) -> LemmaResult:
    def secant(function: Expr) -> Expr:
        return (function.subs(z, r) - function.subs(z, r + a)) / a

    terms = sp.Add.make_args(sp.expand(profile))
    steps = {
        f"secant >= u (2r + a + {floor})": nonnegative(secant(profile.subs(zeta, width)) - u * (2 * r + a + floor)),
        "c'(r) <= 0": nonnegative(-sp.diff(profile, z).subs(z, r)),
        "secant >= -c'(r)": all(nonnegative(secant(term) + sp.diff(term, z).subs(z, r)) for term in terms),
    }
    return conclude(
        "secant bound",
        f"with zeta = {width}, (c(r) - c(r + a))/a >= max(|c'(r)|, u (2r + a + {floor})) for r >= 0 (lem:sm:outward)",
        steps,
        "For all a, u > 0, by squaring away the roots; the slope is compared term by term.",
    )


def strip_bound(half_width: Expr = zeta / 2, floor: Expr = zeta**4 / 2) -> LemmaResult:
    w = r + sp.I * half_width * z
    excess = sp.expand((w**2 + zeta**2) * sp.conjugate(w**2 + zeta**2) - (w * sp.conjugate(w)) ** 2)
    return conclude(
        "profile on a complex strip",
        f"|w^2 + zeta^2|^2 - |w|^4 >= {floor} for |Im w| <= {half_width} (lem:complex-neighborhood)",
        {f"{excess} >= {floor} for |z| <= 1": nonnegative(excess - floor, _CUBE)},
        "Expanded in Re w and Im w, the difference is a polynomial with positive coefficients on the strip.",
    )


PROOFS = (profile_derivatives, profile_bounds, secant_bound, strip_bound)
