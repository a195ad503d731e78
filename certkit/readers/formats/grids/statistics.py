"""The files of Stata, SPSS and SAS. Each kind of missing value, those that the user defined too, is an empty cell."""

import io
import re
import warnings
from functools import partial

from certkit.readers.formats.grids.typed_columns import content_of_fields, labelled
from certkit.readers.formats.source import Source
from certkit.readers.limits import allowance, require_bytes
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.wording import counted, parsing

_READERS = {
    rb"<stata_dta>|[\x68\x69\x6c\x6e-\x73][\x01\x02]\x01[\x00\x01]": ("Stata file", "read_dta"),
    rb"\$FL[23]": ("SPSS file", "read_sav"),
    rb"\x00{12}\xc2\xea\x81\x60": ("SAS file", "read_sas7bdat"),
    rb"HEADER RECORD\*{7}LIB": ("SAS transport file", "read_xport"),
}
_BYTES_PER_CELL = 80


def recognises(source: Source) -> bool:
    return any(re.match(magic, source.data) for magic in _READERS)


def parse(source: Source, options: ReadOptions) -> Content:
    import pyreadstat

    noun, name = next(reader for magic, reader in _READERS.items() if re.match(magic, source.data))
    read = partial(getattr(pyreadstat, name), output_format="dict", encoding=options.encoding)
    with parsing(noun), warnings.catch_warnings(action="ignore"):
        _, about = read(io.BytesIO(source.data), metadataonly=True)
        row_bytes = sum(_BYTES_PER_CELL + width for width in about.variable_storage_width.values()) or 1
        # A file need not say how many rows it has, so one more than would fit is asked for.
        most = about.number_rows or min(int(allowance(options)) // row_bytes + 1, 8 * len(source.data))
        require_bytes((about.number_rows or 0) * row_bytes, f"Reading {counted(most, 'row')}", options)
        columns, about = read(io.BytesIO(source.data), row_limit=0 if about.number_rows else most)
    require_bytes(max(map(len, columns.values()), default=0) * row_bytes, f"Reading {counted(most, 'row')}", options)
    labels = about.variable_value_labels
    return content_of_fields(
        [labelled(name, values, labels.get(name, {})) for name, values in columns.items()], options
    )
