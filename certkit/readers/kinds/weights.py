"""Weights that the caller gives beside the data."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.dataset import Dataset
from certkit.readers.values.exact import require_short_weights
from certkit.readers.values.grid import grid_of_values
from certkit.readers.values.numbers import real_values


def reweighted(dataset: Dataset, weights: Iterable[Any]) -> Dataset:
    """Multiply each vector's weight by a factor of its own."""
    if isinstance(weights, str | dict | set) or not isinstance(weights, Iterable):
        raise InputError(f"The weights must be a sequence of numbers, not a {type(weights).__name__}.")
    rows = [[weight] for weight in weights]
    if len(rows) != len(dataset.slots):
        raise InputError(f"There are {len(dataset.slots):,} vectors but {len(rows):,} weights.")
    factors = real_values(replace(grid_of_values(rows, dataset.options), unit="weight"), 0, ".")
    for number, factor in enumerate(factors, 1):
        if factor < 0:
            raise InputError(f"Weight {number} is negative.")
    factors = [factor for factor, vector in zip(factors, dataset.slots, strict=True) if vector is not None]
    products = tuple(own * factor for own, factor in zip(dataset.problem.weights, factors, strict=True))
    require_short_weights(products)
    edges = [
        replace(edge, weight=edge.weight * (Fraction(1) if member is None else factors[member]))
        for edge, member in zip(dataset.records.edges, dataset.records.members, strict=False)
    ]
    problem = replace(dataset.problem, weights=products)
    return replace(dataset, problem=problem, records=replace(dataset.records, edges=edges))
