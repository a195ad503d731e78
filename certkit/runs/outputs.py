"""A run's files, as one transaction that loses no earlier groups."""

import filecmp
import os
import re
import zipfile
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count
from pathlib import Path

from certkit.core.files import Transaction, file_name
from certkit.readers import Dataset
from certkit.readers.wording import listed

_HEADER_TIME = re.compile(rb"[ 0-9][0-9] [A-Z][a-z]{2} [0-9]{2,4} ?[0-9]{2}:[0-9]{2}(:[0-9]{2})?")
"""When a file of SPSS or Stata was written."""


def keep_previous(files: Transaction, split: Path, certificate: Path | None, warn: Callable[[str], None]) -> list[Path]:
    """Back up the staged files' predecessors, unless they hold the same. Groups take their certificate with them."""
    present = [path for path in (split, certificate) if path and path.exists()]
    changed = [path for path in present if not _is_same(path, files.staged(path))]
    kept = present if split in changed else changed
    copies = _free_names(kept, "previous")
    for path, copy in zip(kept, copies, strict=True):
        files.keep(path, copy)
    if split in changed:
        beside = "".join(f", and the earlier certificate as {copy}" for copy in copies[1:])
        warn(f"Replaced {split}, which held other rows or groups. The earlier file is kept as {copies[0]}{beside}.")
    return copies


def write_groups(
    dataset: Dataset,
    path: Path,
    parts: Sequence[int] | None,
    weights: Sequence[float | Fraction] | None,
    names: Sequence[str] | None,
    warn: Callable[[str], None],
) -> None:
    """Write a split with no certificate beside it, and back up the table's groups that it replaces."""
    from certkit.writers import write_answer

    said: list[str] = []
    with Transaction() as files:
        write_answer(dataset, path, parts, weights, names=names, warn=said.append, files=files)
        if dataset.kind == "table":
            keep_previous(files, path, None, said.append)
    for message in said:
        warn(message)


def set_aside(files: Transaction, outputs: Sequence[Path], warn: Callable[[str], None]) -> Path:
    """Where the first of the outputs goes, a certificate that has failed its check. It replaces nothing."""
    if not (present := [path for path in outputs if path.exists()]):
        return outputs[0]
    (aside,) = _free_names(outputs[:1], "unverified")
    files.redirect(outputs[0], aside)
    warn(f"The certificate was not verified, so it was written to {aside}, and nothing changed in {listed(present)}.")
    return aside


def _free_names(paths: Sequence[Path], word: str) -> list[Path]:
    """The names with the word before their suffixes, and with the first number under which none is taken."""

    def marked(path: Path, number: int) -> Path:
        suffix = "".join(path.suffixes[-2:]) if path.suffix.lower() == ".gz" else path.suffix
        return path.with_name(
            file_name(path.name.removesuffix(suffix), f".{word}{number if number > 1 else ''}{suffix}")
        )

    choices = ([marked(path, number) for path in paths] for number in count(1))
    return next(names for names in choices if not any(map(os.path.lexists, names)))


def _is_same(old: Path, new: Path) -> bool:
    """Whether the files differ at most in the time of writing. One that cannot be read differs."""
    try:
        if zipfile.is_zipfile(new):
            return _members(old) == _members(new)
        if new.suffix.lower() in (".sav", ".zsav", ".dta"):
            return len({_HEADER_TIME.sub(b"", path.read_bytes(), count=1) for path in (old, new)}) == 1
        return filecmp.cmp(old, new, shallow=False)
    except (OSError, zipfile.BadZipFile):
        return False


def _members(path: Path) -> dict[str, tuple[int, int]]:
    with zipfile.ZipFile(path) as archive:
        return {m.filename: (m.file_size, m.CRC) for m in archive.infolist() if m.filename != "docProps/core.xml"}
