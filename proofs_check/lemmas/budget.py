"""The exponent budget: every scale of the algorithm is at most a fixed power of s = 10^8 (n + m + 1)."""

from collections.abc import Callable, Mapping

import sympy as sp

from proofs_check.lemmas.exact import Expr
from proofs_check.lemmas.result import LemmaResult, conclude

EXPONENTS = {
    "1/delta": 1,
    "1/R_c": 4,
    "C_val": 3,
    "C_der": 23,
    "1/g": 2,
    "C_der + 3 C_der^2/g": 50,
    "1 + C_der/g": 26,
    "M": 155,
    "B_*": 160,
    "1/beta": 3,
    "1/t^2": 166,
    "1/h^2": 165,
    "1/nu_H": 171,
    "1/nu_loc": 169,
    "T": 168,
}

# Each scale's majorant in n and the bounds b on earlier scales. Parseval gives D <= 2n, 1/delta <= sqrt n <= n and
# 1/theta <= sqrt(2n) <= 2n, and a maximum of positive terms is at most their sum.
_MAJORANTS: dict[str, Callable[[Expr, Mapping[str, Expr]], Expr]] = {
    "1/delta": lambda n, b: n,
    "1/R_c": lambda n, b: 10**4 * (1 + 40**2 * 2 * n + 100 * n**2 + 16000 * n**2),
    "C_val": lambda n, b: 10**4 * (2 * n + 1) ** 2,
    "C_der": lambda n, b: b["C_val"] * (10 * b["1/R_c"]) ** 4,
    "1/g": lambda n, b: 4 * n,
    "C_der + 3 C_der^2/g": lambda n, b: b["C_der"] + 3 * b["C_der"] ** 2 * b["1/g"],
    "1 + C_der/g": lambda n, b: 1 + b["C_der"] * b["1/g"],
    "M": lambda n, b: 1 + b["C_der + 3 C_der^2/g"] * b["1 + C_der/g"] ** 4,
    "B_*": lambda n, b: b["M"],
    "1/beta": lambda n, b: 100 * n * b["1/delta"],
    "1/t^2": lambda n, b: (1600 * n**2) ** 2 + 128 * n * b["B_*"] * b["1/beta"],
    "1/h^2": lambda n, b: (1600 * n**2) ** 2 + 4 * b["B_*"] * b["1/beta"],
    "1/nu_H": lambda n, b: 128 * n * b["1/beta"] * b["1/t^2"],
    "1/nu_loc": lambda n, b: 8 * b["1/beta"] * b["1/h^2"],
    "T": lambda n, b: 16 * n * b["1/h^2"] + 1,
}


def exponent_budget(exponents: Mapping[str, int] = EXPONENTS, base: int = 10**8) -> LemmaResult:
    s = sp.Symbol("s", positive=True)
    bounds: dict[str, Expr] = {}
    steps = {}
    for name, majorant in _MAJORANTS.items():
        polynomial, exponent = sp.Poly(majorant(s / base, bounds), s), exponents[name]
        falling = polynomial.degree() <= exponent and all(c > 0 for c in polynomial.coeffs())
        steps[f"{name} <= s^{exponent}"] = bool(falling and polynomial.eval(3 * base) <= (3 * base) ** exponent)
        bounds[name] = s**exponent
    return conclude(
        "exponent budget",
        ", ".join(f"{name} <= s^{exponents[name]}" for name in ("M", "1/t^2", "1/h^2", "1/nu_H", "1/nu_loc", "T"))
        + " (lem:polyparameters)",
        steps,
        f"Each of {len(steps)} links is a polynomial in s whose ratio to the claimed power falls as s grows, "
        "and is at most 1 at the least s.",
    )


PROOFS = (exponent_budget,)
