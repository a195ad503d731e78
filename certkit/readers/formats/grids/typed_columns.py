"""What the formats with typed columns share: Parquet, Arrow, Stata, SPSS, SAS and R."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.numerals import MISSING_TEXT, is_numeral, numeral
from certkit.readers.options import ReadOptions, name_flags
from certkit.readers.origin import Layout
from certkit.readers.values.cells import NumberCells
from certkit.readers.values.content import Content
from certkit.readers.values.grid import Grid, cells_of, is_nested, tidy
from certkit.readers.wording import listed, quoted


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    values: Array | Sequence[object]
    """An array of machine numbers, perhaps masked, or a list with None where a value is missing."""
    categorical: bool = False
    warning: str | None = None
    source: int | None = None
    """The input's column, where that is not the field's own position."""
    shown: Sequence[object] | None = None
    """The values as the user knows them, where `values` count days or periods."""
    arrays: Sequence[Array | None] | None = None
    """Each of the values as an array, where they are lists of machine numbers."""

    def cells(self) -> Sequence[str]:
        if not isinstance(self.values, np.ndarray):
            return cells_of(self.values)
        numbers, absent = np.ma.getdata(self.values), np.ma.getmaskarray(self.values)
        return NumberCells(numbers, absent | np.isnan(numbers))

    def originals(self) -> Iterator[object]:
        values = self.shown or (self.values.tolist() if isinstance(self.values, np.ndarray) else self.values)
        return (None if value != value else value for value in values)


def labelled(name: str, values: Sequence[Any], labels: Mapping[Any, str]) -> Field:
    """A column whose every value has a label is categories. One with a few labels, as on a scale's ends, is numbers."""
    used = {value for value in values if value is not None and value == value}
    known = {value: labels[value] for value in sorted(used & labels.keys())}
    if used and len(known) == len(used):
        counts = Counter(tidy(label.strip()) for label in known.values())
        texts = {value: _distinct(label, value, counts) for value, label in known.items()}
        return Field(name, [texts.get(value) for value in values], categorical=True)
    warning = None
    if known:
        some = listed((f"{numeral(value)} is {quoted(label)}" for value, label in known.items()), 4)
        warning = (
            f"Read {quoted(name)} by its values, as only some have labels ({some}); "
            f"{name_flags('categorical', [name])} makes them categories, and --missing-codes makes some missing."
        )
    floating = all(isinstance(value, float) for value in used)
    return Field(name, np.array(values, dtype=float) if floating else values, warning=warning)


def content_of_fields(fields: Sequence[Field], options: ReadOptions, index: Field | None = None) -> Content:
    """`index` holds the labels of the rows."""
    height = len(fields[0].values) if fields else 0
    if not height:
        raise InputError(f"The table has no {'rows' if fields else 'columns'}, so it holds no data.")
    grid = Grid(
        names=tuple(column.name for column in fields),
        columns=[column.cells() for column in fields],
        lines=range(1, height + 1),
        originals=lambda: zip(*(column.originals() for column in fields), strict=True),
        has_header=True,
        keys=list(index.originals()) if index else range(height),
        categorical=frozenset(position for position, column in enumerate(fields) if column.categorical),
        index_name=index.name if index else None,
        labels_match=index is not None and list(index.originals()) == [column.name for column in fields],
        layout=Layout(range(1, height + 1), [i if f.source is None else f.source for i, f in enumerate(fields)]),
        nested={
            i: f.arrays or f.values
            for i, f in enumerate(fields)
            if not isinstance(f.values, np.ndarray) and is_nested(f.values)
        },
    )
    notes = (f"Took {quoted(index.name)} as the labels of the rows, and not as a column.",) if index else ()
    return Content(grid, options, notes, tuple(column.warning for column in fields if column.warning))


def _distinct(label: str, value: object, counts: Counter[str]) -> str:
    """A label that two values share, or that would be read as a gap or a number, gets its value added."""
    text = tidy(label.strip())
    return (
        text
        if counts[text] == 1 and text not in MISSING_TEXT and not is_numeral(text)
        else f"{text} ({numeral(value)})"
    )
