"""Settle whether an input is vectors, a graph or a table."""

import re
from itertools import chain

from certkit.core.errors import InputError
from certkit.readers.detect.names import describes_an_edge, find_ends, find_weight, says_graph
from certkit.readers.numerals import is_complex, is_missing, whole_number
from certkit.readers.options import NOUNS, ReadOptions
from certkit.readers.values.cells import doubtful_cells, holds_numbers
from certkit.readers.values.grid import SAMPLE, Grid
from certkit.readers.wording import quoted


def square_doubt(size: int, other: str = "vectors") -> InputError:
    return InputError(
        f"This {size:,} x {size:,} matrix may be a graph's adjacency matrix or Laplacian, or {NOUNS[other]}; "
        f"add --as graph or --as {other}."
    )


def kind_by_names(grid: Grid) -> str | None:
    """A graph, if the columns are named as those of an edge list."""
    ends = find_ends(grid.names)
    if ends is None:
        return None
    others = [column for column in range(grid.width) if column not in ends]
    weight = find_weight(grid.names, others)
    if all(column == weight or describes_an_edge(grid.names[column]) for column in others):
        return "graph"
    if weight is not None and not set(grid.columns[ends[0]]).isdisjoint(grid.columns[ends[1]]):
        return "graph"
    raise _edge_list_doubt(grid, ends, "table")


def kind_of_text(grid: Grid, options: ReadOptions) -> str:
    """The kind of a delimited file or a sheet, judged by its cells."""
    if grid.width > 1 and (says_graph(grid.comments) or kind_by_names(grid)):
        return "graph"
    if grid.width - 1 == grid.height > 2 and list(grid.names[1:]) == list(grid.columns[0]):
        raise square_doubt(grid.height, "table")
    sample = [column[:SAMPLE] for column in grid.columns]
    numeric = all(holds_numbers(cells) or all(map(is_missing, cells)) for cells in sample)
    if may_list_edges(grid):
        raise _edge_list_doubt(grid, (0, 1), "vectors" if numeric and not grid.has_header else "table")
    if not numeric:
        return "table"
    if not grid.has_header or any(is_complex(cell) for cells in sample for cell in cells):
        return "vectors"
    if (
        options.columns
        or options.ignore
        or any(is_missing(cell) for cells in grid.columns for cell in doubtful_cells(cells))
    ):
        return "table"
    raise InputError(
        "Columns of numbers under a header may be a table or vectors; add --as table to balance means and "
        "covariances, or --as vectors to take the rows as they are, with no intercept."
    )


def may_list_edges(grid: Grid) -> bool:
    if grid.width not in (2, 3) or (grid.width == 3 and not holds_numbers(grid.columns[2][:SAMPLE])):
        return False
    sources, targets = grid.columns[:2]
    pairs = (frozenset(pair) for pair in zip(sources, targets, strict=True) if pair[0] != pair[1])
    opening = next(pairs, None)
    if all(pair == opening for pair in pairs):
        return False
    worded = not holds_numbers(sources[:SAMPLE]) and not holds_numbers(targets[:SAMPLE])
    if not worded and not all((whole_number(cell) is not None and cell[0] != "-") for cell in chain(sources, targets)):
        return False
    if not grid.has_header:
        return True
    shared = set(sources) & set(targets)
    if worded:
        return bool(shared) and len({*sources, *targets}) > 3
    first, second = (re.sub(r"[\W_]*([0-9]|\b[ab]|_[ab])$", "", name.lower()) for name in grid.names[:2])
    return bool(shared) and (first + second in ("uv", "ij", "ab") or (first == second and len(first) > 1))


def _edge_list_doubt(grid: Grid, ends: tuple[int, int], other: str) -> InputError:
    example = " - ".join(quoted(grid.columns[end][0]) for end in ends)
    return InputError(
        f"The input may be an edge list ({grid.place(0).lower()} would be the edge {example}) or {NOUNS[other]}; "
        f"add --as graph or --as {other}."
    )
