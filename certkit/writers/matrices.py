"""A graph's answer as a sparse matrix, in Matrix Market form or as SciPy saves it.

After thinning, the entries are the new weights, and a Laplacian stays a Laplacian. After a split, an edge's entry is
its part plus 1, or -1 if it is shared, since an entry of 0 would be no edge.
"""

import zipfile
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from certkit.readers.answers.groups import SHARED
from certkit.readers.answers.numbering import Numbering, numbering_of
from certkit.writers.listing import Listing
from certkit.writers.values import floats, text

_SPARE_ROWS = 10**7
"""Compressed rows cost memory even when they are empty. With more empty rows than this, coordinates are saved."""


def write_market(listing: Listing, path: Path) -> None:
    """Weights are exact decimals. Only the lower triangle of a symmetric matrix is listed."""
    records = listing.dataset.records
    numbering = numbering_of(records, first=1)
    entries = _entries(listing, numbering)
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
        stream.write(f"{numbering.size} {numbering.size} {len(entries)}\n")
        stream.writelines(f"{row + 1} {column + 1} {text(value)}\n" for (row, column), value in entries.items())


def write_sparse(listing: Listing, path: Path) -> None:
    """What `scipy.sparse.load_npz` reads, with the arrays `vertices` and `names` beside it where they are needed."""
    from scipy import sparse

    numbering = numbering_of(listing.dataset.records, first=0)
    entries = _entries(listing, numbering)
    rows, columns = np.array(list(entries), dtype=np.int64).reshape(-1, 2).T
    values = floats(entries.values()) if listing.is_thinning else np.array(list(entries.values()), dtype=np.int64)
    if not listing.dataset.records.directed:
        below = rows != columns
        rows, columns, values = np.r_[rows, columns[below]], np.r_[columns, rows[below]], np.r_[values, values[below]]
    matrix = sparse.coo_array((values, (rows, columns)), shape=(numbering.size,) * 2)
    with path.open("wb") as stream:
        sparse.save_npz(stream, matrix.tocsr() if numbering.size <= len(values) + _SPARE_ROWS else matrix)
    _append(path, {"vertices": numbering.names, "names": listing.part_names})


def _append(path: Path, lists: dict[str, Sequence[object]]) -> None:
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        for name, items in lists.items():
            if items:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, np.array(list(map(str, items))))


def _entries(listing: Listing, numbering: Numbering) -> dict[tuple[int, int], Any]:
    """The entries that are not 0; for an undirected graph, those of the lower triangle. Parallel weights add."""
    records, rows = listing.dataset.records, numbering.rows
    entries: dict[tuple[int, int], Any] = {}
    for index, edge in enumerate(records.edges):
        if (answer := listing.answers.get(index)) is None:
            continue
        source, target = rows[edge.source], rows[edge.target]
        place = (source, target) if records.directed or source > target else (target, source)
        if not listing.is_thinning:
            part = listing.part_number(answer)
            entries[place] = part + (part != SHARED)
        elif answer:
            entries[place] = entries[place] + answer if place in entries else answer
    return _laplacian(entries, records.directed) if listing.is_thinning and records.laplacian else entries


def _laplacian(weights: dict[tuple[int, int], Fraction], directed: bool) -> dict[tuple[int, int], Fraction]:
    entries = {place: -weight for place, weight in weights.items()}
    for place, weight in weights.items():
        for row in place[:1] if directed else place:
            entries[row, row] = entries.get((row, row), 0) + weight
    return entries
