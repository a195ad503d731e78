"""Graphs that list one edge a row: SNAP, KONECT, CSV, and what NetworkX writes."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.dataset import Dataset
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.detect.names import describes_an_edge, find_ends, konect_structure
from certkit.readers.kinds.graph.edge_weights import describe_weights, weight_column, weights_or_ones
from certkit.readers.kinds.graph.edges import EdgeList
from certkit.readers.kinds.graph.incidence import graph_dataset
from certkit.readers.limits import require_edges
from certkit.readers.numerals import IMAGINARY_UNITS, is_numeral, is_word, whole_number
from certkit.readers.options import ReadOptions, refuse_options
from certkit.readers.values.cells import NumberCells, factorised, holds_numbers, typed_like
from certkit.readers.values.grid import Grid, folded, tidy
from certkit.readers.values.numbers import real_values
from certkit.readers.values.rationals import Rationals
from certkit.readers.values.selection import chosen_columns, named_columns
from certkit.readers.wording import counted, listed, quoted

_DOTTED = re.compile(r"[0-9]{1,12}(\.[0-9]{1,12})+")


def graph_of_edge_list(grid: Grid, options: ReadOptions) -> Dataset:
    ends, options = _ends(grid, options)
    refuse_options(options, ["symmetric"], "a list of edges")
    require_edges(grid.height, options)
    structure = konect_structure(grid.comments)
    notes = []
    if not options.text_vertices and not options.recorded and _has_dotted_names(grid, ends):
        options = replace(options, text_vertices=True)
        notes.append("Took the vertices as they are spelled, and not as numbers.")
    (left, sources), (right, targets) = (_vertices(grid, column, options.text_vertices) for column in ends)
    warnings = [*_doubtful_vertices([*left, *right]), *_check_count(grid)]
    if structure == "bip":
        left, right = [f"left {vertex}" for vertex in left], [f"right {vertex}" for vertex in right]
        notes.append("The graph is bipartite: its two columns number their vertices separately.")
    vertices, positions = factorised([*left, *right])
    column, options = weight_column(grid, ends, options)
    numeric = [] if column is None else [column]
    mark = decimal_mark(grid, numeric, options)
    if column is not None and grid.lists_edges and "" in grid.columns[column]:
        weights, lacking = weights_or_ones(grid, column, np.array(list(map(bool, grid.columns[column]))), options)
        warnings += lacking
    else:
        weights = Rationals.ones(grid.height) if column is None else real_values(grid, column, mark, options)
    records = grid.records((), numeric, mark)
    if not any(grid.names):
        roles = {ends[0]: "source", ends[1]: "target", column: "weight"}
        records = replace(records, names=tuple(roles.get(index, name) for index, name in enumerate(records.names)))
    directed = structure == "asym" or any(re.search(r"(?i)\bdirected graph", line) for line in grid.comments)
    edges = EdgeList(vertices, positions[sources], positions[len(left) + targets], weights)
    records = replace(records, ends=ends, weight_column=column, directed=directed)
    dataset = graph_dataset(edges, records, grid.place, options)
    said, doubts = describe_weights(grid, ends, column, options)
    return dataset.remarking(
        [*notes, *said], [*warnings, *doubts, *_doubt_merging(grid, edges)], grid.uncovered([*ends, *numeric])
    )


def _ends(grid: Grid, options: ReadOptions) -> tuple[tuple[int, int], ReadOptions]:
    if options.columns:
        named = named_columns(grid.names, options, "columns")
        if len(named) != 2:
            raise InputError(f"For a graph, --columns names the two ends of an edge, not {len(named)} columns.")
        return (named[0], named[1]), options
    chosen = chosen_columns(grid.names, options)
    if len(chosen) < 2:
        raise InputError(f"{grid.place(0)} has one cell, but an edge has two ends; check --delimiter.")
    if ends := find_ends([grid.names[column] for column in chosen]):
        return (chosen[ends[0]], chosen[ends[1]]), options
    doubtful = len(chosen) > 3 or (len(chosen) == 3 and describes_an_edge(grid.names[chosen[0]]))
    if (grid.has_header and doubtful) or _holds_a_relation(grid, chosen):
        raise InputError(
            f"It is unclear which of {listed(map(grid.title, chosen))} are the ends of an edge; "
            "name the two in --columns."
        )
    if grid.layout and _cuts_a_name(grid, chosen):
        if options.recorded:
            return (chosen[0], chosen[1]), replace(options, columns=tuple(map(grid.handle, chosen[:2])))
        name = quoted(" ".join(grid.columns[column][0] for column in chosen[:2]))
        raise InputError(
            f"{grid.place(0)} begins {name}, which may be one name or both ends of an edge; put names with blanks in "
            "double quotes, or name the two ends in --columns."
        )
    return (chosen[0], chosen[1]), options


def _cuts_a_name(grid: Grid, chosen: Sequence[int]) -> bool:
    """Whether the first two words only ever come together, and again and again, before a third that is no number."""
    if grid.delimiter != " " or len(chosen) < 3 or holds_numbers(grid.columns[chosen[2]]):
        return False
    first, second = (grid.columns[column] for column in chosen[:2])
    return 2 * len(set(zip(first, second, strict=True))) == len({*first, *second}) <= grid.height


def _doubt_merging(grid: Grid, edges: EdgeList) -> Iterator[str]:
    """A table with columns called source and target has few different pairs in them."""
    if grid.has_header and not grid.lists_edges:
        arcs = len(np.unique(edges.sources * len(edges.vertices) + edges.targets))
        if 2 * arcs < len(edges):
            yield (
                f"The {len(edges):,} rows name only {counted(arcs, 'pair')} of ends, so most were merged; "
                "if the input is a table and not a graph, add --as table."
            )


def _holds_a_relation(grid: Grid, chosen: Sequence[int]) -> bool:
    """In lines such as `a binds b` or `e 1 2`, a later column looks more like an end than one of the first two."""
    if len(chosen) == 2 or all(holds_numbers(grid.columns[column]) for column in chosen[:2]):
        return False
    first, second, *later = (list(dict.fromkeys(grid.columns[column])) for column in chosen)
    return set(first).isdisjoint(second) and any(
        not set(end).isdisjoint(other) or (len(other) > len(suspect) and not holds_numbers(other))
        for suspect, end in ((first, second), (second, first))
        if not holds_numbers(suspect)
        for other in later
    )


def _has_dotted_names(grid: Grid, ends: tuple[int, int]) -> bool:
    """Whether vertices such as 2104.0010 are too many for slips, and come up again as measurements would not."""
    if any(isinstance(grid.columns[end], NumberCells) for end in ends):
        return False
    if not any(typed_like(grid.columns[end], "[.]") and _refused(grid.columns[end]) for end in ends):
        return False
    names = {cell for end in ends for cell in grid.columns[end]}
    dotted = sum(_DOTTED.fullmatch(name) is not None for name in names)
    return dotted > 2 and 4 * dotted >= len(names) and (len(names) <= 1.5 * grid.height or bool(find_ends(grid.names)))


def _refused(cells: Sequence[str]) -> bool:
    """Whether a column of numbers holds some that do not number a vertex."""
    return holds_numbers(cells) and any(whole_number(cell) is None and not _is_name(cell) for cell in set(cells))


def _vertices(grid: Grid, column: int, as_text: bool) -> tuple[list[Hashable], Array]:
    """The vertex of each different cell, and each row's position among those."""
    cells = grid.columns[column]
    distinct, positions = factorised(cells)
    labels: list[Hashable] = []
    numbered = not as_text and holds_numbers(cells)
    for cell in distinct:
        number = None if as_text else whole_number(cell)
        if number is None and (not cell or (numbered and not _is_name(cell))):
            place = grid.place(cells.index(cell), column)
            remedy = "; if it does, add --text-vertices" * is_numeral(cell)
            raise InputError(
                f"{place} {f'holds {quoted(cell)}' if cell else 'is empty'}, which does not name a vertex{remedy}."
            )
        labels.append(tidy(cell) if number is None else number)
    return labels, positions


