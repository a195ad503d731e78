"""Deciding identities and inequalities between algebraic expressions, exactly.

True is a proof. False means that these rules found none.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

import sympy as sp

Expr: TypeAlias = Any


def vanishes(expression: Expr) -> bool:
    """Whether a scalar or matrix is identically zero wherever it is defined."""
    entries = expression if isinstance(expression, sp.MatrixBase) else [sp.sympify(expression)]
    return all(sp.expand(sp.numer(sp.together(entry))) == 0 for entry in entries)


def nonnegative(expression: Expr, domain: Mapping[Expr, Expr] | None = None) -> bool:
    """Whether `expression` >= 0 wherever it is defined, for all positive values of its symbols.

    `domain` first writes a symbol that has another range in terms of positive ones. The expression is rational in its
    symbols and in square roots of such rational functions. Each root is removed by squaring, and what remains must
    factor into even powers and polynomials whose coefficients share a sign.
    """
    expression = sp.sympify(expression)
    radicands = sorted({p.base for p in expression.atoms(sp.Pow) if not p.exp.is_Integer}, key=sp.default_sort_key)
    if not radicands:
        return _rational_nonnegative(expression.subs(domain or {}))
    return any(_nonnegative_by_squaring(expression, radicand, domain) for radicand in radicands)


def _nonnegative_by_squaring(expression: Expr, radicand: Expr, domain: Mapping[Expr, Expr] | None) -> bool:
    root = sp.Dummy(nonnegative=True)
    same = [p for p in expression.atoms(sp.Pow) if p.base == radicand and not p.exp.is_Integer]
    if not all((2 * p.exp).is_Integer for p in same):
        return False
    if not (radicand.is_nonnegative or nonnegative(radicand, domain)):
        return False
    numerator, denominator = sp.fraction(sp.together(expression.xreplace({p: root ** (2 * p.exp) for p in same})))
    if not denominator.is_positive:
        numerator *= denominator
    parts = [sp.S.Zero, sp.S.Zero]
    for (degree,), coefficient in sp.Poly(numerator, root).terms():
        parts[degree % 2] += coefficient * radicand ** (degree // 2)
    plain, rooted = map(sp.expand, parts)
    excess = sp.expand(plain * plain - rooted * rooted * radicand)
    # Any one of these pairs being nonnegative makes plain + rooted * sqrt(radicand) so.
    sufficient = ((plain, rooted), (plain, excess), (rooted, -excess))
    return any(all(nonnegative(term, domain) for term in pair) for pair in sufficient)


def _rational_nonnegative(expression: Expr) -> bool:
    numerator, denominator = sp.fraction(sp.together(expression))
    if not all(symbol.is_positive for symbol in expression.free_symbols):
        raise ValueError(f"The range of a symbol in {expression} is not given.")
    content, factors = sp.factor_list(sp.expand(numerator * denominator))
    for factor, multiplicity in factors:
        coefficients = sp.Poly(factor).coeffs()
        if multiplicity % 2 and not all(coefficient.is_positive for coefficient in coefficients):
            return False
    return bool(content.is_nonnegative)
