"""A folder of Parquet parts, as Spark, Dask and Arrow write them."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.coverage import not_covered
from certkit.readers.formats.grids.parquet import as_stored, bytes_to_read, content_of_arrow
from certkit.readers.limits import require_bytes
from certkit.readers.options import ReadOptions
from certkit.readers.origin import Origin
from certkit.readers.values.content import Content
from certkit.readers.wording import counted, listed, parsing, printable, quoted

_LOGS = ("_delta_log", ".hoodie", "metadata/version-hint.text")
"""What marks a table whose log says which of its parts still count."""
_NULL = "__HIVE_DEFAULT_PARTITION__"


def content_of_folder(folder: Path, options: ReadOptions) -> Content:
    """The parts follow one another in the order of their names, with part-2 before part-10."""
    if any((folder / log).exists() for log in _LOGS):
        raise InputError(f"{printable(folder)} may hold parts that its log has withdrawn; export it as plain Parquet.")
    with parsing("folder of Parquet files"):
        files = sorted((path.relative_to(folder) for path in folder.rglob("*") if path.is_file()), key=_natural)
        visible = [path for path in files if not any(re.match(r"[._][^=]*$", step) for step in path.parts)]
        parts = [path for path in visible if _is_part(folder / path)]
        if not parts:
            raise InputError(f"Cannot read {printable(folder)}: it is a folder with no Parquet file in it.")
        table = _joined(folder, parts, options)
        content = content_of_arrow(as_stored(table), options)
    others = [quoted(path) for path in sorted(set(visible) - set(parts))]
    return replace(
        content,
        notes=(f"Read {counted(len(parts), 'Parquet file')}: {listed(map(quoted, parts), 3)}.", *content.notes),
        warnings=(*[f"Passed over {listed(others)} in the folder, as not Parquet."] * bool(others), *content.warnings),
        uncovered=tuple(not_covered("the folder's file", others)),
        origin=Origin("parquet_folder", folder.absolute(), lambda: table),
    )


def _natural(path: Path) -> tuple[list[Any], str]:
    pieces = re.split("([0-9]+)", path.as_posix())
    return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)], path.as_posix()


def _is_part(path: Path) -> bool:
    """One that is only named so is damaged, and must not be passed over."""
    with path.open("rb") as stream:
        return stream.read(4) == b"PAR1" or path.suffix.lower() in (".parquet", ".parq", ".pq")


def _joined(folder: Path, parts: list[Path], options: ReadOptions) -> Any:
    """A folder's name such as site=A gives a column of categories."""
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    steps = ([step.partition("=") for step in part.parent.parts] for part in parts)
    keys = [{unquote(name): unquote(value) for name, sign, value in path if sign} for path in steps]
    tables, needed = [], 0
    for part in parts:
        with parsing(f"folder, because of {quoted(part)}"), ParquetFile(folder / part) as file:
            needed += bytes_to_read(file.metadata)
            require_bytes(needed, f"Reading {counted(len(parts), 'Parquet file')}", options)
            tables.append(file.read(use_threads=False))
        if set(tables[-1].column_names) != set(tables[0].column_names):
            differing = listed(map(quoted, sorted(set(tables[-1].column_names) ^ set(tables[0].column_names))))
            raise InputError(
                f"{quoted(parts[0])} and {quoted(part)} are not parts of one table: one lacks {differing}."
            )
    table = pa.concat_tables(tables, promote_options="permissive")
    owners = np.repeat(np.arange(len(tables)), [part.num_rows for part in tables])
    for name in dict.fromkeys(name for key in keys for name in key if name not in table.column_names):
        values = pa.array([None if key.get(name, _NULL) == _NULL else key[name] for key in keys], pa.string())
        if all(re.fullmatch("0|-?[1-9][0-9]{0,8}", value or "0") for value in values.to_pylist()):
            values = values.cast(pa.int32())
        table = table.append_column(name, values.dictionary_encode().take(owners))
    return table