def _is_name(cell: str) -> bool:
    return is_word(cell) or cell.isdigit() or cell in IMAGINARY_UNITS


def _doubtful_vertices(ends: Sequence[Hashable]) -> Iterator[str]:
    vertices = list(dict.fromkeys(ends))
    words = [vertex for vertex in vertices if isinstance(vertex, str)]
    if 0 < 2 * len(words) < len(vertices):
        yield f"Most vertices are numbers, but these were taken as vertices too: {listed(map(quoted, words))}."
    seen: dict[str, str] = {}
    for word in words:
        if seen.setdefault(folded(word), word) != word:
            yield f"{quoted(seen[folded(word)])} and {quoted(word)} were taken as different vertices."
            return


def _check_count(grid: Grid) -> Iterator[str]:
    """SNAP and KONECT say how many edges follow. An undirected file may list each twice."""
    for line in grid.comments:
        match = re.search(r"Edges: *([0-9]{1,15})", line) or re.fullmatch(r"% *([0-9]{1,15}) +[0-9]+ +[0-9]+", line)
        if match and ("Edges" in line or konect_structure(grid.comments)):
            promised = int(match[1])
            if grid.height not in (promised, 2 * promised):
                yield f"A comment promises {counted(promised, 'edge')}, but the file lists {grid.height:,}."
