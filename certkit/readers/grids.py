"""Hand a grid to the reader for its kind."""

from certkit.readers.adjacency import graph_of_matrix, resembles_graph, square_in_grid
from certkit.readers.dataset import Dataset
from certkit.readers.delimited import Sheet
from certkit.readers.edge_lists import graph_of_edge_list
from certkit.readers.grid import Grid
from certkit.readers.kinds import implied_kind, kind_of_text, settled, square_doubt
from certkit.readers.layout import lay_out
from certkit.readers.limits import require_run
from certkit.readers.numerals import is_complex
from certkit.readers.options import ReadOptions
from certkit.readers.sloanes import read_packing, refuse_unnamed_packing
from certkit.readers.tables import table_of_grid
from certkit.readers.vectors import vectors_of_grid
from certkit.readers.wording import counted, listed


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
    dataset = read_packing(grid, options.shape, options) if options.shape else read_grid(grid, options, kind)
    if not sheet.lookalikes:
        return dataset.remarking(notes)
    doubt = (
        f"Skipped {counted(len(sheet.lookalikes), 'comment')} with the shape of a row, at line "
        f"{listed(sheet.lookalikes)}; if that is data, put its first cell in double quotes."
    )
    return dataset.remarking(notes, [doubt])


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
    square = square_in_grid(grid, options)
    return graph_of_matrix(*square, options) if square else graph_of_edge_list(grid, options)


def _refuse_graph_matrix(grid: Grid, options: ReadOptions) -> None:
    if grid.width != grid.height or any(
        cell.endswith(("i", "j")) or is_complex(cell) for column in grid.columns for cell in column
    ):
        return
    require_run(grid.height, grid.width, options)
    square = square_in_grid(grid, options)
    if square and resembles_graph(square[0], grid.height):
        raise square_doubt(grid.height)
