"""Weights that the caller gives beside the data."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.dataset import Dataset, Edge
from certkit.readers.lazy import Lazy
from certkit.readers.values.grid import grid_of_values
from certkit.readers.values.numbers import real_values
from certkit.readers.values.rationals import Rationals


def reweighted(dataset: Dataset, weights: Iterable[Any]) -> Dataset:
    """Multiply each vector's weight by a factor of its own."""
    if isinstance(weights, str | dict | set) or not isinstance(weights, Iterable):
        raise InputError(f"The weights must be a sequence of numbers, not a {type(weights).__name__}.")
    rows = [[weight] for weight in weights]
    if len(rows) != len(dataset.slots):
        raise InputError(f"There are {len(dataset.slots):,} vectors but {len(rows):,} weights.")
    options = dataset.options
    factors = real_values(replace(grid_of_values(rows, options), unit="weight"), 0, ".", options).fractions()
    for number, factor in enumerate(factors, 1):
        if factor < 0:
            raise InputError(f"Weight {number} is negative.")
    factors = tuple(factor for factor, vector in zip(factors, dataset.slots, strict=True) if vector is not None)
    products = tuple(own * factor for own, factor in zip(dataset.problem.weights, factors, strict=True))
    Rationals.of_ratios([product.as_integer_ratio() for product in products], "The list of weights", options)
    records = dataset.records

    def edge(row: int) -> Edge:
        own, member = records.edges[row], records.members[row]
        return own if member is None else replace(own, weight=own.weight * factors[member])

    problem = replace(dataset.problem, weights=products)
    return replace(dataset, problem=problem, records=replace(records, edges=Lazy(len(records.edges), edge)))
