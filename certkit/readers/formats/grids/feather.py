"""Arrow's own files and streams, and Feather files."""

import warnings
from typing import Any

from certkit.readers.formats.grids.parquet import as_stored, content_of_arrow
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_file
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.wording import parsing

_FILE, _STREAM, _FEATHER = b"ARROW1\0", b"\xff\xff\xff\xff", b"FEA1\0"


def recognises(source: Source) -> bool:
    return source.data.startswith((_FILE, _STREAM, _FEATHER))


def parse(source: Source, options: ReadOptions) -> Content:
    with parsing("Arrow or Feather file"):
        return content_of_arrow(as_stored(arrow_table(source.data, options)), options)


def arrow_table(data: bytes, options: ReadOptions) -> Any:
    """A file does not say how large its batches are once they are unpacked, so they are counted as they come."""
    import pyarrow as pa
    from pyarrow import feather

    if data.startswith(_FEATHER):
        with warnings.catch_warnings(action="ignore"):
            table = feather.read_table(pa.BufferReader(data), use_threads=False)
    else:
        is_file, settings = data.startswith(_FILE), pa.ipc.IpcReadOptions(use_threads=False)
        reader = (pa.ipc.open_file if is_file else pa.ipc.open_stream)(pa.BufferReader(data), options=settings)
        batches, size = [], 0
        for batch in map(reader.get_batch, range(reader.num_record_batches)) if is_file else reader:
            size += batch.get_total_buffer_size()
            require_file(size, options)
            batches.append(batch)
        table = pa.Table.from_batches(batches, reader.schema)
    table.validate(full=True)  # Arrow trusts a file's offsets.
    return table
