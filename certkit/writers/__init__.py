"""Write the user's own rows or edges back, each with its group or its new weight."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path

from certkit.core.errors import InputError
from certkit.core.files import Transaction, replacing, require_writable
from certkit.readers import Dataset
from certkit.readers.answers.groups import SHARED_NAME
from certkit.readers.options import KINDS
from certkit.writers import arrays, graphs, matrices, parquet, tabular
from certkit.writers.listing import Listing, exact_factors, grouped, thinned
from certkit.writers.objects import thinned_like

__all__ = ["check_split_target", "require_not_input", "thinned_like", "write_answer", "write_split"]


def _write_npz(listing: Listing, path: Path) -> None:
    (matrices.write_sparse if listing.dataset.kind == "graph" else arrays.write_npz)(listing, path)


_WRITERS: dict[str, tuple[Callable[[Listing, Path], None], Sequence[str]]] = {
    ".csv": (tabular.write_csv, KINDS),
    ".tsv": (tabular.write_tsv, KINDS),
    ".txt": (tabular.write_tsv, KINDS),
    ".xlsx": (tabular.write_xlsx, KINDS),
    ".json": (tabular.write_json, KINDS),
    ".parquet": (parquet.write_parquet, KINDS),
    ".npz": (_write_npz, ["vectors", "graph"]),
    ".mat": (arrays.write_mat, ["vectors"]),
    ".edgelist": (graphs.write_edge_list, ["graph"]),
    ".graphml": (graphs.write_graphml, ["graph"]),
    ".gml": (graphs.write_gml, ["graph"]),
    ".mtx": (matrices.write_market, ["graph"]),
}


def require_not_input(dataset: Dataset, path: Path) -> None:
    origin = dataset.origin
    require_writable(path, None if origin.in_memory else origin.path or Path("-"))


def check_split_target(dataset: Dataset, path: Path) -> None:
    """Raise `InputError` if `write_split` could not write this dataset there. Nothing is written."""
    path = Path(path)
    suffix = path.suffix.lower()
    fitting = [known for known, (_, kinds) in _WRITERS.items() if dataset.kind in kinds]
    if suffix not in fitting:
        choices = f"{', '.join(fitting[:-1])} or {fitting[-1]}"
        raise InputError(f"Cannot write {path}: the split of {dataset.kind} input goes in a {choices} file.")
    require_not_input(dataset, path)
    if suffix == ".xlsx":
        tabular.require_sheet(dataset.records, path)
    if suffix in (".npz", ".mat") and dataset.kind == "vectors":
        arrays.vectors_of(dataset)


def write_answer(
    dataset: Dataset,
    path: Path,
    parts: Sequence[int] | None,
    weights: Sequence[float | Fraction] | None,
    *,
    names: Sequence[str] | None = None,
    warn: Callable[[str], None] = lambda message: None,
    files: Transaction | None = None,
) -> None:
    """Write a certificate's `parts`, under their `names` if they have any, or its `weights`."""
    if parts is not None:
        write_split(dataset, path, [SHARED_NAME if part < 0 else part for part in parts], names=names, files=files)
    else:
        write_split(dataset, path, None, exact_factors(() if weights is None else weights), files=files)


def write_split(
    dataset: Dataset,
    path: Path,
    groups: Sequence[int | str] | None,
    weights: Sequence[Fraction] | None = None,
    *,
    names: Sequence[str] | None = None,
    warn: Callable[[str], None] = lambda message: None,
    files: Transaction | None = None,
) -> None:
    """Write every row with its vector's group, or, if `groups` is None, the rows that `weights` keeps.

    Each of `weights` multiplies its vector's own weight, and 0 drops the vector. The file appears whole or not at all.
    """
    path = Path(path)
    check_split_target(dataset, path)
    answer = weights if groups is None else groups
    if answer is None or len(answer) != dataset.problem.n:
        raise ValueError(f"A split needs a group or a weight for each of the {dataset.problem.n} vectors.")
    listing = thinned(dataset, weights or ()) if groups is None else grouped(dataset, groups, names or ())
    with replacing(path, files) as scratch:
        _WRITERS[path.suffix.lower()][0](listing, scratch)
