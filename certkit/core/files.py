"""Output files: where they may go, and writing several so that all of them appear or none does."""

import errno
import os
import secrets
import shutil
import subprocess
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from certkit.core.errors import InputError

_NAME_BYTES = 255
_FINISHER = """
import os, sys
sys.stdin.read()
for staged, target, old in zip(*[iter(sys.argv[1:])] * 3):
    if os.path.exists(staged):
        os.replace(staged, target)
    if os.path.exists(old):
        os.remove(old)
"""
"""Waits for its parent to die, and then makes the renames that are left."""


def require_writable(target: Path, *others: Path | None) -> None:
    """Refuse, before any work is done, a target that cannot be written or that is one of `others`.

    Among those, "-" stands for the file that standard input comes from, and a folder for the tables in it.
    """
    if str(target) == "-":
        raise InputError("Cannot write to standard output; name a file. --json prints the verdict there.")
    with _blaming(target):
        place, found = Path(os.path.realpath(target)), None
        with suppress(FileNotFoundError, NotADirectoryError):
            found = place.stat()
    for other in filter(None, others):
        if _overwrites(place, found, other):
            name = "the file on standard input" if str(other) == "-" else other
            raise InputError(f"Writing {target} would overwrite {name}; choose another name.")
    if found and not place.is_file():
        raise InputError(f"Cannot write {target}: it is not a regular file.")
    if not place.parent.is_dir() or not os.access(place.parent, os.W_OK):
        fault = "is read-only" if place.parent.is_dir() else "does not exist"
        raise InputError(f"Cannot write {target}: its folder {fault}.")


def file_name(stem: str, ending: str) -> str:
    """The two joined. A stem that makes the name too long is cut, and a checksum tells it from its like."""
    whole, room = os.fsencode(stem), _NAME_BYTES - len(os.fsencode(ending))
    if len(whole) <= room:
        return stem + ending
    return f"{whole[: max(room - 9, 0)].decode(errors='ignore')}-{zlib.crc32(whole):08x}{ending}"


class Transaction:
    """Files that are written under hidden names, and get their own only when the `with` block ends well.

    A file that is replaced keeps its permissions. A symbolic link is written through.
    """

    def __init__(self) -> None:
        self._staged: dict[Path, Path] = {}

    def __enter__(self) -> "Transaction":
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is None:
                self._commit()
        finally:
            self.abandon()

    @contextmanager
    def writing(self, path: Path, like: Path | None = None) -> Iterator[Path]:
        """Yield the file to write in place of `path`. It has the same suffix, and will have `like`'s permissions."""
        require_writable(path, *self._staged)
        target, like = Path(os.path.realpath(path)), like or path
        staged = self._staged[target] = _hidden(target, path.suffix)
        with _blaming(path):
            staged.touch(0o600 if like.exists() else 0o666, exist_ok=False)
            yield staged
            with staged.open("rb+") as file:
                os.fsync(file.fileno())
            if like.exists():
                _copy_permissions(like, staged)

    def staged(self, path: Path) -> Path:
        """Where the new content of `path` can be read until the block ends."""
        return self._staged[Path(os.path.realpath(path))]

    def keep(self, path: Path, copy: Path) -> None:
        """Let what `path` holds now live on as `copy`."""
        with self.writing(copy, like=path) as staged:
            shutil.copyfile(path, staged)

    def redirect(self, path: Path, other: Path) -> None:
        """Give what was written for `path` another name."""
        with self.writing(other, like=path) as staged:
            shutil.copyfile(self.staged(path), staged)
        _remove([self._staged.pop(Path(os.path.realpath(path)))])

    def abandon(self) -> None:
        """Forget all that has been written so far."""
        _remove(self._staged.values())
        self._staged.clear()

    def _commit(self) -> None:
        """Even if the power fails, no new file is seen beside an old one: of those, all but the first go first."""
        olds = {target: _hidden(target, ".old") for target in self._staged if len(self._staged) > 1 and target.exists()}
        try:
            for target, old in olds.items():
                with _blaming(target):
                    _link(target, old)
            with _finished_if_killed(
                [(staged, target, olds.get(target, "")) for target, staged in self._staged.items()]
            ):
                for target in list(olds)[1:]:
                    with _blaming(target):
                        target.unlink()
                for target in sorted(self._staged, key=lambda target: target not in olds):
                    with _blaming(target):
                        os.replace(self._staged[target], target)
        except BaseException:
            self._undo(olds)
            raise
        _remove(olds.values())

    def _undo(self, olds: dict[Path, Path]) -> None:
        if len(self._staged) == 1:
            return
        renamed = [target for target, staged in self._staged.items() if not staged.exists()]
        _remove(renamed)
        stranded = []
        for target, old in olds.items():
            try:
                _remove([old]) if target not in renamed and target.exists() else os.rename(old, target)
            except OSError:
                stranded.append(f"the earlier {target.name} is now {old}")
        if stranded:
            raise InputError(f"The outputs could be neither written nor put back: {', and '.join(stranded)}.")


@contextmanager
def replacing(path: Path, files: Transaction | None = None) -> Iterator[Path]:
    """Write one file: as a part of `files`, or else as a transaction of its own."""
    with nullcontext(files) if files else Transaction() as files, files.writing(path) as staged:
        yield staged


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno == errno.ENOMEM:
            raise MemoryError from error
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


@contextmanager
def _finished_if_killed(moves: list[tuple[Path, Path, Path | str]]) -> Iterator[None]:
    """No file system renames two files in one step, so a second process stands by for the moment that they take."""
    finisher = None
    if len(moves) > 1 and sys.executable:
        command = [sys.executable, "-I", "-S", "-c", _FINISHER, *(str(path) for move in moves for path in move)]
        with suppress(OSError):
            finisher = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
    try:
        yield
    finally:
        if finisher:
            finisher.kill()
            finisher.communicate()


def _overwrites(place: Path, found: os.stat_result | None, other: Path) -> bool:
    if str(other) != "-":
        real = Path(os.path.realpath(other))
        if place == real or (place.is_relative_to(real) and place.suffix.lower() == ".parquet"):
            return True
    with suppress(OSError):
        return found is not None and os.path.samestat(found, os.stat(0 if str(other) == "-" else other))
    return False


def _hidden(target: Path, suffix: str) -> Path:
    return target.with_name(f".certkit-{secrets.token_hex(6)}{suffix[:16]}")


def _copy_permissions(source: Path, copy: Path) -> None:
    """The mode and the access lists, with the group and the owner as far as this user may give them away."""
    found = source.stat()
    with suppress(OSError, AttributeError):
        os.chown(copy, -1, found.st_gid)
        os.chown(copy, found.st_uid, -1)
    with suppress(OSError):  # Some file systems have no permissions.
        shutil.copystat(source, copy)
        os.utime(copy)


def _link(source: Path, copy: Path) -> None:
    try:
        os.link(source, copy)
    except OSError:
        copy.touch(0o600)
        shutil.copy2(source, copy)


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
