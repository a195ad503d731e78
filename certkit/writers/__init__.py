"""Write the user's own rows or edges back, each with its group or its new weight. docs/outputs.md says how."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path

from certkit.core.errors import InputError
from certkit.core.files import Transaction, replacing, require_writable
from certkit.readers import Dataset
from certkit.readers.answers.groups import SHARED_NAME
from certkit.readers.options import KINDS
from certkit.writers import (
    arrays,
    arrow,
    delimited,
    edge_lines,
    graph_documents,
    graphs,
    json_data,
    loaded,
    losses,
    matrices,
    workbook,
)
from certkit.writers.listing import Listing, grouped, thinned
from certkit.writers.objects import thinned_like
from certkit.writers.r_data import write_r
from certkit.writers.statistics import write_statistics

__all__ = ["check_split_target", "require_not_input", "thinned_like", "write_answer", "write_split"]

Writer = Callable[[Listing, Path], None]


def _write_npz(listing: Listing, path: Path) -> None:
    (matrices.write_sparse if listing.dataset.kind == "graph" else arrays.write_npz)(listing, path)


_FORMATS: tuple[tuple[str, Writer, Sequence[str], str], ...] = (
    (".csv", delimited.write_csv, KINDS, ""),
    (".tsv .txt", delimited.write_tsv, KINDS, ""),
    (".xlsx", workbook.write_xlsx, KINDS, "sheets"),
    (".json", json_data.write_json, KINDS, "vertices"),
    (".jsonl .ndjson", json_data.write_json_lines, KINDS, "vertices"),
    (".parquet", arrow.write_parquet, KINDS, ""),
    (".feather .arrow", arrow.write_feather, KINDS, ""),
    (".sav .zsav .dta .xpt", write_statistics, KINDS, "labels"),
    (".rds .rda .rdata", write_r, KINDS, ""),
    (".npz", _write_npz, ["vectors", "graph"], ""),
    (".mat", arrays.write_mat, ["vectors"], ""),
    (".edgelist", graphs.write_edge_list, ["graph"], ""),
    (".graphml", graphs.write_graphml, ["graph"], "vertices"),
    (".gexf", graphs.write_gexf, ["graph"], "vertices"),
    (".gml", graphs.write_gml, ["graph"], "vertices"),
    (".mtx", matrices.write_market, ["graph"], ""),
)
"""The suffixes, their writer, the kinds of input that they take, and what of `_BESIDE_COLUMNS` the writer sees to."""
_BESIDE_COLUMNS = {"sheets": losses.note_sheets, "labels": losses.note_labels, "vertices": losses.note_vertices}
_EDITORS = {"graphml": graph_documents.edit_graphml, "gexf": graph_documents.edit_gexf, "gml": graph_documents.edit_gml}
_TEXTS = (".csv", ".tsv", ".txt")
_BY_SUFFIX = {suffix: form for form in _FORMATS for suffix in form[0].split()}


def require_not_input(dataset: Dataset, path: Path) -> None:
    origin = dataset.origin
    require_writable(path, None if origin.in_memory else origin.path or Path("-"))


def check_split_target(dataset: Dataset, path: Path) -> None:
    """Raise `InputError` if `write_split` could not write this dataset there. Nothing is written."""
    path = Path(path)
    suffix = path.suffix.lower()
    fitting = [known for known, (_, _, kinds, _) in _BY_SUFFIX.items() if dataset.kind in kinds]
    require_not_input(dataset, path)
    if suffix not in fitting:
        choices = f"{', '.join(fitting[:-1])} or {fitting[-1]}"
        raise InputError(f"Cannot write {path}: the split of {dataset.kind} input goes in a {choices} file.")
    if suffix == ".xlsx":
        workbook.require_sheet(dataset.records, path)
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
    groups = None if parts is None else [SHARED_NAME if part < 0 else part for part in parts]
    if lost := write_split(dataset, path, groups, weights, names=names, files=files):
        warn(lost)


def write_split(
    dataset: Dataset,
    path: Path,
    groups: Sequence[int | str] | None,
    weights: Sequence[float | Fraction] | None = None,
    *,
    names: Sequence[str] | None = None,
    files: Transaction | None = None,
) -> str | None:
    """Write every row with its vector's group, or, if `groups` is None, the rows that `weights` keeps.

    Each of `weights` multiplies its vector's own weight, and 0 drops the vector. The file appears whole or not at all,
    and with `files` when they do. Returns a warning if the format cannot hold all that the input does.
    """
    path = Path(path)
    check_split_target(dataset, path)
    answer: Sequence[object] | None = weights if groups is None else groups
    if answer is None or len(answer) != dataset.problem.n:
        raise ValueError(f"A split needs a group or a weight for each of the {dataset.problem.n} vectors.")
    listing = grouped(dataset, groups, names or ()) if groups is not None else thinned(dataset, weights or ())
    _, write, _, held = _BY_SUFFIX[path.suffix.lower()]
    if path.suffix.lower() == f".{dataset.origin.format}":
        write = _EDITORS.get(dataset.origin.format, write)
    is_list = path.suffix.lower() == ".edgelist" or (
        path.suffix.lower() in _TEXTS and loaded.has_suffix(dataset, path.suffix)
    )
    if is_list and edge_lines.own_lines(listing):
        write = edge_lines.write_lines
    for what, note in _BESIDE_COLUMNS.items():
        if what != held:
            note(listing)
    with replacing(path, files) as staged:
        write(listing, staged)
    return losses.warning_of(listing, path)
