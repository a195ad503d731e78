"""A certificate's problem as the search holds one, and as a table's columns."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certkit.core.linalg import Array
from certkit.core.problem import Problem, python_integers
from certkit.readers import Column
from proofs_check import problem as form


def stored_problem(stated: form.Problem) -> Problem:
    real, *imag = (np.array(part, dtype=object if isinstance(part, list) else None) for part in stated.parts)
    real, *imag = (part.astype(np.float64) if part.dtype.kind == "f" else part for part in (real, *imag))
    known = {weight: Fraction(weight, stated.weight_denominator) for weight in set(stated.weights)}
    return Problem(
        real.reshape(stated.n, -1),
        imag[0].reshape(stated.n, -1) if imag else None,
        tuple(stated.denominators),
        tuple(map(known.__getitem__, stated.weights)),
        None if stated.columns is None else np.array(stated.columns).reshape(stated.n, -1),
    )


def stored_columns(problem: Problem, names: Sequence[str]) -> list[Column]:
    """A table's columns, as far as its coordinates and their names show them. Every one that varies is in some column.

    The names are the author's, so an indicator counts as one only if its entries are those of one.
    """
    if problem.imag is not None:
        return []
    entries, columns = problem.dense().real, list[Column]()
    for place, denominator in enumerate(problem.denominators):
        whole, name = entries[:, place], names[place] if names else f"column {place + 1}"
        if (whole == whole[0]).all():
            continue
        title, equals, level = name.partition("=")
        is_gap, marked = name.endswith(" is missing") and not equals, whole == 1
        if not ((equals or is_gap) and denominator == 1 and (marked | (whole == 0)).all()):
            columns.append(Column(name, _quotients(whole, denominator), numerators=whole))
            continue
        title = title.removesuffix(" is missing") if is_gap else title
        if not (columns and columns[-1].name == title and _can_take(columns[-1], marked, is_gap)):
            columns.append(Column(title, np.zeros(problem.n, int), ("(other)",)))
        last = columns[-1]
        last.values[marked] = np.nan if last.levels is None else -1 if is_gap else len(last.levels)
        columns[-1] = last if is_gap else replace(last, levels=(*(last.levels or ()), level))
    return columns


def _can_take(column: Column, marked: Array, is_gap: bool) -> bool:
    """Whether the marked rows are still in no category; or, for numbers, were filled in with the mean."""
    if column.numerators is None:
        return bool((column.values[marked] == 0).all())
    whole = python_integers(column.numerators)
    return is_gap and bool((whole[marked] * len(whole) == whole.sum()).all())


def _quotients(whole: Array, denominator: int) -> Array:
    """As floats, in a larger unit if floats cannot hold them."""
    if whole.dtype != object and denominator < 2**1000:
        return np.asarray(whole / float(denominator), float)
    exact = python_integers(whole)
    return np.asarray(exact / max(denominator, int(np.abs(exact).max()) >> 1000), float)
