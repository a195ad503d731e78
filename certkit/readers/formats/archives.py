"""One file of a tar or zip archive, read in memory."""

import io
import re
import tarfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source, unpacked
from certkit.readers.limits import require_file
from certkit.readers.options import ReadOptions, refuse_options
from certkit.readers.wording import listed, parsing, quoted, shell_word

_PAPERWORK = re.compile(
    r"(.*/)?(\.[^/]*|(readme|licen[cs]e|copying|citation|notice)[^/]*|meta\.[^/]*)|__macosx/.*", re.I
)
_DOCUMENTS = re.compile(r".*\.npy|xl/.*|mimetype|\[Content_Types\]\.xml", re.DOTALL)
"""The members that make a zip archive a format of its own."""


def unwrap(source: Source) -> tuple[Source, list[str]]:
    """The member that holds the data, with `member` set in its options, and the others. Any other input is itself."""
    if source.data[257:262] == b"ustar" and b"\0" in source.data[:100]:
        with parsing("tar archive"), tarfile.open(fileobj=io.BytesIO(source.data), mode="r:") as archive:
            files = {member.name: member for member in archive if member.isfile()}
            name = _choose(list(files), source.options)
            require_file(len(source.data) // 2 + files[name].size, source.options)
            data = (archive.extractfile(files[name]) or io.BytesIO()).read()
        names = list(files)
    elif source.is_zip and not any(map(_DOCUMENTS.fullmatch, source.members)):
        names = [name for name in source.members if not name.endswith("/")]
        name = _choose(names, source.options)
        with parsing("zip archive"), source.archive.open(name) as stream:
            data = stream.read(source.archive.getinfo(name).file_size)
    else:
        refuse_options(source.options, ["member"], "a file that is not a tar or zip archive of others")
        return source, []
    inner = unpacked(data, Path(name), replace(source.options, member=name))
    return inner, [quoted(other) for other in names if other != name]


def _choose(names: Sequence[str], options: ReadOptions) -> str:
    if options.member is not None and options.member in names:
        return options.member
    data = [name for name in names if not _PAPERWORK.fullmatch(name)]
    if not data:
        raise InputError("The archive holds no file of data.")
    if options.member is not None:
        raise InputError(f"--member names {quoted(options.member)}, but the archive holds {listed(map(quoted, data))}.")
    main = data if len(data) == 1 else list(filter(_is_main, data))
    if len(main) != 1:
        known, example = listed(map(quoted, data)), shell_word(data[0])
        raise InputError(f"The archive holds {known}; choose one, as --member {example} does.")
    return main[0]


def _is_main(name: str) -> bool:
    """SuiteSparse keeps its matrix in NAME/NAME.mtx, and KONECT its edges in out.NAME."""
    path = PurePosixPath(name)
    return path.name == f"{path.parent.name}.mtx" or path.name.startswith("out.")
