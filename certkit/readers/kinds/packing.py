"""Game of Sloanes files: one number a line, the real parts of all vectors and then the imaginary parts."""

from certkit.core.errors import InputError
from certkit.readers.dataset import Dataset, Records
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.options import ReadOptions, refuse_options, settled
from certkit.readers.values.exact import Coordinate, problem_of_coordinates
from certkit.readers.values.grid import Grid
from certkit.readers.values.numbers import ratios


def read_packing(grid: Grid, shape: str, options: ReadOptions) -> Dataset:
    options = settled(options, "vectors")
    refuse_options(options, ("transpose", "columns", "ignore"), "a Game of Sloanes file")
    d, n = map(int, shape.split("x"))
    if grid.width != 1 or grid.height != 2 * d * n:
        raise InputError(
            f"A Game of Sloanes file of shape {shape} has {2 * d * n:,} lines of one number, "
            f"but the input has {grid.height:,} of {grid.width}."
        )
    mark = decimal_mark(grid, [0], options)
    values, imaginary = ratios(grid, 0, mark)
    if any(part for part, _ in imaginary):
        raise InputError("A Game of Sloanes file holds real numbers only, but the input has complex ones.")
    names = tuple(f"column {column + 1}" for column in range(d))
    half, cells = n * d, list(grid.columns[0])
    columns = [Coordinate.of_ratios(names[j], values[j:half:d], values[half + j :: d], options) for j in range(d)]

    def entry(index: int) -> str:
        imag = cells[half + index]
        return f"{cells[index]}{'' if imag[0] in '+-' else '+'}{imag}j".replace(mark, ".")

    records = Records(names, lambda: ([entry(i * d + j) for j in range(d)] for i in range(n)), range(n), typed=False)
    note = f"Read a Game of Sloanes file: {n} complex vectors in dimension {d}."
    rows = [f"vector {row + 1}" for row in range(n)]
    return Dataset(problem_of_coordinates(columns, n), "vectors", names, rows, range(n), options, records, (note,))
