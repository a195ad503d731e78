"""A graph's answer as a sparse matrix, in Matrix Market form or as SciPy saves it.

After thinning, the entries are the new weights, and a Laplacian stays a Laplacian. After a split, an edge's entry is
its part plus 1, or -1 if it is shared, since an entry of 0 would be no edge.
"""

import zipfile
from collections.abc import Sequence
from decimal import localcontext
from pathlib import Path
from typing import Any

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.answers.groups import SHARED
from certkit.readers.answers.numbering import Numbering, numbering_of
from certkit.readers.values.matrix import group_pairs
from certkit.writers.listing import Listing
from certkit.writers.values import EXACT, floats

_SPARE_ROWS = 10**7
"""Compressed rows cost memory even when they are empty. With more empty rows than this, coordinates are saved."""


def write_market(listing: Listing, path: Path) -> None:
    """Weights are exact decimals. Only the lower triangle of a symmetric matrix is listed."""
    records = listing.dataset.records
    numbering = numbering_of(records, first=1)
    values = np.array(listing.answers, dtype=object) if listing.is_thinning else _entries_of_parts(listing)
    rows, columns, values = entries_of(listing, numbering, values)
    _note_attributes(listing)
    if listing.is_thinning:
        comments = [f"The {'Laplacian' if records.laplacian else 'adjacency matrix'} of a thinned graph."]
    else:
        comments = ["Each entry is an edge's part plus 1, or -1 if the edge is shared."]
        comments += [f"entry {number}: {name!a}" for number, name in enumerate(listing.part_names, 1)]
    comments += [f"row {row}: {name!a}" for row, name in enumerate(numbering.names, 1)]
    if not numbering.names and not records.matrix_labels and (0 in numbering.rows or "0" in numbering.rows):
        comments.append("Vertex 0 has row 1.")
    field, symmetry = "real" if listing.is_thinning else "integer", "general" if records.directed else "symmetric"
    with path.open("w", encoding="ascii") as stream:
        stream.write(f"%%MatrixMarket matrix coordinate {field} {symmetry}\n")
        stream.writelines(f"% {comment}\n" for comment in comments)
        stream.write(f"{numbering.size} {numbering.size} {len(values)}\n")
        stream.writelines(map("{} {} {}\n".format, (rows + 1).tolist(), (columns + 1).tolist(), values.tolist()))


def write_sparse(listing: Listing, path: Path) -> None:
    """What `scipy.sparse.load_npz` reads, with the arrays `vertices` and `names` beside it where they are needed."""
    from scipy import sparse

    numbering = numbering_of(listing.dataset.records, first=0)
    matrix = sparse_matrix(listing, numbering)
    _note_attributes(listing)
    with path.open("wb") as stream:
        sparse.save_npz(stream, matrix.tocsr() if numbering.size <= matrix.nnz + _SPARE_ROWS else matrix)
    _append(path, {"vertices": numbering.names, "names": listing.part_names})


def sparse_matrix(listing: Listing, numbering: Numbering) -> Any:
    from scipy import sparse

    values = floats(listing.answers) if listing.is_thinning else _entries_of_parts(listing)
    rows, columns, values = entries_of(listing, numbering, values)
    if not listing.dataset.records.directed:
        below = rows != columns
        rows, columns, values = np.r_[rows, columns[below]], np.r_[columns, rows[below]], np.r_[values, values[below]]
    return sparse.coo_array((values, (rows, columns)), shape=(numbering.size,) * 2)


def _append(path: Path, lists: dict[str, Sequence[object]]) -> None:
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        for name, items in lists.items():
            if items:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, np.array(list(map(str, items))))


def entries_of(listing: Listing, numbering: Numbering, values: Array) -> tuple[Array, Array, Array]:
    """The rows, columns and values of the entries that are not 0; if the graph is undirected, of the lower triangle.

    `values` has one for each edge that is written. Parallel weights add.
    """
    records, edges = listing.dataset.records, listing.edges
    rows = np.array([numbering.rows.get(vertex, 0) for vertex in edges.vertices], dtype=np.int64)
    kept, values = np.array(listing.kept, dtype=np.int64)[values != 0], values[values != 0]
    sources, targets = rows[edges.sources[kept]], rows[edges.targets[kept]]
    if not records.directed:
        sources, targets = np.maximum(sources, targets), np.minimum(sources, targets)
    if listing.is_thinning and records.laplacian:
        ends = [sources] if records.directed else [sources, targets]
        sources, targets = np.concatenate([sources, *ends]), np.concatenate([targets, *ends])
        with localcontext(EXACT):
            values = np.concatenate([-values, *[values] * len(ends)])
    firsts, groups = group_pairs(sources, targets)
    totals = np.zeros(len(firsts), dtype=values.dtype)
    with localcontext(EXACT):
        np.add.at(totals, groups, values)
    return sources[firsts], targets[firsts], totals if listing.is_thinning else values[firsts]


def _entries_of_parts(listing: Listing) -> Array:
    return np.array([0 if part is None else part + (part != SHARED) for part in listing.part_numbers()], dtype=np.int64)


def _note_attributes(listing: Listing) -> None:
    records = listing.dataset.records
    for column, name in enumerate(records.names):
        if column not in (*records.ends, records.weight_column) and name not in ("source_name", "target_name"):
            listing.lose("the edges' values", name)
