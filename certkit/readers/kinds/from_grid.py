"""Hand a grid to the reader for its kind."""

from dataclasses import replace

from certkit.readers.coverage import not_covered
from certkit.readers.dataset import Dataset
from certkit.readers.detect.kind import kind_by_names, kind_of_text, may_list_edges, square_doubt
from certkit.readers.detect.layout import lay_out
from certkit.readers.detect.resemblance import lists_edges_by_column
from certkit.readers.detect.sloanes import refuse_unnamed_packing
from certkit.readers.kinds.graph.adjacency import graph_of_matrix, resembles_graph, square_in_grid
from certkit.readers.kinds.graph.edge_list import graph_of_edge_list
from certkit.readers.kinds.packing import read_packing
from certkit.readers.kinds.sheet_doubts import doubt_lines, uncovered_lines, with_merged_cells
from certkit.readers.kinds.table.design import table_of_grid
from certkit.readers.kinds.vectors import vectors_of_grid
from certkit.readers.numerals import is_complex
from certkit.readers.options import ReadOptions, implied_kind, settled
from certkit.readers.values.grid import Grid, grid_of_values
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import quoted


def read_sheet(sheet: Sheet, options: ReadOptions) -> Dataset:
    """Read delimited text or a worksheet."""
    kind = implied_kind(options)
    if kind is None:
        grid, _ = lay_out(sheet, options)
        kind = kind_of_text(grid, options)
        if kind == "vectors":
            refuse_unnamed_packing(grid)
            _refuse_graph_matrix(grid, options)
    # The layout is found afresh, so that an inferred kind reads exactly as the same kind does when it is recorded.
    options = settled(options, kind)
    grid, notes = lay_out(sheet, options)
    grid, options, filled, warnings = with_merged_cells(grid, sheet, options)
    dataset = read_packing(grid, options.shape, options) if options.shape else read_grid(grid, options, kind)
    warnings += doubt_lines(grid, sheet, options)
    return dataset.remarking([*notes, *filled], warnings, uncovered_lines(grid, sheet, options))


def read_cells(grid: Grid, options: ReadOptions) -> Dataset:
    """Read a grid whose header the format has settled: a data frame, records or nested lists."""
    kind = implied_kind(options)
    if grid.labels_match and grid.height > 2 and not kind:
        raise square_doubt(grid.height, "table")
    if grid.lists_edges:
        return read_grid(grid, options, "graph")
    if grid.has_header:
        presumed = kind or kind_by_names(grid) or ("vectors" if grid.is_complex else "table")
        return _with_index(read_grid(grid, options, presumed), grid)
    doubt = grid.tuples and not kind and may_list_edges(grid)
    warning = 'Read the tuples as vectors; if they are edges, pass reading=certkit.ReadOptions(kind="graph").'
    return read_grid(grid, options, "vectors").remarking(warnings=[warning] * doubt)


def read_grid(grid: Grid, options: ReadOptions, presumed: str) -> Dataset:
    """Read a grid as the kind that the options imply, or else as `presumed`."""
    kind = implied_kind(options)
    if kind is None and presumed == "vectors":
        _refuse_graph_matrix(grid, options)
    options = settled(options, kind or presumed)
    if options.kind == "vectors":
        return vectors_of_grid(grid, options)
    if options.kind == "table":
        return table_of_grid(grid, options)
    if not any(grid.names) and not grid.comments and lists_edges_by_column(grid.height, grid.width, options):
        columns = grid_of_values(list(map(list, grid.columns)), options)
        turned = replace(columns, unit="edge", typed=False, from_sheet=grid.from_sheet, delimiter=grid.delimiter)
        return by_column(graph_of_edge_list(turned, options))
    square = square_in_grid(grid, options)
    return graph_of_matrix(*square, options) if square else graph_of_edge_list(grid, options)


def by_column(graph: Dataset) -> Dataset:
    """A graph whose edges were the input's columns."""
    return replace(graph, records=replace(graph.records, layout=None)).remarking(["Took each column as an edge."])


def _refuse_graph_matrix(grid: Grid, options: ReadOptions) -> None:
    if grid.width != grid.height or any(
        cell.endswith(("i", "j")) or is_complex(cell) for column in grid.columns for cell in column
    ):
        return
    square = square_in_grid(grid, options)
    if square and resembles_graph(square[0], grid.height):
        raise square_doubt(grid.height)


def _with_index(dataset: Dataset, grid: Grid) -> Dataset:
    """A data frame's own row labels go into its records, as a first column."""
    keys = grid.keys
    if grid.index_name is None or keys is None or list(keys) == list(range(grid.height)):
        return dataset
    index = not_covered("the index", [quoted(grid.index_name)])
    if dataset.kind == "graph" or dataset.options.transpose:
        return dataset.remarking(uncovered=() if dataset.records.matrix_labels else index)
    layout = dataset.records.layout
    labelled = replace(
        dataset.records,
        layout=layout and replace(layout, columns=(None, *layout.columns)),
        numeric=(),
        names=(grid.index_name, *grid.names),
        rows=lambda: ((key, *row) for key, row in zip(keys, grid.originals(), strict=True)),
    )
    return replace(dataset, records=labelled).remarking(uncovered=index)
