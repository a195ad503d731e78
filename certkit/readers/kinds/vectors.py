"""Rows of numbers, taken as they are."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.readers.coverage import not_covered
from certkit.readers.dataset import Dataset, Records
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.detect.identifiers import counts_rows, is_named_identifier
from certkit.readers.kinds.nested import open_columns
from certkit.readers.lazy import Lazy
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions, name_flags
from certkit.readers.values.exact import Coordinate, gathered, problem_of_array, problem_of_coordinates
from certkit.readers.values.grid import Grid
from certkit.readers.values.numbers import coordinate, ratios
from certkit.readers.values.selection import chosen_columns, used_columns
from certkit.readers.wording import printable


def vectors_of_array(array: Array, options: ReadOptions) -> Dataset:
    """`array` is two-dimensional and numeric."""
    width = array.shape[1]
    columns: Sequence[int] = range(width)
    if options.columns or options.ignore:
        columns = chosen_columns(("",) * width, options)
        array = array[:, columns]
    vectors = array.T if options.transpose else array
    problem = problem_of_array(vectors, options)
    names = _numbered("row", range(problem.d)) if options.transpose else _numbered("column", columns)
    records = Records(names, lambda: (row.tolist() for row in vectors), range(problem.n), array=vectors)
    rows = _numbered("column", columns) if options.transpose else _row_names(problem.n)
    others = [f"number {column + 1}" for column in sorted(set(range(width)) - set(columns))]
    return _dataset(problem, names, rows, options, records).remarking(uncovered=not_covered("the column", others))


def vectors_of_grid(grid: Grid, options: ReadOptions) -> Dataset:
    grid, options, notes, unopened = (grid, options, [], []) if options.transpose else open_columns(grid, options)
    columns = used_columns(grid, options)
    labels = [c for c in columns if not options.columns and c not in grid.entries and is_named_identifier(grid, c)]
    columns = [column for column in columns if column not in labels]
    if not columns:
        raise InputError(f"The only column, {grid.title(labels[0])}, is an identifier; name it in --columns to use it.")
    n, d = (len(columns), grid.height) if options.transpose else (grid.height, len(columns))
    mark = decimal_mark(grid, columns, options)
    made = (coordinate(grid, column, mark, options) for column in columns)
    coordinates = gathered(_transposed(grid, columns, mark, options) if options.transpose else made, n, options)
    records, rows = grid.records(range(n), columns, mark), _row_names(n)
    if options.transpose:
        rows = tuple(grid.title(column) for column in columns)
        records = replace(
            records,
            numeric=range(d),
            layout=None,
            names=tuple(column.name for column in coordinates),
            rows=lambda: zip(*([row[column] for column in columns] for row in grid.originals()), strict=True),
        )
    names = tuple(printable(column.name) for column in coordinates)
    dataset = _dataset(problem_of_coordinates(coordinates, n), names, rows, options, records)
    if grid.keys is not None and not options.transpose:
        dataset = replace(dataset, row_keys=grid.keys)
    warnings = [f"Left out {grid.title(column)}, an identifier; name it in --columns to use it." for column in labels]
    if not options.columns and len(columns) > 1 and counts_rows(grid.columns[columns[0]]):
        remedy = name_flags("ignore", [grid.handle(columns[0])])
        warnings.append(f"The first column counts the rows, but is used as a coordinate; {remedy} leaves it out.")
    return dataset.remarking(notes, [*unopened, *warnings], grid.uncovered(columns))


def _numbered(noun: str, indices: Iterable[int]) -> tuple[str, ...]:
    return tuple(f"{noun} {index + 1}" for index in indices)


def _row_names(count: int) -> Sequence[str]:
    return Lazy(count, lambda index: f"row {index + 1}")


def _transposed(grid: Grid, columns: Sequence[int], mark: str, options: ReadOptions) -> Iterator[Coordinate]:
    require_cells(2 * grid.height * len(columns), options)
    parts = [ratios(grid, column, mark) for column in columns]
    for row in range(grid.height):
        yield Coordinate.of_ratios(
            f"row {row + 1}", [real[row] for real, _ in parts], [imag[row] for _, imag in parts], options
        )


def _dataset(
    problem: Problem, names: tuple[str, ...], rows: Sequence[str], options: ReadOptions, records: Records
) -> Dataset:
    notes = ("Took the columns as the vectors.",) if options.transpose else ()
    return Dataset(problem, "vectors", names, rows, range(problem.n), options, records, notes)
