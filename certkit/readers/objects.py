"""Data that is in memory already."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from certkit.problem import Problem
from certkit.readers.dataset import Dataset, Records
from certkit.readers.options import ReadOptions


def read_object(data: Any, options: ReadOptions) -> Dataset:
    array = np.asarray(data)
    array = array.T if options.transpose else array
    problem = Problem.from_rationals(array.tolist()) if array.dtype == object else Problem.from_array(array)
    names = [f"row {row + 1}" for row in range(problem.n)]
    records = Records(tuple(f"x{column + 1}" for column in range(problem.d)), array.tolist, range(problem.n))
    return Dataset(problem, "vectors", (), names, range(problem.n), replace(options, kind="vectors"), records)


def reweighted(dataset: Dataset, weights: Iterable[Any]) -> Dataset:
    return replace(dataset, problem=replace(dataset.problem, weights=tuple(map(Fraction, weights))))
