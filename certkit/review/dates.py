"""Which of a table's columns of numbers were dates."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from certkit.readers import Dataset
from certkit.readers.detect.dates import days
from certkit.readers.numerals import numeral


def date_columns(dataset: Dataset) -> Iterator[int]:
    """The places, among the variables, of those whose first number the input spells as a date."""
    order, records = dataset.options.dates, dataset.records
    if order is None and dataset.origin.format == "r":  # R's dates are days already, and need no option.
        order = "ymd"
    if order is None or order == "text":
        return
    rows = np.flatnonzero([member is not None for member in records.members])
    firsts = {
        place: int(rows[np.isnan(column.values).argmin()])
        for place, column in enumerate(dataset.variables)
        if column.levels is None and records.names.count(column.name) == 1
    }
    cells = list(islice(records.rows(), max(firsts.values(), default=0) + 1))
    for place, row in firsts.items():
        if days(numeral(cells[row][records.names.index(dataset.variables[place].name)]).strip(), order) is not None:
            yield place
